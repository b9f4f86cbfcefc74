// Whether a scenario pays the firms that it is about.
import { listed, quoted } from '../../../common/words';
import { formatPercent } from '../../../report/format';
import type { Naming } from '../../../report/naming';
import type { Names } from '../model/model';
import { firmCalled, formatEstimate, moneyChange, perOf, totalOf } from './scenario-report';
import type { ScenarioResult } from './scenario-totals';

type Verdict =
  'pays' | 'loses' | 'unclear' | 'changes nothing' | 'depends on the margin' | 'needs costs' | 'no verdict';

/** The part of the markets in which it may fail, and still be judged by the others. */
export const MOST_FAILED = 0.1;

export function verdictOf(result: ScenarioResult): Verdict {
  const { assumed, breakEven, failed, markets } = result;
  const profit = totalOf(result, 'profit');
  if (!profit || failed.length > MOST_FAILED * markets) return 'no verdict';
  if (assumed) {
    if (!breakEven) return 'needs costs';
    const { margin, paysBelow } = breakEven;
    if (!(margin.lower >= 1 || margin.upper <= 0)) return 'depends on the margin';
    return margin.lower >= 1 === paysBelow ? 'pays' : 'loses';
  }
  const { lower, upper } = profit.change;
  if (Math.max(Math.abs(lower), Math.abs(upper)) < 1e-6 * Math.abs(profit.before)) return 'changes nothing';
  return lower > 0 ? 'pays' : upper < 0 ? 'loses' : 'unclear';
}

export function verdictSentence(
  result: ScenarioResult,
  names: Names,
  naming: Naming,
  verdict = verdictOf(result),
): string {
  const { scenario, acting, assumed, breakEven } = result;
  const name = quoted(scenario.name);
  const firms = listed(
    acting.map((firm) => firmCalled(firm, naming)),
    { most: 2 },
  );
  const money = totalOf(result, assumed ? 'revenue' : 'profit');
  if (verdict === 'no verdict' || !money) return `${name} could not be worked out.`;
  if (verdict === 'changes nothing') return `${name} changes no profit.`;
  if (verdict === 'depends on the margin' && breakEven)
    return `${name} pays if margins at ${firms} are ${breakEven.paysBelow ? 'below' : 'above'} ${formatEstimate(breakEven.margin, formatPercent)} of price.`;
  const change = `${money.measure} at ${firms} changes by ${formatEstimate(money.change, moneyChange(naming))} ${perOf(names)}`;
  if (verdict === 'needs costs') return `Whether ${name} pays is unknown without cost: ${change}.`;
  if (verdict === 'unclear') return `${name} may pay or lose: ${change}.`;
  return `${name} ${verdict}${assumed ? ' at any margin' : ''}: ${change}.`;
}
