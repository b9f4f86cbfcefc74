// The normal equations of regressions that share some parameters. Each regression's own are eliminated first (a Schur
// complement), so the work grows with the number of regressions, and not with its cube.
import { picked } from '../../../../common/arrays';
import { rowProducts, solveRidge } from '../../../../numerics/dense';
import { dot, identity, multiplyTransposed, rowOf, transpose } from '../../../../numerics/matrix';

interface Part {
  readonly own: readonly number[];
  /** Places among the shared parameters. */
  readonly shared: readonly number[];
  readonly ownGram: Float64Array;
  /** A row for each shared parameter. */
  readonly crossGram: Float64Array;
}

export interface Factored {
  solve(side: Float64Array): Float64Array;
  /** The diagonal of the inverse. */
  variances(): Float64Array;
}

function submatrix(matrix: Float64Array, rows: readonly number[], columns: readonly number[]): Float64Array {
  const size = Math.sqrt(matrix.length);
  const part = new Float64Array(rows.length * columns.length);
  for (let i = 0; i < rows.length; i++)
    for (let j = 0; j < columns.length; j++) part[i * columns.length + j] = matrix[rows[i] * size + columns[j]];
  return part;
}

function addInto(matrix: Float64Array, places: readonly number[], factor: number, part: Float64Array): void {
  const size = Math.sqrt(matrix.length);
  for (let i = 0; i < places.length; i++)
    for (let j = 0; j < places.length; j++)
      matrix[places[i] * size + places[j]] += factor * part[i * places.length + j];
}

function withDiagonal(gram: Float64Array, parameters: readonly number[], precisions: Float64Array): Float64Array {
  const matrix = gram.slice();
  parameters.forEach((parameter, i) => (matrix[i * (parameters.length + 1)] += precisions[parameter]));
  return matrix;
}

const inverseOf = (matrix: Float64Array): Float64Array => solveRidge(matrix, 0, identity(Math.sqrt(matrix.length)));
const times = (matrix: Float64Array, vector: Float64Array): Float64Array =>
  multiplyTransposed(matrix, vector, matrix.length / vector.length, vector.length, 1);

export class BlockSystem {
  private readonly shared: number[];
  private readonly places: Map<number, number>;
  private readonly sharedGram: Float64Array;
  private readonly parts: Part[] = [];

  /** Each regression must have a parameter of its own, and one that it shares. */
  constructor(
    private readonly size: number,
    regressions: readonly (readonly number[])[],
    alwaysShared: number,
  ) {
    const uses = new Int32Array(size);
    for (const parameters of regressions) for (const parameter of parameters) uses[parameter]++;
    this.shared = [...uses.keys()].filter((parameter) => uses[parameter] > 1 || parameter === alwaysShared);
    this.places = new Map(this.shared.map((parameter, place) => [parameter, place]));
    this.sharedGram = new Float64Array(this.shared.length ** 2);
  }

  add(parameters: readonly number[], gram: Float64Array): void {
    const [own, shared] = [false, true].map((isShared) =>
      [...parameters.keys()].filter((i) => this.places.has(parameters[i]) === isShared),
    );
    const places = shared.map((i) => this.places.get(parameters[i]) ?? 0);
    addInto(this.sharedGram, places, 1, submatrix(gram, shared, shared));
    if (own.length === 0) return;
    this.parts.push({
      own: own.map((i) => parameters[i]),
      shared: places,
      ownGram: submatrix(gram, own, own),
      crossGram: submatrix(gram, shared, own),
    });
  }

  /** With the priors' precisions added to the diagonal. A parameter that no regression has keeps its prior. */
  factor(precisions: Float64Array): Factored {
    const complement = withDiagonal(this.sharedGram, this.shared, precisions);
    const parts = this.parts.map(({ own, shared, ownGram, crossGram }) => {
      const inverse = inverseOf(withDiagonal(ownGram, own, precisions));
      const byShared = rowProducts(crossGram, inverse, own.length);
      addInto(complement, shared, -1, rowProducts(byShared, crossGram, own.length));
      return { own, shared, inverse, byShared, byOwn: transpose(byShared, shared.length, own.length) };
    });
    const covariance = inverseOf(complement);
    return {
      solve: (side) => {
        const solution = side.map((value, i) => value / precisions[i]);
        const reduced = picked(side, this.shared);
        const sides = parts.map(({ own, shared, byShared }) => {
          const values = picked(side, own);
          times(byShared, values).forEach((value, i) => (reduced[shared[i]] -= value));
          return values;
        });
        const common = times(covariance, reduced);
        this.shared.forEach((parameter, i) => (solution[parameter] = common[i]));
        parts.forEach(({ own, shared, inverse, byOwn }, part) => {
          const moved = times(byOwn, picked(common, shared));
          times(inverse, sides[part]).forEach((value, i) => (solution[own[i]] = value - moved[i]));
        });
        return solution;
      },
      variances: () => {
        const variances = new Float64Array(this.size).map((_, i) => 1 / precisions[i]);
        this.shared.forEach((parameter, i) => (variances[parameter] = covariance[i * (this.shared.length + 1)]));
        for (const { own, shared, inverse, byOwn } of parts) {
          const spread = rowProducts(byOwn, submatrix(covariance, shared, shared), shared.length);
          own.forEach((parameter, i) => {
            const fromShared = dot(rowOf(spread, i, shared.length), rowOf(byOwn, i, shared.length));
            variances[parameter] = inverse[i * (own.length + 1)] + fromShared;
          });
        }
        return variances;
      },
    };
  }
}
