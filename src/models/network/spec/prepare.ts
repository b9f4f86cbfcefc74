import { refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import { formatInteger } from '../../../report/format';
import type { PrepareContext } from '../../../fitting/kind';
import { isEstimable, MOST_FOR_LEAST_SQUARES } from '../model/method';
import { completePeriods, FEWEST_PERIODS, type StorePanel } from '../model/panel';
import type { NetworkProblem } from '../model/problem';
import { idsOf, type NetworkModel, storeGroups } from '../model/sample';
import { PanelGrid, periodsOf } from './grid';
import { reportLeftOut, usableStores } from './left-out';
import { readPromotions } from './read-promotions';
import { readRestrictions } from './restrictions';
import type { Settings } from './schema';
import { readSeason } from './season';
import { logsOf, modelSeries } from './series';
import { testUnitRoots } from './unit-roots';
import { readControls, readVariables, rowsOf } from './variables';

/** Series times lags. A store's fit holds a few square matrices of this size, each of 32 MB. */
const MOST_REGRESSORS = 2000;
/** Responses are reported for every pair. */
const MOST_CATEGORIES = 300;
/** A link's test sets every store against every other. */
const MOST_STORES = 2000;
/** Stores × categories × periods, with the combinations that have no row. */
const MOST_CELLS = 10_000_000;

export function prepare(settings: Settings, context: PrepareContext): NetworkProblem {
  const { data, estimate } = settings;
  const { period, store, category, sales, price, cost, promotion = [], extra = [] } = data.values;
  const { lags, transform, method: estimator, pool, penalty, criterion, ownLagPenalty, prune } = estimate.values;
  const frame = context.frame(data, {
    keys: [store, category],
    period,
    sales,
    levels: [price, cost, ...(data.values.controls ?? [])],
    perUnit: [price, cost, data.values.supplierCost],
    efforts: [...promotion, ...extra],
  });
  const categories = frame.labels(category);
  const storeLabels = store ? frame.labels(store) : { names: ['all'], codes: new Int32Array(frame.rows) };
  const rows = rowsOf(frame, storeLabels, settings);
  const grid = new PanelGrid(frame, storeLabels, categories, [...periodsOf(frame, rows.planFrom, () => [NaN]), NaN]);
  const measured = readVariables(rows, settings, context);
  const variables = measured.map(({ variable }) => variable);
  checkWidth(categories.names, variables.length, settings);
  checkLength(grid, settings);

  const controlValues = readControls(rows, settings, context);
  const controls = controlValues.map((values) => grid.spread(values, true));
  const figures = measured.map(({ variable, values }) => grid.spread(values, variable.storeWide));
  const levels = figures.map((byStore, variable) =>
    byStore.map((byCategory, i) =>
      byCategory.map((values) => {
        const own = variables[variable].logged ? logsOf(values) : values;
        // A period counts only where its controls are known.
        const isKnown = (t: number): boolean => controls.every((one) => !Number.isNaN(one[i][0][t]));
        return controls.length === 0 ? own : own.map((value, t) => (isKnown(t) ? value : NaN));
      }),
    ),
  );
  const unitRoots = transform === 'auto' ? levels.map((byStore) => testUnitRoots(byStore, grid.trend)) : undefined;
  const differenced = levels.map(([byCategory], variable) =>
    byCategory.map((_, i) => unitRoots?.[variable][i].differenced ?? transform === 'differences'),
  );
  const candidates = grid.stores.names.map((name, i) => ({
    name,
    index: i,
    controls: [...(transform === 'none' ? [] : [grid.trend]), ...controls.map((byStore) => byStore[i][0])],
    ...modelSeries(
      levels.map((byStore) => byStore[i]),
      variables,
      differenced,
      lags.to,
    ),
  }));
  const { unit } = frame.calendar;
  const kept = usableStores(candidates, unit, settings, context);
  const stores = kept.map(({ name, series, controls }) => ({ name, series, controls }));
  const season = readSeason(grid.trend, frame.calendar, settings);
  const panel = { categories: categories.names, variables, timeline: grid.timeline, season, unit, stores };
  reportLeftOut(kept, panel, settings, context);

  const choices = Array.from({ length: lags.to - lags.from + 1 }, (_, i) => lags.from + i);
  const method = { estimator, lags: choices, penalty, criterion, ownLagPenalty, prune };
  const model = {
    panel,
    method,
    pool: pool && stores.length > 1,
    restrictions: readRestrictions(panel, settings, context),
  };
  checkDegreesOfFreedom(model, controls.length, settings);
  const source = { ...rows, grid, figures, stores: kept.map(({ index }) => index) };
  const columns = { variables: measured.map(({ values }) => values), controls: controlValues };
  const { bootstrap, bands, falseLinks } = estimate.values;
  return {
    model,
    unitRoots,
    promotions: readPromotions({ ...source, ...columns }, panel, settings, context),
    bootstrap,
    untilSettled: !estimate.given('bootstrap'),
    bands,
    falseLinks,
    holdout: holdoutOf(panel, settings, context),
  };
}

function checkWidth(categories: readonly string[], variables: number, { data, estimate }: Settings): void {
  const { category } = data.values;
  const lags = estimate.values.lags.to;
  if (categories.length < 2) {
    const message = `A network needs at least two categories, but ${quoted(category.label)} has only ${quoted(categories[0])}. Name another column, or loosen where.`;
    refuse('too-few-categories', message, { span: category.span });
  }
  const most = Math.min(MOST_CATEGORIES, Math.floor(MOST_REGRESSORS / (variables * lags)));
  if (categories.length > most) {
    const message = `${quoted(category.label)} has ${counted(categories.length, 'category', 'categories')}, but at most ${most} fit with ${counted(variables, 'variable')} and ${counted(lags, 'lag')}. Use wider categories or fewer lags, or pick some with where.`;
    refuse('too-many-categories', message, { span: category.span });
  }
}

function checkLength({ stores, categories, timeline }: PanelGrid, { data }: Settings): void {
  const count = stores.names.length;
  if (count > MOST_STORES) {
    const message = `There are ${counted(count, 'store')}, past the limit of ${formatInteger(MOST_STORES)}. Name a column of regions, with aggregate = "sum", or pick some with where.`;
    refuse('too-many-stores', message, { span: data.spanOf('store') });
  }
  const cells = count * categories.names.length * timeline.length;
  if (cells > MOST_CELLS) {
    const message = `Stores × categories × periods come to ${formatInteger(cells)}, past the limit of ${formatInteger(MOST_CELLS)}. Check that each names the right column, or use longer periods.`;
    refuse('too-large', message, { span: data.spanOf('period') });
  }
}

/** Whatever is not penalised needs periods to be estimated from. */
function checkDegreesOfFreedom(model: NetworkModel, controls: number, { data, estimate, include }: Settings): void {
  const { panel, method, restrictions } = model;
  const [fewest, most] = [Math.min(...method.lags), Math.max(...method.lags)];
  const lengths = panel.stores.map(({ series }) => completePeriods(series, most).length);
  const shortest = Math.min(...lengths);
  if (controls > shortest / 3) {
    const message = `${counted(controls, 'control')} are too many for a store with ${counted(shortest, `usable ${panel.unit}`)}. Keep at most ${Math.floor(shortest / 3)}.`;
    refuse('too-many-controls', message, { span: data.spanOf('controls') });
  }
  const free = panel.categories.map(() => 0);
  for (const { to, excluded } of restrictions) if (!excluded) free[to] += most;
  for (const stores of storeGroups(model)) {
    const rows = stores.reduce((total, store) => total + lengths[store], 0);
    const regressors = idsOf(panel, stores).length * fewest;
    const has = `${counted(rows, `usable ${panel.unit}`)}`;
    if (!isEstimable(method.estimator, regressors, rows)) {
      const message = `Least squares needs more periods than coefficients, and at most ${MOST_FOR_LEAST_SQUARES} of those, but here an equation has ${regressors} and ${has}. Use method = "sparse" or "minnesota".`;
      refuse('too-few-periods', message, { span: estimate.spanOf('method') });
    }
    if (Math.max(...free) > rows / 2) {
      const message = `This leaves ${Math.max(...free)} coefficients of one category unpenalised, which is too many for ${has}. Include fewer effects.`;
      refuse('too-many-included', message, { span: include[0].span });
    }
  }
}

/** As many of the periods asked for as leave some store enough to learn from. */
function holdoutOf(panel: StorePanel, { estimate }: Settings, context: PrepareContext): number {
  const { holdout, lags } = estimate.values;
  const longest = Math.max(...panel.stores.map(({ series }) => completePeriods(series, lags.to).length));
  const most = Math.min(longest - FEWEST_PERIODS, Math.floor(longest / 2));
  if (holdout > most && estimate.given('holdout')) {
    const message = `These data can spare only ${counted(most, panel.unit)} for forecasts, so that many are held out.`;
    context.report(warning('holdout-shortened', message, { span: estimate.spanOf('holdout') }));
  }
  return Math.min(holdout, most);
}
