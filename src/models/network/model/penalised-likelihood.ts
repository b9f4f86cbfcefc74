// The sparse VAR at given penalties: equation (3) of Gelper, Wilms and Croux (2016), with each group's penalty scaled to
// λ1·weight·sqrt(Ω[k,k]·b′·G·b) so that no series' units matter.
import { largestDifference } from '../../../numerics/matrix';
import type { LagDesign } from './design';
import { GraphicalLasso } from './kernels/graphical-lasso';
import { GroupLasso } from './kernels/group-lasso';
import { criterionCost, type VarMethod } from './method';
import type { Penalties } from './var';

/** A series that its past predicts exactly, such as a promotion every other week, keeps this much of its variance of 1. */
export const LEAST_RESIDUAL = 1e-4;
const MOST_SWEEPS = 500;

export interface StoppingRule {
  /** Nothing moves by this much at convergence. */
  readonly tolerance: number;
  readonly mostRounds: number;
}

/** Keeps its coefficients from call to call, so that each fit starts from the last. */
export class SparseVar {
  readonly lasso: GroupLasso;
  /** What the criterion charges for a coefficient. */
  readonly coefficientCost: number;
  private errors?: GraphicalLasso;
  private readonly size: number;
  /** For each equation and group. */
  private readonly weights: Float64Array;

  /** `weights[to·size + from]` multiplies that effect's penalty: 0 frees it and Infinity forbids it. */
  constructor(
    public design: LagDesign,
    weights: Float64Array,
    { penalty, criterion }: Pick<VarMethod, 'penalty' | 'criterion'> = { penalty: 'group-lasso', criterion: 'bic' },
  ) {
    const perSeries = design.lags / design.width;
    this.size = design.moments.equations;
    this.coefficientCost = criterionCost(criterion, design.rows);
    this.weights = new Float64Array(weights.length * perSeries).map((_, i) => weights[Math.floor(i / perSeries)]);
    this.lasso = new GroupLasso(design.moments, this.weights, penalty === 'elastic-net' ? 1 : 0);
  }

  /** Starts again on other data of the same shape, keeping Ω. */
  load(design: LagDesign): void {
    this.design = design;
    this.lasso.load(design.moments, this.weights);
  }

  /** Fits the effects with Ω as it stands. Returns whether they settled. */
  fitEffects(penalty: number, tolerance: number): boolean {
    return this.lasso.solve(this.thresholdsFor(penalty), tolerance);
  }

  /** The same, for data that were just loaded. */
  refitEffects(penalty: number, tolerance: number): boolean {
    return this.lasso.solveByActiveSet(this.thresholdsFor(penalty), tolerance);
  }

  private thresholdsFor(penalty: number): Float64Array {
    const { size, lasso } = this;
    const thresholds = this.design.memory.floats(size);
    for (let k = 0; k < size; k++) thresholds[k] = penalty / 2 / Math.sqrt(lasso.precision[k * (size + 1)]);
    return thresholds;
  }

  /** Fits with uncorrelated errors, Ω = diag(1/S[k,k]), which makes the equations separate. Call before `alternate`. */
  fitSeparately(penalty: number, tolerance: number): void {
    for (let k = 0; k < this.size; k++) {
      for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        if (this.lasso.sweep(k, (penalty / 2) * Math.sqrt(this.residualVariance(k))) < tolerance) break;
      }
    }
  }

  /** Alternates the graphical lasso for Ω with the group lasso for the effects. Returns whether they settled. */
  alternate(penalties: Penalties, { tolerance, mostRounds }: StoppingRule): boolean {
    const { lasso, size } = this;
    const inner = tolerance / 10;
    this.errors ??= new GraphicalLasso(size);
    for (let round = 0; round < mostRounds; round++) {
      const before = lasso.coefficients.slice();
      const { correlations, sds } = this.residualCorrelations();
      const { precision, converged } = this.errors.solve(correlations, penalties.errors, inner);
      lasso.precision.set(precision.map((value, i) => value / (sds[i % size] * sds[Math.floor(i / size)])));
      const solved = this.fitEffects(penalties.effects, inner);
      // Ω is a function of the coefficients, so it has settled when they have.
      if (converged && solved && largestDifference(before, lasso.coefficients) < tolerance) return true;
    }
    return false;
  }

  residualVariance(equation: number): number {
    return Math.max(this.lasso.residualVariance(equation), LEAST_RESIDUAL);
  }

  residualCorrelations(): { correlations: Float64Array; sds: Float64Array } {
    const { size } = this;
    const sds = Float64Array.from({ length: size }, (_, k) => Math.sqrt(this.residualVariance(k)));
    const correlations = this.lasso.residualCovariance();
    for (let k = 0; k < size; k++) {
      for (let j = 0; j < size; j++) correlations[k * size + j] /= sds[k] * sds[j];
      correlations[k * size + k] = 1;
    }
    return { correlations, sds };
  }

  /** Scores the result of `fitSeparately`, with Yuan and Lin's (2006) degrees of freedom for shrunken groups. */
  score(penalty: number, equations = this.size): { bic: number; degrees: number; nonzero: number } {
    const { rows, ranks, moments } = this.design;
    const { starts } = moments;
    const { coefficients, weights } = this.lasso;
    const columns = starts[ranks.length];
    let misfit = 0;
    let degrees = 0;
    let nonzero = 0;
    for (let k = 0; k < equations; k++) {
      const variance = this.residualVariance(k);
      misfit += rows * Math.log(variance);
      for (let group = 0; group < ranks.length; group++) {
        let square = 0;
        for (let c = starts[group]; c < starts[group + 1]; c++) square += coefficients[k * columns + c] ** 2;
        if (square === 0) continue;
        const length = Math.sqrt(square / variance);
        const shrinkage = (penalty * weights[k * ranks.length + group]) / 2;
        degrees += 1 + ((ranks[group] - 1) * length) / (length + shrinkage);
        nonzero += ranks[group];
      }
    }
    return { bic: misfit + degrees * this.coefficientCost, degrees, nonzero };
  }
}
