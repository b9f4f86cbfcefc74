// The values that Parquet stores as something else: periods and decimals as integers, and local times as instants.
import type { FileMetaData, SchemaElement } from 'hyparquet/src/types.js';
import * as z from 'zod';
import { DAY, firstDayOf } from './days';
import type { RawCell } from './packed-cells';
import { clockText, rawCellOf, UNUSABLE } from './typed-cell';

export type CellReader = (value: unknown) => RawCell;

const PANDAS = z.object({
  columns: z.array(
    z.object({
      field_name: z.unknown().optional(),
      numpy_type: z.string().nullish(),
      metadata: z.object({ timezone: z.string().nullish() }).nullish(),
    }),
  ),
});
type PandasColumn = z.infer<typeof PANDAS>['columns'][number];

/** What pandas notes of the columns that it saves. */
export function pandasColumns({ key_value_metadata: notes }: FileMetaData): PandasColumn[] {
  const text = notes?.find(({ key }) => key === 'pandas')?.value;
  return (text && PANDAS.safeParse(JSON.parse(text)).data?.columns) || [];
}

const WEEKDAYS = 'MON TUE WED THU FRI SAT SUN'.split(' ');
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

/** pandas counts periods from 1970, and names a week or a year by its end. Gives each one's first day. */
function periodStarts(type: string): ((count: number) => number) | undefined {
  const [, unit, end] = /^period\[\d*([A-Za-z]+)(?:-([A-Z]{3}))?\]$/.exec(type) ?? [];
  const early = end ? 11 - MONTHS.indexOf(end) : 0;
  const byMonths = (months: number) => (count: number) => firstDayOf(12 * 1970 + months * count - early);
  const starts: Record<string, ((count: number) => number) | undefined> = {
    h: (count) => count / 24,
    H: (count) => count / 24,
    D: (count) => count,
    B: (count) => 7 * Math.floor((count + 3) / 5) + ((((count + 3) % 5) + 5) % 5) - 3,
    W: (count) => 7 * count - 9 + ((WEEKDAYS.indexOf(end ?? 'SUN') + 1) % 7) - 1,
    M: byMonths(1),
    Q: byMonths(3),
    Y: byMonths(12),
    A: byMonths(12),
  };
  return Object.hasOwn(starts, unit) ? starts[unit] : undefined;
}

/** How far a zone's clocks are ahead of UTC, in milliseconds. Undefined for a zone that is not known. */
function offsetsOf(zone: string): ((instant: number) => number) | undefined {
  const offsetIn = (text: string): number => {
    const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)/.exec(text) ?? [];
    return (sign === '-' ? -60_000 : 60_000) * (60 * +hours + +minutes);
  };
  if (/^[+-]\d\d:\d\d$/.test(zone)) return () => offsetIn(zone);
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
    if (format.resolvedOptions().timeZone === 'UTC') return undefined;
    // Clocks change on the quarter of an hour.
    const known = new Map<number, number>();
    return (instant) => {
      const quarter = Math.floor(instant / 900_000);
      if (!known.has(quarter)) known.set(quarter, offsetIn(format.format(instant)));
      return known.get(quarter) ?? 0;
    };
  } catch {
    return undefined;
  }
}

/** With no zone to go by, an instant is written in UTC, and its column is left to show which days are meant. */
function instantReader(zone: string | null | undefined): CellReader {
  const offsetAt = zone ? offsetsOf(zone) : undefined;
  return (value) => {
    if (!(value instanceof Date) || Number.isNaN(value.getTime())) return rawCellOf(value);
    if (offsetAt) return clockText(value.getTime() + offsetAt(value.getTime()));
    return clockText(value.getTime()).replace(/T.*/, '$&Z');
  };
}

const UTF8 = new TextDecoder();
const hexOf = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** A whole number that is too long for a double keeps its digits, since it is likely an identifier. */
function decimalReader(scale: number): CellReader {
  return (value) => {
    if (value === null || value === undefined) return '';
    const units =
      value instanceof Uint8Array
        ? BigInt.asIntN(8 * value.length, BigInt(`0x0${hexOf(value)}`))
        : BigInt(value as number | bigint);
    const one = 10n ** BigInt(scale);
    return rawCellOf(units % one === 0n ? units / one : Number(`${units}e-${scale}`));
  };
}

/** A 32-bit 3.19 widens to 3.190000057. The number that was saved is the short one. */
function shortened(value: unknown): RawCell {
  if (typeof value !== 'number') return rawCellOf(value);
  const short = Number(value.toPrecision(7));
  return rawCellOf(Math.fround(short) === value ? short : value);
}

/** Bytes that are no text, as a binary identifier's are, stay distinct as hexadecimal. */
function bytesAsText(value: unknown): RawCell {
  if (!(value instanceof Uint8Array)) return rawCellOf(value);
  const text = UTF8.decode(value);
  return text.includes('\ufffd') ? hexOf(value) : text.trim();
}

const NO_USE = ['INTERVAL', 'BSON', 'JSON', 'GEOMETRY', 'GEOGRAPHY'];

/**
 * How to read a column: the schema to give the library, and what to make of each value. With no `element`, it is of
 * a type that no model can use, and need not be unpacked.
 */
export function columnReading(
  element: SchemaElement,
  pandas: readonly PandasColumn[],
): { element?: SchemaElement; read: CellReader } {
  const { type, converted_type: converted, logical_type: logical } = element;
  if (
    element.num_children ||
    element.repetition_type === 'REPEATED' ||
    NO_USE.includes(converted ?? logical?.type ?? '')
  )
    return { read: () => UNUSABLE };
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = element.scale ?? (logical?.type === 'DECIMAL' ? logical.scale : 0);
    if (scale > 400) throw new Error(`${element.name} has ${scale} decimal places`);
    return { element: { ...element, converted_type: undefined, logical_type: undefined }, read: decimalReader(scale) };
  }
  const about = pandas.find(({ field_name }) => field_name === element.name);
  const startOf = periodStarts(about?.numpy_type ?? '');
  if (startOf)
    return {
      element,
      read: (value) => (typeof value === 'bigint' ? clockText(Math.round(DAY * startOf(Number(value)))) : ''),
    };
  const instant =
    logical?.type === 'TIMESTAMP' ? logical.isAdjustedToUTC : type === 'INT96' || converted?.startsWith('TIMESTAMP');
  return {
    element,
    read: instant ? instantReader(about?.metadata?.timezone) : type === 'FLOAT' ? shortened : bytesAsText,
  };
}
