// Resamples the responses in rounds, until there are as many as were asked for or the bands have settled.
import { clamp } from '../../../../common/numbers';
import type { FitContext } from '../../../../fitting/kind';
import { sum } from '../../../../numerics/statistics';
import type { NetworkProblem } from '../../model/problem';
import { resampleResponses } from '../tasks';
import type { BandsPlan, ByScope } from './bands';
import { averageIn, batchesOf, type BootstrapSummary } from './tail-quantiles';

/** A round's batches are all held in memory until it ends, so it has as many as keep it under this many pairs. */
const PAIRS_IN_A_ROUND = 120_000;
const FEWEST_BATCHES = 4;
/** The bands have settled when the Monte Carlo error of their ends is this share of their width, in root mean square. */
const SETTLED = 0.06;

/** The Monte Carlo error of the bands' ends, from how far the batches disagree. */
export class BandError {
  private squares?: Float32Array;
  private batches = 0;

  /** `running` is the mean of the batches before this one (Welford's update). */
  add(running: BootstrapSummary, { low, high }: BootstrapSummary): void {
    const squares = (this.squares ??= new Float32Array(low.length));
    const weight = this.batches / ++this.batches;
    for (let i = 0; i < low.length; i++)
      squares[i] += (weight * ((low[i] - running.low[i]) ** 2 + (high[i] - running.high[i]) ** 2)) / 2;
  }

  /** As a share of their width. */
  of({ low, high }: BootstrapSummary): number {
    const { squares, batches } = this;
    if (!squares || batches < FEWEST_BATCHES) return Infinity;
    let [total, count] = [0, 0];
    for (let i = 0; i < low.length; i++) {
      if (!(high[i] > low[i])) continue;
      total += squares[i] / (high[i] - low[i]) ** 2;
      count++;
    }
    return Math.sqrt(total / Math.max(1, count) / (batches - 1) / batches);
  }
}

/** `start` is how much of the run is done. Gives whether the user stopped it short. */
export async function resampleBands(
  plan: BandsPlan,
  { bootstrap, untilSettled }: Pick<NetworkProblem, 'bootstrap' | 'untilSettled'>,
  context: FitContext,
  start: number,
  update: (summaries: ByScope<BootstrapSummary>, resamples: number) => void,
): Promise<boolean> {
  const waiting = batchesOf(bootstrap);
  const perRound = clamp(Math.floor(PAIRS_IN_A_ROUND / plan.curves.pairs.length), 2, 10);
  const error = new BandError();
  let summaries: ByScope<BootstrapSummary> | undefined;
  let [done, until] = [0, start];
  while (waiting.length > 0) {
    if (context.stopping()) return true;
    const inputs = waiting.splice(0, untilSettled ? Math.min(perRound, done === 0 ? FEWEST_BATCHES : 2) : perRound);
    until += (1 - until) * (untilSettled ? 0.7 : sum(inputs) / (bootstrap - done));
    const round = { stage: 'Resampling the responses', task: resampleResponses, shared: plan, inputs, until };
    const batches = await Promise.all(context.start(round));
    summaries ??= batches[0];
    for (const [i, batch] of batches.entries()) {
      done += inputs[i];
      const share = inputs[i] / done;
      error.add(summaries.average, batch.average);
      averageIn(summaries.average, batch.average, share);
      summaries.single.forEach((summary, group) => averageIn(summary, batch.single[group], share));
    }
    update(summaries, done);
    if (untilSettled && error.of(summaries.average) <= SETTLED) break;
  }
  return false;
}
