// The lagged networks.
import { intervalHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import { concordance } from '../estimate/concordance';
import type { NetworkResults } from '../estimate/results';
import { type CategoryPair, countLinks, edgesOf, keyOf, type LaggedLink } from '../model/links';
import { selectsEffects } from '../model/method';
import { readingOrder, SALES, type StorePanel } from '../model/panel';
import type { NetworkModel } from '../model/sample';
import { ALL_STORES, namesOf, PAIR_HEADINGS } from './words';

/** Each has a response with bands, and all go to the panel. */
const MOST_STORE_LINKS = 5000;

/** Whether each store's own network can be picked. */
export function storesShown({ panel, pool, method }: NetworkModel, links: readonly LaggedLink[]): boolean {
  const count = links.reduce((total, link) => total + link.stores.length, 0);
  return panel.stores.length > 1 && !pool && selectsEffects(method.estimator) && count <= MOST_STORE_LINKS;
}

/** Of the link at this place: in most stores, or in one. NaN where nothing was resampled. */
export function stabilityOf({ selections, fits }: NetworkResults, link: number, store?: number): number {
  if (!selections) return NaN;
  return (
    (store === undefined ? selections.inMost[link] : selections.inEach[link * fits.length + store]) /
    selections.resamples
  );
}

/**
 * The VAR holds the target's recent sales equal, and they contain any effect within the period. So such an effect shows as
 * a lagged link too, even where nothing happens later. The same-period regression tells the two apart.
 */
export function echoTest({ samePeriod }: NetworkResults): (link: LaggedLink) => boolean {
  const paths = new Map(samePeriod?.paths.map(({ link, path }) => [keyOf(link), path]));
  return (link) => {
    const later = paths.get(keyOf(link))?.at(link.lag);
    return later !== undefined && !(later.lower * link.estimate > 0 && later.upper * link.estimate > 0);
  };
}

export function linkTables(results: NetworkResults): Table[] {
  const { model, links } = results;
  const { panel } = model;
  const isEcho = echoTest(results);
  const rows = links.map((link, i) => ({
    ...link,
    ...namesOf(panel, link),
    stores: link.stores.length,
    stability: stabilityOf(results, i),
    echo: isEcho(link),
    lowest: Math.min(...link.effects),
    highest: Math.max(...link.effects),
  }));
  const edges = edgesOf(rows);
  const inStores = (storesShown(model, links) ? links : []).flatMap((link, i) =>
    link.stores.map((store, place) => ({
      ...namesOf(panel, link),
      store: panel.stores[store].name,
      estimate: link.effects[place],
      lower: null,
      upper: null,
      stability: stabilityOf(results, i, store),
    })),
  );
  const stability = ['Stability', 'percent'] as const;
  const headings = {
    ...PAIR_HEADINGS,
    stores: ['Stores', 'integer'],
    ...intervalHeadings('Effect'),
    lag: ['Lag', 'integer'],
    stability,
    pValue: ['p', 'number'],
  } as const;
  const scale = panel.variables[SALES].logged
    ? 'For price and sales, it is the % change in sales that follows a 1% rise.'
    : 'It is the change in sales that follows a rise of 1.';
  return [
    tableOf(
      {
        name: 'edges',
        title: `Links to later ${panel.unit}s`,
        caption: `An effect is taken at its strongest lag, over all stores, without shrinkage and with the target’s recent sales held equal. ${scale} Stability is how often most stores have it when the ${panel.unit}s are resampled. An echo repeats a link within the ${panel.unit}, and shows no later effect of its own.`,
      },
      { ...headings, echo: 'May be an echo' },
      edges,
    ),
    tableOf(
      {
        name: 'links',
        title: 'Links found in any store',
        caption:
          'Those that are not edges may well be chance. Only those of most stores are tested; the others’ effects are shrunken, and averaged over the stores that have them. Strength is the effect in standard deviations.',
        bulky: true,
      },
      {
        ...headings,
        edge: 'Edge',
        lowest: ['Lowest store', 'number'],
        highest: ['Highest store', 'number'],
        strength: ['Strength', 'number'],
      },
      rows,
    ),
    tableOf(
      { name: 'storeLinks', title: 'The edges, and each store’s own links', bulky: true },
      { store: 'Store', ...PAIR_HEADINGS, ...intervalHeadings('Effect'), stability },
      [...edges.map((edge) => ({ ...edge, store: ALL_STORES })), ...inStores],
    ),
  ];
}

/** The table of each category's links out and in, in the network of each variable. */
export function countsOf(
  panel: StorePanel,
  name: string,
  when: string,
  variables: readonly number[],
  edges: readonly CategoryPair[],
): Table {
  const rows = variables.flatMap((variable) => {
    const network = edges.filter((edge) => edge.variable === variable);
    const [influence, responsiveness] = [countLinks(network, 'from', panel), countLinks(network, 'to', panel)];
    return panel.categories.map((category, i) => ({
      variable: panel.variables[variable].name,
      category,
      influence: influence[i],
      responsiveness: responsiveness[i],
    }));
  });
  return tableOf(
    {
      name,
      title: `Influence and responsiveness ${when}`,
      caption: 'Influence counts the edges that leave a category, and responsiveness those that reach it.',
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

/** It has no row where there is nothing to compare: one model for all stores, or no links in any. */
export function concordanceTable({ model: { panel }, fits, links }: NetworkResults): Table {
  const rows = (fits.length > 1 ? readingOrder(panel) : []).flatMap((variable) => {
    const networks = panel.stores.map((_, store) =>
      links.filter((link) => link.variable === variable && link.stores.includes(store)),
    );
    return (['from', 'to'] as const).map((end) => ({
      variable: panel.variables[variable].name,
      measure: end === 'from' ? 'influence' : 'responsiveness',
      ...concordance(networks.map((network) => countLinks(network, end, panel))),
    }));
  });
  return tableOf(
    {
      name: 'concordance',
      title: 'Whether the stores rank the categories alike',
      caption:
        'Kendall’s W runs from 0 (no agreement) to 1. Its p takes the stores for independent, so it is too small where they move together.',
    },
    { variable: 'Through', measure: 'Ranked by', w: ['Kendall’s W', 'number'], pValue: ['p', 'number'] },
    rows.filter(({ w }) => !Number.isNaN(w)),
  );
}
