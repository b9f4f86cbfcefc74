// Numbers as a reader sees them: the same in findings, the terminal and the panel, whatever the machine's locale.
import type { Cell, ColumnFormat } from './table';

const grouped = (digits: string): string => digits.replace(/\B(?=(\d{3})+$)/g, ',');

/** `digits` significant digits, but whole numbers in full: 0.0123, 1.23, 12,345. */
export function formatNumber(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return 'unknown';
  const size = Math.abs(value);
  if (size === 0) return '0';
  const sign = value < 0 ? '−' : '';
  if (size < 1e-4 || size >= 1e15) return sign + size.toExponential(digits - 1);
  const rounded = Number(size.toPrecision(digits));
  if (rounded >= 10 ** (digits - 1)) return sign + grouped(size.toFixed(0));
  return sign + rounded.toFixed(digits - 1 - Math.floor(Math.log10(rounded)));
}

export function formatInteger(value: number): string {
  if (!Number.isFinite(value)) return 'unknown';
  const whole = Math.round(value);
  return (whole < 0 ? '−' : '') + grouped(Math.abs(whole).toFixed(0));
}

const compactly = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  minimumSignificantDigits: 3,
  maximumSignificantDigits: 3,
});

/** 3,590,000 is "3.59M". Below `from`, a number is written in full. */
export function formatCompact(value: number, from = 1e6): string {
  const size = Math.abs(value);
  return size >= from && size < 1e15 ? compactly.format(value).replace('-', '−') : formatNumber(value);
}

/** 0.253 is "25%", and 0.0253 is "2.5%". */
export function formatPercent(fraction: number, digits = 2): string {
  return Number.isFinite(fraction) ? `${formatNumber(100 * fraction, digits)}%` : 'unknown';
}

export function formatCell(cell: Cell, format: ColumnFormat): string {
  if (cell === null) return '–';
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  if (typeof cell === 'string' || format === 'text') return String(cell);
  if (format === 'integer') return formatInteger(cell);
  return format === 'percent' ? formatPercent(cell, 3) : formatNumber(cell);
}

/** A change: "+3.2" or "−3.2". */
export function signed(value: number, format: (value: number) => string = formatNumber): string {
  return (value > 0 ? '+' : '') + format(value);
}

/** "62 (90%: 48 to 77)" */
export function formatInterval(
  { estimate, lower, upper }: { estimate: number; lower: number; upper: number },
  format: (value: number) => string = formatNumber,
): string {
  return `${format(estimate)} (90%: ${format(lower)} to ${format(upper)})`;
}
