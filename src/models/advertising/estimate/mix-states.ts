// The default model's only state is the baseline's drift.
import type { Values } from '../../../components/parameters';
import { Random } from '../../../numerics/random';
import { smoothedDrift, studentWeights } from '../model/drift';
import { mixLikelihood } from '../model/mix/likelihood';
import type { Model } from '../model/model';
import { driftOf, errorSizes } from '../model/noise';
import type { Likelihood } from '../model/parameters';
import { type Draw, Simulator } from '../model/simulator';
import type { Point } from './point';

export class MixStates {
  readonly likelihood: Likelihood;
  /** Of the past. */
  readonly simulator: Simulator;
  /** From the last `draw`, and with it the weight that each period had. */
  logDensity = 0;
  weights: Float64Array;

  constructor(readonly model: Model) {
    this.likelihood = mixLikelihood(model);
    this.simulator = new Simulator(model.structure, model.schedule, {
      parameters: this.likelihood.parameters.values(),
    });
    this.weights = model.seen;
  }

  /** Its likelihood is exact, so no move needs a weight. */
  logWeight(): number {
    return 0;
  }

  /** The parameters, with a smoothed path. */
  draw({ point, seed }: Point): Required<Draw> {
    const { likelihood, model } = this;
    this.logDensity = likelihood.logDensity(point);
    const parameters: Values = likelihood.parameters.values();
    const [drift, sizes, random] = [driftOf(parameters), errorSizes(model, parameters), new Random(seed)];
    const residuals = likelihood.residuals.value.map((value, t) => value / sizes[t]);
    if (Object.hasOwn(parameters, 'degreesOfFreedom'))
      this.weights = studentWeights(residuals, model.seen, drift, parameters.degreesOfFreedom[0]);
    const path = smoothedDrift(residuals, this.weights, drift, () => random.normal()).map(
      (value, t) => value * sizes[t],
    );
    const level = path.map((value, t) => (t > 0 ? value - drift.persistence * path[t - 1] : value));
    return { parameters, shocks: { level, quality: new Float64Array() } };
  }
}
