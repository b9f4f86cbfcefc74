import assert from 'node:assert/strict';
import type { ModelKind } from '../../../src/fitting/kind';
import { advertising } from '../../../src/models/advertising';
import type { Structure } from '../../../src/models/advertising/model/campaign';
import type { Prepared } from '../../../src/models/advertising/spec/prepare';
import { sum } from '../../../src/numerics/statistics';
import { assertClose } from '../../support/close';
import { check, fit, type Source } from '../../support/specs';

export async function prepared(spec: string, source: Source) {
  const { ready, problems } = await check(spec, source);
  assert.ok(ready, problems.map(({ message }) => message).join('\n'));
  return ready.prepared as Prepared;
}

export type Row = Record<string, number | string>;

export const csv = (rows: readonly Row[]) =>
  `${[Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(',')).join('\n')}\n`;

export const specOf = (data: string, rest = '') =>
  `model advertising "Test"\ndata "d.csv" {\n  period = t; sales = y\n  ${data}\n}\n${rest}\n`;

/** A short run with no side fits, for tests of what does not need convergence. */
export const QUICK = 'estimate { chains = 1; draws = 100; holdout = 0; sensitivity = false }';

const WARM_UP = 150;
const shortened = (input: any) => (input.from < 0 ? { ...input, from: -WARM_UP, warmUp: WARM_UP } : input);

const sparing: ModelKind = {
  ...advertising,
  fit: (problem, context) =>
    advertising.fit(problem, {
      ...context,
      start: (round) => context.start({ ...round, inputs: round.inputs.map(async (input) => shortened(await input)) }),
      round: async (round) =>
        round.stage.startsWith('Reallocating')
          ? []
          : context.round({ ...round, inputs: round.inputs.filter((input: any) => !(input.start > 0)) }),
    }),
};

/**
 * For tests of neither the sampler's tuning nor the best budget. Chains warm up as a side fit's do, past spend is not
 * reallocated, and a plan is searched for from the current one alone.
 */
export const fitOnly = (spec: string, source: Source) => fit(spec, source, [sparing]);

/** With none of Bruce's dynamics, this is the additive model that his grow from. No spec asks for that alone. */
export const inBrucesForm = ({ form, curve, ...dynamics }: Structure): Structure =>
  form ? dynamics : { ...dynamics, curve };

/** Within twice the reach of the 90% interval, which chance misses about once in a thousand. */
export function assertRecovers({ estimate, lower, upper }: any, truth: number) {
  assert.ok(truth >= 2 * lower - estimate, `${truth} against ${lower} to ${upper}`);
  assert.ok(truth <= 2 * upper - estimate, `${truth} against ${lower} to ${upper}`);
}

export type Fit = Awaited<ReturnType<typeof fit>>;

export const column = (rows: any[], name: string) => rows.map((row) => row[name] as number);

export function assertAddsUp(result: Fit) {
  const parts = result.table('decomposition');
  for (const { period, estimate } of result.table('fit'))
    assertClose(
      sum(
        column(
          parts.filter((row) => row.period === period),
          'estimate',
        ),
      ),
      estimate,
      1e-9 * Math.abs(estimate),
    );
  const steps = column(result.table('change'), 'estimate');
  assertClose(sum(steps.slice(0, -1)), steps.at(-1)!, 1e-9 * sum(steps.map(Math.abs)));
}
