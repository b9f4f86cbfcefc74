// The order of the work: the networks first, which can then be shown while the resampling goes on.
import { clamp } from '../../../common/numbers';
import { sum } from '../../../numerics/statistics';
import type { FitContext, Fitted } from '../../../fitting/kind';
import { STATE_VERSION } from '../decide/what-if';
import { edgesOf, keyOf } from '../model/links';
import { selectsEffects } from '../model/method';
import type { NetworkProblem } from '../model/problem';
import { storeGroups } from '../model/sample';
import { storesShown } from '../report/link-tables';
import { reportOf } from '../report/report';
import { type BandsPlan, type ByScope, estimateCurves } from './bootstrap/bands';
import { curvesOf, MOST_CURVES, pairsOf } from './bootstrap/curves';
import { averageIn, bandOf, batchesOf, type BootstrapSummary } from './bootstrap/tail-quantiles';
import { evidenceOf } from './evidence';
import { findLagged, findSamePeriod } from './networks';
import type { NetworkResults } from './results';
import { fitDeals, forecast, resampleLinks, resampleResponses } from './tasks';

/** A share is known to within 0.04 from this many. */
const MOST_FOR_STABILITY = 200;
/** A round's batches are all held in memory until it ends, so it has as many as keep it under this many pairs. */
const PAIRS_IN_A_ROUND = 120_000;

export async function fit(prepared: NetworkProblem, context: FitContext): Promise<Fitted> {
  const { model, bootstrap, bands, holdout, promotions } = prepared;
  const groups = storeGroups(model);
  // Roughly in proportion to their time, for the progress bar.
  const costs = {
    networks: promotions ? 2 : 1,
    forecasts: holdout > 0 ? 1.5 : 0,
    stability: Math.min(bootstrap, MOST_FOR_STABILITY) / 100,
    bands: bootstrap / 50,
  };
  const after = (stages: number): number => sum(Object.values(costs).slice(0, stages)) / sum(Object.values(costs));

  const lagged = await findLagged(prepared, context, 0.4 * after(1));
  const samePeriod = await findSamePeriod(prepared, lagged, context, 0.5 * after(1));
  const [deals] =
    promotions && samePeriod
      ? await context.round({
          stage: 'Working out the deals',
          task: fitDeals,
          shared: promotions,
          inputs: [evidenceOf(model, lagged, samePeriod)],
          until: after(1),
        })
      : [undefined];
  const { fits, links } = lagged;
  const inStores = new Map(storesShown(model, links) ? links.map((link) => [keyOf(link), link.stores]) : []);
  const edges = new Set(edgesOf(links).map(keyOf));
  const pairs = pairsOf(model.panel);
  const curves = curvesOf(
    model.panel,
    (pair, store) => inStores.get(keyOf(pair))?.includes(store) ?? false,
    groups.length,
    pairs.filter(
      (pair) =>
        pairs.length <= MOST_CURVES || pair.from === pair.to || edges.has(keyOf(pair)) || inStores.has(keyOf(pair)),
    ),
  );
  const plan = { model, fits, curves, bands };
  const shrunken = estimateCurves({ ...plan, curves: curvesOf(model.panel, () => false, groups.length, pairs) }, true);
  const estimates = estimateCurves(plan, bands === 'percentile');
  const responsesWith = (summaries?: ByScope<BootstrapSummary>): NetworkResults['responses'] => ({
    average: bandOf(estimates.average, summaries?.average, bands === 'percentile'),
    single: estimates.single.map((estimate, i) => bandOf(estimate, summaries?.single[i], bands === 'percentile')),
  });
  let results: NetworkResults = {
    ...prepared,
    ...lagged,
    samePeriod,
    deals,
    curves,
    shrunken: shrunken.average,
    responses: responsesWith(),
    resamples: 0,
    forecasts: [],
    interim: true,
  };
  const advance = (more: Partial<NetworkResults>): void => {
    const now = (results = { ...results, ...more });
    context.preview(() => reportOf(now));
  };
  if (bootstrap > 0 || holdout > 0) advance({});

  if (holdout > 0) {
    const round = {
      stage: 'Comparing forecasts',
      task: forecast,
      shared: { model, holdout },
      inputs: groups,
      until: after(2),
    };
    advance({ forecasts: (await context.round(round)).flat() });
  }
  if (bootstrap > 0 && links.length > 0 && selectsEffects(model.method.estimator) && !context.stopping()) {
    const resamples = Math.min(bootstrap, MOST_FOR_STABILITY);
    const shared = { model, fits, links };
    const counts = await context.round({
      stage: 'Resampling the links',
      task: resampleLinks,
      shared,
      inputs: batchesOf(resamples),
      until: after(3),
    });
    const total = (part: 'inMost' | 'inEach'): Int32Array =>
      counts[0][part].map((_, i) => sum(counts.map((batch) => batch[part][i])));
    advance({ selections: { inMost: total('inMost'), inEach: total('inEach'), resamples } });
  }
  await resampleBands(plan, bootstrap, context, after(3), (summaries, resamples) =>
    advance({ responses: responsesWith(summaries), resamples }),
  );
  return {
    report: reportOf({ ...results, interim: false }),
    state: { version: STATE_VERSION, value: deals?.saved ?? {} },
  };
}

async function resampleBands(
  plan: BandsPlan,
  bootstrap: number,
  context: FitContext,
  start: number,
  update: (summaries: ByScope<BootstrapSummary>, resamples: number) => void,
): Promise<void> {
  const waiting = batchesOf(bootstrap);
  const perRound = clamp(Math.floor(PAIRS_IN_A_ROUND / plan.curves.pairs.length), 2, 10);
  let summaries: ByScope<BootstrapSummary> | undefined;
  let done = 0;
  while (waiting.length > 0 && !context.stopping()) {
    const inputs = waiting.splice(0, perRound);
    const until = start + ((1 - start) * (done + sum(inputs))) / bootstrap;
    const batches = await context.round({
      stage: 'Resampling the responses',
      task: resampleResponses,
      shared: plan,
      inputs,
      until,
    });
    summaries ??= batches[0];
    for (const [i, batch] of batches.entries()) {
      done += inputs[i];
      const share = inputs[i] / done;
      averageIn(summaries.average, batch.average, share);
      summaries.single.forEach((summary, group) => averageIn(summary, batch.single[group], share));
    }
    update(summaries, done);
  }
}
