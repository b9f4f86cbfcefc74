// The figures of effects in later periods.
import type { Figure, FigureOf, Picker } from '../../../report/figures';
import { BOUNDS } from '../../../report/intervals';
import { pairsOf } from '../estimate/bootstrap/curves';
import type { NetworkResults } from '../estimate/results';
import { type CategoryPair, edgesOf } from '../model/links';
import { readingOrder, SALES, type StorePanel } from '../model/panel';
import { storesShown } from './link-tables';
import { ALL_STORES } from './words';

/** It opens on the first variable that has an edge. */
export function throughPicker(
  panel: StorePanel,
  variables: readonly number[],
  edges: readonly CategoryPair[],
): Picker[] {
  const opening = variables.find((variable) => edges.some((edge) => edge.variable === variable)) ?? variables[0];
  const nameOf = (variable: number): string => panel.variables[variable].name;
  return variables.length > 1
    ? [{ column: 'variable', label: 'Through', options: variables.map(nameOf), initial: nameOf(opening) }]
    : [];
}

export function through({ model: { panel }, links }: NetworkResults): Picker[] {
  return throughPicker(panel, readingOrder(panel), edgesOf(links));
}

function response({ model: { panel } }: NetworkResults, table: string, pickers: readonly Picker[]): FigureOf<'lines'> {
  const options = panel.variables[SALES].logged ? ['level', 'change'] : ['response', 'cumulative'];
  return {
    type: 'lines',
    title: 'How sales respond to a shock',
    caption: `After an unexpected rise of one standard deviation, with all that usually comes with it.${panel.variables[SALES].logged ? ' Percentages are differences of logs.' : ''}`,
    table,
    pickers: [...pickers, { column: 'measure', label: 'Show', options }],
    x: 'horizon',
    axis: 'Response of sales',
    layers: [{ y: 'estimate', ...BOUNDS }],
    empty: 'This series is left out of the model.',
  };
}

export function laggedNetwork(results: NetworkResults): Figure {
  const { model, links, selections } = results;
  const { categories, stores, unit } = model.panel;
  const byStore = storesShown(model, links);
  const store: Picker = { column: 'store', label: 'Store', options: [ALL_STORES, ...stores.map(({ name }) => name)] };
  return {
    type: 'network',
    title: `Which categories move which in later ${unit}s`,
    caption: `An arrow leads to the category whose sales change. A wider arrow is a larger effect.${byStore ? ' A single store’s links are untested, and many are chance.' : ''}`,
    table: 'storeLinks',
    pickers: [...through(results), ...(byStore ? [store] : [])],
    ...(selections && {
      threshold: { column: 'stability', label: 'Stability at least', min: 0, max: 1, step: 0.05, initial: 0 },
    }),
    nodes: [...categories],
    from: 'from',
    to: 'to',
    value: 'estimate',
    ...BOUNDS,
    positive: 'A rise is followed by higher sales',
    negative: 'A rise is followed by lower sales',
    empty: 'No links of this kind were found.',
    detail: { match: ['store', 'variable', 'from', 'to'], figure: response(results, 'linkResponses', []) },
  };
}

/** With more pairs than this, the panel gets only the links' responses. */
const MOST_PAIRS = 2000;

export function responseFigures(results: NetworkResults): Figure[] {
  const pickers = through(results);
  const edge = results.links.find(
    (link) =>
      link.edge && pickers.every(({ initial }) => initial === results.model.panel.variables[link.variable].name),
  );
  const ends = (['from', 'to'] as const).map((column) => ({
    column,
    label: column === 'from' ? 'Shock to' : 'Sales of',
    initial: results.model.panel.categories[edge?.[column] ?? 0],
  }));
  return [
    ...(pairsOf(results.model.panel).length <= MOST_PAIRS
      ? [response(results, 'responses', [...pickers, ...ends])]
      : []),
    {
      type: 'heatmap',
      title: 'What a shock does to each category’s sales in all',
      caption: 'The sum of the responses of the fitted model, which shrinks them towards zero.',
      table: 'effects',
      pickers,
      x: 'to',
      y: 'from',
      value: 'estimate',
    },
  ];
}

export function influenceFigure(table: string, pickers: Picker[]): Figure {
  return {
    type: 'scatter',
    title: 'Influence against responsiveness',
    caption: 'Categories to the right move many others. Those at the top are moved by many.',
    table,
    pickers,
    x: 'influence',
    y: 'responsiveness',
    label: 'category',
  };
}

export function agreementFigure(results: NetworkResults): Figure {
  return {
    type: 'heatmap',
    title: 'How many stores show each link',
    table: 'links',
    pickers: through(results),
    x: 'to',
    y: 'from',
    value: 'stores',
    empty: 'No store shows a link of this kind.',
  };
}

export function forecastFigures({ model: { panel } }: NetworkResults): Figure[] {
  return [
    {
      type: 'lines',
      title: 'Forecasts against actual sales',
      caption: `Each is made a ${panel.unit} ahead, without knowing that ${panel.unit}’s prices or promotions.`,
      table: 'forecasts',
      pickers: [{ column: 'category', label: 'Category' }],
      x: 'period',
      axis: 'Sales',
      layers: [{ y: 'actual' }, { y: 'forecast', style: 'dashed' }],
    },
    { type: 'bars', title: 'Each method’s forecast error', table: 'forecastErrors', label: 'method', value: 'error' },
  ];
}
