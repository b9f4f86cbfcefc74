import { DAY } from './days';
import type { RawCell } from './packed-cells';

/** Stands for a value that no model can use, such as a list. */
export const UNUSABLE = '(not a plain value)';
/** Stands for a formula that was saved with no result. */
export const UNCALCULATED = '(formula not calculated)';

/** A date and time as on a clock, in milliseconds since 1970. A day's last moment stays in that day. */
export function clockText(milliseconds: number): string {
  const moment = new Date(Math.floor(milliseconds / 1000) * 1000);
  if (Number.isNaN(moment.getTime())) return '(not a date)';
  return moment.toISOString().replace(moment.getTime() % DAY === 0 ? /T.*/ : '.000Z', '');
}

/** A value from a file that stores types, as the cell that a text file would have had. */
export function rawCellOf(value: unknown): RawCell {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean') return String(value);
  return value instanceof Date ? clockText(value.getTime()) : UNUSABLE;
}
