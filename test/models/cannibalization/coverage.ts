// Fits simulated markets without the benchmarks and the report, and sets the intervals beside the truth.
import assert from 'node:assert/strict';
import { intervalOf } from '../../../src/inference/mcmc/diagnostics';
import { withPlacebos } from '../../../src/models/cannibalization/estimate/fit';
import { sample } from '../../../src/models/cannibalization/estimate/posterior';
import type { MarketProblem } from '../../../src/models/cannibalization/model/market';
import { SOURCES } from '../../../src/models/cannibalization/model/sources';
import { withWorkspaces } from '../../../src/numerics/kernels/scope';
import { Random } from '../../../src/numerics/random';
import { contextHere } from '../../support/context';
import { check } from '../../support/specs';
import { lifeCycleMarket, paperMarket, shopperMarket, specOf } from './markets';

export async function preparedOf(spec: string, csv: string) {
  const { ready, problems } = await check(spec, { 'sales.csv': csv });
  assert.ok(ready, problems.map(({ message }) => message).join('\n'));
  return ready.prepared as MarketProblem;
}

export async function sampleOnly(spec: string, csv: string) {
  return sample(await preparedOf(spec, csv), contextHere(), 1);
}

export const GENERATORS = [
  { generator: 'life cycles', marketOf: lifeCycleMarket, instruments: '[price]' },
  { generator: 'paper', marketOf: paperMarket, instruments: '[price, advertising]' },
  { generator: 'shoppers', marketOf: shopperMarket, instruments: '[]' },
];

/** Markets take turns at the generators, and in every third turn the launch takes nothing from anyone. */
export function studyMarket(index: number) {
  const { generator, marketOf, instruments } = GENERATORS[index % GENERATORS.length];
  const takes = Math.floor(index / GENERATORS.length) % 3 > 0;
  return { generator, takes, instruments, ...marketOf(new Random(index, 'coverage'), takes) };
}

export async function coverageOf(
  { generator, takes, instruments, csv, truth }: ReturnType<typeof studyMarket>,
  more = '',
  placebos = true,
) {
  const prepared = await preparedOf(specOf(instruments, `${more}\nestimate { chains = 1; draws = 200 }`), csv);
  const { fit, placebo } = await withWorkspaces(async () => {
    const context = contextHere();
    const sampled = await sample(prepared, context, 1);
    return placebos ? withPlacebos(sampled, prepared.estimate.placebos, context) : { fit: sampled, placebo: undefined };
  });
  // The total is the launch's own sales, which are known.
  return SOURCES.slice(1).map((source) => {
    const { estimate, lower, upper } = intervalOf(fit.draws(source));
    const [real, { total }] = [truth.sources[source], truth.sources];
    return {
      generator,
      takes,
      source,
      placebo,
      rate: 1 - truth.sources['net-demand'] / total,
      belowTotal: upper < total,
      covered: lower <= real && real <= upper,
      error: (estimate - real) / total,
      width: (upper - lower) / total,
      z: (3.29 * (estimate - real)) / (upper - lower),
    };
  });
}
