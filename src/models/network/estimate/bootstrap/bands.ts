// Bands for the impulse responses, by a double bootstrap: the outer level draws a true VAR, and the inner its data.
import { type Allocator, Arena, HEAP } from '../../../../numerics/arena';
import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import type { VarSeries } from '../../model/design';
import { completePeriods } from '../../model/panel';
import type { NetworkProblem } from '../../model/problem';
import { responsesOf, type VarDynamics } from '../../model/responses';
import { idsOf, type NetworkModel, storeGroups, VarSample } from '../../model/sample';
import { type VarFit, WARM_UP } from '../../model/var';
import { desparsified, dynamicsOf } from '../var/desparsify';
import { designOf, refitter } from '../var/fit-var';
import { addToAverage, countVars, CurveReader, type Curves, HORIZONS } from './curves';
import { parametricDgp, reflectedDgp, residualDgp, simulateSeries } from './generating-process';
import { StoreCorrelation, widening } from './store-correlation';
import { type BootstrapSummary, TailQuantiles } from './tail-quantiles';

/** Each true VAR costs a refit, so this many resamples share one. */
const RESAMPLES_PER_TRUTH = 5;

export interface BandsPlan {
  readonly model: NetworkModel;
  readonly fits: readonly VarFit[];
  readonly curves: Curves;
  /** The paper's bands are the percentiles of shrunken refits. Ours undo the shrinkage, and measure what error is left. */
  readonly bands: NetworkProblem['bands'];
}

/** One for the average over the VARs, and one for each VAR's own curves. */
export interface ByScope<T> {
  readonly average: T;
  readonly single: readonly T[];
}

function readersOf({ model, curves }: BandsPlan): CurveReader[] {
  return storeGroups(model).map((stores) => new CurveReader(curves, idsOf(model.panel, stores)));
}

/** The responses in the data. `shrunken` gives those of the fits as they stand. */
export function estimateCurves(plan: BandsPlan, shrunken: boolean): ByScope<Float32Array> {
  const readers = readersOf(plan);
  const counts = countVars(readers);
  const average = new Float64Array(counts.length * HORIZONS);
  const single = storeGroups(plan.model).map((stores, group) => {
    const [fit, reader] = [plan.fits[group], readers[group]];
    let dynamics: VarDynamics = fit;
    if (!shrunken) {
      // By the same steps as in a resample, so that the resamples' errors are this estimate's.
      const { series, estimation } = new VarSample(plan.model, stores);
      const design = designOf(series, fit, estimation);
      dynamics = desparsified(design, refitter(fit, estimation)(design), estimation.weights);
    }
    const firsts = reader.read(responsesOf(dynamics, reader.targets));
    addToAverage(average, firsts, counts);
    return reader.complete(firsts, plan.curves.single[group]);
  });
  return { average: readers[0].complete(average), single };
}

/** Where a store has no residuals it draws others by itself, which would make the stores seem more independent than they are. */
function periodsWithErrors({ model, fits }: BandsPlan): number[] {
  return storeGroups(model).flatMap((stores, group) =>
    stores.flatMap((store) => completePeriods(model.panel.stores[store].series, fits[group].lags)),
  );
}

/** The spread of the refits' responses for percentile bands, and of their errors for corrected ones. */
export function resampleCurves(plan: BandsPlan, resamples: number, random: Random): ByScope<BootstrapSummary> {
  const { model, curves } = plan;
  const corrected = plan.bands === 'corrected';
  const readers = readersOf(plan);
  const counts = countVars(readers);
  const stride = model.panel.timeline.length;
  // Each simulated period takes its errors from one real period, the same in every store.
  const sources = periodsWithErrors(plan);
  const drawPeriods = (): Int32Array =>
    Int32Array.from({ length: WARM_UP + stride }, () => sources[random.integer(sources.length)]);
  const draws = Array.from({ length: resamples }, (_, i) => ({
    periods: drawPeriods(),
    outerPeriods: corrected && i % RESAMPLES_PER_TRUTH === 0 && drawPeriods(),
    average: new Float32Array(counts.length * HORIZONS),
  }));
  const firsts = new Float64Array(counts.length * HORIZONS);
  const truth = new Float64Array(counts.length * HORIZONS);
  const arena = new Arena();
  const [real, simulated] = [new StoreCorrelation(), new StoreCorrelation()];

  const single = storeGroups(model).map((stores, group) => {
    const [fit, reader] = [plan.fits[group], readers[group]];
    const sample = new VarSample(model, stores);
    const { estimation } = sample;
    const refit = refitter(fit, estimation, !corrected);
    real.add(sample.ids, sample.series);
    const estimateIn = (series: VarSeries, desparsify: boolean, memory: Allocator): VarDynamics => {
      const design = designOf(series, fit, estimation, undefined, memory);
      const solution = refit(design);
      const dynamics = desparsify ? desparsified(design, solution, estimation.weights) : dynamicsOf(design, solution);
      return { ...dynamics, covariance: solution.covariance ?? dynamics.covariance };
    };
    const fitted = corrected ? residualDgp(sample, fit, random) : parametricDgp(fit, random);
    let dgp = fitted;
    const tails = new TailQuantiles(resamples);
    for (const [draw, { periods, outerPeriods, average }] of draws.entries()) {
      if (outerPeriods) {
        dgp = reflectedDgp(fitted, estimateIn(simulateSeries(fitted, sample, outerPeriods, HEAP), false, HEAP));
        reader.read(responsesOf(dgp.truth, reader.targets), truth);
      }
      const series = simulateSeries(dgp, sample, periods, arena);
      if (outerPeriods && readers.length > 1) simulated.add(sample.ids, series, draw);
      reader.read(responsesOf(estimateIn(series, corrected, arena), reader.targets, arena), firsts);
      arena.reset();
      addScaled(firsts, -1, truth);
      addToAverage(average, firsts, counts);
      tails.add(reader.complete(firsts, curves.single[group]));
    }
    return tails.summary();
  });
  const averages = draws.map(({ average }) => average);
  if (corrected && readers.length > 1) {
    const factorOf = widening(real, simulated);
    curves.pairs.forEach(({ variable }, pair) => widen(averages, pair, factorOf(variable, counts[pair])));
  }
  const tails = new TailQuantiles(resamples);
  for (const average of averages) tails.add(readers[0].complete(average));
  return { average: tails.summary(), single };
}

/** Spreads one pair's errors about their mean. Those in the period of the shock owe nothing to the lags, and stay. */
function widen(errors: readonly Float32Array[], pair: number, factor: number): void {
  for (let at = pair * HORIZONS + 1; at < (pair + 1) * HORIZONS; at++) {
    const centre = errors.reduce((total, error) => total + error[at], 0) / errors.length;
    for (const error of errors) error[at] = centre + factor * (error[at] - centre);
  }
}
