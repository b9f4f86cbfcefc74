// From the stores' coefficients to the networks: which variable of which category moves whose sales.
import { rowOf } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import { SALES, type SeriesId, type StorePanel, WHOLE_STORE } from './panel';
import type { VarFit } from './var';

/** A store's VAR. */
export interface StoreFit extends VarFit {
  readonly ids: readonly SeriesId[];
}

/** A variable of one category, and another's sales. */
export interface CategoryPair {
  readonly variable: number;
  readonly from: number;
  readonly to: number;
}

/** A variable's effect on another category's sales, over the stores in which it is not zero. */
export interface LaggedLink extends CategoryPair {
  /** The lag at which it is largest. A sum over lags would also count what only offsets the target's own lags. */
  readonly lag: number;
  readonly stores: readonly number[];
  /** The coefficient at that lag, in each of those stores. */
  readonly effects: readonly number[];
  readonly estimate: number;
  /** The estimate in standard deviations of both series, which compares across variables. */
  readonly strength: number;
}

/** A price’s or a promotion’s effect within the period. NaN where the data cannot tell. */
export interface SamePeriodEffect extends CategoryPair {
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
  readonly pValue: number;
  readonly degrees: number;
}

export const keyOf = ({ variable, from, to }: CategoryPair): string => `${variable} ${from} ${to}`;

/** The series' effects on each other that are not zero, with their places in the fit. */
export function effectsOf({ coefficients, lags, size }: VarFit): { from: number; to: number; byLag: Float64Array }[] {
  const pairs = new Set<number>();
  coefficients.forEach((value, i) => value !== 0 && pairs.add(Math.floor(i / lags)));
  return [...pairs].map((pair) => ({
    from: pair % size,
    to: Math.floor(pair / size),
    byLag: rowOf(coefficients, pair, lags),
  }));
}

/** In order of variable, source and target. */
export function linksOf(fits: readonly StoreFit[]): LaggedLink[] {
  const found = new Map<string, CategoryPair & { inStores: { store: number; byLag: Float64Array; scale: number }[] }>();
  fits.forEach((fit, store) => {
    for (const { from, to, byLag } of effectsOf(fit)) {
      const [source, target] = [fit.ids[from], fit.ids[to]];
      if (target.variable !== SALES || [target.category, WHOLE_STORE].includes(source.category)) continue;
      const pair = { variable: source.variable, from: source.category, to: target.category };
      const link = found.get(keyOf(pair)) ?? { ...pair, inStores: [] };
      found.set(keyOf(pair), link);
      link.inStores.push({ store, byLag, scale: fit.scales[from] / fit.scales[to] });
    }
  });
  return [...found.values()]
    .sort((a, b) => a.variable - b.variable || a.from - b.from || a.to - b.to)
    .map(({ inStores, ...pair }) => {
      const atLag = (lag: number): number[] => inStores.map(({ byLag }) => byLag.at(lag - 1) ?? 0);
      const longest = Math.max(...inStores.map(({ byLag }) => byLag.length));
      const sizes = Array.from({ length: longest }, (_, i) => Math.abs(sum(atLag(i + 1))));
      const lag = sizes.indexOf(Math.max(...sizes)) + 1;
      const effects = atLag(lag);
      const strength = mean(inStores.map(({ scale }, i) => effects[i] * scale));
      return { ...pair, lag, stores: inStores.map(({ store }) => store), effects, estimate: mean(effects), strength };
    });
}

export const inMostStores = (link: LaggedLink, { stores }: StorePanel): boolean =>
  link.stores.length > stores.length / 2;

/** For each category, the links that leave it (its influence) or that reach it (its responsiveness). */
export function countLinks(links: readonly CategoryPair[], end: 'from' | 'to', { categories }: StorePanel): number[] {
  const counts = categories.map(() => 0);
  for (const link of links) counts[link[end]]++;
  return counts;
}

/** The lagged links that passed their test. */
export const edgesOf = <T extends { edge: boolean }>(links: readonly T[]): T[] => links.filter(({ edge }) => edge);

/** The same within the period. */
export const clearOf = <T extends { clear: boolean }>(effects: readonly T[] = []): T[] =>
  effects.filter(({ clear }) => clear);
