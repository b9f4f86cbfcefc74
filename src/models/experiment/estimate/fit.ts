import { refuse } from '../../../common/problem';
import type { FitContext, Fitted, Footprint, Round } from '../../../fitting/kind';
import { sum } from '../../../numerics/statistics';
import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { design, type Design, ranked } from '../decide/designs';
import { measuredState, plannedState } from '../decide/state';
import type { Problem } from '../model/problem';
import { measurementReport } from '../report/measurement';
import { planReport } from '../report/plan';
import { measure, type Measurement } from './measure';

/** Less than this is rounding, in regions that are copies or multiples of each other. */
const LEAST_ERROR = 1e-6;

const NO_NOISE =
  'The regions’ sales move exactly together, or not at all, so there is no noise to judge a lift by. Name a column with each region’s own sales.';

/** Starts every task, and shows what the first so many say while the rest run. */
async function inTurn<Shared, Input, Output>(
  context: FitContext,
  round: Round<Shared, Input, Output>,
  soFar: (outputs: readonly Output[]) => Report | undefined,
): Promise<Output[]> {
  const outputs: Output[] = [];
  for (const output of context.start(round)) {
    outputs.push(await output);
    if (outputs.length === round.inputs.length) break;
    const progress = { findings: [`So far, ${outputs.length} of ${round.inputs.length} parts of the work are done.`] };
    context.preview(() => merged([soFar(outputs) ?? {}, progress]));
  }
  return outputs;
}

const hasNoise = (found: readonly Measurement[]): boolean =>
  found.every(({ precision }) => precision.error > LEAST_ERROR);

export async function fit({ names, cells, brief }: Problem, context: FitContext): Promise<Fitted> {
  const { naming } = context;
  if (cells) {
    const reportOf = (found: readonly Measurement[]): Report | undefined =>
      hasNoise(found) ? measurementReport(names, cells.slice(0, found.length), found, naming) : undefined;
    const round = { stage: 'Measuring', task: measure, shared: undefined, inputs: cells, until: 1 };
    const found = await inTurn(context, round, reportOf);
    return { report: reportOf(found) ?? refuse('no-noise', NO_NOISE), state: measuredState(names, cells, found) };
  }
  const rankedOf = (all: readonly Design[][]): Design[] =>
    ranked(
      all.flat().filter(({ error, sales }) => error > LEAST_ERROR && sales > 0),
      brief,
    );
  const reportOf = (designs: readonly Design[]): Report | undefined =>
    designs.length > 0 ? planReport(names, brief, designs, naming) : undefined;
  const round = { stage: 'Rehearsing designs', task: design, shared: brief, inputs: brief.counts, until: 1 };
  const designs = rankedOf(await inTurn(context, round, (all) => reportOf(rankedOf(all))));
  return { report: reportOf(designs) ?? refuse('no-noise', NO_NOISE), state: plannedState(names, brief, designs) };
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
