// Single steps of a run, for tests that need only those.
import assert from 'node:assert/strict';
import { network } from '../../../src/models/network';
import { fittedShelf, scenariosOf } from '../../../src/models/network/decide/promotions';
import { findSamePeriod } from '../../../src/models/network/estimate/networks';
import { Random } from '../../../src/numerics/random';
import { check, fit } from '../../support/specs';

export const inOneThread: any = {
  round: async ({ task, shared, inputs }) => inputs.map((input) => task.run(shared, input)),
};

async function prepare(spec: string, source): Promise<any> {
  const { ready, problems } = await check(spec, source);
  assert.ok(ready, problems.map(({ message }) => message).join('\n'));
  return ready.prepared;
}

/** The elasticities' regressions, as if the lagged network were empty. */
export async function fitSamePeriodOnly(spec: string, source) {
  const problem = await prepare(spec, source);
  return { ...problem, samePeriod: await findSamePeriod(problem, { links: [] } as any, inOneThread, 1) };
}

const withoutDeals = {
  ...network,
  fit: (prepared: any, context) => network.fit({ ...prepared, promotions: undefined }, context),
};

/** The two networks, without the deals. */
export const fitNetworksOnly = (spec: string, source) => fit(spec, source, [withoutDeals]);

/** The sentences that open a result's tab. */
export const textsIn = ({ sections }, title: string): string[] =>
  sections.find((section) => section.title === title).items.flatMap(({ text }) => text ?? []);

/** The shelf's equations, without the two networks. */
export async function fitShelfOnly(spec: string, source) {
  const problem = (await prepare(spec, source)).promotions;
  const { categories, levers } = problem.assortment;
  const evidence = { links: [], excluded: [], doubted: [], measured: categories.map(() => levers.map(() => true)) };
  const random = new Random(1);
  const { shelf, converged } = fittedShelf(problem, evidence, random);
  return { problem, shelf, converged, random, scenarios: () => scenariosOf(shelf, problem, evidence) };
}
