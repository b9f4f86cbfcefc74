// Vector autoregressions with known coefficients, laid out as a fit's are.
import { estimateCurves, resampleCurves } from '../../../src/models/network/estimate/bootstrap/bands';
import { CURVE, curvesOf } from '../../../src/models/network/estimate/bootstrap/curves';
import { averageIn, bandOf, batchesOf } from '../../../src/models/network/estimate/bootstrap/tail-quantiles';
import { findLagged } from '../../../src/models/network/estimate/networks';
import { estimateVar } from '../../../src/models/network/estimate/var/fit-var';
import { penaltyWeights } from '../../../src/models/network/model/method';
import { responsesOf } from '../../../src/models/network/model/responses';
import { storeGroups, VarSample } from '../../../src/models/network/model/sample';
import { identity } from '../../../src/numerics/matrix';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { inOneThread } from './parts';

export const LAGS = 2;

/** `effect(to, from)` gives the first lag's coefficient. The second lag's is half of it. */
export function coefficientsOf(size, effect) {
  return Float64Array.from({ length: size * size * LAGS }, (_, i) => {
    const pair = Math.floor(i / LAGS);
    return effect(Math.floor(pair / size), pair % size) / (1 + (i % LAGS));
  });
}

/** Section 4 of Gelper, Wilms and Croux: blocks of five, each led by its first series. */
export const paperDesign = (size) =>
  coefficientsOf(size, (to, from) => (from === to || from === to - (to % 5) ? 0.4 : 0));

export const unlinked = (size, own = 0.4) => coefficientsOf(size, (to, from) => (to === from ? own : 0));

/** `shared` is the correlation of any two series' errors. */
export function drawSeries(coefficients, periods, random, shared = 0) {
  const size = Math.sqrt(coefficients.length / LAGS);
  const series = Array.from({ length: size }, () => new Float64Array(100 + periods));
  const terms = [...coefficients.keys()].filter((i) => coefficients[i] !== 0);
  for (let period = LAGS; period < 100 + periods; period++) {
    const common = Math.sqrt(shared) * random.normal();
    for (const values of series) values[period] = Math.sqrt(0.1) * (common + Math.sqrt(1 - shared) * random.normal());
    for (const i of terms) {
      const pair = Math.floor(i / LAGS);
      series[Math.floor(pair / size)][period] += coefficients[i] * series[pair % size][period - 1 - (i % LAGS)];
    }
  }
  return series.map((values) => values.slice(100));
}

/** Stores that have `shared` of their errors' variance in common. */
export function drawStores(coefficients, stores, periods, random, shared = 0) {
  const chain = drawSeries(coefficients, periods, random);
  return Array.from({ length: stores }, () =>
    drawSeries(coefficients, periods, random).map((values, k) =>
      values.map((value, t) => Math.sqrt(shared) * chain[k][t] + Math.sqrt(1 - shared) * value),
    ),
  );
}

const METHOD = {
  estimator: 'sparse',
  lags: [LAGS],
  penalty: 'group-lasso',
  criterion: 'bic',
  ownLagPenalty: 0.5,
  prune: true,
};

export function fitSeries(series, options: any = {}) {
  const method = { ...METHOD, effectiveShare: 1, sales: series.length, ...options };
  const centred = series.map((values) => {
    const centre = mean(values.filter(Number.isFinite));
    return values.map((value) => value - centre);
  });
  return estimateVar(centred, { weights: penaltyWeights(series.length, method.ownLagPenalty), ...method });
}

/** Sales alone, taken as they are, with a list of series for each store. */
export function modelOf(stores, { pool = false, ...method } = {}): any {
  const padded = (values) => Float64Array.from([...values, NaN]);
  const panel = {
    categories: stores[0].map((_, k) => `c${k}`),
    variables: [{ name: 'sales', role: 'sales', logged: false, storeWide: false, rise: 1 }],
    timeline: Array.from(padded(stores[0][0]), (_, t) => String(t)),
    season: [],
    unit: 'week',
    stores: stores.map((series, store) => ({
      name: String(store),
      controls: [],
      series: series
        .map(padded)
        .map((values, category) => ({ variable: 0, category, levels: values, values, differenced: false })),
    })),
  };
  return { panel, pool, method: { ...METHOD, ...method }, restrictions: [] };
}

