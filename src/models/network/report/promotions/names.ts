// How a deal is named in tables and sentences.
import { listed } from '../../../../common/words';
import { formatPercent } from '../../../../report/format';
import { labelOf } from '../../../../report/naming';
import type { Heading } from '../../../../report/table';
import { type FoundDeal, supportOf } from '../../decide/find-deals';
import type { PromotionsProblem } from '../../model/problem';
import type { Named } from '../reading';
import { capitalised } from '../words';

export type NamedDeal = Omit<FoundDeal, 'rows'>;

export type NamedProblem = Named<PromotionsProblem>;

const NO_SUPPORT = 'none';

export function supportName({ supports }: Pick<PromotionsProblem, 'supports'>, deal: NamedDeal): string {
  // Of a deal whose stores differ, the commonest.
  const some =
    supportOf(deal).length > 0 || deal.depth > 0.02
      ? supportOf(deal)
      : [deal.supports.indexOf(Math.max(...deal.supports))];
  return some.flatMap((i) => supports[i] ?? []).join(' + ') || NO_SUPPORT;
}

/** "week 112", or a date. */
export function periodName({ records, assortment }: PromotionsProblem, period: number): string {
  const label = records.labels[period];
  return /^-?\d+$/.test(label) ? `${assortment.unit} ${label}` : label;
}

/** "Cola at 20% off with display, from week 112" */
export function dealName(problem: NamedProblem, deal: NamedDeal): string {
  const support = supportName({ supports: problem.supports.map((name) => labelOf(problem.naming, name)) }, deal);
  return [
    itemNames(problem, [deal.item]),
    ...(deal.depth >= 0.005 ? [`at ${formatPercent(deal.depth)} off`] : []),
    ...(support === NO_SUPPORT ? [] : [`with ${support}`]),
    `${deal.end - deal.start > 1 ? 'from' : 'in'} ${periodName(problem, deal.start)}`,
  ].join(' ');
}

export const itemNames = ({ assortment, naming }: NamedProblem, items: readonly number[], most = 4): string =>
  listed(
    items.map((item) => labelOf(naming, assortment.categories[item].name)),
    { most },
  );

/** The columns that say what a deal is. */
type DealColumn = 'category' | 'start' | 'periods' | 'depth' | 'support';

export function dealHeadings({ assortment: { unit } }: PromotionsProblem): Record<DealColumn, Heading> {
  return {
    category: 'Category',
    start: `First ${unit}`,
    periods: [`${capitalised(unit)}s`, 'integer'],
    depth: ['Price cut', 'percent'],
    support: 'Support',
  };
}

export function dealCells(problem: PromotionsProblem, deal: NamedDeal): Record<DealColumn, string | number> {
  return {
    category: problem.assortment.categories[deal.item].name,
    start: problem.records.labels[deal.start],
    periods: deal.end - deal.start,
    depth: deal.depth,
    support: supportName(problem, deal),
  };
}
