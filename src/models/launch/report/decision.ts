// One appraisal in words and headline figures: the spec's own, a scenario's or a what-if's.
import { counted } from '../../../common/words';
import { Z_90 } from '../../../numerics/distributions';
import { quantile, quantileOfSorted } from '../../../numerics/statistics';
import { formatPercent } from '../../../report/format';
import type { Naming } from '../../../report/naming';
import type { HeadlineFigure } from '../../../report/report';
import type { Appraisal, Study } from '../decide/appraisal';
import { meanOf } from '../decide/choice';
import { paybackOf } from '../decide/outlook';
import { scaleOf } from '../decide/situation';
import { MOST_LIFE } from '../model/inputs';
import { chanceOf, failureOf, lossChance, type Money, rounded, roundedMoney, supportOf } from './words';

/** A smaller chance of being scrapped is left to the tables. */
const NOTABLE = 0.05;

/** With the value under inputs `drawn` from their errors, if any. */
export function headlineOf(
  { situation, outlook, neededLife }: Appraisal,
  drawn: readonly number[] = [],
): HeadlineFigure[] {
  const { unit } = situation;
  const [lower, estimate, upper] = [0.05, 0.5, 0.95].map((chance) => quantileOfSorted(outlook.profits, chance));
  const errors = drawn.length > 0 && { lower: quantile(drawn, 0.05), upper: quantile(drawn, 0.95) };
  const payback = outlook.value > 0 ? paybackOf(outlook) : undefined;
  return [
    { label: 'Value of going ahead', estimate: outlook.value, ...errors, format: 'money' },
    neededLife
      ? { label: `Value if it ends with the ${unit}s reported`, estimate: neededLife.valueWithin, format: 'money' }
      : { label: 'Median profit in the end', estimate, lower, upper, format: 'money' },
    { label: 'Chance of losing money', estimate: lossChance(outlook), format: 'percent' },
    { label: `${unit[0].toUpperCase()}${unit.slice(1)}s to pay back`, estimate: payback ?? NaN, format: 'integer' },
  ];
}

/** What to do with no research, as a command. */
function actionOf({ situation: { age }, outlook }: Appraisal): string {
  if (outlook.value > 0) return age > 0 ? 'Keep it' : 'Launch';
  return age > 0 ? 'Scrap it' : 'Do not launch';
}

/** "research first, or else launch" */
export function verdictInWords(appraisal: Appraisal): string {
  const action = `${actionOf(appraisal).toLowerCase()}${appraisal.neededLife ? ' only if it lives long' : ''}`;
  return appraisal.study ? `research first, or else ${action}` : action;
}

/** "it is worth 5.6, and has a 42% chance of losing money. On average it pays back in 9 quarters." */
function prospects({ situation, outlook, study, neededLife }: Appraisal, money: Money): string {
  const { age, periods, unit, inputs } = situation;
  const [failure, payback] = [failureOf(outlook), paybackOf(outlook)];
  const over = inputs.life === undefined ? '' : ` over its ${age > 0 ? 'remaining ' : ''}${counted(inputs.life, unit)}`;
  const brief = study ?? neededLife;
  const net = inputs.entry > 0 && !brief ? ' after its entry cost' : '';
  const scrapped =
    failure < NOTABLE || brief ? '' : `${chanceOf(failure)} of being scrapped within ${counted(periods, unit)} and `;
  const back =
    payback === 1
      ? `is in profit from the ${age > 0 ? 'coming' : 'first'} ${unit}`
      : payback || inputs.life === undefined
        ? `pays back in ${payback ? '' : 'over '}${counted(payback ?? outlook.cumulative.length, unit)}`
        : 'barely pays back by the end';
  return `it is worth ${money(outlook.value)}${over}${net}, and has ${scrapped}${chanceOf(lossChance(outlook))} of losing money. On average it ${back}.`;
}

function against({ situation: { age, unit, inputs }, outlook: { value } }: Appraisal, money: Money): string {
  if (age > 0) return `keeping it for even one more ${unit} would lose ${money(-value)} on average.`;
  const over = inputs.life === undefined ? '' : `over its ${counted(inputs.life, unit)} `;
  return value + inputs.entry > 0
    ? `${over}it would lose ${money(-value)} on average, as it earns ${money(value + inputs.entry)} against an entry cost of ${money(inputs.entry)}.`
    : `${over}it would lose ${money(-value)} on average, even if scrapped at the best moment.`;
}

