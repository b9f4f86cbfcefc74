// The log posterior and its gradient, with goodwill and quality integrated out by the Kalman filter.
import built from '../../../numerics/kernels/built/stocks';
import { Kernel, type Workspace } from '../../../numerics/kernels/load';
import { addScaled } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import { isAdditive, isSeparable, unitFree } from '../campaign';
import type { Model } from './model';
import { Parameters } from './parameters';
import { placeWidths, pullBackWidths } from './placement';
import { even, type Response, responseLength, responseOf } from './response';
import { fillDrivers } from './stage';

/** Their arguments are counts and addresses: see stocks.as.ts and the kernels that it exports. */
type Exports = Record<
  | 'saturate'
  | 'trace'
  | 'times'
  | 'weigh'
  | 'timesSparse'
  | 'lessSparse'
  | 'filterDrift'
  | 'filterGoodwill'
  | 'weighGoodwill',
  (...args: number[]) => number
>;

const kernel = new Kernel<Exports>(built);
const LOG_TWO_PI = Math.log(2 * Math.PI);

function lengthsOf({ shape, stage: { periods }, regressors, campaign, placement }: Model): Record<Name, number> {
  const [width, stride, count] = [even(shape.themes), even(shape.size), regressors.length];
  const [cells, columns, tests] = [periods * width, 7 * width, campaign.experiments.length];
  const values = responseLength(shape.themes);
  const [path, long] = [even(periods), even(periods + count)];
  return {
    ...{ values, slopes: values, exposure: cells, pressure: cells, pressureSlope: cells, drivers: 2 * periods },
    ...{ traces: 2 * cells, totals: columns, sums: columns, lifts: tests * columns },
    ...{ testExposure: tests * cells, testWeights: tests * periods, counted: periods, seen: periods, sales: path },
    ...{ testDrivers: 2 * tests * periods, testSlopes: values },
    ...{ design: count * path, placement: placement.length, coefficients: count, byCoefficients: count },
    ...{ rest: long, byRest: long, residuals: path, byResiduals: path },
    tape: isAdditive(shape) ? 4 * periods : (periods + 3) * (2 * stride * (stride + 1) + 8),
  };
}

type Name =
  | (
      | 'values'
      | 'slopes'
      | 'exposure'
      | 'pressure'
      | 'pressureSlope'
      | 'drivers'
      | 'traces'
      | 'totals'
      | 'sums'
      | 'lifts'
    )
  | ('testExposure' | 'testWeights' | 'counted' | 'seen' | 'sales' | 'design' | 'placement' | 'coefficients')
  | ('testDrivers' | 'testSlopes')
  | ('byCoefficients' | 'rest' | 'byRest' | 'residuals' | 'byResiduals' | 'tape');

type Whole = 'sizes' | 'starts' | 'places';

export class Likelihood {
  readonly size: number;
  readonly parameters: Parameters;
  /** After `logDensity`: the response, the regressors' coefficients, and the Kalman log likelihood alone. */
  readonly response: Response;
  readonly coefficients: Float64Array;
  logLikelihood = 0;
  private readonly space: Workspace<Exports, Name, Whole>;
  private readonly at: Record<Name | Whole | 'amplitude' | 'scalars' | 'scalarSlopes', number>;
  private readonly by: Response;
  private readonly byShares: Float64Array;
  private readonly restOfSales: Float64Array;
  /** Whether `design` holds only what is not zero, which pays where most controls are flags. */
  private readonly sparse: boolean;
  /** The blocks of the sums of traces; see `trace` in the kernel. */
  private readonly width: number;
  private readonly columns: number;
  private readonly precisions: Float64Array;
  /** Of the regressors' coordinates, and the derivatives by their logs. */
  private readonly widths: Float64Array;
  private readonly byWidths: Float64Array;
  private readonly constants: { likelihood: number; prior: number };

