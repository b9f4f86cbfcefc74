// Bands for the impulse responses, from data simulated by the fit.
import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { withScratch } from '../../../../numerics/scratch';
import { addToAverage, countVars, CurveReader, type Curves, STEPS } from './curves';
import { idsOf, type Model, Sample, storeGroups } from '../../model/sample';
import { type Spread, Tails } from './tails';
import { designOf, refitter, type VarFit } from '../var/estimate';
import { WARM_UP } from '../../model/process';
import { type Dynamics, dynamicsOf, responsesOf, unshrunken } from '../../model/responses';
import { normalWorld, reflectedWorld, residualWorld, simulateWorld, type World } from './generators';

/** Resamples that share one possible truth, which takes a refit of its own to make. */
const IN_A_WORLD = 5;

export interface BandsPlan {
  readonly model: Model;
  readonly fits: readonly VarFit[];
  readonly curves: Curves;
  /** The paper's bands are the percentiles of shrunken refits. Ours undo the shrinkage, and measure what error is left. */
  readonly bands: 'corrected' | 'percentile';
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
  const average = new Float64Array(counts.length * STEPS);
  const single = storeGroups(plan.model).map((stores, group) => {
    const [fit, reader] = [plan.fits[group], readers[group]];
    let dynamics: Dynamics = fit;
    if (!shrunken) {
      // By the same steps as in a resample, so that the resamples' errors are this estimate's.
      const { series, estimation } = new Sample(plan.model, stores);
      const design = designOf(series, fit, estimation);
      dynamics = unshrunken(design, refitter(fit, estimation)(design), estimation.weights);
    }
    const firsts = reader.read(responsesOf(dynamics, reader.targets));
    addToAverage(average, firsts, counts);
    return reader.complete(firsts, plan.curves.single[group]);
  });
  return { average: readers[0].complete(average), single };
}

/** The spread of the refits' responses for percentile bands, and of their errors for corrected ones. */
export function resampleCurves(plan: BandsPlan, resamples: number, random: Random): ByScope<Spread> {
  const { model, curves } = plan;
  const corrected = plan.bands === 'corrected';
  const readers = readersOf(plan);
  const counts = countVars(readers);
  const stride = model.panel.timeline.length;
  // Each simulated period takes its errors from one real period, the same in every store.
  const drawPeriods = (): Int32Array => Int32Array.from({ length: WARM_UP + stride }, () => random.integer(stride));
  const draws = Array.from({ length: resamples }, (_, i) => ({
    periods: drawPeriods(),
    newWorld: corrected && i % IN_A_WORLD === 0 && drawPeriods(),
    average: new Float32Array(counts.length * STEPS),
  }));
  const firsts = new Float64Array(counts.length * STEPS);
  const truth = new Float64Array(counts.length * STEPS);

  const single = storeGroups(model).map((stores, group) => {
    const [fit, reader] = [plan.fits[group], readers[group]];
    const sample = new Sample(model, stores);
    const { estimation } = sample;
    const refit = refitter(fit, estimation, !corrected);
    const estimateIn = (world: World, periods: Int32Array, unshrink: boolean): Dynamics => {
      const design = designOf(simulateWorld(world, sample, periods), fit, estimation);
      const solution = refit(design);
      const dynamics = unshrink ? unshrunken(design, solution, estimation.weights) : dynamicsOf(design, solution);
      return { ...dynamics, covariance: solution.covariance ?? dynamics.covariance };
    };
    const fitted = corrected ? residualWorld(sample, fit, random) : normalWorld(fit, random);
    let world = fitted;
    const tails = new Tails(resamples);
    for (const { periods, newWorld, average } of draws) {
      if (newWorld) {
        world = reflectedWorld(fitted, estimateIn(fitted, newWorld, false));
        reader.read(responsesOf(world.truth, reader.targets), truth);
      }
      withScratch(() => reader.read(responsesOf(estimateIn(world, periods, corrected), reader.targets), firsts));
      addScaled(firsts, -1, truth);
      addToAverage(average, firsts, counts);
      tails.add(reader.complete(firsts, curves.single[group]));
    }
    return tails.spread();
  });
  const tails = new Tails(resamples);
  for (const { average } of draws) tails.add(readers[0].complete(average));
  return { average: tails.spread(), single };
}
