// Made-up reports that use every type of figure.
import type { Figure } from '../../src/report/figures';
import type { ToPanel } from '../../src/report/messages';
import type { Report } from '../../src/report/report';
import { type Cell, type Heading, type Table, tableOf } from '../../src/report/table';

export interface Sample {
  main: Figure;
  tables: Table[];
}

export const range = (count: number) => [...Array(count).keys()];
/** Irregular but repeatable, between −1 and 1. */
const wobble = (i: number) => Math.sin(i * i * 12.9898 + i);

export const SHORT_NAMES = ['Beer', 'Bottled juice', 'Cereal', 'Cheese', 'Cookies', 'Soft drinks'];
export const LONG_NAMES = range(60).map(
  (i) =>
    `${['Sunny Grove', 'Orchard Select', 'Store Brand'][i % 3]} Premium ${['Orange', 'Grapefruit', 'Apple', 'Berry'][i % 4]} Juice Not From Concentrate ${12 + i} oz`,
);

export function result(report: Partial<Report>, title = 'Drinks and snacks'): ToPanel {
  const data = [{ file: 'sales.csv', sha256: '0123abcd'.repeat(8), bytes: 48213 }];
  return {
    type: 'result',
    about: {
      formatVersion: 1,
      productVersion: '1.2.3',
      model: 'network',
      title,
      seed: 20240,
      spec: 'network {\n  lags = 2\n}',
      data,
    },
    report: { findings: [], warnings: [], checks: [], summary: {}, tables: [], sections: [], ...report },
  };
}

const ESTIMATE = {
  value: ['Effect', 'number'],
  lower: ['Lower 90%', 'number'],
  upper: ['Upper 90%', 'number'],
} as const;
export const INTERVAL = { value: 'value', lower: 'lower', upper: 'upper' };
export const around = (value: number, reach: number) => ({ value, lower: value - reach, upper: value + reach });

/** A table with an estimate and its interval after the columns named. */
export function estimates(name: string, headings: Record<string, Heading>, rows: Record<string, Cell>[]): Table {
  return tableOf<string>({ name, title: `The ${name}` }, { ...headings, ...ESTIMATE }, rows);
}

export function network(names: string[]): Sample {
  const links = ['price', 'promotion'].flatMap((kind, k) =>
    names.slice(0, -1).flatMap((from, i) =>
      range(2 - k).map((j) => ({
        kind,
        from,
        to: names[(i + 1 + j * (1 + (i % 5)) + k) % (names.length - 1)],
        stability: (1 + ((i + 2 * j) % 4)) / 4,
        ...around(Number((0.5 * wobble(1 + i + 7 * j + k)).toFixed(2)), 0.1),
      })),
    ),
  );
  const responses = links.flatMap((link) =>
    range(9).map((week) => ({ ...link, week, ...around(link.value * 0.6 ** week, 0.1 * 0.8 ** week) })),
  );
  const ends = { kind: 'Kind', from: 'From', to: 'To' };
  return {
    tables: [
      estimates('links', { ...ends, stability: ['Stability', 'percent'] }, links),
      estimates('responses', { ...ends, week: ['Weeks after', 'integer'] }, responses),
    ],
    main: {
      type: 'network',
      title: 'Which categories move each other’s sales',
      caption: 'An arrow runs from the category that acts to the one whose sales respond.',
      table: 'links',
      nodes: names,
      from: 'from',
      to: 'to',
      ...INTERVAL,
      positive: 'Raises sales',
      negative: 'Lowers sales',
      pickers: [{ column: 'kind', label: 'Effect of', options: ['price', 'promotion', 'sales'] }],
      threshold: { column: 'stability', label: 'Least stability', min: 0, max: 1, step: 0.25, initial: 0 },
      empty: 'No links were found.',
      detail: {
        match: ['kind', 'from', 'to'],
        figure: {
          type: 'lines',
          title: 'Response over time',
          table: 'responses',
          x: 'week',
          axis: 'Change in sales',
          layers: [{ y: 'value', ...INTERVAL }],
        },
      },
    },
  };
}

const week = (i: number) => new Date(Date.UTC(2024, 0, 1 + 7 * i)).toISOString().slice(0, 10);

