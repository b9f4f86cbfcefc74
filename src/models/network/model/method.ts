// The ways to estimate a VAR, and what each of them returns.

export const ESTIMATORS = [
  'sparse',
  'least-squares',
  'restricted',
  'stepwise',
  'minnesota',
  'inverse-wishart',
] as const;
export type Estimator = (typeof ESTIMATORS)[number];

export interface VarMethod {
  readonly estimator: Estimator;
  /** The numbers of lags to choose among. */
  readonly lags: readonly number[];
  readonly penalty: 'group-lasso' | 'elastic-net';
  readonly criterion: 'bic' | 'aic';
  readonly ownLagPenalty: number;
  readonly prune: boolean;
}

export interface Estimation extends Omit<VarMethod, 'ownLagPenalty'> {
  /** `weights[to·size + from]` multiplies that effect's penalty: 0 frees it and Infinity forbids it. */
  readonly weights: Float64Array;
  /** The effective number of rows over the real one: below 1 where stores that move together are stacked. */
  readonly effectiveShare: number;
  /** The first so many series are sales. The lags are chosen for their equations, which the networks come from. */
  readonly sales: number;
  /** A method that fits each equation by itself may then leave the others at zero. */
  readonly salesOnly?: boolean;
}

/** On a design's orthonormal regressors. */
export interface Solution {
  readonly coefficients: Float64Array;
  /** How many coefficients each equation has in effect. */
  readonly degrees: Float64Array;
}

/** Weights of 1, but for each series' own lags. Shrinking those as hard as the rest leaks them into false links. */
export function penaltyWeights(size: number, ownLags: number): Float64Array {
  return Float64Array.from({ length: size * size }, (_, i) => (i % (size + 1) === 0 ? ownLags : 1));
}

/** What the information criterion charges for a coefficient. */
export function criterionCost(criterion: VarMethod['criterion'], rows: number): number {
  return criterion === 'bic' ? Math.log(rows) : 2;
}

/** Those that start from least squares need more periods than coefficients. */
export const needsLeastSquares = (estimator: Estimator): boolean =>
  estimator === 'least-squares' || estimator === 'restricted' || estimator === 'stepwise';

/** Whether it sets effects to zero. */
export const selectsEffects = (estimator: Estimator): boolean =>
  estimator === 'sparse' || estimator === 'restricted' || estimator === 'stepwise';

/** Removing coefficients one at a time takes too long with more. */
export const MOST_FOR_LEAST_SQUARES = 300;

export function isEstimable(estimator: Estimator, regressors: number, periods: number): boolean {
  return !needsLeastSquares(estimator) || (regressors <= periods - 3 && regressors <= MOST_FOR_LEAST_SQUARES);
}
