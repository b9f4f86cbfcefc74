// The forecast of the coming periods.
import { counted } from '../../../../common/words';
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import { sum } from '../../../../numerics/statistics';
import type { Figure } from '../../../../report/figures';
import { formatInterval, formatPercent } from '../../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../../report/intervals';
import type { Part } from '../../../../report/parts';
import { tableOf } from '../../../../report/table';
import type { Promotions } from '../../decide/promotions';
import { capitalised } from '../words';
import { dealCells, dealHeadings, itemNames, periodName, type NamedProblem } from './names';

const ALL = 'all categories';

type Place = Record<'category' | 'period', string>;

export const planInBrief = (problem: NamedProblem): string =>
  problem.records.planned > 0 ? 'the plan in the data' : planName(problem, 0);

/** Where the current plan for so many periods comes from. */
export function planName(problem: NamedProblem, periods: number): string {
  const { planned, past, items, year } = problem.records;
  const before = past < year ? 'a repeat of the past deals' : 'last year’s deals';
  if (planned === 0) return before;
  const unplanned = [...items.keys()].filter((item) => !items[item].planned.some(Boolean));
  const isPatchy = items.some((item) => item.planned.some(Boolean) && !item.planned.every(Boolean));
  const gaps = [
    ...(unplanned.length > 0 ? [`for ${itemNames(problem, unplanned)}`] : []),
    ...(isPatchy ? ['in stores without one'] : []),
    ...(planned < periods ? [`after ${periodName(problem, past + planned - 1)}`] : []),
  ];
  return `the plan in the data${gaps.length > 0 ? ` (with ${before} ${gaps.join(' and ')})` : ''}`;
}

export function outlookPart(problem: NamedProblem, { outlook, baselines, plan }: Promotions): Part {
  const { assortment, records, outlook: periods } = problem;
  const { past, year, labels } = records;
  const { unit } = assortment;
  const names = [...assortment.categories.map(({ name }) => name), ALL];
  const sold = baselines.map(({ sales }) => sales);
  sold.push(sold[0].map((_, t) => sum(baselines.map(({ sales }) => sales[t]))));
  const yearBefore = Array.from({ length: periods }, (_, t) =>
    records.periods.indexOf(records.periods[past + t] - year),
  );
  const lastYear = (item: number, t: number): number => sold[item][yearBefore[t]] || NaN;
  const lastTotal = (item: number): number => sum(yearBefore.map((_, t) => lastYear(item, t)));
  const order = [names.length - 1, ...assortment.categories.keys()];
  const coming = (item: number): (Place & Interval & { lastYear: number })[] =>
    outlook.byPeriod[item].map((interval, t) => ({
      category: names[item],
      period: labels[past + t],
      ...interval,
      lastYear: lastYear(item, t),
    }));
  const shown = Math.min(past, Math.max(year, periods));
  const recent = (item: number): (Place & { sales: number })[] =>
    Array.from(sold[item].subarray(past - shown), (sales, t) => ({
      category: names[item],
      period: labels[past - shown + t],
      sales: sales || NaN,
    }));

  const total = outlook.totals[names.length - 1];
  const growth = total.estimate / lastTotal(names.length - 1) - 1;
  const against = `${formatPercent(Math.abs(growth))} ${growth < 0 ? 'less' : 'more'} than a year before`;
  const text = `Under ${planName(problem, periods)}, the next ${counted(periods, unit)} should sell ${formatInterval(total)}${Number.isNaN(growth) ? '' : `, ${against}`}.`;
  const caption = `Over all stores, under ${planName(problem, periods)}.`;
  const headings = { category: 'Category', period: capitalised(unit), ...intervalHeadings('Forecast') };
  const picture: Figure = {
    type: 'lines',
    title: `Sales in the next ${counted(periods, unit)}`,
    caption,
    table: 'outlookPaths',
    pickers: [{ column: 'category', label: 'Category' }],
    x: 'period',
    axis: 'Sales',
    layers: [{ y: 'sales' }, { y: 'estimate', ...BOUNDS }],
  };
  return {
    headline: [{ label: `Sales in the next ${counted(periods, unit)}`, ...total, format: 'number' }],
    findings: [
      Number.isNaN(growth)
        ? `The forecast assumes ${planInBrief(problem)}.`
        : `Under ${planInBrief(problem)}, expect to sell ${against}.`,
    ],
    tables: [
      tableOf(
        { name: 'outlook', title: 'The forecast', caption },
        { ...headings, lastYear: ['A year before', 'number'] },
        [...assortment.categories.keys()].flatMap(coming),
      ),
      tableOf(
        { name: 'outlookTotals', title: `The forecast over all ${counted(periods, unit)}`, caption },
        { category: 'Category', ...intervalHeadings('Forecast'), lastYear: ['A year before', 'number'] },
        order.map((item) => ({ category: names[item], ...outlook.totals[item], lastYear: lastTotal(item) })),
      ),
      tableOf(
        { name: 'outlookPaths', title: 'Recent sales and the forecast', caption, bulky: true },
        { ...headings, sales: ['Sales', 'number'] },
        order.flatMap((item) => [
          ...recent(item).map((row) => ({ ...row, estimate: NaN, lower: NaN, upper: NaN })),
          ...coming(item).map((row) => ({ ...row, sales: NaN })),
        ]),
      ),
      tableOf(
        { name: 'plannedDeals', title: 'The deals that the forecast assumes' },
        { ...dealHeadings(problem), stores: ['Stores', 'integer'] },
        plan
          .toSorted((a, b) => a.start - b.start)
          .map((deal) => ({ ...dealCells(problem, deal), stores: deal.stores.length })),
      ),
    ],
    main: picture,
    sections: [
      {
        title: 'Outlook',
        items: [
          { type: 'text', text },
          picture,
          ...['outlookTotals', ...(plan.length > 0 ? ['plannedDeals'] : [])].map((table) => ({
            type: 'table' as const,
            table,
          })),
        ],
      },
    ],
  };
}
