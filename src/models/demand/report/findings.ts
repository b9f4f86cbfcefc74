// The answer: its headline figures, its verdicts and a few sentences. The tabs say the rest.
import { counted, listed } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { HeadlineFigure } from '../../../report/report';
import { firmCalled, formatEstimate, perOf, totalOf } from '../decide/scenario-report';
import { verdictOf, verdictSentence } from '../decide/scenario-verdict';
import { bestPricesAnswer } from './best-prices';
import { costsAreImplausible, type DemandCheck } from './checks';
import { reversedBySize, sizeMovesLeaving } from './market-sizes';
import type { DemandResults } from './results';

export const ELASTICITY = 'Mean price elasticity';
const MOST_WORDS = 82;

/** After a failed check with one of these codes, no figure can be relied on. */
const FATAL = [
  'never-left-start',
  'not-converged',
  'not-identified',
  'weak-instruments',
  'uncertain-slope',
  'no-intervals',
];

const isPlain = ({ prepared: { design, tastes } }: DemandResults): boolean =>
  design.endogenous === 1 && tastes.length === 0;

function headlineOf(results: DemandResults, best: readonly HeadlineFigure[]): HeadlineFigure[] {
  const { effects, prepared, scenarios } = results;
  const changes = scenarios.slice(0, 1).flatMap((one): HeadlineFigure[] => {
    const line = totalOf(one, one.assumed ? 'revenue' : 'profit');
    const label = `${one.scenario.name}: ${line?.measure} ${perOf(prepared.names)}`;
    return line ? [{ label, ...line.change, format: 'money', signed: true }] : [];
  });
  const leaving: HeadlineFigure = isPlain(results)
    ? { label: 'Lost sales assumed to leave', estimate: effects.leaving.estimate, format: 'percent' }
    : {
        label: `Lost sales that leave${prepared.tastes.length > 0 ? ', at this market size' : ' the category'}`,
        ...effects.leaving,
        format: 'percent',
      };
  const margin: HeadlineFigure = { label: 'Margin that prices imply', ...effects.markup, format: 'percent' };
  const figures: HeadlineFigure[] = [
    ...changes,
    ...best,
    { label: ELASTICITY, ...effects.elasticity, format: 'number' },
    leaving,
    ...(costsAreImplausible(results) ? [] : [margin]),
  ];
  return figures
    .slice(0, 4)
    .map(({ lower, upper, ...figure }) =>
      Number.isFinite(Number(lower) + Number(upper)) ? { ...figure, lower, upper } : figure,
    );
}

const wordsOf = (sentences: readonly string[]): number => sentences.join(' ').split(' ').length;

/** For a fit whose demand does not slope downward. */
function noAnswer({ effects: { elasticity } }: DemandResults): Part {
  const finding = Number.isNaN(elasticity.estimate)
    ? 'This fit describes no possible demand, so it has no elasticities, margins or scenarios.'
    : `In this fit demand slopes upward, with an average price elasticity of ${formatEstimate(elasticity, formatNumber)}. That is hardly ever true, so do not set prices by it. It has no margins or scenarios.`;
  return { findings: [finding] };
}

