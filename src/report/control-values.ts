// Values come from a page or a command, and may date from another result. These hold them to what a control allows.
import { clamp } from '../common/numbers';
import type { Control, ControlRow, Field, RowsControl } from './what-if';

const LONGEST_NAME = 200;

function allowedIn(field: Field, value: unknown): number | string {
  if (field.type === 'choice') return field.options.find((option) => option === value) ?? field.initial;
  return typeof value === 'number' && Number.isFinite(value) ? clamp(value, field.min, field.max) : field.initial;
}

/** A row that can join `others`: its name is its own, and every field has a value. */
export function rowBeside(
  control: RowsControl,
  others: readonly ControlRow[],
  given?: Partial<ControlRow>,
): ControlRow {
  const typed = typeof given?.name === 'string' ? given.name.replace(/\p{Cc}/gu, ' ').trim() : '';
  const wanted = typed.slice(0, LONGEST_NAME) || `New ${control.noun}`;
  let name = wanted;
  for (let count = 2; others.some((other) => other.name === name); count++) name = `${wanted} ${count}`;
  const values = control.fields.map((field) => [field.key, allowedIn(field, given?.values?.[field.key])] as const);
  return { name, values: Object.fromEntries(values) };
}

function parsed(value: unknown): unknown {
  try {
    return JSON.parse(String(value));
  } catch {
    return undefined;
  }
}

export function allowed(control: Control, value: unknown): number | string {
  if (control.type !== 'rows') return allowedIn(control, value);
  const given = parsed(value);
  if (!Array.isArray(given) || given.length < control.least) return JSON.stringify(control.initial);
  const rows: ControlRow[] = [];
  for (const row of given.slice(0, control.most)) rows.push(rowBeside(control, rows, row as Partial<ControlRow>));
  return JSON.stringify(rows);
}
