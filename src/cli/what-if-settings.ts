// The KEY=VALUE settings of `what-if`.
import { refuse } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { rowBeside } from '../report/control-values';
import type { Control, ControlRow, ControlValues, Field, RowsControl } from '../report/what-if';

function takes(field: Field): string {
  if (field.type === 'slider') return `a number from ${field.min} to ${Number(field.max.toPrecision(6))}`;
  return `${listed(field.options.map(quoted), { most: 4, last: 'or' })}, by name or by its place from 1`;
}

/** A line of help for each key. */
export function keysOf(controls: readonly Control[]): string[] {
  return controls.flatMap((control) => {
    const { key, label } = control;
    if (control.type !== 'rows') return [`${key}: ${label}; ${takes(control)}`];
    return [
      `${key}.NAME: add or remove; the ${control.noun}s are ${listed(control.initial.map(({ name }) => quoted(name))) || 'none yet'}`,
      ...control.fields.map((field) => `${key}.NAME.${field.key}: ${field.label}; ${takes(field)}`),
    ];
  });
}

function valueOf(field: Field, typed: string): number | string {
  const number = typed.trim() === '' ? NaN : Number(typed);
  const value =
    field.type === 'slider'
      ? [number].find((one) => one >= field.min && one <= field.max)
      : (field.options.find((option) => option === typed) ?? field.options.find((_, k) => k + 1 === number));
  return value ?? refuse('out-of-range', `${field.key} takes ${takes(field)}, not ${quoted(typed)}.`);
}

/** `text` is NAME=add, NAME=remove or NAME.FIELD=VALUE. */
function edited(control: RowsControl, rows: readonly ControlRow[], text: string): readonly ControlRow[] {
  const { key, noun, fields, least, most } = control;
  for (const [at, { name, values }] of rows.entries()) {
    if (text === `${name}=remove`) {
      if (rows.length <= least) refuse('out-of-range', `Keep at least ${counted(least, noun)}.`);
      return rows.toSpliced(at, 1);
    }
    const field = fields.find((one) => text.startsWith(`${name}.${one.key}=`));
    if (!field) continue;
    const value = valueOf(field, text.slice(`${name}.${field.key}=`.length));
    return rows.with(at, { name, values: { ...values, [field.key]: value } });
  }
  const added = /^(.+)=add$/.exec(text)?.[1];
  if (added === undefined || rows.some(({ name }) => name === added)) {
    const [names, keys] = [rows.map(({ name }) => quoted(name)), fields.map((field) => field.key)].map((all) =>
      listed(all, { most: 20, last: 'or' }),
    );
    const message = `${quoted(`${key}.${text}`)} sets nothing. Write ${key}.NAME.FIELD=VALUE, where the name is ${names} and the field is ${keys}. For a new ${noun}, first write ${key}.NAME=add.`;
    refuse('unknown-key', message);
  }
  if (rows.length >= most) refuse('out-of-range', `A what-if takes at most ${counted(most, noun)}.`);
  return [...rows, rowBeside(control, rows, { name: added })];
}

export function valuesOf(settings: readonly string[], controls: readonly Control[]): ControlValues {
  const values = new Map<string, number | string>();
  const rows = new Map<string, readonly ControlRow[]>();
  for (const text of settings) {
    const control = controls.find(({ key, type }) => text.startsWith(key + (type === 'rows' ? '.' : '=')));
    if (!control) {
      const keys = listed(
        controls.map(({ key, type }) => (type === 'rows' ? `${key}.NAME.FIELD` : key)),
        { most: 20, last: 'or' },
      );
      return refuse('unknown-key', `${quoted(text)} sets nothing. Write KEY=VALUE, where the key is ${keys}.`);
    }
    const { key } = control;
    const rest = text.slice(key.length + 1);
    if (control.type === 'rows') rows.set(key, edited(control, rows.get(key) ?? control.initial, rest));
    else values.set(key, valueOf(control, rest));
  }
  for (const [key, all] of rows) values.set(key, JSON.stringify(all));
  return Object.fromEntries(values);
}
