import { inverseFromCholesky, solveLowerTransposed } from './cholesky';
import { addScaled, dot } from './matrix';

/** A column counts as a combination of earlier ones when less than this share of its length is new. */
const DEPENDENT = 1e-7;

/** The QR decomposition of some regressors. Any number of responses can then be fitted on them. */
export class LeastSquares {
  /** Orthonormal columns, one for each regressor. That of a dependent regressor is all zeros. */
  readonly basis: Float64Array[] = [];
  /** The regressors that earlier ones already span. Their coefficients are set to zero: they are not identified. */
  readonly dependent: number[] = [];
  /** R′, with the identity's row for a dependent regressor. */
  private readonly factor: Float64Array;

  constructor(regressors: readonly Float64Array[]) {
    const size = regressors.length;
    this.factor = new Float64Array(size * size);
    regressors.forEach((regressor, i) => {
      const rest = regressor.slice();
      const along = this.project(rest);
      const length = Math.sqrt(dot(rest, rest));
      const independent = length > DEPENDENT * Math.sqrt(dot(regressor, regressor));
      if (independent) this.factor.set(along, i * size);
      else this.dependent.push(i);
      this.factor[i * size + i] = independent ? length : 1;
      for (let row = 0; row < rest.length; row++) rest[row] = independent ? rest[row] / length : 0;
      this.basis.push(rest);
    });
  }

  get rank(): number {
    return this.basis.length - this.dependent.length;
  }

  fit(response: Float64Array): { coefficients: Float64Array; residuals: Float64Array } {
    const residuals = response.slice();
    return { coefficients: this.fromBasis(this.project(residuals)), residuals };
  }

  /** Overwrites coefficients on the basis with those on the regressors that give the same fit. */
  fromBasis(coefficients: Float64Array): Float64Array {
    return solveLowerTransposed(this.factor, coefficients);
  }

  /** (X′X)⁻¹, with zeros for dependent regressors. Times the error variance, it is the coefficients' covariance. */
  inverseGram(): Float64Array {
    const size = this.basis.length;
    const inverse = inverseFromCholesky(this.factor, size);
    for (const i of this.dependent) inverse[i * size + i] = 0;
    return inverse;
  }

  /** Projects the basis out of a vector, and returns the coefficients. Twice, as once loses orthogonality. */
  private project(vector: Float64Array): Float64Array {
    const along = new Float64Array(this.basis.length);
    for (let pass = 0; pass < 2; pass++) {
      for (let i = 0; i < along.length; i++) {
        const amount = dot(this.basis[i], vector);
        addScaled(vector, -amount, this.basis[i]);
        along[i] += amount;
      }
    }
    return along;
  }
}