  constructor(readonly model: Model) {
    const { shape, stage, regressors, campaign } = model;
    const { periods } = stage;
    const used = regressors.map(({ values }) => [...values.keys()].filter((t) => t < periods && values[t] !== 0));
    const entries = sum(used.map(({ length }) => length));
    this.sparse = entries < (regressors.length * periods) / 5;
    const wholes = { sizes: 6, starts: regressors.length + 1, places: this.sparse ? entries : 0 };
    this.space = kernel.open({ floats: lengthsOf(model), ints: wholes });
    const { floats, ints } = this.space;
    [this.response, this.by] = [floats.values, floats.slopes].map((values) => responseOf(values, shape.themes));
    const { amplitude, scalars } = this.response;
    const views = Object.entries({ ...floats, ...ints, amplitude, scalars, scalarSlopes: this.by.scalars });
    this.at = Object.fromEntries(views.map(([name, view]) => [name, view.byteOffset])) as Likelihood['at'];
    this.parameters = new Parameters(model, this.response);
    this.size = this.parameters.coordinates.count + regressors.length;
    this.coefficients = floats.coefficients;
    this.restOfSales = floats.rest.subarray(0, periods);
    this.byShares = new Float64Array(shape.themes);
    const width = (this.width = even(shape.themes));
    this.columns = (shape.wearout ? 7 : 5) * width;
    this.precisions = Float64Array.from(regressors, ({ priorSd }) => priorSd ** -2);
    [this.widths, this.byWidths] = [0, 1].map(() => new Float64Array(regressors.length));

    ints.sizes.set([
      periods,
      shape.themes,
      shape.stocks,
      shape.size,
      Number(shape.dynamic),
      Number(shape.pooling !== 'none'),
    ]);
    stage.exposure.forEach(
      (value, cell) => (floats.exposure[Math.floor(cell / shape.themes) * width + (cell % shape.themes)] = value),
    );
    fillDrivers(stage, stage.exposure, floats.drivers);
    const rows = sum(stage.counted);
    floats.counted.set(stage.counted.map((one) => one / rows));
    floats.seen.set(model.seen);
    floats.sales.set(model.sales);
    floats.placement.set(model.placement);
    regressors.forEach(({ values }, k) => {
      if (!this.sparse) return floats.design.set(values.subarray(0, periods), k * even(periods));
      floats.design.set(
        used[k].map((t) => values[t]),
        ints.starts[k],
      );
      ints.places.set(used[k], ints.starts[k]);
      ints.starts[k + 1] = ints.starts[k] + used[k].length;
    });
    campaign.experiments.forEach(({ theme, tested, from, to, until }, k) => {
      floats.testExposure.set(floats.exposure, k * periods * width);
      for (let t = from; t < to; t++) floats.testExposure[(k * periods + t) * width + theme] *= 1 - tested;
      const exposure = stage.exposure.slice();
      for (let t = from; t < to; t++) exposure[t * shape.themes + theme] *= 1 - tested;
      fillDrivers(stage, exposure, floats.testDrivers.subarray(2 * k * periods));
      floats.testWeights.set(stage.counted.subarray(from, until), k * periods + from);
    });
    const sds = [
      ...regressors.map(({ priorSd }) => priorSd),
      ...campaign.experiments.map(({ se }) => unitFree(se / campaign.scale)),
    ];
    this.constants = {
      likelihood: (-sum(model.seen) * LOG_TWO_PI) / 2,
      prior: model.logVolume - sum(sds.map((sd) => Math.log(sd) + LOG_TWO_PI / 2)),
    };
  }

  /** With all its constants, for sales in units of their mean. */
  readonly logDensity = (point: Float64Array, gradient: Float64Array): number => {
    const {
      parameters,
      response,
      by,
      byShares,
      at,
      width,
      columns,
      model,
      coefficients,
      precisions,
      widths,
      byWidths,
    } = this;
    const { run, floats } = this.space;
    const { totals, sums, rest, byRest, byResiduals, byCoefficients } = floats;
    const { periods } = model.stage;
    const { themes } = model.shape;
    const [count, first, additive] = [coefficients.length, parameters.coordinates.count, isAdditive(model.shape)];
    const path = even(periods);
    parameters.place(point);
    floats.slopes.fill(0);

    const tests = model.campaign.experiments.length;
    const separable = isSeparable(model.shape);
    floats.lifts.fill(0);
    for (let k = 0; separable && k < tests; k++) {
      this.saturate(at.testExposure + 8 * k * periods * width);
      this.trace(at.testWeights + 8 * k * periods, -1, at.lifts + 8 * k * columns);
    }
    this.saturate(at.exposure);
    this.trace(at.counted, 1, totals.fill(0).byteOffset);
    for (let i = 0; i < themes; i++) response.amplitude[i] = parameters.shares[i] / totals[i];
    let density = this.constants.prior + placeWidths(model.directions, response.scalars, widths);
    for (let k = 0; k < tests; k++) density += separable ? this.testDensity(k) : this.jointTestDensity(k);

    run.times(at.traces, periods, 2 * width, 2 * width, at.amplitude, -1, at.sales, at.rest);
    for (let k = 0; k < count; k++) rest[periods + k] = widths[k] * point[first + k];
    run.times(at.placement, count, rest.length, rest.length, at.rest, 1, 0, at.coefficients);
    if (this.sparse) {
      floats.residuals.set(additive ? this.restOfSales : floats.sales);
      run.lessSparse(at.design, at.starts, at.places, count, at.coefficients, at.residuals);
    } else run.weigh(at.design, count, path, at.coefficients, -1, additive ? at.rest : at.sales, at.residuals);
    this.logLikelihood = this.constants.likelihood + this.filter(additive);

    if (this.sparse) run.timesSparse(at.design, at.starts, at.places, count, at.byResiduals, at.byCoefficients);
    else run.times(at.design, count, path, periods, at.byResiduals, -1, 0, at.byCoefficients);
    for (let k = 0; k < count; k++) {
      byCoefficients[k] -= coefficients[k] * precisions[k];
      density -= (coefficients[k] ** 2 * precisions[k]) / 2;
    }
    run.weigh(at.placement, count, rest.length, at.byCoefficients, 1, 0, at.byRest);
    for (let k = 0; k < count; k++) {
      gradient[first + k] = byRest[periods + k] * widths[k];
      byWidths[k] = 1 + gradient[first + k] * point[first + k];
    }
    pullBackWidths(model.directions, response.scalars, widths, byWidths, by.scalars);
    for (let t = 0; additive && t < periods; t++) byRest[t] += byResiduals[t];
    this.trace(at.byRest, -1, sums.fill(0).byteOffset);
    for (let i = 0; i < themes; i++) {
      by.amplitude[i] += sums[i];
      by.opening[i] += sums[width + i];
      by.carryover[i] += response.opening[i] * sums[3 * width + i];
      this.credit(i, sums, i, response.amplitude[i]);
      byShares[i] = by.amplitude[i] / totals[i];
      this.credit(i, totals, i, -byShares[i] * response.amplitude[i]);
    }
    return this.logLikelihood + density + parameters.pullBack(point, by, byShares, gradient);
  };

