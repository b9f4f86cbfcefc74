// The GMM objective of equation 21 of Hitsch (2006), as a sum of squares with the linear parameters concentrated out.
import { solveLower } from '../../../numerics/cholesky';
import { vectorProducts } from '../../../numerics/dense';
import { LeastSquares } from '../../../numerics/least-squares';
import { addCombination, addScaled, dot, rowOf } from '../../../numerics/matrix';
import type { Squares } from '../../../optimisation/levenberg-marquardt';
import { concatenated } from './design';
import { type IntegrationNodes, Inverter, logitUtilities } from './inversion';
import { labelOf, type ObservedMarket } from './model';

/** How the search sees a taste parameter. */
export interface TasteCoordinate {
  /** The typical utility that one unit of the parameter gives. Times this, it is the same in any units. */
  readonly scale: number;
  /** The search is over its square. Shares are nearly linear in a variance, but flat in a standard deviation near 0. */
  readonly squared: boolean;
  readonly lower: number;
}

export interface GmmProblem {
  readonly markets: readonly ObservedMarket[];
  readonly nodeSets: readonly IntegrationNodes[];
  readonly targets: Int32Array;
  readonly coordinates: readonly TasteCoordinate[];
  /** Both with the fixed effects taken out. Then δ need not be. */
  readonly regressors: readonly Float64Array[];
  readonly basis: readonly Float64Array[];
  /** ρ, the second regressor's coefficient, where it is not estimated. */
  readonly heldNesting?: number;
}

export function tasteAt({ scale, squared, lower }: TasteCoordinate, value: number): number {
  const bounded = Math.max(value, lower);
  return (squared ? Math.sqrt(bounded) : bounded) / scale;
}

export interface GmmEvaluation extends Squares {
  /** δ, and its slope in each coordinate. */
  readonly utilities: Float64Array;
  readonly slopes: readonly Float64Array[];
  /** Of the regressors. */
  readonly coefficients: Float64Array;
}

type Inverted = Pick<GmmEvaluation, 'utilities' | 'slopes'>;

/** Where the inversion starts: any δ at a point, moved along any slopes. */
type WarmStart = Pick<GmmEvaluation, 'point'> & Partial<Inverted>;

export class GmmObjective {
  /** The last market whose shares could not be inverted. */
  failedIn?: string;
  private readonly linear: LeastSquares;
  private readonly inverter?: Inverter;

  /** `weighting` is the Cholesky factor of Φ. Without it Φ is Z′Z, as in two-stage least squares. */
  constructor(
    readonly problem: GmmProblem,
    private readonly weighting?: Float64Array,
  ) {
    const { markets, nodeSets, targets, regressors, heldNesting } = problem;
    const columns = regressors.map((column) => this.moments(column));
    if (heldNesting !== undefined) columns[1].fill(0);
    this.linear = new LeastSquares(columns);
    this.inverter = targets.length > 0 ? new Inverter(markets, nodeSets, targets) : undefined;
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

  /** How the other regressors' coefficients move with a held ρ. */
  slopesInNesting(): Float64Array {
    const { coefficients } = this.linear.fit(this.moments(this.problem.regressors[1]));
    return coefficients.map((value, k) => (k === 1 ? 1 : -value));
  }

  /** `spare` is an evaluation that is no longer needed. Its arrays are overwritten, which is quicker than new ones. */
  evaluate(point: Float64Array, near?: WarmStart, spare?: Inverted): GmmEvaluation | undefined {
    const inverted = this.invert(point, near, spare);
    if (!inverted) return undefined;
    const { heldNesting, regressors } = this.problem;
    const all = this.plainMoments([inverted.utilities, ...inverted.slopes]);
    if (heldNesting !== undefined) addScaled(all[0], -heldNesting, this.plainMoments([regressors[1]])[0]);
    const [{ coefficients, residuals }, ...slopes] = all.map((moments) => this.linear.fit(this.weigh(moments)));
    if (heldNesting !== undefined) coefficients[1] = heldNesting;
    const jacobian = concatenated(slopes.map((slope) => slope.residuals));
    return { ...inverted, point, coefficients, residuals, jacobian };
  }

  private invert(point: Float64Array, near?: WarmStart, spare?: Inverted): Inverted | undefined {
    const { markets, nodeSets, coordinates, basis } = this.problem;
    const { inverter } = this;
    if (!inverter) return { utilities: concatenated(markets.map(({ shares }) => logitUtilities(shares))), slopes: [] };
    const tastes = point.map((value, p) => tasteAt(coordinates[p], value));
    const utilities = spare?.utilities ?? new Float64Array(basis[0].length);
    if (near?.utilities) utilities.set(near.utilities);
    if (near?.slopes)
      addCombination(
        utilities,
        point.map((value, p) => value - near.point[p]),
        near.slopes,
      );
    const columns = spare?.slopes ?? coordinates.map(() => new Float64Array(utilities.length));
    const factors = point.map(
      (value, p) => 1 / coordinates[p].scale / (coordinates[p].squared ? 2 * Math.sqrt(value) : 1),
    );
    const [slopes, guessed] = [{ columns, factors }, near?.utilities !== undefined];
    let first = 0;
    for (const one of markets) {
      if (!inverter.invertAt(one, nodeSets[one.nodeSet], tastes, utilities, first, guessed, slopes)) {
        this.failedIn = labelOf(one);
        return undefined;
      }
      first += one.shares.length;
    }
    return { utilities, slopes: columns };
  }
}
