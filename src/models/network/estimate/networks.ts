// Finds the two networks: of effects in later periods, and of those in the same one.
import type { FitContext } from '../../../fitting/kind';
import { edgesOf, inMostStores, keyOf, linksOf, type SamePeriodEffect } from '../model/links';
import { leversOf } from '../model/panel';
import type { NetworkProblem } from '../model/problem';
import { pathAfterRise } from '../model/same-period-responses';
import { storeGroups } from '../model/sample';
import { pairsOf } from './bootstrap/curves';
import { fdrThreshold, qValues } from './granger-test';
import type { Lagged, SamePeriod } from './results';
import { isCandidate, LARGEST_SAME_PERIOD_FDR, planSamePeriod } from './same-period/sales-model';
import { fitSamePeriod, fitVar, testLinks } from './tasks';

const LINKS_IN_A_TASK = 200;

export async function findLagged(
  { model, falseLinks }: NetworkProblem,
  context: FitContext,
  until: number,
): Promise<Lagged> {
  const { panel } = model;
  const stage = model.pool ? 'Fitting all stores together' : 'Fitting each store';
  const fitted = await context.round({
    stage,
    task: fitVar,
    shared: model,
    inputs: storeGroups(model),
    until: 0.9 * until,
  });
  const fits = fitted.map(({ fit }) => fit);
  const storeFits = fitted.flatMap(({ stores }) => stores);
  const found = linksOf(storeFits);

  const common = found.filter((link) => inMostStores(link, panel));
  const inputs = Array.from({ length: Math.ceil(common.length / LINKS_IN_A_TASK) }, (_, i) =>
    common.slice(i * LINKS_IN_A_TASK, (i + 1) * LINKS_IN_A_TASK),
  );
  const round = { stage: 'Testing the links', task: testLinks, shared: { model, fits }, inputs, until };
  const tests = inputs.length > 0 ? (await context.round(round)).flat() : [];
  const pValues = tests.map(({ pValue }) => pValue);
  // Every link had its chance to be chosen, so all count as tried.
  const excluded = new Set(model.restrictions.filter((rule) => rule.excluded).map(keyOf));
  const possible = pairsOf(panel).filter((pair) => pair.from !== pair.to && !excluded.has(keyOf(pair))).length;
  const mark = falseLinks === 1 ? 1 : fdrThreshold(pValues, Math.max(1, possible), falseLinks);
  const tested = new Map(common.map((link, i) => [link, tests[i]]));
  const links = found.map((link) => {
    const { pValue = NaN, size } = tested.get(link) ?? {};
    return { ...link, lower: NaN, upper: NaN, ...size, pValue, edge: pValue <= mark };
  });
  return { fits, storeFits, links, possible, fdrThreshold: mark };
}

export async function findSamePeriod(
  { model, falseLinks }: NetworkProblem,
  { links }: Lagged,
  context: FitContext,
  until: number,
): Promise<SamePeriod | undefined> {
  const { panel } = model;
  if (leversOf(panel).length === 0) return undefined;
  const plan = planSamePeriod(model, edgesOf(links));
  const inputs = [...panel.categories.keys()];
  const models = await context.round({
    stage: 'Measuring elasticities',
    task: fitSamePeriod,
    shared: plan,
    inputs,
    until,
  });
  const all = models
    .flatMap(({ effects }) => effects)
    .sort((a, b) => a.variable - b.variable || a.from - b.from || a.to - b.to);
  const crossing = ({ from, to, degrees }: SamePeriodEffect): boolean => from !== to && Number.isFinite(degrees);
  const falseDiscoveryRate = Math.min(falseLinks, LARGEST_SAME_PERIOD_FDR);
  const shares = new Map(
    leversOf(panel).flatMap((variable) => {
      const tried = all.filter((effect) => effect.variable === variable && crossing(effect));
      return qValues(tried.map(({ pValue }) => pValue)).map((share, i) => [tried[i], share] as const);
    }),
  );
  const effects = all.map((effect) => {
    const share = shares.get(effect) ?? 1;
    return { ...effect, certainty: 1 - share, clear: share <= falseDiscoveryRate };
  });
  const regressions = { lags: plan.lags, terms: models.map(({ terms }) => terms) };
  const paths = effects.filter(isCandidate).map((link) => ({ link, path: pathAfterRise(panel, regressions, link) }));
  return { effects, paths, falseDiscoveryRate, joint: plan.joint };
}
