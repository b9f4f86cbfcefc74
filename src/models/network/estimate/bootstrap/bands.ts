// Bands for the impulse responses, by a double bootstrap: the outer level draws a true VAR, and the inner its data.
import { type Allocator, Arena, HEAP } from '../../../../numerics/arena';
import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import type { NetworkProblem } from '../../model/problem';
import { responsesOf, type VarDynamics } from '../../model/responses';
import { idsOf, type NetworkModel, storeGroups, VarSample } from '../../model/sample';
import { type VarFit, WARM_UP } from '../../model/var';
import { desparsified, dynamicsOf } from '../var/desparsify';
import { designOf, refitter } from '../var/fit-var';
import { addToAverage, countVars, CurveReader, type Curves, HORIZONS } from './curves';
import { type Dgp, parametricDgp, reflectedDgp, residualDgp, simulateSeries } from './generating-process';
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

/** The spread of the refits' responses for percentile bands, and of their errors for corrected ones. */
export function resampleCurves(plan: BandsPlan, resamples: number, random: Random): ByScope<BootstrapSummary> {
  const { model, curves } = plan;
  const corrected = plan.bands === 'corrected';
  const readers = readersOf(plan);
  const counts = countVars(readers);
  const stride = model.panel.timeline.length;
  // Each simulated period takes its errors from one real period, the same in every store.
  const drawPeriods = (): Int32Array => Int32Array.from({ length: WARM_UP + stride }, () => random.integer(stride));
  const draws = Array.from({ length: resamples }, (_, i) => ({
    periods: drawPeriods(),
    outerPeriods: corrected && i % RESAMPLES_PER_TRUTH === 0 && drawPeriods(),
    average: new Float32Array(counts.length * HORIZONS),
  }));
  const firsts = new Float64Array(counts.length * HORIZONS);
  const truth = new Float64Array(counts.length * HORIZONS);
  const arena = new Arena();

  const single = storeGroups(model).map((stores, group) => {
    const [fit, reader] = [plan.fits[group], readers[group]];
    const sample = new VarSample(model, stores);
    const { estimation } = sample;
    const refit = refitter(fit, estimation, !corrected);
    const estimateIn = (dgp: Dgp, periods: Int32Array, desparsify: boolean, memory: Allocator): VarDynamics => {
      const design = designOf(simulateSeries(dgp, sample, periods, memory), fit, estimation, undefined, memory);
      const solution = refit(design);
      const dynamics = desparsify ? desparsified(design, solution, estimation.weights) : dynamicsOf(design, solution);
      return { ...dynamics, covariance: solution.covariance ?? dynamics.covariance };
    };
    const fitted = corrected ? residualDgp(sample, fit, random) : parametricDgp(fit, random);
    let dgp = fitted;
    const tails = new TailQuantiles(resamples);
    for (const { periods, outerPeriods, average } of draws) {
      if (outerPeriods) {
        dgp = reflectedDgp(fitted, estimateIn(fitted, outerPeriods, false, HEAP));
        reader.read(responsesOf(dgp.truth, reader.targets), truth);
      }
      reader.read(responsesOf(estimateIn(dgp, periods, corrected, arena), reader.targets, arena), firsts);
      arena.reset();
      addScaled(firsts, -1, truth);
      addToAverage(average, firsts, counts);
      tails.add(reader.complete(firsts, curves.single[group]));
    }
    return tails.summary();
  });
  const tails = new TailQuantiles(resamples);
  for (const { average } of draws) tails.add(readers[0].complete(average));
  return { average: tails.summary(), single };
}
