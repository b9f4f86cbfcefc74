// Updates one equation, given the other equations' errors. Those are regressors, whose coefficients and residual
// variance make up this equation's row of V. The states are integrated out until the last step, and so is the launch's
// effect while λ and the variances move: given a sampled path they would mix very slowly.
import { sliceStep } from '../../../../inference/mcmc/slice';
import type { Random } from '../../../../numerics/random';
import { dynamicsOf, type EquationDynamics } from '../../model/dynamics';
import { IMMEDIATE, type MarketModel, type ProductEquation, SHRUNK } from '../../model/equation';
import { EquationFilter, type FilterPoint } from '../../model/likelihood';
import { FilteredRegression } from '../../model/regression';
import { SeriesSet } from '../../model/series';
import { DynamicsStep } from './dynamics-step';
import type { GibbsState } from './state';

const SHRINKAGE_SD = 1.2;

/** The columns that share a factor: the place of the first, and their priors before the factor. */
interface ShrunkColumns {
  readonly group: (typeof SHRUNK)[number];
  readonly from: number;
  readonly sds: readonly number[];
}

export class EquationStep {
  readonly equation: ProductEquation;
  readonly filter: EquationFilter;
  private readonly others: number[];
  private readonly dynamicsStep: DynamicsStep;
  private readonly regression: FilteredRegression;
  private readonly shrunk: ShrunkColumns[];
  /** The mean of this equation's errors, given the others'. */
  private readonly expected: Float64Array;

  constructor(
    private readonly model: MarketModel,
    private readonly index: number,
    /** Every equation's errors, as the state has them. */
    private readonly errors: SeriesSet,
    room: Float64Array,
  ) {
    const equation = (this.equation = model.equations[index]);
    this.filter = new EquationFilter(equation);
    this.others = model.correlated ? [...model.equations.keys()].filter((i) => i !== index) : [];
    this.dynamicsStep = new DynamicsStep(model, equation, this.filter, this.others.length);
    [this.expected] = new SeriesSet(1, model.length).rows;
    const regressors = this.others.map((i) => ({ route: 'gap' as const, values: errors.rows[i] }));
    this.regression = new FilteredRegression([...regressors, ...this.filter.columns], equation, room);
    equation.columns.forEach(({ sd }, k) => (this.regression.sds[regressors.length + k] = sd));
    const groups = equation.columns.map(({ shrunk }) => shrunk);
    this.shrunk = SHRUNK.filter((group) => groups.includes(group)).map((group) => ({
      group,
      from: groups.indexOf(group),
      sds: equation.columns.filter(({ shrunk }) => shrunk === group).map(({ sd }) => sd),
    }));
  }

  dynamics(state: GibbsState): EquationDynamics {
    return dynamicsOf(state.equations[this.index].quantiles, this.equation, this.model);
  }

  update(state: GibbsState, random: Random): void {
    const { index, others } = this;
    const count = state.equations.length;
    const { precision } = state;
    const before = 1 / precision[index * count + index];
    const oldSlopes = others.map((i) => -before * precision[index * count + i]);
    const slopeSquares = others.reduce((total, i, a) => total + state.equations[i].errorScale * oldSlopes[a] ** 2, 0);
    const { coefficients } = state.equations[index];
    this.filter.setInputs(coefficients, (_, k) => k > IMMEDIATE, {
      sales: state.market.path,
      gap: this.expect(oldSlopes),
    });
    const point = this.dynamicsStep.update(state.equations[index], { variance: before, slopeSquares }, random);
    const { variance } = point;
    const errorSlopes = this.updateCoefficients(state, point, random);
    // The precision of the others among themselves stays as it was.
    precision[index * count + index] = 1 / variance;
    others.forEach((i, a) => {
      precision[index * count + i] = precision[i * count + index] = -errorSlopes[a] / variance;
      for (let b = 0; b < others.length; b++)
        precision[i * count + others[b]] +=
          (errorSlopes[a] * errorSlopes[b]) / variance - (oldSlopes[a] * oldSlopes[b]) / before;
    });
    const expected = this.expect(errorSlopes);
    this.filter.setInputs(coefficients, () => true, { sales: state.market.path, gap: expected });
    this.drawErrors(state, expected, point, random);
  }

  /** Draws the states, and with them the errors, given their mean and variance. The filter must have run with those, and have all its inputs. */
  drawErrors(state: GibbsState, expected: Float64Array, { dynamics, variance }: FilterPoint, random: Random): void {
    const errors = this.errors.rows[this.index];
    this.filter.draw(dynamics, variance, random);
    this.filter.drawErrors(errors, expected);
    state.equations[this.index].errors.set(errors);
  }

  private expect(errorSlopes: ArrayLike<number>): Float64Array {
    const { errors, expected } = this;
    errors.weights.fill(0);
    this.others.forEach((i, a) => (errors.weights[i] = errorSlopes[a]));
    errors.addTo(expected.fill(0));
    return expected;
  }

  /** Draws the shrinkage with all coefficients integrated out, and then those. Gives the slopes on the others' errors. */
  private updateCoefficients(state: GibbsState, { dynamics, variance }: FilterPoint, random: Random): Float64Array {
    const { regression, others } = this;
    const { prior, values } = this.equation;
    const { shrinkage, coefficients } = state.equations[this.index];
    others.forEach((i, a) => (regression.sds[a] = Math.sqrt(variance / state.equations[i].errorScale)));
    regression.setResponse(values, state.market.path);
    regression.filter(dynamics, this.filter.gains);
    const setPriors = ({ group, from, sds }: ShrunkColumns): void => {
      const factor = prior[group] * Math.exp(shrinkage[group]);
      for (let k = 0; k < sds.length; k++) regression.sds[others.length + from + k] = factor * sds[k];
    };
    const logPrior = (log: number): number => -((log / SHRINKAGE_SD) ** 2) / 2;
    this.shrunk.forEach(setPriors);
    let logMarginal = regression.logMarginal();
    for (const shrunk of this.shrunk) {
      const posterior = (log: number): number => {
        shrinkage[shrunk.group] = log;
        setPriors(shrunk);
        logMarginal = regression.logMarginal(others.length + shrunk.from);
        return logMarginal + logPrior(log);
      };
      const value = shrinkage[shrunk.group];
      sliceStep(posterior, { value, logDensity: logMarginal + logPrior(value) }, 6 * SHRINKAGE_SD, random);
    }
    const drawn = regression.draw(random);
    coefficients.set(drawn.subarray(others.length));
    return drawn.subarray(0, others.length);
  }
}
