// One short chain of a variant of the model. It starts where a chain of the main fit ended, and gives only means.
import type { Random } from '../../../../numerics/random';
import type { MarketModel } from '../../model/equation';
import { errorCovariance } from '../gibbs/market-step';
import type { GibbsSampler } from '../gibbs/sampler';
import { copyOf, type GibbsState } from '../gibbs/state';

const WARM_UP = 6;
/** One sweep in so many is whole. The rest move only the equations that are asked about. */
const WHOLE_EVERY = 3;

/** The same state, with nothing for any breaks, and without the correlations that a benchmark leaves out. */
function adapted(from: GibbsState, { equations, correlated }: MarketModel): GibbsState {
  const covariance = errorCovariance(from);
  const onDiagonal = (at: number): boolean => at % (equations.length + 1) === 0;
  return copyOf({
    equations: from.equations.map((own, j) => {
      let next = 0;
      const { columns } = equations[j];
      return {
        ...own,
        coefficients: Float64Array.from(columns, ({ isBreak }) => (isBreak ? 0 : own.coefficients[next++])),
      };
    }),
    precision: correlated ? from.precision : covariance.map((value, at) => (onDiagonal(at) ? 1 / value : 0)),
    market: from.market,
  });
}

export function runShortChain(
  sampler: GibbsSampler,
  { from, draws, only }: { from: GibbsState; draws: number; only?: readonly number[] },
  random: Random,
  visit: (state: GibbsState) => void,
): void {
  const state = adapted(from, sampler.model);
  for (let i = -WARM_UP; i < draws; i++) {
    if (i < 0 || i % WHOLE_EVERY === 0) sampler.sweep(state, random);
    else sampler.updateEquations(state, random, only);
    if (i >= 0) visit(state);
  }
}
