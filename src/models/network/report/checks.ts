// Whether to trust a network.
import { counted, listed, quoted } from '../../../common/words';
import { median } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Check, Warning } from '../../../report/report';
import { doubtfulPrices, priceMisleads } from '../estimate/evidence';
import type { Accuracy } from '../estimate/forecast';
import type { NetworkResults } from '../estimate/results';
import { edgesOf, inMostStores } from '../model/links';
import { isModelled, SALES } from '../model/panel';
import { crossStoreCorrelation, pairedCorrelation } from '../model/sample';
import { VarProcess } from '../model/var';
import { salesExplained } from './model-tables';
import { dealChecks, dealNotes } from './promotions/checks';

/** About a year of weeks, and the length of the paper's simulations. */
const ENOUGH_PERIODS = 45;
const ENOUGH_RESAMPLES = 100;
const ALIKE = 0.5;
const PERSISTENT = 0.85;

/** A check that fails with a `code` is a warning too, so that scripts see it. */
type NetworkCheck = Check & { readonly code?: string };

/** Doubts about the lagged network come after those about the deals and the elasticities. */
const LAGGED_WEIGHT = 0.5;

/** `results` have the reader's names. */
export function checksOf(
  results: NetworkResults,
  accuracies: readonly Accuracy[],
): { checks: Check[]; warnings: Warning[]; laggedFailed: boolean } {
  const lagged = [
    convergenceCheck(results),
    historyCheck(results),
    falseDiscoveryCheck(results),
    ...seasonCheck(results),
    ...driftCheck(results),
    ...forecastCheck(results, accuracies),
    ...bootstrapCheck(results),
  ];
  // Promotions do not rest on the lagged network, so where they lead, only its faults are worth a line.
  const shown = results.promotions?.leads
    ? lagged.flatMap((check): NetworkCheck[] => (check.code ? [{ ...check, verdict: 'caution' }] : []))
    : lagged;
  const checks = [
    ...progressCheck(results),
    ...causalityCheck(results),
    ...identificationChecks(results),
    ...dealChecks(results),
    ...shown.map((check) => ({ weight: LAGGED_WEIGHT, ...check })),
  ];
  const coded = checks.flatMap(({ code, text }) => (code ? [{ code, message: text }] : []));
  return {
    checks: checks.map(({ code, ...check }) => check),
    warnings: [...coded, ...dealNotes(results)],
    laggedFailed: shown.some(({ verdict }) => verdict === 'bad'),
  };
}

function progressCheck({
  interim,
  promotions,
  deals,
  bootstrap,
  holdout,
  forecasts,
  resamples,
}: NetworkResults): NetworkCheck[] {
  const waiting = [
    ...(promotions && !deals ? ['the deals'] : []),
    ...(holdout > 0 && forecasts.length === 0 ? ['the test of the forecasts'] : []),
    ...(bootstrap > 0 ? [`the responses’ bands (${counted(resamples, 'resample')} so far)`] : []),
  ];
  if (!interim || waiting.length === 0) return [];
  return [{ verdict: 'caution', title: 'Not finished', text: `Still to come: ${listed(waiting)}.`, weight: 10 }];
}

function causalityCheck({ samePeriod, promotions, model: { panel } }: NetworkResults): NetworkCheck[] {
  const { unit } = panel;
  if (!samePeriod) {
    const text = `A link shows what predicts sales in later ${unit}s. Name a price or a promotion to measure effects within the ${unit}, which are often the larger.`;
    return [{ verdict: 'caution', title: 'A link need not be a cause', text }];
  }
  const hasControls = (promotions?.records.controls.length ?? panel.stores[0].controls.length) > 0;
  const rising = doubtfulPrices(panel, samePeriod);
  if (rising.length > 0) {
    const text = `Sales of ${listed(rising.map(({ to }) => quoted(panel.categories[to])))} rise with their own price, so their deals get no verdict. Either sales are revenue, or the price follows demand or the mix of items. Use units and a price of fixed items${hasControls ? '' : ', or add controls'}.`;
    const verdict = priceMisleads(panel, samePeriod) ? 'bad' : 'caution';
    return [{ verdict, code: 'positive-elasticity', title: 'Sales rise with the price', text, weight: 5 }];
  }
  const lagged = promotions?.leads
    ? ''
    : ' A lagged link shows what predicts sales, which need not be what causes them.';
  const advice = hasControls
    ? ' for reasons that the controls miss, their effects are overstated.'
    : ', their effects are overstated: list holidays under controls.';
  const text = `If they tend to fall in ${unit}s that are busy${advice}${lagged}`;
  return [{ verdict: 'caution', title: 'Deals were not set at random', text }];
}

