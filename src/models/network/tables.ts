import { median } from '../../numerics/statistics';
import { type Table, tableOf } from '../../report/table';
import type { VarFit } from './estimate';
import { countEdges, effectsOf, type Link, readingOrder } from './links';
import { type Panel, SALES, type Store } from './panel';

const LINK_HEADINGS = {
  variable: 'Through',
  from: 'From',
  to: 'To sales of',
  stores: ['Stores', 'integer'],
  estimate: ['Effect', 'number'],
} as const;

function linkRow({ variables, categories }: Panel, link: Link): Record<keyof typeof LINK_HEADINGS, string | number> {
  return {
    variable: variables[link.variable].name,
    from: categories[link.from],
    to: categories[link.to],
    stores: link.effects.length,
    estimate: link.estimate,
  };
}

export function edgesTable(panel: Panel, edges: readonly Link[]): Table {
  const scale = panel.variables[SALES].logged
    ? 'For price and sales, it is the % change in sales that follows a 1% rise.'
    : 'It is the change in sales that follows a rise of 1.';
  return tableOf(
    {
      name: 'edges',
      title: 'Links found in most stores',
      caption: `An effect is taken at its strongest lag, and averaged over the stores that have it. ${scale}`,
    },
    LINK_HEADINGS,
    edges.map((edge) => linkRow(panel, edge)),
  );
}

export function linksTable(panel: Panel, links: readonly Link[]): Table {
  return tableOf(
    {
      name: 'links',
      title: 'Links found in any store',
      caption: 'Those of only a few stores are mostly chance. Strength is the effect in standard deviations.',
      bulky: true,
    },
    {
      ...LINK_HEADINGS,
      lag: ['Lag', 'integer'],
      lowest: ['Lowest store', 'number'],
      highest: ['Highest store', 'number'],
      strength: ['Strength', 'number'],
    },
    links.map((link) => ({
      ...linkRow(panel, link),
      lag: link.lag,
      lowest: Math.min(...link.effects),
      highest: Math.max(...link.effects),
      strength: link.strength,
    })),
  );
}

export function categoriesTable(panel: Panel, edges: readonly Link[]): Table {
  const rows = readingOrder(panel).flatMap((variable) => {
    const network = edges.filter((edge) => edge.variable === variable);
    const influence = countEdges(network, 'from', panel);
    const responsiveness = countEdges(network, 'to', panel);
    return panel.categories.map((category, i) => ({
      variable: panel.variables[variable].name,
      category,
      influence: influence[i],
      responsiveness: responsiveness[i],
    }));
  });
  return tableOf(
    {
      name: 'categories',
      title: 'Influence and responsiveness',
      caption: 'Influence counts the links that leave a category, and responsiveness those that reach it.',
    },
    {
      variable: 'Through',
      category: 'Category',
      influence: ['Influence', 'integer'],
      responsiveness: ['Responsiveness', 'integer'],
    },
    rows,
  );
}

export function coefficientsTable({ stores, categories, variables }: Panel, fits: readonly VarFit[]): Table {
  const rows = stores.flatMap((store, i) =>
    effectsOf(store, fits[i]).flatMap(({ from, to, byLag }) =>
      Array.from(byLag, (estimate, lag) => ({
        store: store.name,
        lag: lag + 1,
        from: categories[from.category],
        fromVariable: variables[from.variable].name,
        to: categories[to.category],
        toVariable: variables[to.variable].name,
        estimate,
      })).filter(({ estimate }) => estimate !== 0),
    ),
  );
  return tableOf(
    {
      name: 'coefficients',
      title: 'Each store’s coefficients',
      caption: 'Those that are not zero, on the scale of the transformed series.',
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
export function salesExplained({ series }: Store, fit: VarFit): number {
  return median(fit.explained.filter((_, k) => series[k].variable === SALES));
}

export function storesTable({ stores }: Panel, fits: readonly VarFit[]): Table {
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
    fits.map((fit, i) => ({
      store: stores[i].name,
      periods: fit.rows,
      series: fit.size,
      lags: fit.lags,
      explained: salesExplained(stores[i], fit),
      effectPenalty: fit.penalties.effects,
      errorPenalty: fit.penalties.errors,
      converged: fit.converged,
    })),
  );
}
