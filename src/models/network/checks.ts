// Whether to trust a network.
import { counted, listed, quoted } from '../../common/words';
import { correlation, median } from '../../numerics/statistics';
import { formatNumber, formatPercent } from '../../report/format';
import type { Check, Warning } from '../../report/report';
import type { VarFit } from './estimate';
import type { Link } from './links';
import { type Panel, SALES } from './panel';
import { FEWEST_PERIODS } from './series';
import { salesExplained } from './tables';

/** About a year of weeks, and the length of the paper's simulations. */
const ENOUGH_PERIODS = 45;
const ALIKE = 0.5;
const PERSISTENT = 0.85;

/** A check that fails with a `code` is a warning too, so that scripts see it. */
type Trial = Check & { readonly code?: string };

export function checksOf(
  panel: Panel,
  fits: readonly VarFit[],
  edges: readonly Link[],
): { checks: Check[]; warnings: Warning[] } {
  const trials = [
    convergence(panel, fits),
    history(panel, fits),
    replication(panel),
    ...drift(panel),
    ...sizes(panel, edges),
  ];
  return {
    checks: trials.map(({ code, ...check }) => check),
    warnings: trials.flatMap(({ code, text }) => (code ? [{ code, message: text }] : [])),
  };
}

function convergence({ stores }: Panel, fits: readonly VarFit[]): Trial {
  const title = 'Convergence';
  const unsettled = stores.filter((_, i) => !fits[i].converged).map(({ name }) => quoted(name));
  if (unsettled.length === 0) return { verdict: 'good', title, text: 'The estimates settled.' };
  const place = stores.length > 1 ? ` in ${counted(unsettled.length, 'store')} (${listed(unsettled)})` : '';
  return {
    verdict: unsettled.length > stores.length / 2 ? 'bad' : 'caution',
    code: 'not-converged',
    title,
    text: `The estimates did not settle${place}, so some links may be wrong. Try fewer lags, or leave out series that nearly repeat others.`,
  };
}

function history({ stores, unit }: Panel, fits: readonly VarFit[]): Trial {
  const title = 'History';
  const periods = Math.round(median(fits.map((fit) => fit.rows)));
  const used = `${stores.length > 1 ? 'A typical store’s' : 'The'} model rests on ${counted(periods, unit)}`;
  if (periods < ENOUGH_PERIODS) {
    const text = `${used}. That is few: most true links will be missed, and some found will be chance. Add earlier ${unit}s if you can.`;
    return { verdict: 'caution', code: 'short-history', title, text };
  }
  const explained = Math.max(0, median(fits.map((fit, i) => salesExplained(stores[i], fit))));
  const text = `${used}, in which the past explains ${formatPercent(explained)} of a typical category’s movements in sales.`;
  return { verdict: 'good', title, text };
}

/** Over the periods in which both are known. NaN where those are few. */
function pairedCorrelation(x: Float64Array, y: Float64Array): number {
  const known = (_: number, period: number): boolean => !Number.isNaN(x[period] + y[period]);
  const paired = x.filter(known);
  return paired.length < FEWEST_PERIODS ? NaN : correlation(paired, y.filter(known));
}

function replication({ stores }: Panel): Trial {
  const title = 'Agreement between stores';
  if (stores.length === 1) {
    const text =
      'There is one store, so no other can confirm a link, and the weaker ones may be chance. If the data have stores or regions, name their column as store.';
    return { verdict: 'caution', title, text };
  }
  // Each store against the next: as telling as all pairs, and far quicker.
  const correlations = stores.slice(1).flatMap((store, i) => {
    const sales = new Map(stores[i].series.filter((one) => one.variable === SALES).map((one) => [one.category, one]));
    return store.series.flatMap(({ variable, category, values }) => {
      const other = sales.get(category);
      return variable === SALES && other ? [pairedCorrelation(values, other.values)] : [];
    });
  });
  const alike = median(correlations.filter(Number.isFinite));
  const rule = `A link must be found in at least ${Math.floor(stores.length / 2) + 1} of the ${stores.length} stores`;
  if (Number.isNaN(alike)) return { verdict: 'good', title, text: `${rule}.` };
  if (alike <= ALIKE)
    return { verdict: 'good', title, text: `${rule}, and they are different enough to confirm each other.` };
  const text = `${rule}, but their sales move together (correlation ${formatNumber(alike, 2)}), so one coincidence can show in all of them. Try a link in a few stores before you act on it.`;
  return { verdict: 'caution', title, text };
}

/** Series that wander seem to predict each other whether they do or not (Granger and Newbold 1974). */
function drift({ stores, variables }: Panel): Trial[] {
  const sales = stores.flatMap(({ series }) => series.filter((one) => one.variable === SALES));
  const drifting = sales.filter(
    ({ values }) => pairedCorrelation(values.subarray(1), values.subarray(0, -1)) > PERSISTENT,
  );
  if (drifting.length < sales.length / 4) return [];
  const remedy = variables[SALES].differenced
    ? 'Remove the trend or season first'
    : 'Use transform = "auto" to model their changes';
  const text = `${drifting.length} of the ${sales.length} sales series drift slowly, which can make unrelated categories look linked. ${remedy}.`;
  return [{ verdict: 'caution', code: 'drifting-series', title: 'Trends', text }];
}

function sizes({ stores, unit }: Panel, edges: readonly Link[]): Trial[] {
  if (edges.length === 0) return [];
  const mixed = edges.filter(({ effects }) => Math.min(...effects) < 0 && Math.max(...effects) > 0).length;
  const text = [
    `Sizes are rough: they are shrunk towards zero${stores.length > 1 ? ', and the range over stores is not a confidence interval' : ' and have no interval'}.`,
    ...(mixed > 0 ? [`Stores disagree on the direction of ${counted(mixed, 'link')}.`] : []),
    `A link shows what predicts sales. It may be the rebound from an effect in the same ${unit}, so its sign alone does not tell substitutes from complements.`,
  ].join(' ');
  return [{ verdict: 'caution', title: 'Size and direction', text }];
}
