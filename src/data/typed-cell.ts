import type { RawCell } from './packed-cells';

/** A value from a file that stores types, as the cell that a text file would have had. */
export function rawCellOf(value: unknown): RawCell {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean') return String(value);
  if (value instanceof Uint8Array) return new TextDecoder().decode(value).trim();
  if (!(value instanceof Date)) return '(a nested value)';
  if (Number.isNaN(value.getTime())) return '(not a date)';
  // A sheet's midnight can come out a hair short.
  const stamp = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString();
  return stamp.replace(/T00:00:00.000Z|\.000Z/, '');
}
