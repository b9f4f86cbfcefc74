// The figures of a deal, or of several added up, as the columns of a table.
import { sum } from '../../../../numerics/statistics';
import { intervalHeadings } from '../../../../report/intervals';
import type { Cell, Heading } from '../../../../report/table';
import type { DealFigure, DealResult } from '../../decide/past-deals';
import type { PromotionsProblem } from '../../model/problem';
import { boundsOf, liftOfKnown, totalOf, type Uncertain } from '../../model/shelf/uncertain';

export const summed = (deals: readonly DealResult[], figure: DealFigure): Uncertain =>
  totalOf(deals.map(({ figures }) => figures[figure]));

/** What deals are judged by. */
export const goalOf = ({ assortment }: PromotionsProblem): { figure: DealFigure; name: string } =>
  assortment.hasCost ? { figure: 'profit', name: 'profit' } : { figure: 'total', name: 'total sales' };

/** `all` decide which columns there are. */
export function figureHeadings(problem: PromotionsProblem, all: readonly DealResult[]): Record<string, Heading> {
  const { hasCost, categories } = problem.assortment;
  const hasBrands = new Set(categories.map(({ brand }, i) => brand ?? i)).size < categories.length;
  const [isFunded, isCharged] = [all.some(({ funding }) => funding !== 0), all.some(({ fixedCost }) => fixedCost > 0)];
  const hasSupplierCost = problem.records.items[0].supplierCost !== undefined;
  const columns: [name: string, label: string, applies: boolean][] = [
    ['baseline', 'Baseline sales', true],
    ['incremental', 'Extra sales', true],
    ['after', 'Dip afterwards', true],
    ['brand', 'Same brand', hasBrands],
    ['rivals', hasBrands ? 'Rivals' : 'Other categories', true],
    ['total', 'Total sales', true],
    ['funding', 'Funding', isFunded],
    ['fixedCost', 'Fixed cost', isCharged],
    ['brandProfit', `${hasBrands ? 'Brand' : 'Own'} profit`, hasCost],
    ['supplierRevenue', 'Supplier’s revenue', isFunded && !hasSupplierCost],
    ['supplierProfit', 'Supplier’s profit', hasSupplierCost],
  ];
  return {
    ...intervalHeadings(hasCost ? 'Profit' : 'Change in total sales'),
    lift: ['Lift', 'percent'],
    liftLower: ['Lift, lower', 'percent'],
    liftUpper: ['Lift, upper', 'percent'],
    ...Object.fromEntries(
      columns.flatMap(([name, label, applies]) => (applies ? [[name, [label, 'number'] as const]] : [])),
    ),
    ...(hasSupplierCost && {
      supplierLower: ['Supplier’s, lower', 'number'],
      supplierUpper: ['Supplier’s, upper', 'number'],
    }),
  };
}

export function figureCells(problem: PromotionsProblem, deals: readonly DealResult[]): Record<string, Cell> {
  const total = (part: 'baseline' | 'funding' | 'fixedCost'): number => sum(deals.map((deal) => deal[part]));
  const estimate = (figure: DealFigure): number => sum(deals.map(({ figures }) => figures[figure][0]));
  const [lift, supplier] = [
    liftOfKnown(summed(deals, 'during'), total('baseline')),
    boundsOf(summed(deals, 'supplier')),
  ];
  return {
    ...boundsOf(summed(deals, goalOf(problem).figure)),
    lift: lift.estimate,
    liftLower: lift.lower,
    liftUpper: lift.upper,
    baseline: total('baseline'),
    incremental: estimate('during'),
    after: estimate('after'),
    brand: estimate('brand'),
    rivals: estimate('rivals'),
    total: estimate('total'),
    funding: total('funding'),
    fixedCost: total('fixedCost'),
    brandProfit: estimate('brandProfit'),
    supplierRevenue: supplier.estimate,
    supplierProfit: supplier.estimate,
    supplierLower: supplier.lower,
    supplierUpper: supplier.upper,
  };
}
