// The order of the work: the networks first, which can then be shown while the resampling goes on.
import { sum } from '../../../numerics/statistics';
import type { FitContext, Fitted } from '../../../fitting/kind';
import { STATE_VERSION } from '../decide/what-if';
import { edgesOf, keyOf } from '../model/links';
import { selectsEffects } from '../model/method';
import type { NetworkProblem } from '../model/problem';
import { storeGroups } from '../model/sample';
import { storesShown } from '../report/link-tables';
import { reportOf } from '../report/report';
import { type ByScope, estimateCurves } from './bootstrap/bands';
import { curvesOf, MOST_CURVES, pairsOf } from './bootstrap/curves';
import { resampleBands } from './bootstrap/settle';
import { bandOf, batchesOf, type BootstrapSummary } from './bootstrap/tail-quantiles';
import { evidenceOf } from './evidence';
import { findLagged, findSamePeriod } from './networks';
import type { NetworkResults } from './results';
import { fitDeals, forecast, resampleLinks } from './tasks';

/** A share is known to within 0.04 from this many. */
const MOST_FOR_STABILITY = 200;

export async function fit(prepared: NetworkProblem, context: FitContext): Promise<Fitted> {
  const { model, bootstrap, untilSettled, bands, holdout, promotions } = prepared;
  const groups = storeGroups(model);
  // Roughly in proportion to their time, for the progress bar.
  const costs = {
    networks: promotions ? 2 : 1,
    forecasts: holdout > 0 ? 1.5 : 0,
    stability: Math.min(bootstrap, MOST_FOR_STABILITY) / 100,
    bands: (untilSettled ? MOST_FOR_STABILITY : bootstrap) / 50,
  };
  const after = (stages: number): number => sum(Object.values(costs).slice(0, stages)) / sum(Object.values(costs));

  const lagged = await findLagged(prepared, context, 0.4 * after(1));
  const samePeriod = await findSamePeriod(prepared, lagged, context, 0.5 * after(1));
  // The deals are one long task, so the forecasts run beside them.
  const [dealing] =
    promotions && samePeriod
      ? context.start({
          stage: 'Working out the deals',
          task: fitDeals,
          shared: promotions,
          inputs: [evidenceOf(model, lagged, samePeriod)],
          until: after(1),
        })
      : [undefined];
  const forecasting = context.start({
    stage: 'Comparing forecasts',
    task: forecast,
    shared: { model, holdout },
    inputs: holdout > 0 ? groups : [],
    until: after(2),
  });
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
    naming: context.naming,
    samePeriod,
    curves,
    shrunken: shrunken.average,
    responses: responsesWith(),
    resamples: 0,
    stopped: false,
    forecasts: [],
    interim: true,
  };
  const advance = (more: Partial<NetworkResults>): void => {
    const now = (results = { ...results, ...more });
    context.preview(() => reportOf(now));
  };
  if (dealing ?? (bootstrap > 0 || holdout > 0)) advance({});
  if (dealing) advance({ deals: await dealing });
  if (holdout > 0) advance({ forecasts: (await Promise.all(forecasting)).flat() });

  const resamples = Math.min(bootstrap, MOST_FOR_STABILITY);
  const resamplesLinks =
    bootstrap > 0 && links.length > 0 && selectsEffects(model.method.estimator) && !context.stopping();
  const counting = context.start({
    stage: 'Resampling the links',
    task: resampleLinks,
    shared: { model, fits, links },
    inputs: resamplesLinks ? batchesOf(resamples) : [],
    until: after(3),
  });
  const [counts, stopped] = await Promise.all([
    Promise.all(counting),
    resampleBands(plan, prepared, context, after(3), (summaries, done) =>
      advance({ responses: responsesWith(summaries), resamples: done }),
    ),
  ]);
  const total = (part: 'inMost' | 'inEach'): Int32Array =>
    counts[0][part].map((_, i) => sum(counts.map((batch) => batch[part][i])));
  const selections = resamplesLinks ? { inMost: total('inMost'), inEach: total('inEach'), resamples } : undefined;
  return {
    report: reportOf({ ...results, selections, stopped, interim: false }),
    state: { version: STATE_VERSION, value: results.deals?.saved ?? {} },
  };
}
