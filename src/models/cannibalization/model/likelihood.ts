// One equation's likelihood, by the Kalman filter, and its simulation smoother. The sampler spends most of its time here.
// Tests hold it to the general filter in src/inference/filters.
import { Kernel } from '../../../numerics/kernels/load';
import { rowOf } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import type { EquationDynamics } from './dynamics';
import { type EquationColumn, GRADUAL, IMMEDIATE, type ProductEquation, type Route } from './equation';
import built from './kernels/built/error-correction';

interface Exports {
  bindSeries(series: number, length: number, gains: number, start: number, end: number, onset: number): void;
  bindPriors(
    gap: number,
    level: number,
    slope: number,
    gradual: number,
    immediate: number,
    column: number,
    inSales: boolean,
  ): void;
  addColumn(total: number, coefficient: number, column: number): void;
  filter(variance: number, ...dynamics: number[]): number;
  draw(seed: number, variance: number, ...dynamics: number[]): void;
}

const kernel = new Kernel<Exports>(built);

const inOrder = (all: EquationDynamics): number[] => [
  all.carry,
  all.persistence,
  all.impact,
  all.damping,
  all.drift,
  all.effectDrift,
  all.slope,
  all.varying,
  all.baseAtStart,
];

export class EquationFilter {
  /** The columns times their coefficients, added up by route. */
  readonly inputs: Readonly<Record<Route, Float64Array>>;
  /** For each period from the start: the four gains, and one over the innovation's standard deviation. Zeros if unseen. */
  readonly gains: Float64Array;
  /** From the last `draw`: the noise in the gap and in the base, and sales, which fill in what is unknown. */
  readonly gapNoise: Float64Array;
  readonly baseNoise: Float64Array;
  readonly sales: Float64Array;
  private readonly kernel: Exports;
  private readonly columns: number[];

  constructor(private readonly equation: ProductEquation) {
    const { values, start, end, onset, prior, columns, exposure } = equation;
    const { length } = values;
    const { run, floats } = kernel.open({
      floats: { series: 11 * length, gains: 5 * (end - start), columns: columns.length * length },
    });
    const series = (place: number): Float64Array => rowOf(floats.series, place, length);
    series(0).set(values);
    series(1).set(exposure ?? []);
    this.inputs = { sales: series(2), gap: series(3), target: series(4), base: series(5) };
    [this.gapNoise, this.baseNoise, this.sales] = [6, 7, 8].map(series);
    [this.kernel, this.gains] = [run, floats.gains];
    columns.forEach((column, k) => floats.columns.set(column.values, k * length));
    this.columns = columns.map((_, k) => rowOf(floats.columns, k, length).byteOffset);
    run.bindSeries(floats.series.byteOffset, length, floats.gains.byteOffset, start, end, onset);
    run.bindPriors(
      prior.noise ** 2,
      prior.level ** 2,
      prior.slope ** 2,
      columns[GRADUAL].sd ** 2,
      columns[IMMEDIATE].sd ** 2,
      this.columns[IMMEDIATE],
      columns[IMMEDIATE].route === 'sales',
    );
  }

  /** Starts the inputs afresh: from the chosen columns, and any paths that add to sales and to the gap. */
  setInputs(
    coefficients: Float64Array,
    chosen: (column: EquationColumn, place: number) => boolean,
    paths: Partial<Record<Route, Float64Array>> = {},
  ): void {
    const { inputs } = this;
    for (const route of ['sales', 'gap', 'target', 'base'] as const) inputs[route].fill(0).set(paths[route] ?? []);
    this.equation.columns.forEach((column, k) => {
      if (chosen(column, k)) this.kernel.addColumn(inputs[column.route].byteOffset, coefficients[k], this.columns[k]);
    });
  }

  /** What the inputs add to sales in each period. */
  path({ carry, persistence, impact }: EquationDynamics, out: Float64Array): Float64Array {
    const { inputs } = this;
    let gap = 0;
    let base = 0;
    for (let t = this.equation.start, { end } = this.equation; t < end; t++) {
      gap = carry * gap + (1 - carry) * (base + inputs.target[t]) + inputs.gap[t];
      base = persistence * base + impact * inputs.base[t];
      out[t] = gap + inputs.sales[t];
    }
    return out;
  }

  /**
   * Sets the gains, and gives the log likelihood (less its 2π) with the states and the two onset steps integrated out.
   * The inputs hold everything else, and `variance` is that of the error.
   */
  run(dynamics: EquationDynamics, variance: number): number {
    return this.kernel.filter(variance, ...inOrder(dynamics));
  }

  /** Draws all the noise, given the data. It needs the gains of `run`, and all the inputs. */
  draw(dynamics: EquationDynamics, variance: number, random: Random): void {
    this.kernel.draw(random.uniform(), variance, ...inOrder(dynamics));
  }
}

/** One of two independent normal terms, given their sum. */
export function drawPart(total: number, own: number, other: number, random: Random): number {
  if (other === 0) return total;
  const share = own / (own + other);
  return share * total + Math.sqrt(share * other) * random.normal();
}
