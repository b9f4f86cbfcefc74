// Fits simulated markets without the placebos and benchmarks, and sets the intervals beside the truth.
import assert from 'node:assert/strict';
import { intervalOf } from '../../../src/inference/mcmc/diagnostics';
import { sample } from '../../../src/models/cannibalization/estimate/chain';
import type { Prepared } from '../../../src/models/cannibalization/model/market';
import { SOURCES } from '../../../src/models/cannibalization/model/sources';
import { Random } from '../../../src/numerics/random';
import { contextHere } from '../../support/context';
import { check } from '../../support/specs';
import { lifeCycleMarket, paperMarket, shopperMarket, specOf } from './markets';

export async function preparedOf(spec: string, csv: string) {
  const { ready, problems } = await check(spec, { 'sales.csv': csv });
  assert.ok(ready, problems.map(({ message }) => message).join('\n'));
  return ready.prepared as Prepared;
}

export async function sampleOnly(spec: string, csv: string) {
  return sample(await preparedOf(spec, csv), contextHere(), 1);
}

export const WORLDS = [
  { world: 'life cycles', marketOf: lifeCycleMarket, instruments: '[price]' },
  { world: 'paper', marketOf: paperMarket, instruments: '[price, advertising]' },
  { world: 'shoppers', marketOf: shopperMarket, instruments: '[]' },
];

/** Markets take turns at the worlds, and in every third turn the launch takes nothing from anyone. */
export function studyMarket(index: number) {
  const { world, marketOf, instruments } = WORLDS[index % WORLDS.length];
  const takes = Math.floor(index / WORLDS.length) % 3 > 0;
  return { world, takes, instruments, ...marketOf(new Random(index, 'coverage'), takes) };
}

export async function coverageOf(index: number, draws: number, baseline = '') {
  const { world, takes, instruments, csv, truth } = studyMarket(index);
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