function identificationChecks({ samePeriod, model: { panel } }: NetworkResults): NetworkCheck[] {
  if (!samePeriod) return [];
  // Series that were left out have a warning of their own.
  const unknown = samePeriod.effects.filter(
    ({ variable, from, to, estimate }) =>
      Number.isNaN(estimate) && isModelled(panel, variable, from) && isModelled(panel, SALES, to),
  );
  const names = [
    ...new Set(
      unknown.map(({ variable, from }) => `${panel.variables[variable].name} of ${quoted(panel.categories[from])}`),
    ),
  ];
  const checks: [applies: boolean, code: string, title: string, text: string][] = [
    [
      names.length > 0,
      'not-identified',
      'Some effects cannot be told apart',
      `Effects of ${listed(names)} are unknown: each moved in too few ${panel.unit}s, or only in step with another price, promotion or control. Leave out one of any two that move together.`,
    ],
    [
      !samePeriod.joint,
      'pairwise-elasticities',
      'Elasticities were taken a pair at a time',
      `There are too few ${panel.unit}s to weigh all prices and promotions at once, so each category is set beside one other at a time. Where deals coincide, one can get the credit for another. Use fewer categories or more history.`,
    ],
  ];
  return checks
    .filter(([applies]) => applies)
    .map(([, code, title, text]) => ({ verdict: 'caution', code, title, text, weight: 2 }));
}

function convergenceCheck({ model: { panel, method }, storeFits, fits }: NetworkResults): NetworkCheck {
  const { stores } = panel;
  const unsettled = stores.filter((_, i) => !storeFits[i].converged).map(({ name }) => quoted(name));
  const explosive = fits.filter((fit) => new VarProcess(fit).largestRoot() > 1).length;
  if (explosive > 0) {
    const remedies = [
      ...(stores[0].series.every(({ differenced }) => differenced) ? [] : ['transform = "differences"']),
      ...(method.estimator === 'sparse' ? [] : ['the sparse method']),
      Math.max(...method.lags) > 1 ? 'fewer lags' : 'more history',
    ];
    const text = `A shock never dies away in ${fits.length > 1 ? `the model of ${counted(explosive, 'store')}` : 'the model'}, so its responses and their bands are not to be trusted. Try ${listed(remedies, { last: 'or' })}.`;
    return { verdict: 'bad', code: 'unstable-fit', title: 'The lagged model is unstable', text };
  }
  if (unsettled.length === 0)
    return {
      verdict: 'good',
      title: 'The lagged model settled',
      text: 'Its estimates converged, and shocks die away.',
    };
  const place = stores.length > 1 ? ` in ${counted(unsettled.length, 'store')} (${listed(unsettled)})` : '';
  return {
    verdict: unsettled.length > stores.length / 2 ? 'bad' : 'caution',
    code: 'not-converged',
    title: 'The lagged model did not settle',
    text: `The estimates did not settle${place}, so some links may be wrong. Try fewer lags, or leave out series that nearly repeat others.`,
  };
}

function historyCheck({ model: { panel, pool }, fits, storeFits }: NetworkResults): NetworkCheck {
  const { stores, unit } = panel;
  const periods = Math.round(median(fits.map((fit) => fit.rows)));
  const used = `${fits.length > 1 ? 'A typical store’s' : 'The'} model rests on ${counted(periods, pool ? `store-${unit}` : unit)}`;
  if (periods < ENOUGH_PERIODS) {
    const remedy = `Add earlier ${unit}s if you can${stores.length > 1 && !pool ? ', or set pool = true' : ''}.`;
    return {
      verdict: 'caution',
      code: 'short-history',
      title: 'The history is short for lagged links',
      text: `${used}. That is few: most true links will be missed. ${remedy}`,
    };
  }
  const explained = Math.round(1000 * median(storeFits.map(salesExplained))) / 1000;
  return {
    verdict: 'good',
    title: 'Enough history',
    text: `${used}, in which the past explains ${formatPercent(explained)} of a typical category’s movements in sales.`,
  };
}

