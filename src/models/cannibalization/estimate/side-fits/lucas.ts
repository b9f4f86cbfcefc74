// The tests for the Lucas critique (van Heerde et al. 2010, §5.4): where an instrument's policy changed, did the response?
import { fTail, normalTail } from '../../../../numerics/distributions';
import { LeastSquares } from '../../../../numerics/least-squares';
import { dot } from '../../../../numerics/matrix';
import { mean, standardDeviation } from '../../../../numerics/statistics';
import type { Task } from '../../../../fitting/kind';
import { type Break, breakName, modelOf } from '../../model/build-model';
import type { LaunchMarket } from '../../model/market';
import { GibbsSampler } from '../gibbs/sampler';
import type { GibbsState } from '../gibbs/state';
import { runShortChain } from './short-chain';

export const TEST_LEVEL = 0.1;
const SHORTEST_HALF = 6;
const MOST_BREAKS = 3;
const DRAWS = 160;

/** The residual sum of squares of an AR(1) over some periods. */
function residualSquares(values: Float64Array, periods: readonly number[]): number {
  const lagged = Float64Array.from(periods, (t) => values[t - 1]);
  const { residuals } = new LeastSquares([lagged.map(() => 1), lagged]).fit(
    Float64Array.from(periods, (t) => values[t]),
  );
  return dot(residuals, residuals);
}

/** Chow tests at the middle of a moving window, from a period on: the clearest breaks. Undefined if too few periods. */
export function policyBreaks(values: Float64Array, from: number, year: number): number[] | undefined {
  const periods = [...values.keys()].filter((t) => t >= from && Number.isFinite(values[t] + values[t - 1]));
  const half = Math.min(Math.floor(periods.length / 2), Math.max(SHORTEST_HALF, Math.round(year / 2)));
  if (half < SHORTEST_HALF) return undefined;
  const found: { middle: number; pValue: number }[] = [];
  for (let middle = half; middle + half <= periods.length; middle++) {
    const [before, after] = [periods.slice(middle - half, middle), periods.slice(middle, middle + half)];
    const apart = residualSquares(values, before) + residualSquares(values, after);
    const gain = residualSquares(values, [...before, ...after]) - apart;
    // An instrument that stands still leaves only rounding error to test.
    if (gain <= 1e-18 * values[after[0]] ** 2) continue;
    const degrees = 2 * half - 4;
    const pValue = fTail(gain / 2 / (apart / degrees), 2, degrees);
    if (pValue < TEST_LEVEL) found.push({ middle, pValue });
  }
  const kept: number[] = [];
  for (const { middle } of found.sort((a, b) => a.pValue - b.pValue))
    if (kept.length < MOST_BREAKS && kept.every((other) => Math.abs(other - middle) >= half)) kept.push(middle);
  return kept.map((middle) => periods[middle]).sort((a, b) => a - b);
}

/** Refits with a step in the long-run effect at each break. Gives each step's two-sided tail probability. */
export const lucas: Task<LaunchMarket, { breaks: readonly Break[]; from: GibbsState }, number[]> = {
  name: 'cannibalization.lucas',
  run(market, { breaks, from }, random) {
    const model = modelOf(market, { breaks });
    const places = breaks.map((one) => {
      const j = model.equations.findIndex(({ product }) => product === one.product);
      return {
        j,
        k: model.equations[j].columns.findIndex(({ name }) => name === breakName(one)),
        draws: [] as number[],
      };
    });
    const only = [...new Set(places.map(({ j }) => j))];
    runShortChain(new GibbsSampler(model), { from, draws: DRAWS, only }, random, (state) => {
      for (const { j, k, draws } of places) draws.push(state.equations[j].coefficients[k]);
    });
    return places.map(({ draws }) => 2 * normalTail(Math.abs(mean(draws)) / standardDeviation(draws)));
  },
};