export const fitsOf = (model) =>
  storeGroups(model).map((stores) => {
    const { series, estimation } = new VarSample(model, stores);
    return estimateVar(series, estimation);
  });

/** The paper's MAEE, TPR and TNR. */
export function accuracy(truth, runs, periods, options) {
  const estimates = Array.from({ length: runs }, (_, run) => {
    return fitSeries(drawSeries(truth, periods, new Random(1, run)), options).coefficients;
  });
  const over = (score, where) => mean(estimates.map((fitted) => mean(fitted.map(score).filter(where))));
  return {
    error: over(
      (value, i) => Math.abs(value - truth[i]),
      () => true,
    ),
    found: over(
      (value) => Number(value !== 0),
      (_, i) => truth[i] !== 0,
    ),
    rejected: over(
      (value) => Number(value === 0),
      (_, i) => truth[i] === 0,
    ),
  };
}

/** How often the 90% bands of the paper's design hold the true response at horizons 1 to 4, and their mean width. */
export function coverage({
  size = 10,
  periods = 50,
  stores = 1,
  shared = 0,
  runs,
  resamples,
  bands = 'corrected',
  ...options
}: any) {
  const coefficients = paperDesign(size);
  const covariance = identity(size).map((value) => 0.1 * value);
  const truth = responsesOf({ lags: LAGS, coefficients, covariance }, [...Array(size).keys()]);
  const tally = () => [1, 2, 3, 4].map(() => ({ held: [] as number[], widths: [] as number[] }));
  const tallies = { leader: tally(), own: tally(), zero: tally() };
  for (let run = 0; run < runs; run++) {
    const random = new Random(2, run);
    const model = modelOf(drawStores(coefficients, stores, periods, random, shared), options);
    const fits = fitsOf(model);
    const plan = { model, fits, bands, curves: curvesOf(model.panel, () => false, fits.length) };
    const [spread, ...others] = batchesOf(resamples).map((batch) => resampleCurves(plan, batch, random).average);
    others.forEach((batch, i) => averageIn(spread, batch, 1 / (i + 2)));
    const percentile = bands === 'percentile';
    const { lower, upper } = bandOf(estimateCurves(plan, percentile).average, spread, percentile) as any;
    plan.curves.pairs.forEach(({ from, to }, pair) => {
      tallies[from === to ? 'own' : from === to - (to % 5) ? 'leader' : 'zero'].forEach(({ held, widths }, i) => {
        const [value, at] = [truth[i + 1][to * size + from], pair * CURVE + i + 1];
        held.push(Number(lower[at] <= value && value <= upper[at]));
        widths.push(upper[at] - lower[at]);
      });
    });
  }
  return Object.entries(tallies).map(([effect, byHorizon]) => ({
    effect,
    covered: byHorizon.map(({ held }) => mean(held)),
    widths: byHorizon.map(({ widths }) => mean(widths)),
  }));
}

/** The lagged links of a model, by the steps of a run. */
export function laggedOf(model, falseLinks = 0.01) {
  return findLagged({ model, falseLinks } as any, inOneThread, 1);
}

/** The mean number of edges in a run that are false, and the share of true links that are edges. */
export async function edgeRates({
  truth,
  runs,
  stores = 1,
  periods = 77,
  shared = 0,
  spiky = false,
  falseLinks = 0.01,
  ...options
}: any) {
  const size = Math.sqrt(truth.length / LAGS);
  const isTrue = ({ from, to }) => truth[(to * size + from) * LAGS] !== 0;
  const planted = truth.filter(Boolean).length / LAGS - size;
  let [invented, found] = [0, 0];
  for (let run = 0; run < runs; run++) {
    const drawn = drawStores(truth, stores, periods, new Random(3, run), shared);
    const data = spiky
      ? drawn.map((series) => series.map((values) => values.map((value) => Math.exp(3 * value))))
      : drawn;
    const edges = (await laggedOf(modelOf(data, options), falseLinks)).links.filter(({ edge }) => edge);
    found += edges.filter(isTrue).length;
    invented += edges.filter((edge) => !isTrue(edge)).length;
  }
  return { invented: invented / runs, found: found / runs / planted };
}
