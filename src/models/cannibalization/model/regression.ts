// A Bayesian regression whose errors are the random part of an equation. Its last column is the response.
import { Kernel } from '../../../numerics/kernels/load';
import type { Random } from '../../../numerics/random';
import type { EquationDynamics } from './dynamics';
import type { ProductEquation, Route } from './equation';
import built from './kernels/built/filtered-regression';

interface Exports {
  whiten(
    inputs: number,
    routes: number,
    out: number,
    columns: number,
    length: number,
    gains: number,
    carry: number,
    persistence: number,
    damping: number,
    work: number,
  ): void;
  products(values: number, columns: number, length: number, gram: number): void;
  factorise(gram: number, sds: number, factor: number, stride: number, count: number, from: number): number;
}

const kernel = new Kernel<Exports>(built);
const even = (count: number): number => count + (count % 2);
/** Columns a multiple of 512 bytes apart evict each other from the cache, which made 256 or 512 periods twice as slow. */
const padded = (periods: number): number => even(periods) + (even(periods) % 64 === 0 ? 2 : 0);

export class FilteredRegression {
  /** The lower triangle of the filtered columns' products, in rows of `stride`. */
  readonly gram: Float64Array;
  readonly stride: number;
  /** The prior standard deviation of each coefficient. */
  readonly sds: Float64Array;
  /** What each column is multiplied by. */
  readonly weights: Float64Array;
  private readonly length: number;
  private readonly run: Exports;
  private readonly floats: Readonly<
    Record<'inputs' | 'routes' | 'whitened' | 'gains' | 'factor' | 'work', Float64Array>
  >;

  constructor(
    private readonly routes: readonly Route[],
    private readonly span: Pick<ProductEquation, 'start' | 'end'>,
  ) {
    const stride = (this.stride = even(routes.length + 1));
    const length = (this.length = padded(span.end - span.start));
    const [columns, square] = [stride * length, stride * stride];
    const { run, floats } = kernel.open({
      floats: {
        inputs: columns,
        whitened: columns,
        routes: 3 * stride,
        work: 7 * stride,
        gains: 5 * length,
        gram: square,
        factor: square,
        sds: routes.length,
      },
    });
    [this.run, this.floats, this.gram, this.sds] = [run, floats, floats.gram, floats.sds];
    this.weights = new Float64Array(routes.length).fill(1);
    floats.routes[3 * routes.length] = 1;
  }

  setColumn(place: number, values: Float64Array): void {
    this.floats.inputs.set(values.subarray(this.span.start, this.span.end), place * this.length);
  }

  /** What is known of `values`, less `explained`. The gains see to it that unknown periods count for nothing. */
  setResponse(values: Float64Array, explained: Float64Array): void {
    const { start, end } = this.span;
    const { inputs } = this.floats;
    for (let t = start, at = this.routes.length * this.length; t < end; t++, at++)
      inputs[at] = Number.isNaN(values[t]) ? 0 : values[t] - explained[t];
  }

  /** Fills `gram`. */
  filter({ carry, persistence, impact, damping }: EquationDynamics, gains: Float64Array): void {
    const { floats, stride, length, weights } = this;
    floats.gains.set(gains);
    this.routes.forEach((route, k) => {
      if (route === 'sales') floats.routes[3 * k] = weights[k];
      else if (route === 'base') floats.routes[3 * k + 2] = weights[k] * impact;
      else floats.routes[3 * k + 1] = weights[k] * (route === 'gap' ? 1 : 1 - carry);
    });
    const [inputs, routes, whitened] = [floats.inputs.byteOffset, floats.routes.byteOffset, floats.whitened.byteOffset];
    const [steps, work] = [floats.gains.byteOffset, floats.work.byteOffset];
    this.run.whiten(inputs, routes, whitened, stride, length, steps, carry, persistence, damping, work);
    this.run.products(whitened, stride, length, this.gram.byteOffset);
  }

  /** The log marginal likelihood, up to a constant. Since the last call, `sds` may have changed only from `from` on. */
  logMarginal(from = 0): number {
    const { gram, sds, floats, stride } = this;
    return this.run.factorise(gram.byteOffset, sds.byteOffset, floats.factor.byteOffset, stride, sds.length, from);
  }

  /** From the posterior that the last call of `logMarginal` found. */
  draw(random: Random): Float64Array {
    const { stride, sds } = this;
    const { factor } = this.floats;
    const drawn = sds.map((_, k) => factor[sds.length * stride + k] + random.normal());
    for (let i = sds.length - 1; i >= 0; i--) {
      const value = drawn[i] / factor[i * stride + i];
      for (let k = 0; k < i; k++) drawn[k] -= factor[i * stride + k] * value;
      drawn[i] = value * sds[i];
    }
    return drawn;
  }
}
