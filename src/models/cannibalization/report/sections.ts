// The pictures, and the tabs that hold them.
import { counted } from '../../../common/words';
import type { Figure, Mark } from '../../../report/figures';
import { BOUNDS } from '../../../report/intervals';
import type { Item, Section } from '../../../report/report';
import { rowCount } from '../../../report/table';
import type { MarketResults, SideResults } from '../estimate/results';
import { type LaunchMarket, windowName } from '../model/market';
import { latelyText, sourcesText } from './findings';

export const ESTIMATE = { value: 'estimate', ...BOUNDS } as const;

const table = (name: string): Item => ({ type: 'table', table: name });

export const launchMarks = ({ periods, launch }: LaunchMarket): Mark[] => [
  { axis: 'x', at: periods[launch], label: 'Launch' },
];

export function mainFigure(market: LaunchMarket): Figure {
  return {
    type: 'waterfall',
    title: 'From the launch’s sales to net and new demand',
    caption: `Averaged over ${windowName(market)}. Net demand is what your brand gains, and new demand what the whole market gains.`,
    table: 'waterfall',
    label: 'step',
    total: 'total',
    ...ESTIMATE,
  };
}

function sourceItems(results: MarketResults): Item[] {
  const { market, settled } = results;
  const { periods, launch, window, skipped, unit } = market;
  const mark = (period: number, label: string): Mark => ({ axis: 'x', at: periods[launch + period], label });
  const marks = [
    ...(skipped > 0 ? [mark(skipped, 'Start of window')] : []),
    ...(launch + window < periods.length ? [mark(window - 1, 'End of window')] : []),
  ];
  const overTime = { type: 'lines', table: 'sourcesByPeriod', x: 'period', axis: `Units a ${unit}`, marks } as const;
  return [
    { type: 'text', text: sourcesText(results) },
    {
      type: 'flows',
      title: 'Where the launch’s sales come from',
      caption: 'A negative flow is a gain. Where an interval spans zero, the flow may be nothing.',
      table: 'flows',
      from: 'from',
      to: 'to',
      ...ESTIMATE,
    },
    table('sources'),
    {
      ...overTime,
      title: 'The sources over time',
      where: { part: true },
      series: 'label',
      stacked: true,
      layers: [{ y: 'estimate', style: 'area' }],
    },
    {
      ...overTime,
      title: 'One source, with its uncertainty',
      pickers: [{ column: 'label', label: 'Source', initial: 'Net demand' }],
      layers: [{ y: 'estimate', ...BOUNDS, style: 'line' }],
    },
    { type: 'text', text: latelyText(results) },
    table(settled ? 'settled' : 'latest'),
  ];
}

function productItems({ market }: MarketResults): Item[] {
  return [
    {
      type: 'lines',
      title: 'Sales, and what they would have been without the launch',
      caption: 'The gap between the two is the launch’s effect. The band is a 90% interval.',
      table: 'withoutLaunch',
      pickers: [{ column: 'product', label: 'Product' }],
      x: 'period',
      axis: `Units a ${market.unit}`,
      layers: [
        { y: 'actual', style: 'line' },
        { y: 'estimate', ...BOUNDS, style: 'dashed' },
      ],
      marks: launchMarks(market),
    },
    {
      type: 'intervals',
      title: `Each product’s change, in units a ${market.unit}`,
      table: 'products',
      label: 'product',
      reference: 0,
      ...ESTIMATE,
    },
    table('products'),
    table('settling'),
  ];
}

function instrumentItems({ recoup }: SideResults): Item[] {
  const pickers = [
    { column: 'instrument', label: 'Instrument' },
    { column: 'horizon', label: 'Horizon' },
  ];
  return [
    {
      type: 'heatmap',
      title: 'How sales respond to each product’s instruments',
      caption:
        'The % change in sales for 1% more of an instrument. A blank cell is an effect that the model leaves out.',
      table: 'elasticities',
      pickers,
      x: 'from',
      y: 'to',
      ...ESTIMATE,
    },
    rowCount(recoup) > 0
      ? table('recoup')
      : { type: 'text', text: 'No product with instruments has a clear loss to win back.' },
  ];
}

export function sectionsOf(analysis: MarketResults, side: SideResults, fitFigures: readonly Figure[]): Section[] {
  const { market, placebo } = analysis;
  const placebos: Figure = {
    type: 'intervals',
    title: 'What pretended launches at earlier dates find',
    caption: `The share of their sales that products lose in the ${counted(placebo.length, market.unit)} from each date. Placebos should lie around zero. Where they lie further off than their intervals allow, the excess is added to the intervals in the other tabs.`,
    table: 'placebos',
    label: 'launch',
    series: 'products',
    reference: 0,
    ...ESTIMATE,
  };
  const correlations: Figure = {
    type: 'heatmap',
    title: 'Which products’ surprises move together',
    table: 'correlations',
    x: 'other',
    y: 'product',
    ...ESTIMATE,
  };
  return [
    { title: 'Sources', items: sourceItems(analysis) },
    { title: 'Products', items: productItems(analysis) },
    { title: 'Placebos', items: [placebos] },
    ...(market.instruments.length > 0 ? [{ title: 'Instruments', items: instrumentItems(side) }] : []),
    { title: 'Fit', items: [...fitFigures, table('benchmarks'), correlations] },
  ];
}
