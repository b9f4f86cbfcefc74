// The most profitable prices: their finding, tables and tab.
import { counted, listed } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Section } from '../../../report/report';
import { type Table, tableOf } from '../../../report/table';
import { type BestPrices, MOST_REPRICED } from '../decide/best-prices';
import { amountChange, firmCalled, formatEstimate, percentChange, perOf } from '../decide/scenario-report';
import type { ScenarioLine } from '../decide/scenario-totals';
import type { DemandResults } from './results';

/** A smaller change in a price, or gain in profit, is not worth a mention. */
const [LEAST_CHANGE, LEAST_GAIN] = [0.005, 0.001];

const profitOf = ({ outcome }: BestPrices): ScenarioLine | undefined =>
  outcome?.lines.find(
    ({ level, measure, change }) => level === 'total' && measure === 'profit' && Number.isFinite(change.estimate),
  );
const rivalsIn = ({ replies }: BestPrices): string => (replies ? 'reply' : 'hold');
const isAtBound = ({ bounds }: BestPrices, { estimate }: Interval): boolean =>
  Math.min(estimate - bounds.from, bounds.to - estimate) < 1e-9;

function advice({ prepared: { names } }: DemandResults, best: BestPrices): string {
  const profit = profitOf(best);
  if (!profit) return 'no best prices could be found';
  const gain = `${formatEstimate(profit.change, amountChange)} ${perOf(names)}`;
  const moves = best.changes
    .filter(({ change }) => Math.abs(change.estimate) >= LEAST_CHANGE)
    .sort((a, b) => b.units - a.units);
  if (moves.length === 0 || profit.relative.upper < LEAST_GAIN) return 'today’s prices are about the best';
  if (!(profit.change.lower > 0)) return `no change of prices is clearly better than today’s: the best gives ${gain}`;
  const named = moves.map(({ product, change }) => `${names.products[product]} ${percentChange(change.estimate)}`);
  const bound = moves.filter(({ change }) => isAtBound(best, change)).length;
  const limit = bound > 0 ? `, with ${counted(bound, 'price')} at the limit of the search` : '';
  return `the best prices (${listed(named, { most: 3 })}) change its profit by ${gain}${limit}`;
}

/** For the largest firm with costs, or the one that the spec names. */
export function bestPricesFinding(results: DemandResults): string[] {
  const [first] = results.bestPrices;
  if (!first) return [];
  const firm = firmCalled(results.prepared.names.firms[first.firm]);
  const replied = results.bestPrices.find((one) => one.firm === first.firm && one.replies);
  if (!replied) return [`For ${firm}, ${advice(results, first)}.`];
  const [holding, replying] = [first, replied].map((best) => advice(results, best));
  if (holding === replying) return [`For ${firm}, ${holding}, whether or not rivals reply.`];
  return [`For ${firm}, if rivals hold their prices, ${holding}. If they reply, ${replying}.`];
}

export function bestPricesTables({
  prepared: { names, retailMarkup, priceSearch },
  bestPrices,
}: DemandResults): Table[] {
  const { from, to } = priceSearch.bounds;
  const about = (best: BestPrices): { firm: string; rivals: string } => ({
    firm: names.firms[best.firm],
    rivals: rivalsIn(best),
  });
  const headings = { firm: 'Firm', rivals: 'Rivals' };
  const some = bestPrices.some(({ changes }) => changes.length === MOST_REPRICED)
    ? ` Only a firm’s ${MOST_REPRICED} best sellers move.`
    : '';
  return [
    tableOf(
      {
        name: 'bestPrices',
        title: 'The most profitable prices',
        caption: `One change for each product in all markets, from ${percentChange(from)} to ${percentChange(to)}, with one firm moving at a time.${some}`,
      },
      {
        ...headings,
        product: 'Product',
        cost: ['Unit cost', 'number'],
        price: ['Price', 'number'],
        bestPrice: ['Best price', 'number'],
        ...intervalHeadings('Change', 'percent'),
        atBound: 'At the limit',
      },
      bestPrices.flatMap((best) =>
        best.changes.map(({ product, price, cost, change }) => ({
          ...about(best),
          ...change,
          product: names.products[product],
          cost: cost / (1 + retailMarkup),
          price,
          bestPrice: price * (1 + change.estimate),
          atBound: isAtBound(best, change),
        })),
      ),
    ),
    tableOf(
      { name: 'bestProfits', title: `Profit at those prices, ${perOf(names)}` },
      {
        ...headings,
        before: ['Today', 'number'],
        after: ['At the best prices', 'number'],
        ...intervalHeadings('Change'),
      },
      bestPrices.flatMap((best) => {
        const profit = profitOf(best);
        return profit ? [{ ...about(best), before: profit.before, after: profit.after, ...profit.change }] : [];
      }),
    ),
  ];
}

export function bestPricesSection({ bestPrices }: DemandResults): Section[] {
  if (bestPrices.every(({ changes }) => changes.length === 0)) return [];
  const several = bestPrices.some(({ firm }) => firm !== bestPrices[0].firm);
  return [
    {
      title: 'Best prices',
      items: [
        {
          ...{
            type: 'intervals',
            title: 'The most profitable change in each price, if rivals hold or reply',
            table: 'bestPrices',
          },
          pickers: several ? [{ column: 'firm', label: 'Firm' }] : [],
          ...{ label: 'product', series: 'rivals', value: 'estimate', ...BOUNDS, reference: 0 },
        },
        { type: 'table', table: 'bestProfits' },
        { type: 'table', table: 'bestPrices' },
      ],
    },
  ];
}
