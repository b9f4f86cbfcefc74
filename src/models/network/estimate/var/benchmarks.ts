// The five estimators that Gelper, Wilms and Croux (2016) compare theirs with, in their sections 3.5 and 4.
import { rowProducts, solveRidge } from '../../../../numerics/dense';
import { LeastSquares } from '../../../../numerics/least-squares';
import { diagonalOf, dot, identity, rowOf } from '../../../../numerics/matrix';
import type { LagDesign } from '../../model/design';
import { criterionCost, type Estimation, needsLeastSquares, type Solution } from '../../model/method';
import { LEAST_RESIDUAL } from '../../model/penalised-likelihood';

/** Prior standard deviations of a first lag's standardised coefficient. That of lag l is 1/l of it. */
const MINNESOTA = { own: 0.5, other: 0.1 };
const INVERSE_WISHART = 0.2;
/** Stands for no prior, while keeping repeated series apart. */
const FLAT = 1e-9;

/** One equation's coefficients under normal priors around zero, whose precisions can be changed one at a time. */
class RidgeEquation {
  /** The columns that are not held at zero. */
  readonly free: number[];
  private readonly precisions: Float64Array;
  private readonly diagonal: Float64Array;
  /** Each update has taken its factor times the outer product of a row of `room` off the inverse, which all equations share unchanged. */
  private readonly factors: number[] = [];

  /** `inverse` is (X′X/n + diag(precisions))⁻¹, and `coefficients` its product with `cross`. `room` is twice its size, as no column is changed more than twice. */
  constructor(
    private readonly inverse: Float64Array,
    precisions: Float64Array,
    readonly cross: Float64Array,
    readonly coefficients: Float64Array,
    private readonly room: Float64Array,
  ) {
    this.precisions = precisions.slice();
    this.diagonal = diagonalOf(inverse, cross.length);
    this.free = Array.from(cross, (_, column) => column);
  }

  /** By the Sherman-Morrison formula. Infinity holds the coefficient at zero, for good. */
  setPrecision(column: number, precision: number): void {
    const { diagonal, coefficients, free, factors, room, inverse } = this;
    const size = diagonal.length;
    const along = factors.length * size;
    // Only the free columns are read again.
    for (let f = 0; f < free.length; f++) room[along + free[f]] = inverse[column * size + free[f]];
    for (let update = 0, earlier = 0; update < factors.length; update++, earlier += size) {
      const weight = factors[update] * room[earlier + column];
      for (let f = 0; f < free.length; f++) room[along + free[f]] -= weight * room[earlier + free[f]];
    }
    const factor = 1 / (1 / (precision - this.precisions[column]) + room[along + column]);
    const step = factor * coefficients[column];
    factors.push(factor);
    this.precisions[column] = precision;
    if (precision === Infinity) {
      free.splice(free.indexOf(column), 1);
      coefficients[column] = 0;
    }
    for (const i of free) {
      coefficients[i] -= step * room[along + i];
      diagonal[i] -= factor * room[along + i] ** 2;
    }
  }

  /** How much a least-squares fit's mean squared residual would rise without this regressor. */
  gain(column: number): number {
    return this.coefficients[column] ** 2 / this.diagonal[column];
  }

  /** The trace of the hat matrix. */
  get degrees(): number {
    return this.free.reduce((total, column) => total + 1 - this.precisions[column] * this.diagonal[column], 0);
  }
}

/** The error variance of each series' regression on its own lags, which scales the priors (Banbura et al. 2010). */
function ownVariances({ moments, lags, periods, regressors, responses }: LagDesign): number[] {
  return Array.from({ length: moments.equations }, (_, k) => {
    const own = Array.from({ length: lags }, (_, lag) => rowOf(regressors, k * lags + lag, periods.length));
    const { residuals } = new LeastSquares(own).fit(rowOf(responses, k, periods.length));
    return Math.max(dot(residuals, residuals), LEAST_RESIDUAL);
  });
}

/** The design must have a group for each lag. */
export function solveBenchmark(
  design: LagDesign,
  { estimator, criterion, weights, sales, salesOnly }: Estimation,
): Solution {
  const { rows, lags, moments } = design;
  const { equations, gram, cross, squares } = moments;
  const columns = equations * lags;
  const variances = needsLeastSquares(estimator) ? undefined : ownVariances(design);
  const precisionOf = (column: number, priorSd: number): number =>
    variances ? (variances[design.seriesOf(column)] * ((1 + (column % lags)) / priorSd) ** 2) / rows : FLAT;
  const usual = estimator === 'minnesota' ? MINNESOTA.other : INVERSE_WISHART;
  const precisions = Float64Array.from({ length: columns }, (_, column) => precisionOf(column, usual));
  const withPrior = gram.slice();
  precisions.forEach((precision, column) => (withPrior[column * (columns + 1)] += precision));
  const inverse = solveRidge(withPrior, 0, identity(columns));

  const coefficients = rowProducts(cross, inverse, columns).fill(0, (salesOnly ? sales : equations) * columns);
  const room = new Float64Array(2 * inverse.length);
  const degrees = Float64Array.from({ length: equations }, (_, k) => {
    if (salesOnly && k >= sales) return 0;
    const equation = new RidgeEquation(
      inverse,
      precisions,
      rowOf(cross, k, columns),
      rowOf(coefficients, k, columns),
      room,
    );
    const weightOf = (column: number): number => weights[k * equations + design.seriesOf(column)];
    for (let column = 0; column < columns; column++) {
      if (weightOf(column) === Infinity) equation.setPrecision(column, Infinity);
      else if (variances && weightOf(column) === 0) equation.setPrecision(column, FLAT);
      else if (estimator === 'minnesota' && design.seriesOf(column) === k)
        equation.setPrecision(column, precisionOf(column, MINNESOTA.own));
    }
    const unexplained = (): number => squares[k * (equations + 1)] - dot(equation.coefficients, equation.cross);
    const removable = equation.free.filter((column) => weightOf(column) !== 0);
    if (estimator === 'restricted') {
      // A gain of this much is a t statistic of 1.
      const least = unexplained() / Math.max(1, rows - equation.free.length);
      const weak = removable.filter((column) => equation.gain(column) <= least);
      for (const column of weak) equation.setPrecision(column, Infinity);
    }
    while (estimator === 'stepwise' && removable.length > 0) {
      const weakest = removable.reduce((a, b) => (equation.gain(b) < equation.gain(a) ? b : a));
      if (equation.gain(weakest) > unexplained() * Math.expm1(criterionCost(criterion, rows) / rows)) break;
      equation.setPrecision(weakest, Infinity);
      removable.splice(removable.indexOf(weakest), 1);
    }
    return equation.degrees;
  });
  return { coefficients, degrees };
}
