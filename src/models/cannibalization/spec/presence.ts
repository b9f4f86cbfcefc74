// Tells a product that is off the market from one that is unknown, or that is on sale and sold nothing.
import { median } from '../../../numerics/statistics';
import type { Presence } from '../model/market';

/** A run of zeros or blanks at either end of the data that is at least this long is no accident. */
const LONG_RUN = 3;

/** `values` has NaN for a blank, and `listed` 0 where the file has no row. Undefined for a product that never sold. */
export function presenceOf(values: Float64Array, listed: Uint8Array): Presence | undefined {
  const { length } = values;
  const selling = [...values.keys()].filter((t) => values[t] > 0);
  if (selling.length === 0) return undefined;
  const [first, last] = [selling[0], selling[selling.length - 1]];
  const sold = selling.map((t) => values[t]);
  // From above this, chance does not bring sales to zero in one period.
  const steadyLevel = Math.max(median(sold) / 4, sold.every(Number.isInteger) ? 10 : 0);
  const isNone = (t: number): boolean => values[t] === 0 || listed[t] === 0;

  const longest = selling.reduce((most, t, i) => Math.max(most, t - (selling[i - 1] ?? t) - 1), 0);
  const sparse = median(sold) < steadyLevel ? 2 * longest : 0;
  const endsWith = (run: number): boolean => run >= Math.max(LONG_RUN, sparse);
  const start = endsWith(first) || values[first] >= steadyLevel ? first : 0;
  const stopsDead = last + 1 < length && values[last] >= steadyLevel && values[last + 1] === 0;
  const end = endsWith(length - 1 - last) || stopsDead ? last + 1 : length;

  const onSale = new Uint8Array(length).fill(1, start, end);
  selling.forEach((t, i) => {
    const before = selling[i - 1] ?? t;
    if (Math.min(values[before], values[t]) < steadyLevel) return;
    for (let between = before + 1; between < t; between++) if (values[between] === 0) onSale[between] = 0;
  });
  const before = [...Array(start).keys()];
  return {
    sales: values.map((value, t) => (onSale[t] ? value : NaN)),
    onSale,
    start,
    end,
    entered: before.some((t) => values[t] === 0) || (start >= LONG_RUN && before.every(isNone)),
    left: end < length && [...Array(length - end).keys()].some((k) => isNone(end + k)),
  };
}

/** The same product, on sale only from `start` to before `end`. */
export function trimmed<P extends Presence>(product: P, start: number, end: number): P {
  const within = (t: number): boolean => t >= start && t < end;
  return {
    ...product,
    sales: product.sales.map((value, t) => (within(t) ? value : NaN)),
    onSale: product.onSale.map((value, t) => (within(t) ? value : 0)),
    start: Math.max(start, product.start),
    end: Math.min(end, product.end),
  };
}

/** The same product, still on sale in any blanks with which its data end. */
export function throughLastBlanks(product: Presence): Presence {
  const { left, onSale, end } = product;
  return left ? product : { ...product, onSale: onSale.slice().fill(1, end), end: onSale.length };
}
