import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

export interface Axis {
  readonly curvature: number;
  /** Of length 1. */
  readonly direction: Float64Array;
}

/** The eigenvalues and eigenvectors of a Hessian that differences have left not quite symmetric. It must be finite. */
export function principalAxes(hessian: Float64Array, size: number): Axis[] {
  const symmetric = hessian.map((value, at) => (value + hessian[(at % size) * size + Math.floor(at / size)]) / 2);
  const found = new EigenvalueDecomposition(Matrix.from1DArray(size, size, symmetric), { assumeSymmetric: true });
  return found.realEigenvalues.map((curvature, i) => ({
    curvature,
    direction: Float64Array.from(found.eigenvectorMatrix.getColumn(i)),
  }));
}
