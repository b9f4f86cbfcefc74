// The most profitable prices: their finding, tables and tab.
import { counted, listed } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Figure } from '../../../report/figures';
import { labelOf } from '../../../report/naming';
import type { Decision, HeadlineFigure, Section } from '../../../report/report';
import { type Table, tableOf } from '../../../report/table';
import { type BestPrices, MOST_REPRICED } from '../decide/best-prices';
import { firmCalled, formatEstimate, moneyChange, percentChange, perOf, totalOf } from '../decide/scenario-report';
import type { ScenarioLine } from '../decide/scenario-totals';
import type { DemandResults } from './results';

/** A smaller change in a price, or gain in profit, is not worth a mention. */
const [LEAST_CHANGE, LEAST_GAIN] = [0.005, 0.001];

const profitOf = ({ outcome }: BestPrices): ScenarioLine | undefined => outcome && totalOf(outcome, 'profit');
const rivalsIn = ({ replies }: BestPrices): string => (replies ? 'reply' : 'hold');
const isAtBound = ({ bounds }: BestPrices, { estimate }: Interval): boolean =>
  Math.min(estimate - bounds.from, bounds.to - estimate) < 1e-9;

/** The best sellers first. */
const movesOf = ({ changes }: BestPrices): BestPrices['changes'] =>
  changes.filter(({ change }) => Math.abs(change.estimate) >= LEAST_CHANGE).sort((a, b) => b.units - a.units);

function verdictOn(best: BestPrices): 'no verdict' | 'about the best' | 'unclear' | 'can be bettered' {
  const profit = profitOf(best);
  if (!profit) return 'no verdict';
  if (movesOf(best).length === 0 || profit.relative.upper < LEAST_GAIN) return 'about the best';
  return profit.change.lower > 0 ? 'can be bettered' : 'unclear';
}

function advice({ prepared: { names }, naming }: DemandResults, best: BestPrices, most: number): string {
  const [profit, verdict, moves] = [profitOf(best), verdictOn(best), movesOf(best)];
  if (!profit) return 'no best prices could be found';
  if (verdict === 'about the best') return 'today’s prices are about the best';
  const gain = `${formatEstimate(profit.change, moneyChange(naming))} ${perOf(names)}`;
  if (verdict === 'unclear') return `no change of prices is clearly better than today’s: the best gives ${gain}`;
  const named = moves.map(
    ({ product, change }) => `${labelOf(naming, names.products[product])} ${percentChange(change.estimate)}`,
  );
  const bound = moves.filter(({ change }) => isAtBound(best, change)).length;
  const limit = bound > 0 ? `, with ${counted(bound, 'price')} at the limit of the search` : '';
  return `the best prices (${listed(named, { most })}) change its profit by ${gain}${limit}`;
}

/** With rivals holding their prices, and replying if it has any. */
const searchesOf = ({ bestPrices }: DemandResults, firm: number): BestPrices[] =>
  bestPrices.filter((one) => one.firm === firm);

function bestPricesSentence(results: DemandResults, firm: number): string {
  const name = firmCalled(results.prepared.names.firms[firm], results.naming);
  const [holding, replying] = searchesOf(results, firm).map((best) => advice(results, best, 3));
  if (!replying) return `For ${name}, ${holding}.`;
  if (holding === replying) return `For ${name}, ${holding}, whether or not rivals reply.`;
  return `For ${name}, if rivals hold their prices, ${holding}. If they reply, ${replying}.`;
}

/** For the first firm. A product's price is to rise or fall only where that holds whether or not rivals reply. */
export function bestPricesAnswer(results: DemandResults): {
  headline: HeadlineFigure[];
  decisions: Decision[];
  findings: string[];
} {
  const { prepared, naming, bestPrices } = results;
  if (bestPrices.length === 0) return { headline: [], decisions: [], findings: [] };
  const { names } = prepared;
  const searches = searchesOf(results, bestPrices[0].firm);
  const [holding, replying] = [searches[0], searches.at(1)];
  const name = firmCalled(names.firms[holding.firm], naming);
  const agree = !replying || verdictOn(replying) === verdictOn(holding);
  const directions = holding.changes.map(({ product }, k): Decision => {
    const all = (holds: (change: Interval) => boolean): boolean =>
      searches.every(({ changes }) => k in changes && holds(changes[k].change));
    const direction = all(({ lower }) => lower > 0) ? 'raise' : all(({ upper }) => upper < 0) ? 'cut' : 'unclear';
    const verdict = searches.every((best) => verdictOn(best) === 'about the best') ? 'keep' : direction;
    return { subject: `Price of ${labelOf(naming, names.products[product])}`, verdict };
  });
  const profit = profitOf(holding);
  const replied = replying && profitOf(replying);
  const reply =
    replied && (verdictOn(holding) === 'can be bettered' || verdictOn(replying) === 'can be bettered')
      ? ` If rivals reply, the best gain is ${formatEstimate(replied.change, moneyChange(naming))}.`
      : '';
  const label = `Best prices at ${name}: profit ${perOf(names)}`;
  return {
    headline: profit ? [{ label, ...profit.change, format: 'money', signed: true }] : [],
    decisions: [
      { subject: `Prices at ${name}`, verdict: agree ? verdictOn(holding) : 'depends on rivals' },
      ...directions,
    ],
    findings: [`For ${name}, ${advice(results, holding, 2)}.${reply}`],
  };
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

export function bestPricesFigure({ bestPrices }: DemandResults): Figure | undefined {
  if (bestPrices.every(({ changes }) => changes.length === 0)) return undefined;
  const several = bestPrices.some(({ firm }) => firm !== bestPrices[0].firm);
  return {
    ...{
      type: 'intervals',
      title: 'The most profitable change in each price, if rivals hold or reply',
      table: 'bestPrices',
    },
    pickers: several ? [{ column: 'firm', label: 'Firm' }] : [],
    ...{ label: 'product', series: 'rivals', value: 'estimate', ...BOUNDS, reference: 0 },
  };
}

/** Whether the first firm would clearly gain by other prices. */
export const pricesCanBeBettered = (results: DemandResults): boolean =>
  searchesOf(results, results.bestPrices.at(0)?.firm ?? -1).some((best) => verdictOn(best) === 'can be bettered');

export function bestPricesSection(results: DemandResults, main: Figure): Section[] {
  const figure = bestPricesFigure(results);
  if (!figure) return [];
  const firms = [...new Set(results.bestPrices.map(({ firm }) => firm))];
  const texts = firms.map((firm) => ({ type: 'text' as const, text: bestPricesSentence(results, firm) }));
  return [
    {
      title: 'Best prices',
      items: [
        ...texts,
        ...(main.table === figure.table ? [] : [figure]),
        { type: 'table', table: 'bestProfits' },
        { type: 'table', table: 'bestPrices' },
      ],
    },
  ];
}
