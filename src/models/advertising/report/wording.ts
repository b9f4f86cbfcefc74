// Pieces that the report's parts share.
import { listed } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Item } from '../../../report/report';

export const shown = (table: string): Item => ({ type: 'table', table });

/** In full: a reader must be able to tell whether a doubt applies to a given theme. */
export const names = (items: readonly { readonly label: string }[]): string =>
  listed(
    items.map(({ label }) => label),
    { most: Infinity },
  );

/** Three digits, as an estimate deserves: "12,300", "4.56 million". */
export function amount(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const large = (
    [
      [1e12, 'trillion'],
      [1e9, 'billion'],
      [1e6, 'million'],
    ] as const
  ).find(([size]) => Math.abs(rounded) >= size);
  return large ? `${formatNumber(rounded / large[0])} ${large[1]}` : formatNumber(rounded);
}

export const chanceAbove = (draws: Float64Array): number => draws.filter((value) => value > 0).length / draws.length;

/** A few hundred draws cannot show certainty. */
export const chance = (probability: number): string =>
  probability > 0.99 ? 'over 99%' : probability < 0.01 ? 'under 1%' : formatPercent(probability);
