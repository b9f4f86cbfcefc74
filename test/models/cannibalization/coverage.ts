// Fits simulated markets without the placebos and benchmarks, and sets the intervals beside the truth.
import assert from 'node:assert/strict';
import { intervalOf } from '../../../src/inference/diagnostics';
import { sample } from '../../../src/models/cannibalization/chain';
import type { Prepared } from '../../../src/models/cannibalization/market';
import { SOURCES } from '../../../src/models/cannibalization/sources';
import { runTask } from '../../../src/models/fit-model';
import { Random } from '../../../src/numerics/random';
import { check } from '../../support/specs';
import { lifeCycleMarket, paperMarket, specOf } from './markets';

export async function preparedOf(spec: string, csv: string) {
  const { ready, problems } = await check(spec, { 'sales.csv': csv });
  assert.ok(ready, problems.map(({ message }) => message).join('\n'));
  return ready.prepared as Prepared;
}

export async function sampleOnly(spec: string, csv: string) {
  let rounds = 0;
  const round = async ({ task, shared, inputs }: any) => {
    const key = { seed: 1, round: rounds++ };
    return inputs.map((input: unknown, i: number) => runTask(task, shared, input, key, i));
  };
  return sample(await preparedOf(spec, csv), { seed: 1, round, preview: () => undefined, stopping: () => false }, 1);
}

/** Markets take turns at the two worlds, and in every third pair the launch takes nothing from anyone. */
export async function coverageOf(index: number, draws: number, baseline = '') {
  const random = new Random(index, 'coverage');
  const world = index % 2 === 0 ? 'life cycles' : 'paper';
  const takes = Math.floor(index / 2) % 3 > 0;
  const { csv, truth } = world === 'paper' ? paperMarket(random, takes) : lifeCycleMarket(random, takes);
  const instruments = world === 'paper' ? '[price, advertising]' : '[price]';
  const fit = await sampleOnly(specOf(instruments, `${baseline}\nestimate { chains = 1; draws = ${draws} }`), csv);
  // The total is the launch's own sales, which are known.
  return SOURCES.slice(1).map((source) => {
    const { estimate, lower, upper } = intervalOf(fit.draws(source));
    const [real, { total }] = [truth.sources[source], truth.sources];
    return {
      world,
      takes,
      source,
      covered: lower <= real && real <= upper,
      error: (estimate - real) / total,
      width: (upper - lower) / total,
      z: (3.29 * (estimate - real)) / (upper - lower),
    };
  });
}
