// The models behind the lagged networks.
import { median } from '../../../numerics/statistics';
import { type Table, tableOf } from '../../../report/table';
import type { NetworkResults } from '../estimate/results';
import { effectsOf, type StoreFit } from '../model/links';
import { selectsEffects } from '../model/method';
import { SALES, WHOLE_STORE } from '../model/panel';

/** An estimator that sets nothing to zero can give millions of rows. With more than this, they are left to `table`. */
const MOST_PRINTED = 200_000;

export function coefficientsTable({ model: { panel, method }, storeFits }: NetworkResults): Table {
  const nameOf = (category: number): string => (category === WHOLE_STORE ? 'all' : panel.categories[category]);
  const rows = storeFits.flatMap((fit, i) =>
    effectsOf(fit).flatMap(({ from, to, byLag }) =>
      Array.from(byLag, (estimate, lag) => ({
        store: panel.stores[i].name,
        lag: lag + 1,
        from: nameOf(fit.ids[from].category),
        fromVariable: panel.variables[fit.ids[from].variable].name,
        to: nameOf(fit.ids[to].category),
        toVariable: panel.variables[fit.ids[to].variable].name,
        estimate,
      })).filter(({ estimate }) => estimate !== 0),
    ),
  );
  return tableOf(
    {
      name: 'coefficients',
      title: 'Each store’s coefficients',
      caption: 'Those that are not zero, on the scale of the transformed series.',
      bulky: !selectsEffects(method.estimator) && rows.length > MOST_PRINTED,
    },
    {
      store: 'Store',
      lag: ['Lag', 'integer'],
      from: 'From',
      fromVariable: 'From variable',
      to: 'To',
      toVariable: 'To variable',
      estimate: ['Estimate', 'number'],
    },
    rows,
  );
}

/** The share of the variance of its sales that a store's model explains, for the median category. */
export function salesExplained({ ids, explained }: StoreFit): number {
  return median(explained.filter((_, k) => ids[k].variable === SALES));
}

export function storesTable({ model: { panel }, storeFits }: NetworkResults): Table {
  return tableOf(
    { name: 'stores', title: 'Each store’s model' },
    {
      store: 'Store',
      periods: ['Periods used', 'integer'],
      series: ['Series', 'integer'],
      lags: ['Lags', 'integer'],
      explained: ['Sales explained', 'percent'],
      effectPenalty: ['Penalty on effects', 'number'],
      errorPenalty: ['Penalty on error links', 'number'],
      converged: 'Converged',
    },
    storeFits.map((fit, i) => ({
      store: panel.stores[i].name,
      periods: fit.rows,
      series: panel.stores[i].series.length,
      lags: fit.lags,
      explained: salesExplained(fit),
      effectPenalty: fit.tuning?.penalties.effects ?? 0,
      errorPenalty: fit.tuning?.penalties.errors ?? 0,
      converged: fit.converged,
    })),
  );
}

export function unitRootsTable({ model: { panel }, unitRoots = [] }: NetworkResults): Table {
  const rows = unitRoots.flatMap((tests, variable) => {
    const { name, storeWide } = panel.variables[variable];
    return tests.map((test, i) => ({ variable: name, category: storeWide ? 'all' : panel.categories[i], ...test }));
  });
  return tableOf(
    {
      name: 'unitRoots',
      title: 'Which series are modelled as changes',
      caption:
        'The augmented Dickey-Fuller statistic of the median store. A series wanders unless it is below the critical value; one near it follows the others of its variable.',
    },
    {
      variable: 'Variable',
      category: 'Category',
      statistic: ['Statistic', 'number'],
      critical: ['5% critical value', 'number'],
      differenced: 'As changes',
    },
    rows.filter(({ statistic }) => !Number.isNaN(statistic)),
  );
}
