// The answer in sentences.
import { Z_90 } from '../../../numerics/distributions';
import { counted, listed, quoted } from '../../../common/words';
import { mean, quantile, quantileOfSorted } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Check } from '../../../report/report';
import { meanOf } from '../decide/choice';
import type { NeededLife } from '../decide/needed-life';
import { type Outlook, paybackOf } from '../decide/outlook';
import { scaleOf, type Situation } from '../decide/situation';
import type { Research } from '../decide/value-of-information';
import { MOST_LIFE } from '../model/inputs';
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

export function lossChance({ profits }: Outlook): number {
  return mean(profits.map((profit) => Number(profit < 0)));
}

/** A smaller chance of being scrapped is left to the tables. */
const NOTABLE = 0.05;

/** "it is worth 5.6, and has a 42% chance of losing money. On average it pays back in 9 quarters." */
function prospects({ age, periods, unit, inputs }: Situation, outlook: Outlook): string {
  const [failure, payback] = [failureOf(outlook), paybackOf(outlook)];
  const over = inputs.life === undefined ? '' : ` over its ${age > 0 ? 'remaining ' : ''}${counted(inputs.life, unit)}`;
  const net = inputs.entry > 0 ? ' after its entry cost' : '';
  const scrapped =
    failure < NOTABLE ? '' : `${chanceOf(failure)} of being scrapped within ${counted(periods, unit)} and `;
  const back =
    payback === 1
      ? `is in profit from the ${age > 0 ? 'coming' : 'first'} ${unit}`
      : payback || inputs.life === undefined
        ? `pays back in ${payback ? '' : 'over '}${counted(payback ?? outlook.cumulative.length, unit)}`
        : 'barely pays back by the end';
  return `it is worth ${rounded(outlook.value)}${over}${net}, and has ${scrapped}${chanceOf(lossChance(outlook))} of losing money. On average it ${back}.`;
}

function againstSentence({ age, unit, inputs }: Situation, { value }: Outlook): string {
  if (age > 0) return `keeping it for even one more ${unit} would lose ${rounded(-value)} on average.`;
  const over = inputs.life === undefined ? '' : `over its ${counted(inputs.life, unit)} `;
  return value + inputs.entry > 0
    ? `${over}it would lose ${rounded(-value)} on average, as it earns ${rounded(value + inputs.entry)} against an entry cost of ${rounded(inputs.entry)}.`
    : `${over}it would lose ${rounded(-value)} on average, even if scrapped at the best moment.`;
}

