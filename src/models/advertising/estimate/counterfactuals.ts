// What each draw says would have happened under other advertising. Sales are in units of their mean.
import { Tape } from '../../../autodiff';
import { addScaled, dot, rowOf } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import type { Task } from '../../../fitting/kind';
import { hasQuality, totalOver } from '../model/campaign';
import { contrastOf } from '../model/experiments';
import { linearPart, type Model } from '../model/model';
import { isControl } from '../model/regressors';
import type { Draw } from '../model/simulator';
import { type DrawEvidence, readEvidence } from './evidence';
import type { Point } from './point';
import { fittedOf, type States, statesOf } from './states';
import { whitened } from './whitened';

/** The multiples of actual spend on a response curve. */
export const CURVE = [0, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2];
/** Of each task's draws, so many are also read for evidence. */
const READINGS = 3;

export interface Counterfactual {
  readonly past: Required<Draw>;
  /** From the last state of the data, with no shocks. */
  readonly coming: Draw;
  /** By window: the sales lost without each theme, and then the joint part, the controls and the baseline. */
  readonly parts: readonly (readonly number[])[];
  /** By window and theme: the sales that the window's advertising brought, then or later, and their derivative by its log. */
  readonly returns: readonly (readonly number[])[];
  readonly marginals: readonly (readonly number[])[];
  /** By theme: the sales that came in the period of the advertising, and the contribution at each point of the curve. */
  readonly immediate: readonly number[];
  readonly curves: readonly (readonly number[])[];
  readonly lifts: readonly number[];
  /** By region and theme: the sales lost without it. Empty for one market. */
  readonly regional: Float32Array;
  readonly fitted: Float32Array;
  readonly goodwill: Float32Array;
  /** Empty where they are constant. Quality is by theme and period. */
  readonly carryover: Float32Array;
  readonly quality: Float32Array;
}

export interface Batch {
  readonly counterfactuals: Counterfactual[];
  /** Each of the parts by period, summed over the draws. */
  readonly paths: Float64Array[];
  /** The same for each region's losses, by region, theme and period. */
  readonly regional: Float64Array;
  readonly readings: DrawEvidence[];
}