/** One figure of each type and variety, about `names`. */
export function gallery(names: string[]): Record<string, Sample> {
  const weekly = estimates(
    'weeks',
    {
      product: 'Product',
      week: 'Week',
      age: ['Weeks since launch', 'integer'],
      actual: ['Actual', 'number'],
      part: ['Part', 'number'],
    },
    names.flatMap((product, p) =>
      range(52).map((i) => {
        const level = 4000 + 1500 * p + 900 * Math.sin(i / 6 + p);
        const part = 300 * (Math.sin(i / 9 + p) + 0.7);
        return {
          product,
          week: week(i),
          age: i,
          part,
          actual: i === 20 ? null : level + 500 * wobble(i),
          ...around(level, 450),
        };
      }),
    ),
  );
  const products = estimates(
    'products',
    { product: 'Product', share: ['Share', 'percent'], total: 'Total', maker: 'Maker', to: 'To' },
    names.map((product, i) => {
      const total = i === 0 || i === names.length - 1;
      const value = total ? 9000 - 30 * i : 2500 * wobble(i);
      return {
        product,
        total,
        maker: i % 2 ? 'Ours' : 'Rivals',
        to: 'New product',
        share: 0.2 + 0.15 * wobble(i + 3),
        ...around(value, 600),
      };
    }),
  );
  const parts = estimates(
    'parts',
    { product: 'Product', source: 'Source' },
    names.flatMap((product, i) =>
      ['Switching', 'Stockpiling', 'New demand'].map((source, j) => ({
        product,
        source,
        ...around(30 + 28 * wobble(3 * i + j), 6),
      })),
    ),
  );
  const pairs = estimates(
    'pairs',
    { of: 'Sales of', by: 'Price of' },
    names.flatMap((of, i) =>
      names.map((by, j) => ({ of, by, ...around(i === j ? -2.5 + wobble(i) : 0.3 + 0.35 * wobble(i + 7 * j), 0.1) })),
    ),
  );
  const policy = tableOf(
    { name: 'policy', title: 'Policy' },
    { age: ['Age in quarters', 'integer'], belief: ['Believed quality', 'number'], action: 'Action' },
    range(30 * 41).map((i) => {
      const [age, belief] = [i % 30, Math.floor(i / 30) / 10 - 2];
      return { age, belief, action: belief < -0.2 - 4 / (age + 3) ? 'Exit' : belief > age / 15 ? 'Advertise' : 'Stay' };
    }),
  );
  const sample = (table: Table, figure: object): Sample => ({
    tables: [table],
    main: {
      title: `A figure of the ${table.name}`,
      caption: 'How to read it.',
      table: table.name,
      ...figure,
    } as Figure,
  });
  const overTime = { type: 'lines', x: 'week', axis: 'Units a week' };
  const band = { y: 'value', ...INTERVAL };
  const byProduct = { label: 'product', ...INTERVAL };
  return {
    band: sample(weekly, {
      ...overTime,
      layers: [band, { y: 'actual', style: 'points' }],
      pickers: [{ column: 'product', label: 'Product' }],
      marks: [
        { axis: 'x', at: week(30), label: 'Launch' },
        { axis: 'y', at: 5000, label: 'Target' },
      ],
    }),
    series: sample(weekly, {
      ...overTime,
      x: 'age',
      series: 'product',
      layers: [band, { y: 'actual', style: 'dashed' }],
    }),
    areas: sample(weekly, { ...overTime, series: 'product', stacked: true, layers: [{ y: 'part', style: 'area' }] }),
    intervals: sample(products, { type: 'intervals', ...byProduct, series: 'maker', reference: 0 }),
    bars: sample(parts, { type: 'bars', ...byProduct, series: 'source' }),
    stack: sample(parts, { type: 'bars', ...byProduct, series: 'source', stacked: true }),
    waterfall: sample(products, { type: 'waterfall', ...byProduct, total: 'total' }),
    scatter: sample(products, {
      type: 'scatter',
      x: 'share',
      y: 'value',
      label: 'product',
      series: 'maker',
      marks: [{ axis: 'x', at: 0.2, label: 'Average' }],
    }),
    heatmap: sample(pairs, { type: 'heatmap', x: 'by', y: 'of', ...INTERVAL }),
    regions: sample(policy, { type: 'heatmap', x: 'age', y: 'belief', value: 'action' }),
    sources: sample(products, { type: 'flows', from: 'product', to: 'to', ...INTERVAL }),
    flows: sample(parts, { type: 'flows', from: 'source', to: 'product', ...INTERVAL }),
    network: network(names),
  };
}
