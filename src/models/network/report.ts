import type { Figure, Picker } from '../../report/figures';
import type { Item, Report } from '../../report/report';
import { checksOf } from './checks';
import type { VarFit } from './estimate';
import { findingsOf } from './findings';
import { edgesOf, linksOf, readingOrder } from './links';
import type { Panel } from './panel';
import { categoriesTable, coefficientsTable, edgesTable, linksTable, storesTable } from './tables';

const table = (name: string): Item => ({ type: 'table', table: name });

export function reportOf(panel: Panel, fits: readonly VarFit[]): Report {
  const { categories, stores, variables, unit } = panel;
  const links = linksOf(panel, fits);
  const edges = edgesOf(links, panel);

  const order = readingOrder(panel);
  const opening = order.find((variable) => edges.some((edge) => edge.variable === variable)) ?? order[0];
  const through: Picker = {
    column: 'variable',
    label: 'Through',
    options: order.map((variable) => variables[variable].name),
    initial: variables[opening].name,
  };
  const pickers = order.length > 1 ? [through] : [];
  const network: Figure = {
    type: 'network',
    title: 'Which categories move which',
    caption: `An arrow leads to the category whose sales change in later ${unit}s. A wider arrow is a larger effect.`,
    table: 'edges',
    pickers,
    nodes: [...categories],
    from: 'from',
    to: 'to',
    value: 'estimate',
    positive: 'A rise is followed by higher sales',
    negative: 'A rise is followed by lower sales',
    empty: `No links of this kind were found${stores.length > 1 ? ' in most stores' : ''}.`,
  };
  const counts = (value: string, title: string): Figure => ({
    type: 'bars',
    title,
    table: 'categories',
    pickers,
    label: 'category',
    value,
  });
  const agreement: Figure = {
    type: 'heatmap',
    title: 'How many stores show each link',
    table: 'links',
    pickers,
    x: 'to',
    y: 'from',
    value: 'stores',
    empty: 'No store shows a link of this kind.',
  };
  const influence = [
    counts('influence', 'How many other categories each one moves'),
    counts('responsiveness', 'How many other categories move each one'),
    table('categories'),
  ];

  return {
    findings: findingsOf(panel, edges, links),
    ...checksOf(panel, fits, edges),
    summary: {
      stores: stores.length,
      categories: categories.length,
      edges: edges.length,
      converged: fits.every((fit) => fit.converged),
    },
    tables: [
      edgesTable(panel, edges),
      categoriesTable(panel, edges),
      linksTable(panel, links),
      storesTable(panel, fits),
      coefficientsTable(panel, fits),
    ],
    main: network,
    sections: [
      ...(edges.length > 0
        ? [
            { title: 'Links', items: [table('edges')] },
            { title: 'Influence', items: influence },
          ]
        : []),
      { title: 'Stores', items: [...(stores.length > 1 ? [agreement, table('links')] : []), table('stores')] },
      { title: 'Coefficients', items: [table('coefficients')] },
    ],
  };
}