function studyWords({ about, left, cost, worth }: Study, { research }: Appraisal, money: Money): string {
  if (Number.isNaN(cost)) return `a study of how much it takes from your other products is worth up to ${money(worth)}`;
  const subject = research.cannibalization.length === 0 ? '' : ` about ${about === 'sales' ? 'its sales' : about}`;
  return `a study that cuts the doubt${subject} by ${formatPercent(1 - left)} costs ${money(cost)} and is worth ${money(worth)}`;
}

/** `unsure` is where the errors of estimated inputs may reverse it. */
export function decisionSentence(appraisal: Appraisal, naming: Naming, unsure = false): string {
  const { situation, outlook, neededLife: needed, study } = appraisal;
  const { age, periods, unit } = situation;
  const money = roundedMoney(naming);
  const first = study && studyWords(study, appraisal, money);
  const action = actionOf(appraisal);
  if (needed) {
    const long = `${needed.periods ? 'at least' : 'over'} ${counted(needed.periods ?? MOST_LIFE, age > 0 ? `more ${unit}` : unit)}`;
    const verdict = `${first ? `Research first, and ${action.toLowerCase()}` : action} only if it will sell for ${long}`;
    const research = first ? ` On that footing, ${first}.` : '';
    return `${verdict}: over the ${periods} reported it would lose ${money(-needed.valueWithin)} on average. Give its life in the spec. If it sells for ever, ${prospects(appraisal, money)}${research}`;
  }
  const goes = outlook.value > 0;
  const reason = goes ? prospects(appraisal, money) : against(appraisal, money);
  if (first) return `Research first: ${first}. Without one, ${action.toLowerCase()}: ${reason}`;
  const doubts = [
    ...(unsure ? ['the inputs’ errors leave that in doubt'] : []),
    ...(goes && lossChance(outlook) > 0.5
      ? [`it will probably ${failureOf(outlook) > 0.5 ? 'fail' : 'lose money'}`]
      : []),
  ];
  return `${action}${doubts.length > 0 ? `, although ${doubts.join(' and ')}` : ''}: ${reason}`;
}

/** How good the product must be thought. With the `sd` of its quality, also the range of its sales and what they assume. */
export function forecastSentence(
  { situation, outlook: { threshold } }: Appraisal,
  naming: Naming,
  sd?: number,
): string {
  const { age, unit, start, inputs } = situation;
  const scale = scaleOf(situation);
  const sales = (shift: number): string => rounded(scale.salesOf(meanOf(start) + shift));
  const range = sd ? ` (90%: ${sales(-Z_90 * sd)} to ${sales(Z_90 * sd)})` : '';
  const assumed = sd === undefined ? '' : ` ${supportOf(situation, naming)}`;
  const belief = `${age > 0 ? `After ${counted(age, unit)}, sales` : 'Sales'} are expected to settle near ${sales(0)} a ${unit}${range}${assumed}${inputs.decline ? ', before their decline' : ''}`;
  // Goodwill in hand is uncertain and may be large, so this bar can lie well below the chart's, which assumes the usual.
  const pays =
    age > 0 && inputs.elasticity > 0
      ? `with the goodwill that it may have left, one more ${unit} pays`
      : 'going ahead pays';
  return Number.isFinite(threshold)
    ? `${belief}, and ${pays} if that forecast is above ${rounded(scale.salesOf(threshold))}.`
    : `${belief}, and ${pays} at ${threshold < 0 ? 'any' : 'no'} level of sales.`;
}

export function spendSentence({ situation, outlook: { value, advertising } }: Appraisal, naming: Naming): string[] {
  const { age, unit, inputs } = situation;
  if (value <= 0 || inputs.elasticity === 0) return [];
  const amount = advertising > 0 ? roundedMoney(naming)(advertising) : 'nothing';
  return [`Spend ${amount} on advertising in the ${age > 0 ? 'coming' : 'first'} ${unit}.`];
}

/** The forecast in full, the spread of outcomes, and what to spend. */
export function termsSentence(appraisal: Appraisal, naming: Naming, sd = appraisal.situation.inputs.sd): string {
  const { value, profits } = appraisal.outlook;
  const [low, high] = [0.05, 0.95].map((chance) => roundedMoney(naming)(quantileOfSorted(profits, chance)));
  return [
    forecastSentence(appraisal, naming, sd),
    ...(value > 0 ? [`Nine times in ten, its profit in the end is between ${low} and ${high}.`] : []),
    ...spendSentence(appraisal, naming),
  ].join(' ');
}
