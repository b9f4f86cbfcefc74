// The answer in sentences.
import { counted, listed, quoted } from '../../../common/words';
import { quantile, quantileOfSorted } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import type { Check } from '../../../report/report';
import { meanOf } from '../decide/choice';
import type { Outlook } from '../decide/outlook';
import { scaleOf, type Situation } from '../decide/situation';
import type { Research } from '../decide/value-of-information';
import { Z_90 } from '../model/sales-scale';
import type { LaunchResults } from './results';

/** Two significant digits, or three from 100 up: no input is known better. */
export function rounded(value: number): string {
  return formatNumber(Number(value.toPrecision(Math.abs(value) < 100 ? 2 : 3)), 2);
}

/** "an 86% chance" */
export function chanceOf(fraction: number): string {
  if (fraction < 0.01) return 'under a 1% chance';
  if (fraction > 0.99) return 'over a 99% chance';
  const percent = Math.round(100 * fraction);
  return `${/^(8|11|18)/.test(String(percent)) ? 'an' : 'a'} ${percent}% chance`;
}

export function failureOf({ exited }: Outlook): number {
  return exited[exited.length - 1];
}

export function decisionSentence({ age, periods, unit, inputs }: Situation, outlook: Outlook): string {
  const [value, failure] = [outlook.value, failureOf(outlook)];
  if (value <= 0) {
    if (age > 0) return `Scrap it: keeping it for even one more ${unit} would lose ${rounded(-value)} on average.`;
    const why =
      value + inputs.entry > 0
        ? `it is worth ${rounded(value + inputs.entry)}, less than its entry cost of ${rounded(inputs.entry)}`
        : `it would lose ${rounded(-value)} on average, even if scrapped at the best moment`;
    return `Do not launch: ${why}.`;
  }
  const verdict = `${age > 0 ? 'Keep it' : 'Launch'}${failure > 0.5 ? ', although it will probably fail' : ''}`;
  const net = inputs.entry > 0 ? ' after its entry cost' : '';
  return `${verdict}: it is worth ${rounded(value)}${net}, and has ${chanceOf(failure)} of being scrapped within ${counted(periods, unit)}.`;
}

/** "with steady advertising of 3.3 a quarter" */
export function supportOf({ support, unit, inputs }: Situation): string {
  if (inputs.elasticity === 0) return 'once established';
  return support > 0 ? `with steady advertising of ${formatNumber(support, 2)} a ${unit}` : 'with no advertising';
}

/** What to spend, and how good the product must be thought. */
export function termsSentence(
  situation: Situation,
  { value, advertising, threshold, profits }: Outlook,
  sd = situation.inputs.sd,
): string {
  const { age, unit, start, inputs } = situation;
  const scale = scaleOf(situation);
  const sales = (z: number): string => rounded(scale.salesOf(meanOf(start) + z * sd));
  const range = sd > 0 ? ` (90%: ${sales(-Z_90)} to ${sales(Z_90)})` : '';
  const belief = `${age > 0 ? `After ${counted(age, unit)}, sales` : 'Sales'} are expected to settle near ${sales(0)} a ${unit}${range} ${supportOf(situation)}`;
  // Goodwill in hand is uncertain and may be large, so this bar can lie well below the chart's, which assumes the usual.
  const pays =
    age > 0 && inputs.elasticity > 0
      ? `with the goodwill that it may have left, one more ${unit} pays`
      : 'going ahead pays';
  const needed = Number.isFinite(threshold)
    ? `, and ${pays} if that forecast is above ${rounded(scale.salesOf(threshold))}`
    : `, and ${pays} at ${threshold < 0 ? 'any' : 'no'} level of sales`;
  if (value <= 0) return `${belief}${needed}.`;
  const spend =
    inputs.elasticity === 0
      ? ''
      : ` Spend ${advertising > 0 ? rounded(advertising) : 'nothing'} on advertising in the ${age > 0 ? 'coming' : 'first'} ${unit}.`;
  const [low, high] = [0.05, 0.95].map((chance) => rounded(quantileOfSorted(profits, chance)));
  return `${belief}${needed}. Nine times in ten, its profit in the end is between ${low} and ${high}.${spend}`;
}

export function bestResearch(options: readonly Research[]): Research {
  return options.reduce((best, one) => (one.worth - one.cost > best.worth - best.cost ? one : best));
}

function researchSentence({ research, prepared, situation }: LaunchResults): string {
  if (research.length === 0) return '';
  const most = research[research.length - 1].worth;
  if (most <= 0.005 * situation.inputs.fixed) return ' Research would be worth next to nothing.';
  const removed = ` Research that removed the doubt would be worth up to ${rounded(most)}.`;
  if (prepared.researchCost === undefined) return removed;
  const { left, worth, cost } = bestResearch(research);
  if (left === 1) return `${removed} At its cost, no study pays.`;
  return `${removed} Before deciding, buy a study that cuts the doubt by ${Math.round(100 * (1 - left))}%: it costs ${rounded(cost)} and is worth ${rounded(worth)}.`;
}

/** Said before the decision, where the inputs behind it are in doubt. */
function caveatsOf(checks: readonly Check[]): string[] {
  const failed = checks.filter(({ verdict, title }) => verdict === 'bad' || (title === 'Fit' && verdict !== 'good'));
  const titles = listed(failed.map(({ title }) => title.toLowerCase()));
  return failed.length > 0 ? [`Do not rely on these figures: see the checks on ${titles}.`] : [];
}

export function findingsOf(analysis: LaunchResults, checks: readonly Check[]): string[] {
  const { situation, outlook, history, drawn, scenarios, past, meanError, prepared } = analysis;
  const findings = [
    decisionSentence(situation, outlook) + researchSentence(analysis),
    termsSentence(situation, outlook, history?.update.beliefs.at(-1)?.sd),
  ];
  if (drawn.length > 0) {
    const sources = [
      ...(past ? [`inputs estimated from ${counted(past.estimand.products.length, 'past product')}`] : []),
      ...(prepared.demand?.typical.marginError ? ['the demand result’s margins'] : []),
    ];
    const [low, high] = [0.05, 0.95].map((chance) => rounded(quantile(drawn, chance)));
    const typical =
      !history && meanError !== undefined ? ' The spec gives no belief, so this is a typical past launch.' : '';
    findings.push(
      `Allowing for the error of ${sources.join(' and of ')}, the value of going ahead is between ${low} and ${high} (90%).${typical}`,
    );
  }
  return [
    ...caveatsOf(checks),
    ...findings,
    ...scenarios.map((one) => `${quoted(one.name)}: ${decisionSentence(one.situation, one.outlook)}`),
  ];
}
