// A Bayesian regression whose errors are the random part of an equation. Its last column is the response.
import { Kernel } from '../../../numerics/kernels/load';
import type { Random } from '../../../numerics/random';
import type { EquationDynamics } from './dynamics';
import type { EquationColumn, ProductEquation } from './equation';
import built from './kernels/built/filtered-regression';
import { SeriesSet } from './series';

interface Exports {
  whiten(
    addresses: number,
    routes: number,
    innovations: number,
    columns: number,
    length: number,
    gains: number,
    carry: number,
    persistence: number,
    damping: number,
  ): void;
  products(innovations: number, columns: number, length: number, gram: number): void;
  factorise(gram: number, sds: number, factor: number, stride: number, count: number, from: number): number;
  integrateOut(gram: number, stride: number, size: number, column: number, variance: number, work: number): void;
  addProducts(gram: number, stride: number, corner: number, cornerStride: number, size: number): void;
  substitute(factor: number, sds: number, stride: number, count: number, drawn: number): void;
}

const kernel = new Kernel<Exports>(built);

/** The columns and the response, in whole panels of four. */
const strideFor = (columns: number): number => 4 * Math.ceil((columns + 1) / 4);

/** Room to filter so many columns in. Regressions share it, so that it stays in the cache. */
export const roomFor = (columns: number, length: number): Float64Array =>
  new SeriesSet(1, strideFor(columns) * length).rows[0];

export class FilteredRegression {
  /** The lower triangle of the filtered columns' products, in rows of `stride`. */
  readonly gram: Float64Array;
  readonly stride: number;
  /** The prior standard deviation of each coefficient. */
  readonly sds: Float64Array;
  /** What each column is multiplied by. */
  readonly weights: Float64Array;
  private readonly run: Exports;
  private readonly floats: Readonly<Record<'response' | 'routes' | 'drawn', Float64Array>>;
  private readonly at: Readonly<Record<'addresses' | 'routes' | 'gram' | 'factor' | 'sds' | 'drawn', number>>;

  /** The columns' values are rows of a `SeriesSet`, and are read in place. */
  constructor(
    private readonly columns: readonly Pick<EquationColumn, 'route' | 'values'>[],
    private readonly span: Pick<ProductEquation, 'start' | 'end'>,
    private readonly room: Float64Array,
  ) {
    const stride = (this.stride = strideFor(columns.length));
    const { run, floats, ints } = kernel.open({
      floats: {
        response: span.end,
        routes: 3 * stride,
        gram: stride * stride,
        factor: stride * stride,
        sds: columns.length,
        drawn: columns.length + 1,
      },
      ints: { addresses: stride },
    });
    [this.run, this.floats, this.gram, this.sds] = [run, floats, floats.gram, floats.sds];
    this.at = {
      addresses: ints.addresses.byteOffset,
      routes: floats.routes.byteOffset,
      gram: floats.gram.byteOffset,
      factor: floats.factor.byteOffset,
      sds: floats.sds.byteOffset,
      drawn: floats.drawn.byteOffset,
    };
    this.weights = new Float64Array(columns.length).fill(1);
    floats.routes[3 * columns.length] = 1;
    // The columns that fill up the last panel read the response, with no weight.
    for (let k = 0; k < stride; k++)
      ints.addresses[k] = (columns.at(k)?.values ?? floats.response).byteOffset + 8 * span.start;
  }

  /** What is known of `values`, less `explained`. The gains see to it that unknown periods count for nothing. */
  setResponse(values: Float64Array, explained: Float64Array): void {
    const { response } = this.floats;
    for (let t = this.span.start, { end } = this.span; t < end; t++)
      response[t] = Number.isNaN(values[t]) ? 0 : values[t] - explained[t];
  }

  /** Fills `gram`. The gains are an `EquationFilter`'s. */
  filter({ carry, persistence, impact, damping }: EquationDynamics, gains: Float64Array): void {
    const { at, stride, weights, columns } = this;
    const { routes } = this.floats;
    for (let k = 0; k < columns.length; k++) {
      const { route } = columns[k];
      if (route === 'sales') routes[3 * k] = weights[k];
      else if (route === 'base') routes[3 * k + 2] = weights[k] * impact;
      else routes[3 * k + 1] = weights[k] * (route === 'gap' ? 1 : 1 - carry);
    }
    const [room, length] = [this.room.byteOffset, this.span.end - this.span.start];
    this.run.whiten(at.addresses, at.routes, room, stride, length, gains.byteOffset, carry, persistence, damping);
    this.run.products(room, stride, length, at.gram);
  }

  /** Integrates the first few columns out, given their `sds`, and adds the rest's products to those of `pooled`. */
  poolInto(pooled: FilteredRegression): void {
    const { at, stride } = this;
    const size = this.columns.length + 1;
    const own = this.columns.length - pooled.columns.length;
    for (let k = 0; k < own; k++) this.run.integrateOut(at.gram, stride, size, k, this.varianceOf(k), at.drawn);
    this.run.addProducts(pooled.at.gram, pooled.stride, at.gram + 8 * own * (stride + 1), stride, size - own);
  }

  /** Draws the coefficients that `poolInto` integrated out, given the rest. */
  drawOwn(shared: Float64Array, random: Random): number[] {
    const { gram, stride } = this;
    const count = this.columns.length;
    const own = new Array<number>(count - shared.length).fill(0);
    for (let k = own.length - 1; k >= 0; k--) {
      let cross = gram[count * stride + k];
      for (let i = k + 1; i < count; i++)
        cross -= gram[i * stride + k] * (i < own.length ? own[i] : shared[i - own.length]);
      const variance = this.varianceOf(k);
      own[k] = variance * cross + Math.sqrt(variance) * random.normal();
    }
    return own;
  }

  /** The log marginal likelihood, up to a constant. Since the last call, `sds` may have changed only from `from` on. */
  logMarginal(from = 0): number {
    const { at } = this;
    return this.run.factorise(at.gram, at.sds, at.factor, this.stride, this.columns.length, from);
  }

  /** From the posterior that the last call of `logMarginal` found. It lasts until the next draw. */
  draw(random: Random): Float64Array {
    const { at } = this;
    const count = this.columns.length;
    const { drawn } = this.floats;
    for (let k = 0; k < count; k++) drawn[k] = random.normal();
    this.run.substitute(at.factor, at.sds, this.stride, count, at.drawn);
    return drawn.subarray(0, count);
  }

  private varianceOf(column: number): number {
    const prior = this.sds[column] ** 2;
    return prior / (1 + prior * this.gram[column * (this.stride + 1)]);
  }
}
