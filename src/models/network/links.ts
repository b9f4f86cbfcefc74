// From the stores' coefficients to the networks: which variable of which category moves whose sales.
import { rowOf } from '../../numerics/matrix';
import { mean, standardDeviation, sum } from '../../numerics/statistics';
import { knownValues } from './design';
import type { VarFit } from './estimate';
import { type Panel, SALES, type Store, type StoreSeries } from './panel';

/** One series' effect on another in one store. */
export interface Effect {
  readonly from: StoreSeries;
  readonly to: StoreSeries;
  readonly byLag: Float64Array;
}

/** A variable's effect on another category's sales, over the stores in which it is not zero. */
export interface Link {
  readonly variable: number;
  readonly from: number;
  readonly to: number;
  /** The lag at which it is largest. A sum over lags would also count what only offsets the target's own lags. */
  readonly lag: number;
  /** The coefficient at that lag, in each of those stores. */
  readonly effects: readonly number[];
  readonly estimate: number;
  /** The standard deviation of the source series. */
  readonly usualChange: number;
  /** The estimate in standard deviations of both series, which compares across variables. */
  readonly strength: number;
}

export function effectsOf({ series }: Store, { coefficients, lags, size }: VarFit): Effect[] {
  return series.flatMap((to, k) =>
    series.flatMap((from, j) => {
      const byLag = rowOf(coefficients, k * size + j, lags);
      return byLag.some((value) => value !== 0) ? [{ from, to, byLag }] : [];
    }),
  );
}

/** In order of variable, source and target. */
export function linksOf({ stores, categories }: Panel, fits: readonly VarFit[]): Link[] {
  const found = new Map<number, Effect[]>();
  for (const effect of stores.flatMap((store, i) => effectsOf(store, fits[i]))) {
    const { from, to } = effect;
    if (to.variable !== SALES || from.category === to.category) continue;
    const key = (from.variable * categories.length + from.category) * categories.length + to.category;
    found.set(key, [...(found.get(key) ?? []), effect]);
  }
  const spread = ({ values }: StoreSeries): number => standardDeviation(knownValues(values));
  return [...found]
    .sort(([a], [b]) => a - b)
    .map(([, inStores]) => {
      const [{ from, to }] = inStores;
      const atLag = (lag: number): number[] => inStores.map(({ byLag }) => byLag.at(lag - 1) ?? 0);
      const longest = Math.max(...inStores.map(({ byLag }) => byLag.length));
      const sizes = Array.from({ length: longest }, (_, i) => Math.abs(sum(atLag(i + 1))));
      const lag = sizes.indexOf(Math.max(...sizes)) + 1;
      const effects = atLag(lag);
      const spreads = inStores.map((effect) => spread(effect.from));
      return {
        variable: from.variable,
        from: from.category,
        to: to.category,
        lag,
        effects,
        estimate: mean(effects),
        usualChange: mean(spreads),
        strength: mean(inStores.map((effect, i) => (effects[i] * spreads[i]) / spread(effect.to))),
      };
    });
}

/** The network's edges are the links of more than half of the stores. */
export function edgesOf(links: readonly Link[], { stores }: Panel): Link[] {
  return links.filter(({ effects }) => effects.length > stores.length / 2);
}

/** For each category, the edges that leave it (its influence) or that reach it (its responsiveness). */
export function countEdges(edges: readonly Link[], end: 'from' | 'to', { categories }: Panel): number[] {
  const counts = categories.map(() => 0);
  for (const edge of edges) counts[edge[end]]++;
  return counts;
}

/** The variables in the order that a reader meets them: what a retailer sets comes before sales. */
export function readingOrder({ variables }: Panel): number[] {
  return [...[...variables.keys()].filter((variable) => variable !== SALES), SALES];
}
