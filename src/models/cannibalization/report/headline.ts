// The figures that a result opens with, and its verdicts.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { labelOf } from '../../../report/naming';
import type { Decision, HeadlineFigure } from '../../../report/report';
import type { LaunchEffects } from '../estimate/effects';
import { type MarketResults, netProfitOf } from '../estimate/results';
import { isMeasured, isOwn, isRival, type LaunchMarket, type MarketProblem, type ProductRole } from '../model/market';
import { shareOf } from './source-tables';

type Window = Pick<LaunchEffects, 'changes' | 'counted' | 'parts'>;

/** Whether the data can show a loss on a side. */
export const measuresAny = ({ products, launch }: LaunchMarket, belongs: (role: ProductRole) => boolean): boolean =>
  products.some((product) => belongs(product.role) && isMeasured(product, launch));

/** Undefined unless every own product has a margin. */
export function knownProfit({ market, hasMargins }: MarketProblem, window: Window): Interval | undefined {
  const profit = intervalOf(netProfitOf(market, window));
  return hasMargins && Number.isFinite(profit.estimate) ? profit : undefined;
}

export function headlineOf(problem: MarketProblem, window: Window): HeadlineFigure[] {
  const { market } = problem;
  const { parts } = window;
  const profit = knownProfit(problem, window);
  const share = (label: string, part: Float64Array): HeadlineFigure => ({
    label,
    ...shareOf(part, parts.total),
    format: 'percent',
  });
  return [
    profit
      ? { label: `Net profit a ${market.unit}`, ...profit, format: 'money' }
      : { label: `Net demand a ${market.unit}`, ...intervalOf(parts['net-demand']), format: 'number' },
    ...(measuresAny(market, isOwn) ? [share('From your own products', parts['own-brand'])] : []),
    ...(measuresAny(market, isRival) ? [share('From rivals', parts.rivals)] : []),
    share('New demand', parts['primary-demand']),
  ];
}

export function bySign({ lower, upper }: Interval, above: string, below: string, unclear = 'unclear'): string {
  if (lower > 0) return above;
  return upper < 0 ? below : unclear;
}

export function decisionsOf(results: MarketResults): Decision[] {
  const { market, window, mostlyPrior, naming } = results;
  const { parts } = window;
  const profit = knownProfit(results, window);
  const total = (subject: string, draws: Float64Array): Decision => ({
    subject,
    verdict: bySign(intervalOf(draws), 'rise', 'fall'),
  });
  return [
    ...(profit ? [{ subject: 'Your profit', verdict: bySign(profit, 'rises', 'falls') }] : []),
    total('Your brand’s sales', parts['net-demand']),
    total('The market’s sales', parts['primary-demand']),
    ...market.products.flatMap((product, j) =>
      isMeasured(product, market.launch)
        ? {
            subject: labelOf(naming, product.name),
            verdict: mostlyPrior[j] ? 'unclear' : bySign(window.intervals[j], 'gains sales', 'loses sales'),
          }
        : [],
    ),
  ];
}