/** `details` computes what only the actual advertising is asked for. */
function counterfactualOf(
  states: States,
  details: Tape,
  draw: Required<Draw>,
): { counterfactual: Counterfactual; paths: Float64Array[]; regional: Float64Array } {
  const { model, simulator } = states;
  const { campaign, structure } = model;
  const { windows, counted, periods, experiments, themes } = campaign;
  const { response, exposure } = simulator;
  const [all] = windows;

  const fitted = fittedOf(states, draw);
  const joint = response.goodwill.value.slice();
  simulator.differentiate();
  const byLogExposure = new Float64Array(themes.length * periods);
  exposure.value.forEach(
    (value, cell) => (byLogExposure[cell % byLogExposure.length] += value * exposure.adjoint[cell]),
  );
  details.forward();
  const regional = response.byRegion?.value.slice() ?? new Float64Array();
  const end = Object.entries(response.end).map(([name, { value }]) => [name, [...value]] as const);
  const own = {
    coming: { parameters: { ...draw.parameters, ...Object.fromEntries(end) } },
    immediate: [...response.immediate.value],
    goodwill: new Float32Array(structure.shared ? joint : joint.map((one, t) => one - response.level.value[t])),
    carryover: new Float32Array(response.forgetting?.value.map((rate) => 1 - rate) ?? []),
    quality: new Float32Array(hasQuality(structure) ? response.quality.value : []),
  };

  const actual = simulator.scaling(1, all, (sales, goodwill) => ({ sales, goodwill: goodwill.slice() }));
  const without = simulator.scaling(0, all, (sales, goodwill, i) => ({
    sales,
    loss: actual[i].goodwill.map((one, t) => one - goodwill[t]),
  }));
  const none = simulator.unadvertised(all, response.byRegion && details);
  if (response.byRegion) addScaled(regional, -1, response.byRegion.value);
  for (const part of [none, ...without.map(({ loss }) => loss)]) addScaled(joint, -1, part);
  const [linear, controls] = [undefined, isControl].map((has) =>
    linearPart(model, draw.parameters, has).slice(0, periods),
  );
  const paths = [
    ...without.map(({ loss }) => loss),
    joint,
    controls,
    none.map((value, t) => value + linear[t] - controls[t]),
  ];
  const curve = CURVE.map((factor) => {
    const known = factor === 0 ? without : factor === 1 ? actual : undefined;
    return known?.map(({ sales }) => sales) ?? simulator.scaling(factor, all, (sales) => sales);
  });
  const lifts = experiments.map((experiment) => {
    const { exposures, portion } = contrastOf(campaign, model.schedule, experiment);
    const during = { from: experiment.from, to: experiment.until };
    const [tested, untested] = exposures.map((one) => totalOver(simulator.under(one), counted, during));
    return portion * (tested - untested);
  });
  const counterfactual = {
    ...own,
    past: draw,
    regional: new Float32Array(regional.length / periods).map((_, row) => dot(rowOf(regional, row, periods), counted)),
    parts: windows.map((window) => paths.map((path) => totalOver(path, counted, window))),
    returns: windows.map((window) =>
      window === all
        ? actual.map(({ sales }, i) => sales - without[i].sales)
        : simulator.scaling(0, window, (sales, _, i) => actual[i].sales - sales),
    ),
    marginals: windows.map(({ from, to }) =>
      themes.map((_, i) => sum(rowOf(byLogExposure, i, periods).subarray(from, to))),
    ),
    curves: without.map(({ sales }, i) => curve.map((point) => point[i] - sales)),
    lifts,
    fitted: new Float32Array(fitted),
  };
  return { counterfactual, paths, regional };
}

/** For each theme, by region and period: its losses over that region's usual sales. */
function lossesByRegion(
  { campaign: { regions, themes, periods } }: Model,
  regional: Float64Array,
): Float64Array[] | undefined {
  return (
    regions &&
    themes.map((_, i) => {
      const losses = new Float64Array(regions.sizes.length * periods);
      regions.sizes.forEach((size, g) =>
        addScaled(rowOf(losses, g, periods), 1 / size, rowOf(regional, g * themes.length + i, periods)),
      );
      return losses;
    })
  );
}

export const counterfactualTask: Task<Model, readonly Point[], Batch> = {
  name: 'advertising.counterfactuals',
  run(model, points) {
    const states = statesOf(model);
    const { level, quality, forgetting, immediate, end, byRegion } = states.simulator.response;
    const details = new Tape(
      [level, quality, immediate, ...Object.values(end), forgetting, byRegion].filter((one) => one !== undefined),
    );
    const themes = model.campaign.themes.length;
    const batch: Batch = {
      counterfactuals: [],
      paths: Array.from({ length: themes + 3 }, () => new Float64Array(model.schedule.periods)),
      regional: new Float64Array(byRegion?.value.length ?? 0),
      readings: [],
    };
    points.forEach((point, k) => {
      const { counterfactual, paths, regional } = counterfactualOf(states, details, states.draw(point));
      batch.counterfactuals.push(counterfactual);
      paths.forEach((path, part) => addScaled(batch.paths[part], 1, path));
      addScaled(batch.regional, 1, regional);
      if (k % Math.ceil(points.length / READINGS) !== 0) return;
      const losses = paths.slice(0, themes);
      const effects = { losses, joint: paths[themes], regional: lossesByRegion(model, regional) };
      const regression = whitened(model, counterfactual.past.parameters, states.weights, effects);
      const shares = losses.map((loss) => mean(loss) || 1e-300);
      batch.readings.push(
        readEvidence(model.campaign, states.likelihood.sharePrior, regression, shares, counterfactual.lifts),
      );
    });
    return batch;
  },
};
