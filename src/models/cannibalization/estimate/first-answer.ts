// Shows the headline as it stands while the chains are still running.
import type { FitContext } from '../../../fitting/kind';
import { merged } from '../../../report/parts';
import type { HeadlineFigure, Report } from '../../../report/report';
import type { ChainState } from './chain';

const FEWEST_DRAWS = 20;
const ROUGH = 'These figures are from the latest draws. They are not yet checked, and placebos may widen them.';

/**
 * A context for the chains' rounds that watches their states go by. `headlineOf` takes each product's draws of its
 * change over the window.
 */
export function withFirstAnswer(
  context: FitContext,
  headlineOf: (changes: Float64Array[]) => HeadlineFigure[],
): FitContext {
  const latest: ChainState['recent'][] = [];
  let chainsShown = false;
  function withHeadline(report: Report): Report {
    const rows = latest.flat();
    const changes = rows[0].map((_, j) => Float64Array.from(rows, (row) => row[j]));
    return { ...report, headline: headlineOf(changes), findings: [ROUGH, ...report.findings] };
  }
  return {
    ...context,
    start(round) {
      const outputs = context.start(round);
      outputs.forEach((output, chain) => {
        const note = (done: unknown): void => {
          latest[chain] = (done as { state: ChainState }).state.recent;
          if (!chainsShown && latest.flat().length >= FEWEST_DRAWS) context.preview(() => withHeadline(merged([])));
        };
        // The sampler reports any failure.
        output.then(note, () => undefined);
      });
      return outputs;
    },
    preview(make) {
      chainsShown = true;
      context.preview(() => withHeadline(typeof make === 'function' ? make() : make));
    },
  };
}
