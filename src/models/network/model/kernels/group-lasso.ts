import { Kernel } from '../../../../numerics/kernels/load';
import { identity } from '../../../../numerics/matrix';
import built from './built/group-lasso';

interface Exports {
  bindShape(equations: number, columns: number, groups: number, starts: number, ridge: number): void;
  bindProblem(gram: number, cross: number, curvature: number, weights: number, precision: number): void;
  bindState(coefficients: number, unexplained: number, scratch: number, ties: number, pulls: number): void;
  refresh(): void;
  tie(): void;
  pullOn(equation: number, column: number): number;
  explained(equation: number): number;
  sweep(equation: number, threshold: number): number;
  settle(thresholds: number, lists: number, tolerance: number, mostSweeps: number): void;
  admit(thresholds: number): number;
}

const kernel = new Kernel<Exports>(built);

/** Regressions of several responses Y on the same regressors X, as mean products over the rows. */
export interface Moments {
  readonly equations: number;
  /** Where each group of regressors starts, and then where the last one ends. */
  readonly starts: readonly number[];
  /** X′X/n */
  readonly gram: Float64Array;
  /** Y′X/n */
  readonly cross: Float64Array;
  /** Y′Y/n */
  readonly squares: Float64Array;
}

/**
 * Minimises tr(S·Ω)/2 + Σ Ω[k,k]·threshold[k]·weight[k,g]·‖b[k,g]‖, where S is the residuals' mean product and
 * b[k,g] the coefficients of group g in equation k. It keeps its coefficients, so each fit starts from the last.
 */
export class GroupLasso {
  /** Ω, equations × equations. It starts as the identity; write to it between sweeps. */
  readonly precision: Float64Array;
  /** Equations × groups; write to it between sweeps. */
  readonly weights: Float64Array;
  /** Equations × regressors. Change them through `startFrom` only. */
  readonly coefficients: Float64Array;
  /** (Y − X·B′)′X/n */
  private readonly unexplained: Float64Array;
  private readonly run: Exports;
  private readonly problem: Readonly<Record<'gram' | 'cross' | 'curvature' | 'thresholds', Float64Array>>;
  private readonly lists: Int32Array;

  /**
   * `weights` is equations × groups: 0 leaves a group unpenalised, and Infinity holds it at zero. With `ridge`, the
   * penalty is on ‖b‖ + ridge·‖b‖²/2, which is the elastic net's.
   */
  constructor(
    private moments: Moments,
    weights: Float64Array,
    ridge = 0,
  ) {
    const { equations, starts } = moments;
    const groups = starts.length - 1;
    const columns = starts[groups];
    const { run, floats, ints } = kernel.open({
      floats: {
        gram: columns * columns,
        cross: equations * columns,
        curvature: groups,
        weights: equations * groups,
        precision: equations * equations,
        coefficients: equations * columns,
        unexplained: equations * columns,
        scratch: 2 * columns,
        thresholds: equations,
        pulls: equations * equations,
      },
      ints: { starts: starts.length, lists: equations * (groups + 2) + 1, ties: equations * equations },
    });
    ints.starts.set(starts);
    floats.precision.set(identity(equations));
    const at = (name: keyof typeof floats): number => floats[name].byteOffset;
    run.bindShape(equations, columns, groups, ints.starts.byteOffset, ridge);
    run.bindProblem(at('gram'), at('cross'), at('curvature'), at('weights'), at('precision'));
    run.bindState(at('coefficients'), at('unexplained'), at('scratch'), ints.ties.byteOffset, at('pulls'));
    this.run = run;
    this.problem = floats;
    this.lists = ints.lists;
    this.precision = floats.precision;
    this.weights = floats.weights;
    this.coefficients = floats.coefficients;
    this.unexplained = floats.unexplained;
    this.load(moments, weights);
  }

  /** Starts from zero on other data of the same shape, which is far quicker than a new kernel. Ω stays. */
  load(moments: Moments, weights: Float64Array): void {
    this.moments = moments;
    this.problem.gram.set(moments.gram);
    this.problem.cross.set(moments.cross);
    setCurvatures(this.problem.curvature, moments);
    this.weights.set(weights);
    this.coefficients.fill(0);
    this.run.refresh();
  }

  startFrom(coefficients: Float64Array): void {
    this.coefficients.set(coefficients);
    this.run.refresh();
  }

  /** Updates each group of one equation once. Returns the largest change in a coefficient. */
  sweep(equation: number, threshold: number): number {
    return this.run.sweep(equation, threshold);
  }

  /** Sweeps all equations until no coefficient moves by `tolerance`. Returns whether that was reached. */
  solve(thresholds: Float64Array, tolerance: number, mostSweeps = 1000): boolean {
    for (let sweep = 0; sweep < mostSweeps; sweep++) {
      let moved = 0;
      for (let k = 0; k < thresholds.length; k++) moved = Math.max(moved, this.run.sweep(k, thresholds[k]));
      if (moved < tolerance) return true;
    }
    return false;
  }

  /** The same, but between whole sweeps it settles the groups that are not zero. That is quicker from a start at zero. */
  solveByActiveSet(thresholds: Float64Array, tolerance: number, mostSweeps = 1000): boolean {
    const { byteOffset } = this.problem.thresholds;
    this.problem.thresholds.set(thresholds);
    this.run.tie();
    for (let sweep = 0; sweep < mostSweeps; sweep++) {
      this.run.settle(byteOffset, this.lists.byteOffset, tolerance, mostSweeps);
      if (this.run.admit(byteOffset) < tolerance) return true;
    }
    return false;
  }

  /** x′e/n for any regressor, where e is the part of an equation's residuals that the others' do not predict. It holds while Ω does. */
  slopes(): (equation: number, column: number) => number {
    const { run, unexplained } = this;
    const columns = unexplained.length / this.moments.equations;
    run.tie();
    return (equation, column) => unexplained[equation * columns + column] + run.pullOn(equation, column);
  }

  /** S[k,k] */
  residualVariance(equation: number): number {
    return this.moments.squares[equation * (this.moments.equations + 1)] - this.run.explained(equation);
  }

  /** S = Y′Y/n − B·(Y′X/n)′ − unexplained·B′, visiting only the non-zero coefficients. */
  residualCovariance(): Float64Array {
    const { equations, cross, squares } = this.moments;
    const { coefficients, unexplained } = this;
    const columns = coefficients.length / equations;
    const covariance = squares.slice();
    for (let k = 0; k < equations; k++) {
      for (let c = 0; c < columns; c++) {
        const value = coefficients[k * columns + c];
        if (value === 0) continue;
        for (let other = 0; other < equations; other++) {
          // Half to each side keeps the result exactly symmetric.
          const half = (value * (cross[other * columns + c] + unexplained[other * columns + c])) / 2;
          covariance[k * equations + other] -= half;
          covariance[other * equations + k] -= half;
        }
      }
    }
    return covariance;
  }
}

/** A bound on each group's largest eigenvalue (Gershgorin). For an orthonormal group it makes the update exact. */
function setCurvatures(bounds: Float64Array, { starts, gram }: Moments): void {
  const columns = starts[bounds.length];
  for (let group = 0; group < bounds.length; group++) {
    const end = starts[group + 1];
    let bound = 0;
    for (let i = starts[group]; i < end; i++) {
      let row = 0;
      for (let j = starts[group]; j < end; j++) row += Math.abs(gram[i * columns + j]);
      bound = Math.max(bound, row);
    }
    bounds[group] = bound;
  }
}
