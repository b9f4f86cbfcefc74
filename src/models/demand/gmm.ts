// The GMM objective of equation 21 of Hitsch (2006), as a sum of squares with the linear parameters concentrated out.
import { Inverter, logitUtilities, type Consumers } from '../../economics/inversion';
import { solveLower } from '../../numerics/cholesky';
import { vectorProducts } from '../../numerics/dense';
import { LeastSquares } from '../../numerics/least-squares';
import { addScaled, dot, rowOf } from '../../numerics/matrix';
import type { Squares } from '../../numerics/minimise-squares';
import { joined } from './design';
import { labelOf, type Observed } from './model';

/** How the search sees a taste parameter. */
export interface Coordinate {
  /** The typical utility that one unit of the parameter gives. Times this, it is the same in any units. */
  readonly scale: number;
  /** The search is over its square. Shares are nearly linear in a variance, but flat in a standard deviation near 0. */
  readonly squared: boolean;
  readonly lower: number;
}

export interface Problem {
  readonly markets: readonly Observed[];
  readonly crowds: readonly Consumers[];
  readonly targets: Int32Array;
  readonly coordinates: readonly Coordinate[];
  /** Both with the fixed effects taken out. Then δ need not be. */
  readonly regressors: readonly Float64Array[];
  readonly basis: readonly Float64Array[];
}

export function tasteAt({ scale, squared, lower }: Coordinate, value: number): number {
  const bounded = Math.max(value, lower);
  return (squared ? Math.sqrt(bounded) : bounded) / scale;
}

export interface Evaluation extends Squares {
  /** δ, and its slope in each coordinate. */
  readonly utilities: Float64Array;
  readonly slopes: readonly Float64Array[];
  /** Of the regressors. */
  readonly coefficients: Float64Array;
}

export class Objective {
  /** The last market whose shares could not be inverted. */
  failedIn?: string;
  private readonly linear: LeastSquares;
  private readonly inverter?: Inverter;

  /** `weighting` is the Cholesky factor of Φ. Without it Φ is Z′Z, as in two-stage least squares. */
  constructor(
    readonly problem: Problem,
    private readonly weighting?: Float64Array,
  ) {
    const { markets, crowds, targets, regressors } = problem;
    this.linear = new LeastSquares(regressors.map((column) => this.moments(column)));
    this.inverter = targets.length > 0 ? new Inverter(markets, crowds, targets) : undefined;
  }

  /** Overwrites moments with ones whose sum of squares is the objective. */
  weigh(moments: Float64Array): Float64Array {
    return this.weighting ? solveLower(this.weighting, moments) : moments;
  }

  moments(column: Float64Array): Float64Array {
    return this.weigh(Float64Array.from(this.problem.basis, (instrument) => dot(instrument, column)));
  }

  /** Each column's products with the instruments, not yet weighed. */
  plainMoments(columns: readonly Float64Array[]): Float64Array[] {
    const { basis } = this.problem;
    const products = vectorProducts(columns, basis);
    return columns.map((_, k) => rowOf(products, k, basis.length));
  }

  evaluate(point: Float64Array, near?: Evaluation): Evaluation | undefined {
    const inverted = this.invert(point, near);
    if (!inverted) return undefined;
    const [{ coefficients, residuals }, ...slopes] = this.plainMoments([inverted.utilities, ...inverted.slopes]).map(
      (moments) => this.linear.fit(this.weigh(moments)),
    );
    const jacobian = joined(slopes.map((slope) => slope.residuals));
    return { ...inverted, point, coefficients, residuals, jacobian };
  }

  private invert(point: Float64Array, near?: Evaluation): Pick<Evaluation, 'utilities' | 'slopes'> | undefined {
    const { markets, crowds, coordinates, basis } = this.problem;
    const { inverter } = this;
    if (!inverter) return { utilities: joined(markets.map(({ shares }) => logitUtilities(shares))), slopes: [] };
    const tastes = point.map((value, p) => tasteAt(coordinates[p], value));
    const utilities = near?.utilities.slice() ?? new Float64Array(basis[0].length);
    near?.slopes.forEach((column, p) => addScaled(utilities, point[p] - near.point[p], column));
    const slopes = coordinates.map(() => new Float64Array(utilities.length));
    let first = 0;
    for (const one of markets) {
      const guess = near && utilities.subarray(first, first + one.shares.length);
      const found = inverter.invert(one, crowds[one.crowd], tastes, guess);
      if (!found || !inverter.writeSlopes(slopes, first)) {
        this.failedIn = labelOf(one);
        return undefined;
      }
      utilities.set(found, first);
      first += found.length;
    }
    coordinates.forEach(({ scale, squared }, p) => {
      const factor = 1 / scale / (squared ? 2 * Math.sqrt(point[p]) : 1);
      for (let row = 0, column = slopes[p]; row < column.length; row++) column[row] *= factor;
    });
    return { utilities, slopes };
  }
}
