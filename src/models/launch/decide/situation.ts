// What a decision starts from: the inputs, today's belief and goodwill, and the terms in which to tell it.
import { Z_90 } from '../../../numerics/distributions';
import type { LaunchInputs } from '../model/inputs';
import { shockWhere } from '../model/market';
import { type BeliefRange, type Programme, resolutionOf, solve, type SolveOptions } from '../model/programme/solve';
import { StationaryProblem } from '../model/programme/stationary';
import { SalesScale, type StatedBelief } from '../model/sales-scale';
import { choose, meanOf, type StartPoints } from './choice';

export interface Situation {
  /** Their age 0 is today. */
  readonly inputs: LaunchInputs;
  readonly start: StartPoints;
  /** Periods on the market so far. */
  readonly age: number;
  /** The steady advertising at which qualities are told as sales. */
  readonly support: number;
  /** The belief is at heart one about sales. So where another input changes, sales are held, and not the quality. */
  readonly holdsSales: boolean;
  /** How far ahead to report, and in what. */
  readonly periods: number;
  readonly unit: string;
}

/** The fineness for questions that take many solutions. */
export const ROUGH = 0.7;

export function scaleOf({ inputs, support }: Situation): SalesScale {
  return new SalesScale(inputs, support);
}

export function solveFor(
  { inputs, start, periods }: Situation,
  fineness: number,
  { also, ...options }: SolveOptions & { readonly also?: BeliefRange } = {},
): Programme {
  const means = [...start.map(({ mean }) => mean), ...(also ? [also.low, also.high] : [])];
  const cover = { low: Math.min(...means), high: Math.max(...means), exact: meanOf(start) };
  return solve(inputs, cover, resolutionOf(inputs, fineness, periods), options);
}

/** Of going ahead. */
export function valueIn(situation: Situation, fineness = ROUGH): number {
  return choose(solveFor(situation, fineness, { policyAges: 0 }), situation.start).value;
}

/** The best steady spend for the product in the middle of the belief, or for one that just pays if it would not. */
export function usualAdvertising(inputs: LaunchInputs, { shares, mean = 0 }: StatedBelief): number {
  const stationary = new StationaryProblem(inputs, { step: 0.2 });
  const least = stationary.qualityWorth(inputs.fixed);
  if (least === Infinity) return 0;
  const spendAt = (quality: number): number => stationary.steadyAdvertising(Math.max(quality, least));
  const excess = (share: number) => (quality: number) =>
    new SalesScale(inputs, spendAt(quality)).shareOf(quality) - share;
  const quality = shares ? shockWhere(inputs, excess(Math.sqrt(shares[0] * shares[1]))) + 1e-6 : mean;
  return Number(spendAt(quality).toPrecision(2));
}

/** `fallback` has what the spec left out. */
export function qualityOf(
  stated: StatedBelief,
  scale: SalesScale,
  fallback: { mean: number; sd: number },
): { mean: number; sd: number } {
  if (!stated.shares) return { mean: stated.mean ?? fallback.mean, sd: stated.sd ?? fallback.sd };
  const [low, high] = stated.shares.map((share) => scale.qualityOf(share));
  return { mean: (low + high) / 2, sd: (high - low) / (2 * Z_90) };
}
