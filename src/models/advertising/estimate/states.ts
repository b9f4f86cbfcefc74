// A model while a thread works on it: its likelihood, its response, and the path of its state for a draw of the parameters.
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { linearPart, type Model } from '../model/model';
import type { Draw } from '../model/simulator';
import { BruceStates } from './bruce-states';
import { MixStates } from './mix-states';

export type States = BruceStates | MixStates;

/** Expected sales in each period of the data, in units of their mean. It leaves the simulator in that draw. */
export function fittedOf({ simulator, model }: States, draw: Draw): Float64Array {
  simulator.enter(draw);
  simulator.run();
  const linear = linearPart(model, draw.parameters);
  return simulator.response.goodwill.value.map((goodwill, t) => goodwill + linear[t]);
}

const opened = new WorkspaceCache<Model, States>();

export const statesOf = (model: Model): States =>
  opened.get(model, () => (model.structure.form ? new MixStates(model) : new BruceStates(model)));