function falseDiscoveryCheck({
  model: { panel, pool },
  links,
  possible,
  falseLinks,
  samePeriod,
}: NetworkResults): NetworkCheck {
  const title = falseLinks > 0.1 ? 'Some links may be chance' : 'Few links are chance';
  const { stores } = panel;
  const common = links.filter((link) => inMostStores(link, panel));
  const where = stores.length > 1 && !pool ? `in most of the ${stores.length} stores` : 'by the fit';
  const chosen = `Of ${counted(possible, 'possible lagged link')}, ${common.length} ${common.length === 1 ? 'was' : 'were'} chosen ${where}`;
  if (falseLinks === 1)
    return {
      verdict: 'caution',
      title,
      text: `${chosen}. None had to pass a test, so some are probably chance.`,
    };
  const alike = crossStoreCorrelation(stores, (variable) => variable === SALES);
  const together =
    alike > ALIKE
      ? ` The stores’ sales move together (correlation ${formatNumber(alike, 2)}), which the test allows for.`
      : '';
  const passed = `${edgesOf(common).length} passed a test that lets about ${formatPercent(falseLinks, 1)} of edges be chance`;
  const within = samePeriod?.effects.some(({ clear }) => clear)
    ? ` Of the clear links within the ${panel.unit}, about ${formatPercent(samePeriod.falseDiscoveryRate, 1)} may be chance.`
    : '';
  return {
    verdict: falseLinks > 0.1 ? 'caution' : 'good',
    title,
    text: `${chosen}${common.length > 0 ? `, and ${passed}` : ''}.${within}${together}`,
  };
}

function seasonCheck({ model: { panel }, links }: NetworkResults): NetworkCheck[] {
  if (panel.season.length > 0 || !links.some(({ edge }) => edge)) return [];
  const text = `No season was taken out, and a category that peaks earlier in the year than another can seem to lead it. Ruling that out takes a year or more of dates, and the season setting on.`;
  return [{ verdict: 'caution', title: 'A season could pass for a link', text }];
}

/** Series that wander seem to predict each other whether they do or not (Granger and Newbold 1974). */
function driftCheck({ model: { panel }, unitRoots }: NetworkResults): NetworkCheck[] {
  const sales = panel.stores.flatMap(({ series }) => series.filter((one) => one.variable === SALES));
  const drifting = sales.filter(
    ({ values }) => pairedCorrelation(values.subarray(1), values.subarray(0, -1)) > PERSISTENT,
  );
  if (drifting.length < sales.length / 4) return [];
  const remedy = unitRoots
    ? `Use ${panel.season.length > 0 ? '' : 'season = true or '}transform = "differences"`
    : 'Use transform = "auto" to model their changes';
  const text = `${drifting.length} of the ${sales.length} sales series drift slowly, which can make unrelated categories look linked. ${remedy}.`;
  return [{ verdict: 'caution', code: 'drifting-series', title: 'Slow drift could pass for a link', text }];
}

function forecastCheck(
  { model: { panel, method }, forecasts }: NetworkResults,
  accuracies: readonly Accuracy[],
): NetworkCheck[] {
  const [own, still, usual] = [method.estimator, 'no-change', 'average'].map((name) =>
    accuracies.find((one) => one.method === name),
  );
  if (!own || !still?.error || !usual?.error) return [];
  const periods = counted(new Set(forecasts.map(({ period }) => period)).size, panel.unit);
  const against = ({ error }: Accuracy): string => {
    const gain = 1 - own.error / error;
    return Math.abs(gain) < 0.005
      ? 'as much as'
      : `${formatPercent(Math.abs(gain))} ${gain > 0 ? 'less' : 'more'} than`;
  };
  const better = accuracies
    .filter(({ error, pValue }) => error < own.error && pValue < 0.05)
    .map((one) => quoted(one.method));
  const text = [
    `Over the last ${periods}, forecasts a ${panel.unit} ahead err ${against(still)} a no-change forecast, and ${against(usual)} one that ignores the lags.`,
    better.length > 0
      ? `They are clearly worse than those of ${listed(better)}, so the lagged model misses something.`
      : 'No other method is clearly better.',
  ].join(' ');
  return own.error <= still.error && better.length === 0
    ? [{ verdict: 'good', title: 'The lagged model forecasts well', text }]
    : [{ verdict: 'caution', title: 'Other methods forecast better than the lagged model', text }];
}

function bootstrapCheck({ bootstrap, resamples, bands, interim, stopped }: NetworkResults): NetworkCheck[] {
  const title = bootstrap > 0 ? 'The responses’ bands are rough' : 'The responses have no bands';
  const caution = (text: string, code?: string): NetworkCheck[] => [
    { verdict: 'caution', title, text, code, weight: 0.2 },
  ];
  if (interim) return [];
  if (stopped)
    return caution(
      `The run was stopped after ${resamples} of ${counted(bootstrap, 'resample')}, so bands and stability are rough or missing.`,
      'stopped-early',
    );
  if (bootstrap === 0) return caution('Nothing was resampled, so the lagged links have no stability either.');
  if (bands === 'percentile')
    return caution(
      'Percentile bands lie too near zero, and often miss a true response. Remove the bands setting before you act on them.',
      'narrow-bands',
    );
  if (bootstrap < ENOUGH_RESAMPLES)
    return caution(
      `Bands from ${counted(bootstrap, 'resample')} are rough. Use at least ${ENOUGH_RESAMPLES}.`,
      'few-resamples',
    );
  return [];
}
