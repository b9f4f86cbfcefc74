// Updates one equation, given the other equations' errors. Those are regressors, whose coefficients and residual
// variance make up this equation's row of V. The states are integrated out until the last step, and so is the launch's
// effect while λ and the variances move: given a sampled path they would mix very slowly.
import { sliceStep } from '../../../../inference/mcmc/slice';
import type { Random } from '../../../../numerics/random';
import { dynamicsOf, type EquationDynamics } from '../../model/dynamics';
import { IMMEDIATE, type MarketModel, type ProductEquation, SHRUNK } from '../../model/equation';
import { drawPart, EquationFilter } from '../../model/likelihood';
import { FilteredRegression } from '../../model/regression';
import { DynamicsStep } from './dynamics-step';
import type { GibbsState } from './state';

const SHRINKAGE_SD = 1.2;

export class EquationStep {
  readonly equation: ProductEquation;
  readonly filter: EquationFilter;
  private readonly others: number[];
  private readonly dynamicsStep: DynamicsStep;
  private readonly regression: FilteredRegression;
  /** The mean of this equation's errors, given the others'. */
  private readonly expected: Float64Array;

  constructor(
    private readonly model: MarketModel,
    private readonly index: number,
  ) {
    const equation = (this.equation = model.equations[index]);
    this.filter = new EquationFilter(equation);
    this.others = model.correlated ? [...model.equations.keys()].filter((i) => i !== index) : [];
    this.dynamicsStep = new DynamicsStep(model, equation, this.filter, this.others.length);
    this.expected = new Float64Array(equation.values.length);
    this.regression = new FilteredRegression(
      [...this.others.map(() => 'gap' as const), ...equation.columns.map(({ route }) => route)],
      equation,
    );
    equation.columns.forEach(({ values }, k) => this.regression.setColumn(this.others.length + k, values));
  }

  dynamics(state: GibbsState): EquationDynamics {
    return dynamicsOf(state.equations[this.index].quantiles, this.equation, this.model);
  }

  update(state: GibbsState, random: Random): void {
    const { index, others } = this;
    const count = state.equations.length;
    const { precision } = state;
    const before = 1 / precision[index * count + index];
    const oldSlopes = Float64Array.from(others, (i) => -before * precision[index * count + i]);
    const slopeSquares = others.reduce((total, i, a) => total + state.equations[i].errorScale * oldSlopes[a] ** 2, 0);
    this.gather(state, this.expect(state, oldSlopes), false);
    const variance = this.dynamicsStep.update(state.equations[index], { variance: before, slopeSquares }, random);
    const errorSlopes = this.updateCoefficients(state, variance, random);
    // The precision of the others among themselves stays as it was.
    precision[index * count + index] = 1 / variance;
    others.forEach((i, a) => {
      precision[index * count + i] = precision[i * count + index] = -errorSlopes[a] / variance;
      for (let b = 0; b < others.length; b++)
        precision[i * count + others[b]] +=
          (errorSlopes[a] * errorSlopes[b]) / variance - (oldSlopes[a] * oldSlopes[b]) / before;
    });
    this.drawErrors(state, this.expect(state, errorSlopes), variance, random);
  }

  /** Gathers the inputs, with the errors' mean. The onset steps are left out unless `whole`. */
  gather(state: GibbsState, expected: Float64Array, whole: boolean): void {
    const paths = { sales: state.market.path, gap: expected };
    this.filter.setInputs(state.equations[this.index].coefficients, (_, k) => whole || k > IMMEDIATE, paths);
  }

  /** Draws the states, and with them the errors, given their mean and variance. The filter must have run with those. */
  drawErrors(state: GibbsState, expected: Float64Array, variance: number, random: Random): void {
    const { start, end, exposure } = this.equation;
    const { errors } = state.equations[this.index];
    const dynamics = this.dynamics(state);
    this.gather(state, expected, true);
    this.filter.draw(dynamics, variance, random);
    const sd = Math.sqrt(variance);
    for (let t = 0; t < this.model.length; t++) {
      if (t < start || t >= end) errors[t] = expected[t] + sd * random.normal();
      else
        errors[t] =
          expected[t] +
          drawPart(this.filter.gapNoise[t], variance, exposure ? dynamics.varying * exposure[t] : 0, random);
    }
  }

  private expect(state: GibbsState, errorSlopes: Float64Array): Float64Array {
    const expected = this.expected.fill(0);
    const { length } = this.model;
    this.others.forEach((i, a) => {
      const { errors } = state.equations[i];
      const slope = errorSlopes[a];
      for (let t = 0; t < length; t++) expected[t] += slope * errors[t];
    });
    return expected;
  }

  /** Draws the shrinkage with all coefficients integrated out, and then those. Gives the slopes on the others' errors. */
  private updateCoefficients(state: GibbsState, variance: number, random: Random): Float64Array {
    const { regression, others } = this;
    const { columns, prior, values } = this.equation;
    const { shrinkage, coefficients } = state.equations[this.index];
    others.forEach((i, a) => {
      regression.setColumn(a, state.equations[i].errors);
      regression.sds[a] = Math.sqrt(variance / state.equations[i].errorScale);
    });
    regression.setResponse(values, state.market.path);
    regression.filter(this.dynamics(state), this.filter.gains);
    const logMarginalFrom = (first: number): number => {
      const factors = {
        season: prior.season * Math.exp(shrinkage.season),
        cross: prior.cross * Math.exp(shrinkage.cross),
        bend: prior.bend * Math.exp(shrinkage.bend),
      };
      for (let k = Math.max(0, first); k < columns.length; k++) {
        const { sd, shrunk } = columns[k];
        regression.sds[others.length + k] = shrunk ? sd * factors[shrunk] : sd;
      }
      return (
        regression.logMarginal(others.length + first) -
        (shrinkage.season ** 2 + shrinkage.cross ** 2 + shrinkage.bend ** 2) / (2 * SHRINKAGE_SD ** 2)
      );
    };
    let logDensity = logMarginalFrom(-others.length);
    for (const group of SHRUNK) {
      const first = columns.findIndex(({ shrunk }) => shrunk === group);
      if (first < 0) continue;
      const posterior = (log: number): number => {
        shrinkage[group] = log;
        return logMarginalFrom(first);
      };
      ({ logDensity } = sliceStep(posterior, { value: shrinkage[group], logDensity }, 3, random));
    }
    const drawn = regression.draw(random);
    coefficients.set(drawn.subarray(others.length));
    return drawn.subarray(0, others.length);
  }
}
