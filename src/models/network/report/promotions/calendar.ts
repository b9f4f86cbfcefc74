// The best calendar, against the current plan.
import { counted, listed } from '../../../../common/words';
import type { Figure } from '../../../../report/figures';
import { intervalHeadings } from '../../../../report/intervals';
import { labelOf, moneyIn } from '../../../../report/naming';
import type { Part } from '../../../../report/parts';
import { type Cell, type Heading, tableOf } from '../../../../report/table';
import type { Calendar } from '../../decide/calendar/calendar';
import { boundsOf, less } from '../../model/shelf/uncertain';
import { asTexts } from '../reading';
import { capitalised, change, moneyChange } from '../words';
import { figureCells, figureHeadings } from './deal-columns';
import { dealCells, dealHeadings, itemNames, type NamedDeal, supportName, type NamedProblem } from './names';
import { planInBrief, planName } from './outlook';

const [BEST, CURRENT] = ['Best calendar', 'Current plan'];

/** By the spec's key. */
const BOUND_NAMES: Readonly<Record<string, string>> = {
  deals: 'the number of deals',
  gap: 'the gap',
  length: 'length',
  depths: 'depth',
  atOnce: 'deals at once',
  apart: 'categories kept apart',
  budget: 'the budget',
};

const boundNames = (keys: readonly string[]): string => listed(keys.map((key) => BOUND_NAMES[key]));

function adviceOn(problem: NamedProblem, { best, current, kept, broken }: Calendar): { verdict: string; text: string } {
  const plan = planInBrief(problem);
  const { estimate, lower } = boundsOf(less(best.profit, current.profit));
  if (kept || best.deals + current.deals === 0)
    return { verdict: 'keep the current plan', text: `Keep to ${plan}: no calendar within the bounds beats it.` };
  if (estimate < 0 && broken.length > 0)
    return {
      verdict: 'the bounds cost profit',
      text: `The best calendar earns less than ${plan}, as that breaks the bounds on ${boundNames(broken)}.`,
    };
  if (lower <= 0)
    return { verdict: 'unclear', text: `The best calendar may earn no more than ${plan}: its gain could be chance.` };
  if (best.deals === 0) return { verdict: 'run no deals', text: `Run no deals: that clearly earns more than ${plan}.` };
  const doubt = boundsOf(best.profit).lower > 0 ? '' : ', though no deals at all may do as well';
  return {
    verdict: 'run it',
    text: `Run this calendar of ${counted(best.deals, 'deal')}: it clearly earns more than ${plan}${doubt}.`,
  };
}

function findingOf(problem: NamedProblem, { bounds, best, optimism, current, kept }: Calendar): string {
  const { assortment, naming } = problem;
  const [horizon, plan] = [`the next ${counted(bounds.periods, assortment.unit)}`, planName(problem, bounds.periods)];
  if (kept) return `For ${horizon}, no calendar within the bounds was found to beat ${plan}, so keep to that.`;
  const gain = boundsOf(less(best.profit, current.profit));
  const units = boundsOf(less(best.units, current.units));
  const opening = `The best calendar for ${horizon} has ${best.deals > 0 ? counted(best.deals, 'deal') : 'no deals'}`;
  const spend = best.spend > 0 ? `, which cost${best.deals > 1 ? '' : 's'} ${moneyIn(naming)(best.spend)}` : '';
  if (best.deals + current.deals === 0) return `${opening}, and nor has the current plan.`;
  return [
    `${opening}${spend}.`,
    `Against ${plan}, it changes profit by ${moneyChange(gain, naming)} and total sales by ${change(units)}.`,
    ...(best.deals > 0
      ? [`Against no deals, it changes profit by ${moneyChange(boundsOf(best.profit), naming)}.`]
      : []),
    ...(optimism > 0
      ? [`Both profits are net of ${moneyIn(naming)(optimism)}, as the best of many calendars tends to be overrated.`]
      : []),
  ].join(' ');
}

function boundsText(problem: NamedProblem, { bounds, items, broken, untried }: Calendar): string {
  const { unit } = problem.assortment;
  const spread = (values: readonly number[]): string =>
    [...new Set([Math.min(...values), Math.max(...values)])].join(' to ');
  const limits = [
    `at most ${spread(items.map((item) => bounds.deals[item]))} deals for a category`,
    `a length in ${unit}s of ${spread(items.flatMap((item) => [bounds.lengths[item].from, bounds.lengths[item].to]))}`,
    `a gap of ${counted(bounds.gap, unit)}`,
    `at most ${bounds.atOnce} on deal at once`,
    ...(Number.isFinite(bounds.budget) ? [`a budget of ${moneyIn(problem.naming)(bounds.budget)}`] : []),
  ];
  const supports = bounds.supports.flatMap((most, i) =>
    most < Infinity ? `${labelOf(problem.naming, problem.supports[i])} for ${counted(most, unit)}` : [],
  );
  return [
    `The bounds are ${listed(limits)}, with only the depths and support that each category has had.`,
    ...(supports.length > 0
      ? [
          `As promotions have no cost in the spec, there is no more of them than usual: at most ${listed(supports)}, over all categories.`,
        ]
      : []),
    ...(untried.length > 0
      ? [`There have been too few such deals on ${itemNames(problem, untried)} to plan any.`]
      : []),
    ...(broken.length > 0 ? [`The current plan breaks those on ${boundNames(broken)}.`] : []),
  ].join(' ');
}

export function calendarPart(problem: NamedProblem, calendar: Calendar): Part {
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
  const advice = adviceOn(problem, calendar);
  const byDeal: Record<string, Heading> = { ...dealHeadings(problem), ...figureHeadings(problem, deals) };
  return {
    headline: [
      { label: 'Calendar: profit over the current plan', ...boundsOf(gain.profit), format: 'money', signed: true },
    ],
    decisions: [{ subject: 'The calendar', verdict: advice.verdict }],
    findings: [advice.text],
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
          ...asTexts([findingOf(problem, calendar), boundsText(problem, calendar)]),
          ...['calendarGain', ...(deals.length > 0 ? ['calendar'] : [])].map((table) => ({
            type: 'table' as const,
            table,
          })),
        ],
      },
    ],
  };
}
