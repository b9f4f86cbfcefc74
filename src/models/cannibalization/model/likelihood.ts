// One equation's likelihood, by the Kalman filter, and its simulation smoother. Tests hold it to the general filter in
// src/inference/filters.
import { Kernel } from '../../../numerics/kernels/load';
import type { Random } from '../../../numerics/random';
import type { EquationDynamics } from './dynamics';
import { type EquationColumn, GRADUAL, IMMEDIATE, type ProductEquation, type Route } from './equation';
import built from './kernels/built/error-correction';
import { SeriesSet } from './series';

interface Exports {
  bindSeries(
    series: number,
    length: number,
    gains: number,
    parameters: number,
    start: number,
    end: number,
    onset: number,
  ): void;
  bindPriors(
    gap: number,
    level: number,
    slope: number,
    gradual: number,
    immediate: number,
    column: number,
    inSales: boolean,
  ): void;
  clearInputs(): void;
  filter(keep: number): void;
  draw(seed: number): void;
  drawErrors(errors: number, expected: number, length: number): void;
  addEffectNoise(): void;
}

const kernel = new Kernel<Exports>(built);
const ROUTES = ['sales', 'gap', 'target', 'base'] as const;
/** Where the kernel leaves the two log likelihoods, after the parameters of the two points. */
const ANSWERS = 20;

/** `variance` is that of the error. */
export interface FilterPoint {
  readonly dynamics: EquationDynamics;
  readonly variance: number;
}

type Choice = (column: EquationColumn, place: number) => boolean;

export class EquationFilter {
  /** For each period from the start: the four gains on the next period's states, and one over the innovation's standard deviation. Zeros if unseen. */
  readonly gains: Float64Array;
  /** From the last `draw`. They fill in what is unknown. */
  readonly sales: Float64Array;
  /** The equation's columns, in the kernels' memory. */
  readonly columns: readonly Pick<EquationColumn, 'route' | 'values'>[];
  /** The columns times their coefficients, added up by route. */
  private readonly inputs: readonly Float64Array[];
  /** The columns, route after route: their values, their places in the equation, and where each route's end. */
  private readonly byRoute: { readonly set: SeriesSet; readonly places: number[]; readonly ends: number[] };
  private readonly parameters: Float64Array;
  private readonly kernel: Exports;

  constructor(private readonly equation: ProductEquation) {
    const { values, start, end, onset, prior, columns, exposure } = equation;
    const { run, floats } = kernel.open({ floats: { gains: 5 * (end - start), parameters: ANSWERS + 2 } });
    [this.kernel, this.gains, this.parameters] = [run, floats.gains, floats.parameters];
    const { rows, stride } = new SeriesSet(11, values.length);
    rows[0].set(values);
    rows[1].set(exposure ?? []);
    [this.inputs, this.sales] = [rows.slice(2, 6), rows[8]];
    const groups = ROUTES.map((route) => [...columns.keys()].filter((k) => columns[k].route === route));
    const places = groups.flat();
    const set = SeriesSet.of(
      places.map((k) => columns[k].values),
      end,
    );
    this.byRoute = { set, places, ends: groups.map((_, r) => groups.slice(0, r + 1).flat().length) };
    this.columns = columns.map(({ route }, k) => ({ route, values: set.rows[places.indexOf(k)] }));
    run.bindSeries(
      rows[0].byteOffset,
      stride,
      floats.gains.byteOffset,
      floats.parameters.byteOffset,
      start,
      end,
      onset,
    );
    run.bindPriors(
      prior.noise ** 2,
      prior.level ** 2,
      prior.slope ** 2,
      columns[GRADUAL].sd ** 2,
      columns[IMMEDIATE].sd ** 2,
      this.columns[IMMEDIATE].values.byteOffset,
      columns[IMMEDIATE].route === 'sales',
    );
  }

  /** Starts the inputs afresh: from the chosen columns, and any paths that add to sales and to the gap. */
  setInputs(
    coefficients: Float64Array,
    chosen: Choice,
    paths: Partial<Record<'sales' | 'gap', Float64Array>> = {},
  ): void {
    const { inputs } = this;
    this.kernel.clearInputs();
    if (paths.sales) inputs[0].set(paths.sales);
    if (paths.gap) inputs[1].set(paths.gap);
    this.addInputs(coefficients, chosen);
  }

  addInputs(coefficients: Float64Array, chosen: Choice): void {
    const { inputs } = this;
    const { set, places, ends } = this.byRoute;
    const { columns } = this.equation;
    for (let i = 0; i < places.length; i++)
      set.weights[i] = chosen(columns[places[i]], places[i]) ? coefficients[places[i]] : 0;
    for (let r = 0; r < inputs.length; r++) set.addTo(inputs[r], r > 0 ? ends[r - 1] : 0, ends[r]);
  }

  /** What enters by a route, as a row of a `SeriesSet`. */
  inputAt(route: Route): Float64Array {
    return this.inputs[ROUTES.indexOf(route)];
  }

  /** What the inputs add to sales in each period. */
  path({ carry, persistence, impact }: EquationDynamics, out: Float64Array): Float64Array {
    const [toSales, toGap, toTarget, toBase] = this.inputs;
    let gap = 0;
    let base = 0;
    for (let t = this.equation.start, { end } = this.equation; t < end; t++) {
      gap = carry * gap + ((1 - carry) * (base + toTarget[t]) + toGap[t]);
      base = persistence * base + impact * toBase[t];
      out[t] = gap + toSales[t];
    }
    return out;
  }

  /**
   * Sets the gains, and gives the log likelihood (less its 2π) with the states and the two onset steps integrated out.
   * The inputs hold everything else, and `variance` is that of the error.
   */
  run(dynamics: EquationDynamics, variance: number): number {
    this.setPoint(0, dynamics, variance);
    this.setPoint(1, dynamics, variance);
    this.kernel.filter(1);
    return this.parameters[ANSWERS];
  }

  /** The same log likelihood at two points, for the cost of one. The gains stay as they were. */
  runBoth(first: FilterPoint, second: FilterPoint): [number, number] {
    this.setPoint(0, first.dynamics, first.variance);
    this.setPoint(1, second.dynamics, second.variance);
    this.kernel.filter(0);
    return [this.parameters[ANSWERS], this.parameters[ANSWERS + 1]];
  }

  /** Draws all the noise, given the data. It needs the gains of `run`, and all the inputs. */
  draw(dynamics: EquationDynamics, variance: number, random: Random): void {
    this.setPoint(0, dynamics, variance);
    this.kernel.draw(random.uniform());
  }

  /** Follows `draw`, with the errors that go with it. They, and their mean, are rows of a `SeriesSet`. */
  drawErrors(errors: Float64Array, expected: Float64Array): void {
    this.kernel.drawErrors(errors.byteOffset, expected.byteOffset, errors.length);
  }

  /** Follows `draw`, and adds the launch's part of the base's noise to the inputs. */
  addEffectNoise(): void {
    this.kernel.addEffectNoise();
  }

  private setPoint(lane: number, dynamics: EquationDynamics, variance: number): void {
    const { parameters } = this;
    parameters[lane] = variance;
    parameters[2 + lane] = dynamics.carry;
    parameters[4 + lane] = dynamics.persistence;
    parameters[6 + lane] = dynamics.impact;
    parameters[8 + lane] = dynamics.damping;
    parameters[10 + lane] = dynamics.drift;
    parameters[12 + lane] = dynamics.effectDrift;
    parameters[14 + lane] = dynamics.slope;
    parameters[16 + lane] = dynamics.varying;
    parameters[18 + lane] = dynamics.baseAtStart;
  }
}
