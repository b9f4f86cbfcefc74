// What prices and promotions do to sales at once: a regression for each category over all stores, with a level for each
// store and with the recent past, which gives the dip after a deal.
import { tQuantile, tTail } from '../../../../numerics/distributions';
import { mean } from '../../../../numerics/statistics';
import { BLOCKS, slotOf } from '../../model/deal-model';
import type { CategoryPair, SamePeriodEffect } from '../../model/links';
import { completePeriods, isModelled, leversOf, SALES, type SeriesId, type StorePanel } from '../../model/panel';
import { crossStoreCorrelation, type NetworkModel } from '../../model/sample';
import { regress, type SalesRegression } from './common-factor';
import { type LaggedTerm, SalesRows } from './sales-rows';

/** With fewer degrees of freedom, a regressor moved in a period or two. */
const FEWEST_DEGREES = 2;
const MOST_LAGS = 3;
/** Other categories' pasts are all included only up to this many regressors. */
const MOST_OPTIONAL = 150;

/** Links within a period are selected by their test alone, so the false discovery rate is capped. */
export const LARGEST_SAME_PERIOD_FDR = 0.2;

export const isCandidate = ({ certainty }: { certainty: number }): boolean => certainty >= 1 - LARGEST_SAME_PERIOD_FDR;

export interface SamePeriodPlan {
  readonly model: NetworkModel;
  /** The lagged network's edges. */
  readonly edges: readonly CategoryPair[];
  /** How many periods back a category's own sales, price and promotions are included, and how many every other's. */
  readonly lags: number;
  readonly crossLags: number;
  /** Whether there is room for all categories at once. If not, each is set beside the target alone. */
  readonly joint: boolean;
}

export interface SalesModel {
  readonly effects: readonly SamePeriodEffect[];
  /** By source, the terms of `DealModel.terms`. */
  readonly terms: Float32Array;
}

const leverSeries = (panel: StorePanel): SeriesId[] =>
  leversOf(panel).flatMap((variable) =>
    [...panel.categories.keys()]
      .filter((category) => isModelled(panel, variable, category))
      .map((category) => ({ variable, category })),
  );

/** The fullest regression that the data have room for. Stores that share their prices add little room. */
export function planSamePeriod(model: NetworkModel, edges: readonly CategoryPair[]): SamePeriodPlan {
  const { panel } = model;
  const { stores } = panel;
  const levers = leversOf(panel);
  const periods = mean(stores.map(({ series }) => completePeriods(series, 1).length));
  const effectiveRows =
    (periods * stores.length) /
    (1 + (stores.length - 1) * crossStoreCorrelation(stores, (variable) => levers.includes(variable)));
  const ownTerms = (lags: number): number =>
    (levers.length + 1) * lags + 2 * stores[0].controls.length + panel.season.length;
  let lags = Math.min(MOST_LAGS, Math.max(...model.method.lags));
  while (lags > 1 && ownTerms(lags) > effectiveRows / 5) lags--;
  const sources = leverSeries(panel).length;
  const terms = (crossLags: number): number => sources * (1 + crossLags) + ownTerms(lags);
  const crossLags = [lags, 1].find((count) => terms(count) <= Math.min(effectiveRows / 3, MOST_OPTIONAL)) ?? 0;
  return { model, edges, lags, crossLags, joint: terms(0) <= 0.6 * effectiveRows };
}

export function fitSalesModel({ model, edges, lags, crossLags, joint }: SamePeriodPlan, to: number): SalesModel {
  const { panel, restrictions } = model;
  const levers = leversOf(panel);
  const rows = new SalesRows(panel, to, lags);
  const excluded = ({ variable, category }: SeriesId): boolean =>
    restrictions.some(
      (rule) => rule.excluded && rule.variable === variable && rule.from === category && rule.to === to,
    );
  const sources = leverSeries(panel).filter((source) => !excluded(source));
  const ownSales = Array.from({ length: lags }, (_, i) => ({ variable: SALES, category: to, lag: i + 1 }));
  const linked = new Set([to, ...edges.filter((edge) => edge.to === to).map(({ from }) => from)]);
  const termsOf = (some: readonly SeriesId[], least: number): LaggedTerm[] => [
    ...some.flatMap((source) =>
      Array.from({ length: 1 + (linked.has(source.category) ? lags : least) }, (_, lag) => ({ ...source, lag })),
    ),
    ...ownSales,
  ];
  const regressAll = (): SalesRegression => {
    const terms = termsOf(sources, crossLags);
    const first = regress(rows, terms);
    if (crossLags > 0) return first;
    // Prices persist, so the past of one that matters would otherwise be put down to its present.
    const clear = (term: LaggedTerm, i: number): boolean =>
      term.lag === 0 && Math.abs(first.fit.estimates[i]) > 2 * first.fit.errors[i];
    const pasts = terms.filter((term, i) => clear(term, i) && !linked.has(term.category));
    return pasts.length > 0 ? regress(rows, [...terms, ...pasts.map((term) => ({ ...term, lag: 1 }))]) : first;
  };
  const regressPair = (from: number): SalesRegression => {
    const pair = sources.filter(({ category }) => category === to || category === from);
    return regress(rows, termsOf(pair, lags));
  };

  const whole = rows.exist && joint ? regressAll() : undefined;
  const width = slotOf(lags, levers.length, 0);
  const saved = new Float32Array(panel.categories.length * (1 + BLOCKS) * width);
  const effects = panel.categories.flatMap((_, from) => {
    const found = whole ?? (rows.exist ? regressPair(from) : undefined);
    found?.terms.forEach(({ variable, category, lag }, i) => {
      if (variable !== SALES && category !== from) return;
      const first =
        from * (1 + BLOCKS) * width + (variable === SALES ? lag - 1 : slotOf(lags, levers.indexOf(variable), lag));
      const { estimates, influences } = found.fit;
      saved[first] += estimates[i];
      influences.forEach(
        (influence, t) => (saved[first + (1 + Math.floor((t * BLOCKS) / influences.length)) * width] += influence[i]),
      );
    });
    return levers.map((variable): SamePeriodEffect => {
      const pair = { variable, from, to };
      if (excluded({ variable, category: from }))
        return { ...pair, estimate: 0, lower: 0, upper: 0, pValue: 1, degrees: Infinity };
      const i =
        found?.terms.findIndex((term) => term.variable === variable && term.category === from && term.lag === 0) ?? -1;
      if (!found || !(found.fit.degrees[i] >= FEWEST_DEGREES))
        return { ...pair, estimate: NaN, lower: NaN, upper: NaN, pValue: NaN, degrees: NaN };
      const [estimate, error, degrees] = [found.fit.estimates[i], found.fit.errors[i], found.fit.degrees[i]];
      const halfWidth = tQuantile(0.95, degrees) * error;
      const pValue = 2 * tTail(Math.abs(estimate / error) || 0, degrees);
      return { ...pair, estimate, lower: estimate - halfWidth, upper: estimate + halfWidth, pValue, degrees };
    });
  });
  return { effects, terms: saved };
}
