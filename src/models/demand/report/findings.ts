import { listed } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import { formatEstimate, scenarioFinding } from '../decide/scenario-report';
import type { DemandCheck } from './checks';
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

export function findingsOf(
  { effects, plain, slopesDown, prepared, scenarios, firstStages }: DemandResults,
  checks: readonly DemandCheck[],
): string[] {
  const { elasticity, markup, leaving } = effects;
  if (Number.isNaN(elasticity.estimate))
    return ['This fit describes no possible demand, so it has no elasticities, margins or scenarios.'];
  if (!slopesDown) {
    return [
      `In this fit demand slopes upward, with an average price elasticity of ${formatEstimate(elasticity, formatNumber)}. That is hardly ever true, so do not set prices by it. It has no margins or scenarios.`,
    ];
  }
  const failed = checks.filter(({ verdict, code = '' }) => verdict === 'bad' && FATAL.includes(code));
  const lost = { estimate: -elasticity.estimate, lower: -elasticity.upper, upper: -elasticity.lower };
  const setter = prepared.hasFirms ? 'each firm prices' : 'each product is priced on its own';
  const implausible = checks.some(({ verdict, code }) => verdict === 'bad' && code === 'negative-costs')
    ? ' But many costs would then be below zero, so margins and profits are overstated.'
    : '';
  const price = prepared.retailMarkup > 0 ? 'the maker’s price' : 'price';
  return [
    ...(failed.length > 0
      ? [`Do not rely on these figures: see the checks on ${listed(failed.map(({ title }) => title.toLowerCase()))}.`]
      : []),
    `A product that raises its price by 1% loses ${formatEstimate(lost, (value) => `${formatNumber(value)}%`)} of its sales, on average. Of those lost sales, ${formatPercent(1 - leaving.estimate)} go to other products, and the rest leave the market.`,
    `If ${setter} for the most profit, margins average ${formatEstimate(markup, formatPercent)} of ${price}.${implausible}`,
    ...scenarios.flatMap((one) => scenarioFinding(one, prepared.names)),
    ...(firstStages[0].f < Infinity && Number.isFinite(plain.elasticity)
      ? [
          `Without instruments, which allow for prices that follow demand, the average elasticity would read ${formatNumber(plain.elasticity)} and not ${formatNumber(elasticity.estimate)}.`,
        ]
      : []),
  ];
}
