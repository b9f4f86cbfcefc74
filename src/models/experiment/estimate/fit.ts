import { refuse } from '../../../common/problem';
import type { FitContext, Fitted, Footprint } from '../../../fitting/kind';
import { sum } from '../../../numerics/statistics';
import { design, ranked } from '../decide/designs';
import { measuredState, plannedState } from '../decide/state';
import type { Problem } from '../model/problem';
import { measurementReport } from '../report/measurement';
import { planReport } from '../report/plan';
import { measure } from './measure';

/** Less than this is rounding, in regions that are copies or multiples of each other. */
const LEAST_ERROR = 1e-6;

const NO_NOISE =
  'The regions’ sales move exactly together, or not at all, so there is no noise to judge a lift by. Name a column with each region’s own sales.';

export async function fit({ names, cells, brief }: Problem, context: FitContext): Promise<Fitted> {
  if (cells) {
    const found = await context.round({
      stage: 'Measuring',
      task: measure,
      shared: undefined,
      inputs: cells,
      until: 1,
    });
    if (!found.every(({ precision }) => precision.error > LEAST_ERROR)) refuse('no-noise', NO_NOISE);
    return { report: measurementReport(names, cells, found), state: measuredState(names, cells, found) };
  }
  const all = await context.round({
    stage: 'Rehearsing designs',
    task: design,
    shared: brief,
    inputs: brief.counts,
    until: 1,
  });
  const usable = all.flat().filter(({ error, sales }) => error > LEAST_ERROR && sales > 0);
  if (usable.length === 0) refuse('no-noise', NO_NOISE);
  const designs = ranked(usable, brief);
  return { report: planReport(names, brief, designs), state: plannedState(names, brief, designs) };
}

export function footprint({ cells, brief }: Problem): Footprint {
  const figures = (cells ?? [brief]).map(
    ({ panel }) => panel.index.length * (panel.controls.length + panel.tested.length),
  );
  return {
    result: 8 * sum(figures),
    thread: 2 ** 25 + 48 * Math.max(...figures),
    advice: 'Use fewer regions or cells.',
  };
}