/** `study` is one that pays, and so comes before the decision. */
export function decisionSentence(
  situation: Situation,
  outlook: Outlook,
  needed?: NeededLife,
  study?: Research,
): string {
  const { age, periods, unit } = situation;
  const first =
    study &&
    `a study that cuts the doubt by ${formatPercent(1 - study.left)} costs ${rounded(study.cost)} and is worth ${rounded(study.worth)}`;
  const go = age > 0 ? 'Keep it' : 'Launch';
  if (needed) {
    const long = `${needed.periods ? 'at least' : 'over'} ${counted(needed.periods ?? MOST_LIFE, age > 0 ? `more ${unit}` : unit)}`;
    const verdict = `${first ? `Research first, and ${go.toLowerCase()}` : go} only if it will sell for ${long}`;
    const research = first ? ` On that footing, ${first}.` : '';
    return `${verdict}: over the ${periods} reported it would lose ${rounded(-needed.valueWithin)} on average. Give its life in market. If it sells for ever, ${prospects(situation, outlook)}${research}`;
  }
  const reason = outlook.value > 0 ? prospects(situation, outlook) : againstSentence(situation, outlook);
  if (first) return `Research first: ${first}. If the product goes ahead without one, ${reason}`;
  if (outlook.value <= 0) return `${age > 0 ? 'Scrap it' : 'Do not launch'}: ${reason}`;
  return `${go}${lossChance(outlook) > 0.5 ? `, although it will probably ${failureOf(outlook) > 0.5 ? 'fail' : 'lose money'}` : ''}: ${reason}`;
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
  const belief = `${age > 0 ? `After ${counted(age, unit)}, sales` : 'Sales'} are expected to settle near ${sales(0)} a ${unit}${range} ${supportOf(situation)}${inputs.decline ? ', before their decline' : ''}`;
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

/** The study that is worth buying before the decision, if there is one. */
export function studyToBuy({ research, prepared }: LaunchResults): Research | undefined {
  const best = prepared.researchCost !== undefined && research.length > 0 ? bestResearch(research) : undefined;
  return best && best.left < 1 ? best : undefined;
}

function researchSentence({ research, prepared, situation }: LaunchResults): string {
  if (research.length === 0) return '';
  const most = research[research.length - 1].worth;
  // A study tells nothing of the cannibalization, which may be the larger doubt.
  const about = situation.inputs.cannibalization?.sd ? ' about its own sales' : '';
  if (most <= 0.005 * situation.inputs.fixed) return ` Research${about} would be worth next to nothing.`;
  if (prepared.researchCost !== undefined) return ` At its cost, no research${about} pays.`;
  return ` Research that removed the doubt${about} would be worth up to ${rounded(most)}.`;
}

function cannibalizationFinding({ inputs: { cannibalization: taken } }: Situation): string[] {
  if (!taken?.rate) return [];
  const [lower, upper] = [-Z_90, Z_90].map((z) => formatPercent(taken.rate + z * taken.sd));
  const range = taken.sd > 0 ? ` (90%: ${lower} to ${upper})` : '';
  return [`Profit is net of the ${formatPercent(taken.rate)}${range} of its sales that your other products lose.`];
}

/** What it is worth to learn the one input that was `drawn`, where that may turn the decision. */
function knowingSentence(drawn: readonly number[], { value }: Outlook): string {
  const worth = mean(drawn.map((one) => Math.max(0, one))) - Math.max(0, value);
  const turns = quantile(drawn, 0.05) < 0 && quantile(drawn, 0.95) > 0;
  return turns && worth > 0 ? ` Knowing it first would be worth about ${rounded(worth)}.` : '';
}

/** Said before the decision, where the inputs behind it are in doubt. */
function caveatsOf(checks: readonly Check[]): string[] {
  const failed = checks.filter(({ verdict, title }) => verdict === 'bad' || (title === 'Fit' && verdict !== 'good'));
  const titles = listed(failed.map(({ title }) => title.toLowerCase()));
  return failed.length > 0 ? [`Do not rely on these figures: see the checks on ${titles}.`] : [];
}

export function findingsOf(analysis: LaunchResults, checks: readonly Check[]): string[] {
  const { situation, outlook, history, drawn, scenarios, past, meanError, prepared, neededLife } = analysis;
  const study = studyToBuy(analysis);
  const findings = [
    decisionSentence(situation, outlook, neededLife, study) + (study || neededLife ? '' : researchSentence(analysis)),
    termsSentence(situation, outlook, history?.update.beliefs.at(-1)?.sd),
    ...cannibalizationFinding(situation),
  ];
  if (drawn.length > 0) {
    const sources = [
      ...(past ? [`inputs estimated from ${counted(past.estimand.products.length, 'past product')}`] : []),
      ...(prepared.demand?.typical.marginError ? ['the demand result’s margins'] : []),
      ...(situation.inputs.cannibalization?.sd ? ['that cannibalization'] : []),
    ];
    const [low, high] = [0.05, 0.95].map((chance) => rounded(quantile(drawn, chance)));
    const knowing = sources.length === 1 && situation.inputs.cannibalization?.sd ? knowingSentence(drawn, outlook) : '';
    const typical =
      !history && meanError !== undefined ? ' The spec gives no belief, so this is a typical past launch.' : '';
    findings.push(
      `Allowing for the error of ${sources.join(' and of ')}, the value of going ahead is between ${low} and ${high} (90%).${knowing}${typical}`,
    );
  }
  return [
    ...caveatsOf(checks),
    ...findings,
    ...scenarios.map(
      (one) =>
        `${quoted(one.name)}${study ? ', with no research' : ''}: ${decisionSentence(one.situation, one.outlook, one.neededLife)}`,
    ),
  ];
}
