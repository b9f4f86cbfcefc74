import { listed } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import { firmCalled, formatEstimate, scenarioFinding } from '../decide/scenario-report';
import { bestPricesFinding } from './best-prices';
import type { DemandCheck } from './checks';
import { sizeCheck } from './market-sizes';
import type { DemandResults } from './results';

/** After a failed check with one of these codes, the findings open with a warning. */
const FATAL = [
  'never-left-start',
  'not-converged',
  'not-identified',
  'weak-instruments',
  'uncertain-slope',
  'no-intervals',
];

export function findingsOf(results: DemandResults, checks: readonly DemandCheck[]): string[] {
  const { effects, slopesDown, prepared, scenarios } = results;
  const { elasticity } = effects;
  if (Number.isNaN(elasticity.estimate))
    return ['This fit describes no possible demand, so it has no elasticities, margins or scenarios.'];
  if (!slopesDown) {
    return [
      `In this fit demand slopes upward, with an average price elasticity of ${formatEstimate(elasticity, formatNumber)}. That is hardly ever true, so do not set prices by it. It has no margins or scenarios.`,
    ];
  }
  const failed = checks.filter(({ verdict, code = '' }) => verdict === 'bad' && FATAL.includes(code));
  const lost = { estimate: -elasticity.estimate, lower: -elasticity.upper, upper: -elasticity.lower };
  const size = sizeCheck(results).find(({ reverses }) => reverses);
  return [
    ...(failed.length > 0
      ? [`Do not rely on these figures: see the checks on ${listed(failed.map(({ title }) => title.toLowerCase()))}.`]
      : []),
    `A product that raises its price by 1% loses ${formatEstimate(lost, (value) => `${formatNumber(value)}%`)} of its sales, on average. ${leavingSentence(results)}`,
    marginsFinding(results, checks),
    ...bestPricesFinding(results),
    ...scenarios.flatMap((one) => scenarioFinding(one, prepared.names)),
    ...(size ? [size.text] : []),
  ];
}

function leavingSentence({
  effects: { leaving },
  estimate,
  prepared: { design, tastes, product },
}: DemandResults): string {
  if (product.count === 1) return 'The data have no other product for them to go to.';
  if (estimate.nestingFrom === 'nothing')
    return `The data cannot say how many of those leave the category: anything from ${formatPercent(leaving.lower)} to ${formatPercent(leaving.upper)}.`;
  if (design.endogenous === 1 && tastes.length === 0)
    return `A plain logit assumes that ${formatPercent(leaving.estimate)} of those leave the category.`;
  return `Of those, ${formatEstimate(leaving, formatPercent)} leave the category, and the rest go to other products.`;
}

/** For the firm whose best prices lead: its real margin beside the one at which today's prices would be best. */
function marginsFinding(
  { effects, prepared, estimate, bestPrices }: DemandResults,
  checks: readonly DemandCheck[],
): string {
  const price = prepared.retailMarkup > 0 ? 'the maker’s price' : 'price';
  const firm = bestPrices.at(0)?.firm;
  if (firm !== undefined) {
    let [row, revenue, given, implied] = [0, 0, 0, 0];
    for (const { firms, size, shares, prices, costs } of estimate.markets) {
      for (let j = 0; j < firms.length; j++, row++) {
        const [sold, cost] = [size * shares[j], costs?.[j] ?? NaN];
        if (firms[j] !== firm || Number.isNaN(cost + effects.costs[row])) continue;
        [revenue, given, implied] = [
          revenue + sold * prices[j],
          given + sold * cost,
          implied + sold * effects.costs[row],
        ];
      }
    }
    if (revenue > 0)
      return `Margins at ${firmCalled(prepared.names.firms[firm])} average ${formatPercent(1 - given / revenue)} of ${price}. Its prices would be the most profitable ones at margins of about ${formatPercent(1 - implied / revenue)}.`;
  }
  const setter = prepared.hasFirms ? 'each firm prices' : 'each product is priced on its own';
  const implausible = checks.some(({ verdict, code }) => verdict === 'bad' && code === 'negative-costs')
    ? ' But many costs would then be below zero, so margins and profits are overstated.'
    : '';
  return `If ${setter} for the most profit, margins average ${formatEstimate(effects.markup, formatPercent)} of ${price}.${implausible} Give cost to learn whether a price is too high or too low.`;
}
