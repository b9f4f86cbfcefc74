// Pieces that the report's parts share.
import { listed } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import { labelOf, moneyIn, type Naming } from '../../../report/naming';
import type { Part } from '../../../report/parts';
import type { Check, Item } from '../../../report/report';
import type { Named, Noun } from '../model/campaign';

export const shown = (table: string): Item => ({ type: 'table', table });

export const said = (text: string): Item => ({ type: 'text', text });

/** In full: a reader must be able to tell whether a doubt applies to a given theme. */
export const names = (items: readonly { readonly label: string }[]): string =>
  listed(
    items.map(({ label }) => label),
    { most: Infinity },
  );

/** For findings, which are short. */
export const fewNames = (items: readonly { readonly label: string }[]): string =>
  listed(
    items.map(({ label }) => label),
    { most: 4 },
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

/** The reader's words for things. */
export interface Words {
  readonly noun: Noun;
  /** The same, as a column's label. */
  readonly heading: string;
  readonly money: (value: number) => string;
  /** What a return is counted for: "each 1 spent" or "each GRP". */
  readonly each: string;
  /** An amount of sales, which may be units. */
  readonly sold: (value: number) => string;
}

export function wordsOf(
  { noun, salesAreMoney, spentIn }: { noun: Noun; salesAreMoney: boolean; spentIn?: string },
  naming: Naming,
): Words {
  const money = (value: number): string =>
    moneyIn(naming)(value).replace(formatNumber(Math.abs(value)), amount(Math.abs(value)));
  return {
    noun,
    heading: noun === 'theme' ? 'Theme' : 'Channel',
    money,
    each: `each ${spentIn ?? '1 spent'}`,
    sold: salesAreMoney ? money : amount,
  };
}

export const relabelled = <T extends Named>(item: T, naming: Naming): T => ({
  ...item,
  label: labelOf(naming, item.name),
});

/** One check for doubts of a kind. Each that holds gives its code to a warning, and the first gives the title. */
export function doubtOf(
  verdict: Check['verdict'],
  weight: number,
  doubts: readonly (false | { readonly code: string; readonly title: string; readonly text: string })[],
): Part {
  const held = doubts.filter((doubt) => doubt !== false);
  if (held.length === 0) return {};
  const text = held.map((doubt) => doubt.text).join(' ');
  return {
    checks: [{ verdict, title: held[0].title, text, weight }],
    warnings: held.map(({ code, title }) => ({ code, message: `${title}. ${text}` })),
  };
}

export const chanceAbove = (draws: Float64Array): number => draws.filter((value) => value > 0).length / draws.length;

/** A few hundred draws cannot show certainty. */
export const chance = (probability: number): string =>
  probability > 0.99 ? 'over 99%' : probability < 0.01 ? 'under 1%' : formatPercent(probability);