export function answerPart(results: DemandResults, checks: readonly DemandCheck[]): Part {
  const { slopesDown, prepared, scenarios, estimate, naming, bestPrices } = results;
  if (!slopesDown) return noAnswer(results);
  const failed = checks.filter(({ verdict }) => verdict === 'bad');
  const fatal = failed.some(({ code = '' }) => FATAL.includes(code));
  const reasons = listed([...new Set(failed.map(({ title }) => title[0].toLowerCase() + title.slice(1)))], { most: 3 });
  const caveat = failed.length > 0 ? [`${fatal ? 'Do not rely on these figures' : 'Take care'}: ${reasons}.`] : [];
  const best = bestPricesAnswer(results);
  const verdicts = scenarios.map((one, k) => (reversedBySize(results, k) ? 'unclear' : verdictOf(one)));
  const decisions = [
    ...scenarios.map(({ scenario }, k) => ({ subject: scenario.name, verdict: verdicts[k] })),
    ...best.decisions,
  ];

  // The first scenario and the best prices are always said, and then as much of the rest as there is room for.
  const [first, ...later] = scenarios.map((one, k) => verdictSentence(one, prepared.names, naming, verdicts[k]));
  const unknown = estimate.nestingFrom === 'nothing' ? [leavingSentence(results)] : [];
  const decided = [...(first ? [first] : []), ...best.findings];
  const general: string[] = [];
  const fits = (sentence: string, spare = 0): boolean =>
    wordsOf([...caveat, ...decided, ...unknown, ...general, sentence]) + spare <= MOST_WORDS;
  let said = 0;
  while (said < later.length && fits(later[said], said + 1 < later.length ? 7 : 0))
    decided.splice(++said, 0, later[said - 1]);
  if (said < later.length) decided.push(`The Scenarios tab has ${counted(later.length - said, 'more', 'more')}.`);
  const wanted = [
    elasticitySentence(results),
    ...(unknown.length > 0 ? [] : [leavingSentence(results)]),
    ...(bestPrices.length > 0
      ? []
      : [prepared.markets[0].costs ? '' : 'Give cost to learn whether a price is too high or too low.']),
  ];
  for (const sentence of wanted) if (decided.length + general.length === 0 || fits(sentence)) general.push(sentence);
  general.splice(1, 0, ...unknown);
  return {
    headline: headlineOf(results, best.headline),
    decisions: fatal ? decisions.map((one) => ({ ...one, verdict: 'no verdict' })) : decisions,
    findings: [...caveat, ...decided, general.join(' ').trim()].filter(Boolean),
  };
}

export function elasticitySentence({ effects: { elasticity } }: DemandResults): string {
  const lost = { estimate: -elasticity.estimate, lower: -elasticity.upper, upper: -elasticity.lower };
  return `A product that raises its price by 1% loses ${formatEstimate(lost, (value) => `${formatNumber(value)}%`)} of its sales, on average.`;
}

export function leavingSentence(results: DemandResults): string {
  const { leaving } = results.effects;
  if (results.prepared.product.count === 1) return 'The data have no other product for lost sales to go to.';
  if (results.estimate.nestingFrom === 'nothing')
    return `The data cannot say how many lost sales leave the category: anything from ${formatPercent(leaving.lower)} to ${formatPercent(leaving.upper)}.`;
  if (isPlain(results))
    return `A plain logit assumes that ${formatPercent(leaving.estimate)} of lost sales leave the category.`;
  const rest = sizeMovesLeaving(results) ? 'but that hangs on the market’s size' : 'and the rest go to other products';
  return `Of lost sales, ${formatEstimate(leaving, formatPercent)} leave the category, ${rest}.`;
}

/** For the firm whose best prices lead: its real margin beside the one at which today's prices would be best. */
export function marginsSentence(results: DemandResults): string {
  const { effects, prepared, estimate, bestPrices, naming } = results;
  const price = prepared.retailMarkup > 0 ? 'the maker’s price' : 'price';
  const firm = bestPrices.at(0)?.firm;
  let [row, revenue, given, implied] = [0, 0, 0, 0];
  for (const { firms, size, shares, prices, costs } of firm === undefined ? [] : estimate.markets) {
    for (let j = 0; j < firms.length; j++, row++) {
      const [sold, cost] = [size * shares[j], costs?.[j] ?? NaN];
      if (firms[j] !== firm || Number.isNaN(cost + effects.costs[row])) continue;
      revenue += sold * prices[j];
      given += sold * cost;
      implied += sold * effects.costs[row];
    }
  }
  if (firm !== undefined && revenue > 0)
    return `Margins at ${firmCalled(prepared.names.firms[firm], naming)} average ${formatPercent(1 - given / revenue)} of ${price}. Its prices would be the most profitable ones at margins of about ${formatPercent(1 - implied / revenue)}.`;
  const setter = prepared.hasFirms ? 'each firm prices' : 'each product is priced on its own';
  const implausible = costsAreImplausible(results)
    ? ' But many costs would then be below zero, so margins and profits are overstated.'
    : '';
  return `If ${setter} for the most profit, margins average ${formatEstimate(effects.markup, formatPercent)} of ${price}.${implausible}`;
}
