// The best calendar, against the current plan.
import { counted, listed } from '../../../../common/words';
import type { Figure } from '../../../../report/figures';
import { formatNumber } from '../../../../report/format';
import { intervalHeadings } from '../../../../report/intervals';
import type { Part } from '../../../../report/parts';
import { type Cell, type Heading, tableOf } from '../../../../report/table';
import type { Calendar } from '../../decide/calendar/calendar';
import type { PromotionsProblem } from '../../model/problem';
import { boundsOf, less } from '../../model/shelf/uncertain';
import { capitalised, change } from '../words';
import { figureCells, figureHeadings } from './deal-columns';
import { dealCells, dealHeadings, itemNames, type NamedDeal, NO_SUPPORT, supportName } from './names';
import { planName } from './outlook';

const [BEST, CURRENT] = ['Best calendar', 'Current plan'];

function findingOf(problem: PromotionsProblem, { bounds, best, current, broken, kept, deals }: Calendar): string {
  const { assortment, terms } = problem;
  const [horizon, plan] = [`the next ${counted(bounds.periods, assortment.unit)}`, planName(problem, bounds.periods)];
  if (kept) return `For ${horizon}, no calendar within the bounds was found to beat ${plan}, so keep to that.`;
  const gain = boundsOf(less(best.profit, current.profit));
  const units = boundsOf(less(best.units, current.units));
  const isFree =
    deals.some((deal) => supportName(problem, deal) !== NO_SUPPORT) &&
    !terms.supportCosts.some(Boolean) &&
    terms.fixedCost === 0;
  const opening = `${isFree ? 'If promotions cost nothing to run, the' : 'The'} best calendar for ${horizon} has ${best.deals > 0 ? counted(best.deals, 'deal') : 'no deals'}`;
  const spend = best.spend > 0 ? `, which cost${best.deals > 1 ? '' : 's'} ${formatNumber(best.spend)}` : '';
  if (best.deals + current.deals === 0) return `${opening}, and nor has the current plan.`;
  return [
    `${opening}${spend}.`,
    `Against ${plan}, it changes profit by ${change(gain)} and total sales by ${change(units)}.`,
    ...(gain.estimate > 0 && gain.lower <= 0 ? ['That gain may be chance.'] : []),
    ...(gain.lower > 0 && best.deals > 0 && boundsOf(best.profit).lower <= 0
      ? ['Having no deals at all may do as well.']
      : []),
    ...(gain.estimate < 0 && broken.length > 0
      ? [`The current plan earns more only by breaking the bounds on ${listed(broken)}.`]
      : []),
  ].join(' ');
}

function boundsText(problem: PromotionsProblem, { bounds, items, broken, untried }: Calendar): string {
  const { unit } = problem.assortment;
  const spread = (values: readonly number[]): string =>
    [...new Set([Math.min(...values), Math.max(...values)])].join(' to ');
  const limits = [
    `at most ${spread(items.map((item) => bounds.deals[item]))} deals for a category`,
    `a length in ${unit}s of ${spread(items.flatMap((item) => [bounds.lengths[item].from, bounds.lengths[item].to]))}`,
    `a gap of ${counted(bounds.gap, unit)}`,
    `at most ${bounds.atOnce} on deal at once`,
    ...(Number.isFinite(bounds.budget) ? [`a budget of ${formatNumber(bounds.budget)}`] : []),
  ];
  return [
    `The bounds are ${listed(limits)}, with only the depths and support that each category has had.`,
    ...(untried.length > 0
      ? [`There have been too few such deals on ${itemNames(problem, untried)} to plan any.`]
      : []),
    ...(broken.length > 0 ? [`The current plan breaks those on ${listed(broken)}.`] : []),
  ].join(' ');
}

export function calendarPart(problem: PromotionsProblem, calendar: Calendar): Part {
  const { assortment, records } = problem;
  const { bounds, items, deals, best, current, currentDeals } = calendar;
  if (items.length === 0)
    return {
      findings: ['There is no calendar, as none of its categories is still sold at a price that can be planned by.'],
    };
  const grid = (
    plan: string,
    some: readonly NamedDeal[],
  ): Record<'plan' | 'category' | 'period' | 'depth' | 'support', Cell>[] =>
    items.flatMap((item) =>
      Array.from({ length: bounds.periods }, (_, i) => {
        const t = records.past + i;
        const deal = some.find((one) => one.item === item && one.start <= t && t < one.end);
        const support = deal ? supportName(problem, deal) : null;
        return {
          plan,
          category: assortment.categories[item].name,
          period: records.labels[t],
          depth: deal?.depth ?? null,
          support,
        };
      }),
    );
  const picture: Figure = {
    type: 'heatmap',
    title: 'The calendar',
    caption:
      'A cell has the price cut. At 0%, the deal is a promotion alone. The table of deals has each one’s support.',
    table: 'calendarGrid',
    pickers: [{ column: 'plan', label: 'Plan' }],
    x: 'period',
    y: 'category',
    value: 'depth',
  };
  const gain = {
    deals: best.deals - current.deals,
    spend: best.spend - current.spend,
    profit: less(best.profit, current.profit),
    units: less(best.units, current.units),
  };
  const byDeal: Record<string, Heading> = { ...dealHeadings(problem), ...figureHeadings(problem, deals) };
  return {
    findings: [findingOf(problem, calendar)],
    summary: { calendarDeals: best.deals, calendarGain: gain.profit[0] },
    tables: [
      tableOf(
        {
          name: 'calendar',
          title: 'The calendar’s deals',
          caption: 'Each is set against the same calendar without it.',
        },
        byDeal,
        deals.map((deal): Record<string, Cell> => ({ ...dealCells(problem, deal), ...figureCells(problem, [deal]) })),
      ),
      tableOf(
        {
          name: 'calendarGain',
          title: 'The calendar against the current plan',
          caption: 'Profit and sales are changes from running no deals on the planned categories.',
        },
        {
          plan: 'Plan',
          deals: ['Deals', 'integer'],
          spend: ['Spend', 'number'],
          ...intervalHeadings('Profit'),
          total: ['Total sales', 'number'],
        },
        Object.entries({ [BEST]: best, [CURRENT]: current, Gain: gain }).map(([plan, one]) => ({
          plan,
          deals: one.deals,
          spend: one.spend,
          ...boundsOf(one.profit),
          total: one.units[0],
        })),
      ),
      tableOf(
        { name: 'calendarGrid', title: `Deals by category and ${assortment.unit}` },
        {
          plan: 'Plan',
          category: 'Category',
          period: capitalised(assortment.unit),
          depth: ['Price cut', 'percent'],
          support: 'Support',
        },
        [...grid(BEST, deals), ...grid(CURRENT, currentDeals)],
      ),
    ],
    main: picture,
    sections: [
      {
        title: 'Calendar',
        items: [
          { type: 'text', text: boundsText(problem, calendar) },
          ...['calendarGain', ...(deals.length > 0 ? ['calendar'] : [])].map((table) => ({
            type: 'table' as const,
            table,
          })),
        ],
      },
    ],
  };
}
