// Series of one length in the kernels' memory, where any kernel can read them and their sums are quick.
import { Kernel } from '../../../numerics/kernels/load';
import type { Random } from '../../../numerics/random';
import built from './kernels/built/series';

interface Exports {
  addRows(target: number, weights: number, rows: number, count: number, stride: number): void;
  dotRows(rows: number, count: number, stride: number, length: number, vector: number, out: number): void;
  startStream(seed: number): void;
  fillNormal(target: number, count: number): void;
}

const kernel = new Kernel<Exports>(built);

export class SeriesSet {
  readonly rows: readonly Float64Array[];
  /** One for each row. */
  readonly weights: Float64Array;
  /** How far apart the rows lie. It is an odd multiple of 8, or rows would evict each other from the cache. */
  readonly stride: number;
  private readonly run: Exports;
  private readonly rowsAt: number;
  private readonly weightsAt: number;

  constructor(
    count: number,
    private readonly length: number,
  ) {
    const stride = (this.stride = 8 * (Math.ceil(length / 8) | 1));
    const { run, floats } = kernel.open({ floats: { rows: count * stride, weights: count } });
    this.rows = Array.from({ length: count }, (_, k) => floats.rows.subarray(k * stride, k * stride + length));
    [this.run, this.weights] = [run, floats.weights];
    [this.rowsAt, this.weightsAt] = [floats.rows.byteOffset, floats.weights.byteOffset];
  }

  /** Copies the first `length` numbers of each. */
  static of(series: readonly Float64Array[], length: number): SeriesSet {
    const set = new SeriesSet(series.length, length);
    series.forEach((values, k) => set.rows[k].set(values.subarray(0, length)));
    return set;
  }

  /** Adds some rows, times their weights, to a row of another set that is at least as long. */
  addTo(target: Float64Array, from = 0, to = this.rows.length): void {
    const { stride } = this;
    this.run.addRows(target.byteOffset, this.weightsAt + 8 * from, this.rowsAt + 8 * from * stride, to - from, stride);
  }

  /** Sets the weights to each row's product with a row of another set. */
  project(series: Float64Array): void {
    this.run.dotRows(this.rowsAt, this.rows.length, this.stride, this.length, series.byteOffset, this.weightsAt);
  }

  fillNormal(random: Random): void {
    this.run.startStream(random.uniform());
    for (let k = 0; k < this.rows.length; k++) this.run.fillNormal(this.rowsAt + 8 * k * this.stride, this.length);
  }
}
