// What each draw says would have happened under other advertising. Sales are in units of their mean.
import { addScaled } from '../../../numerics/matrix';
import type { Task } from '../../kind';
import { isAdditive, totalOver } from '../campaign';
import type { Model } from '../model/model';
import { Replay, type World } from '../model/replay';
import { NOISE } from '../model/response';
import { type Reading, readEvidence } from './evidence';
import { type Draw, type Point, statesOf } from './states';

/** The multiples of actual spend on a response curve. */
export const CURVE = [0, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2];
const NUDGE = 1e-4;
/** Of each task's draws, so many are also read for evidence. */
const READINGS = 3;

export interface Outcome {
  readonly past: World;
  /** From the last state of the data, with no shocks. */
  readonly coming: World;
  /** The regressors' part of sales in the coming periods. */
  readonly ahead: Float64Array;
  readonly noise: number;
  /** By window: the sales lost without each theme, and then the joint part, the controls and the baseline. */
  readonly parts: readonly (readonly number[])[];
  /** By window and theme: the sales that the window's advertising brought, then or later, and their derivative by its log. */
  readonly returns: readonly (readonly number[])[];
  readonly marginals: readonly (readonly number[])[];
  /** By theme: the sales that came in the period of the advertising, and the contribution at each point of the curve. */
  readonly immediate: readonly number[];
  readonly curves: readonly (readonly number[])[];
  readonly lifts: readonly number[];
  readonly fitted: Float32Array;
  readonly goodwill: Float32Array;
  /** Empty where they are constant. Quality is by period and theme. */
  readonly carryover: Float32Array;
  readonly quality: Float32Array;
}

export interface Batch {
  readonly outcomes: Outcome[];
  /** Each of the parts by period, summed over the draws. */
  readonly paths: Float64Array[];
  readonly readings: Reading[];
}

export function linearPart({ regressors, campaign }: Model, coefficients: Float64Array, role?: string): Float64Array {
  const part = new Float64Array(campaign.periods + campaign.horizon);
  regressors.forEach((one, k) => {
    if (role === undefined || one.role === role) addScaled(part, coefficients[k], one.values);
  });
  return part;
}

/** The goodwill that a draw would have had with no advertising at all. It leaves the replay in that draw. */
export function unadvertised(replay: Replay, draw: World): Float64Array {
  replay.exposure.fill(0);
  replay.enter(draw);
  replay.run();
  replay.exposure.set(replay.stage.exposure);
  replay.enter(draw);
  return replay.goodwill.slice();
}

function pathsOf({
  shape,
  stage,
  dynamics,
  states,
  goodwill,
}: Replay): Pick<Outcome, 'goodwill' | 'carryover' | 'quality' | 'immediate'> {
  const { size, stocks, themes } = shape;
  const { amplitude, interaction } = dynamics.response;
  const quality = new Float32Array(size > stocks ? stage.periods * themes : 0);
  const immediate = Array.from(amplitude, () => 0);
  for (let t = 0, cell = 0; t < stage.periods; t++) {
    const total = dynamics.totalPressure(t);
    for (let i = 0; i < themes; i++, cell++) {
      const g = dynamics.pressure[cell];
      const own = size > stocks ? (quality[cell] = states[t * size + stocks + i]) : 1;
      immediate[i] += stage.counted[t] * amplitude[i] * own * g * (1 + interaction[i] * (total - g));
    }
  }
  return {
    goodwill: new Float32Array(stage.periods).map((_, t) => goodwill[t] - (shape.shared ? 0 : states[(t + 1) * size])),
    carryover: new Float32Array(shape.dynamic ? stage.periods : 0).map(
      (_, t) => 1 - dynamics.forget(t, states[t * size]),
    ),
    quality,
    immediate,
  };
}

function outcomeOf(model: Model, replay: Replay, draw: Draw): { outcome: Outcome; paths: Float64Array[] } {
  const { campaign, shape } = model;
  const { windows, counted, periods, experiments } = campaign;
  const none = unadvertised(replay, draw);
  replay.run();
  const own = pathsOf(replay);
  const end = replay.states.slice(-shape.size);
  const linear = linearPart(model, draw.coefficients);
  const fitted = new Float32Array(periods).map((_, t) => replay.goodwill[t] + linear[t]);
  const joint = replay.goodwill.slice();
  addScaled(joint, -1, none);

  const lifts = experiments.map(() => 0);
  const byTheme = campaign.themes.map((_, i) => {
    const actual = replay.run(i);
    const loss = replay.goodwill.slice();
    experiments.forEach(({ theme, tested, from, to, until }, k) => {
      if (theme !== i) return;
      replay.runScaled(i, 1 - tested, { from, to });
      lifts[k] =
        totalOver(loss, counted, { from, to: until }) - totalOver(replay.goodwill, counted, { from, to: until });
    });
    const without = replay.runScaled(i, 0, windows[0]);
    addScaled(loss, -1, replay.goodwill);
    addScaled(joint, -1, loss);
    return {
      loss,
      returns: windows.map((window, w) => actual - (w === 0 ? without : replay.runScaled(i, 0, window))),
      marginals: windows.map((window) => (replay.runScaled(i, 1 + NUDGE, window) - actual) / NUDGE),
      curve: CURVE.map((factor) =>
        factor === 0 ? 0 : (factor === 1 ? actual : replay.runScaled(i, factor, windows[0])) - without,
      ),
    };
  });
  const controls = linearPart(model, draw.coefficients, 'control').slice(0, periods);
  const paths = [
    ...byTheme.map(({ loss }) => loss),
    joint,
    controls,
    none.map((value, t) => value + linear[t] - controls[t]),
  ];
  const { values, shocks } = draw;
  const outcome = {
    // In an additive model, no change to advertising depends on the shocks.
    past: { values, shocks: isAdditive(shape) ? shocks.slice(0, shape.size) : shocks },
    coming: { values, shocks: end },
    ahead: linear.slice(periods),
    noise: Math.sqrt(replay.dynamics.response.scalars[NOISE]),
    parts: windows.map((window) => paths.map((path) => totalOver(path, counted, window))),
    returns: windows.map((_, w) => byTheme.map(({ returns }) => returns[w])),
    marginals: windows.map((_, w) => byTheme.map(({ marginals }) => marginals[w])),
    curves: byTheme.map(({ curve }) => curve),
    lifts,
    fitted,
    ...own,
  };
  return { outcome, paths };
}

export const counterfactuals: Task<Model, readonly Point[], Batch> = {
  name: 'advertising.counterfactuals',
  run(model, points) {
    const states = statesOf(model);
    const { shape, stage } = model;
    const replay = new Replay(shape, stage);
    const batch: Batch = {
      outcomes: [],
      paths: Array.from({ length: shape.themes + 3 }, () => new Float64Array(stage.periods)),
      readings: [],
    };
    points.forEach((point, k) => {
      const { outcome, paths } = outcomeOf(model, replay, states.draw(point));
      batch.outcomes.push(outcome);
      paths.forEach((path, part) => addScaled(batch.paths[part], 1, path));
      if (k % Math.ceil(points.length / READINGS) !== 0) return;
      const effects = { losses: paths.slice(0, shape.themes), joint: paths[shape.themes], lifts: outcome.lifts };
      batch.readings.push(readEvidence(model, states.likelihood.parameters.prior, replay.dynamics.response, effects));
    });
    return batch;
  },
};
