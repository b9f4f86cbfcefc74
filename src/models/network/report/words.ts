// Pieces of the sentences and tables.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { formatInterval, formatNumber, formatPercent, signed } from '../../../report/format';
import { moneyIn, type Naming } from '../../../report/naming';
import type { CategoryPair } from '../model/links';
import { SALES, type StorePanel } from '../model/panel';

/** In a `store` column, the rows that speak of the whole chain. */
export const ALL_STORES = 'all stores';

export const PAIR_HEADINGS = { variable: 'Through', from: 'From', to: 'To sales of' } as const;

export function namesOf({ variables, categories }: StorePanel, pair: CategoryPair): Record<keyof CategoryPair, string> {
  return { variable: variables[pair.variable].name, from: categories[pair.from], to: categories[pair.to] };
}

export const isPrice = ({ variables }: StorePanel, variable: number): boolean => variables[variable].role === 'price';

export const signedPercent = (fraction: number): string => signed(fraction, formatPercent);

/** "+62 (90%: +48 to +77)" */
export const change = (interval: Interval, format: (value: number) => string = signed): string =>
  formatInterval(interval, format);

/** "+£62 (90%: +£48 to +£77)" */
export const moneyChange = (interval: Interval, naming: Naming): string =>
  change(interval, (value) => signed(value, moneyIn(naming)));

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The move in a variable that a sentence speaks of: a cut in a logged price, and otherwise a rise. */
export function moveOf({ variables }: StorePanel, variable: number): { step: number; of: (whose: string) => string } {
  const { name, role, logged, rise } = variables[variable];
  if (!logged) return { step: rise, of: (whose) => `a rise of ${formatNumber(rise, 1)} in ${whose} ${name}` };
  const cut = role === 'price';
  return { step: Math.log1p(cut ? -0.1 : 0.1), of: (whose) => `a 10% ${cut ? 'cut' : 'rise'} in ${whose} ${name}` };
}

/** A change in the modelled sales. */
export function salesChange({ variables }: StorePanel, change: number): string {
  return variables[SALES].logged
    ? signedPercent(Math.expm1(change))
    : signed(change, (value) => formatNumber(value, 2));
}

/** What a move in its variable does to sales, with the interval. */
export function sized(panel: StorePanel, { variable, estimate, lower, upper }: CategoryPair & Interval): string {
  const { step } = moveOf(panel, variable);
  const [low, high] = [step * lower, step * upper].sort((a, b) => a - b).map((change) => salesChange(panel, change));
  return `${salesChange(panel, step * estimate)} (90%: ${low} to ${high})`;
}