  /** After `logDensity`: sales less the regressors' part, and for an additive model the themes' too. NaN where unseen. */
  residuals(): Float64Array {
    return this.model.seen.map((seen, t) => (seen === 1 ? this.space.floats.residuals[t] : NaN));
  }

  private filter(additive: boolean): number {
    const { at } = this;
    const { run } = this.space;
    return additive
      ? run.filterDrift(
          this.model.stage.periods,
          at.residuals,
          at.seen,
          at.scalars,
          at.tape,
          at.scalarSlopes,
          at.byResiduals,
        )
      : run.filterGoodwill(
          at.sizes,
          at.values,
          at.pressure,
          at.pressureSlope,
          at.drivers,
          at.residuals,
          at.seen,
          at.tape,
          at.slopes,
          at.byResiduals,
        );
  }

  private saturate(exposure: number): void {
    const { at } = this;
    this.space.run.saturate(this.model.stage.periods, this.width, exposure, at.values, at.pressure, at.pressureSlope);
  }

  private trace(weights: number, sign: number, sums: number): void {
    const { values, pressure, pressureSlope, traces } = this.at;
    const { stage, shape } = this.model;
    const wearout = Number(shape.wearout);
    this.space.run.trace(
      stage.periods,
      this.width,
      wearout,
      values,
      pressure,
      pressureSlope,
      traces,
      weights,
      sign,
      sums,
    );
  }

  /** Passes a derivative by a weighted sum of a theme's stock on to what shapes the stock. */
  private credit(theme: number, sums: Float64Array, from: number, amount: number): void {
    const { by, width } = this;
    by.carryover[theme] += amount * sums[from + 2 * width];
    by.perUnit[theme] += amount * sums[from + 4 * width];
    if (!this.model.shape.wearout) return;
    by.copy[theme] += amount * sums[from + 5 * width];
    by.repetition[theme] += amount * sums[from + 6 * width];
  }

  /** An experiment's lift is the theme's own stock with the tested advertising, less that without. */
  private testDensity(test: number): number {
    const { at, columns, response, model } = this;
    const { floats } = this.space;
    const { periods } = model.stage;
    const { theme } = model.campaign.experiments[test];
    this.trace(at.testWeights + 8 * test * periods, 1, at.lifts + 8 * test * columns);
    const perAmplitude = floats.lifts[test * columns + theme];
    const { density, byLift } = this.measured(test, response.amplitude[theme] * perAmplitude);
    this.by.amplitude[theme] += byLift * perAmplitude;
    this.credit(theme, floats.lifts, test * columns + theme, byLift * response.amplitude[theme]);
    return density;
  }

  /** Where themes act on each other, a lift is the change in all goodwill. This leaves the actual pressure in place. */
  private jointTestDensity(test: number): number {
    const { at, width, model } = this;
    const { run, floats } = this.space;
    const { periods } = model.stage;
    const { until } = model.campaign.experiments[test];
    const weights = at.testWeights + 8 * test * periods;
    const sales = (exposure: number, drivers: number, sign: number): number => {
      const { sizes, values, pressure, pressureSlope, tape, testSlopes } = at;
      this.saturate(exposure);
      return run.weighGoodwill(sizes, values, pressure, pressureSlope, drivers, weights, sign, until, tape, testSlopes);
    };
    floats.testSlopes.fill(0);
    const without = sales(at.testExposure + 8 * test * periods * width, at.testDrivers + 16 * test * periods, -1);
    const { density, byLift } = this.measured(test, without + sales(at.exposure, at.drivers, 1));
    addScaled(floats.slopes, byLift, floats.testSlopes);
    return density;
  }

  private measured(test: number, expected: number): { density: number; byLift: number } {
    const { experiments, scale } = this.model.campaign;
    const error = unitFree(experiments[test].se / scale);
    const miss = (unitFree(experiments[test].lift / scale) - expected) / error;
    return { density: -(miss ** 2) / 2, byLift: miss / error };
  }
}
