// The answer in sentences.
import { counted, listed, quoted } from '../../../common/words';
import { Z_90 } from '../../../numerics/distributions';
import { quantile } from '../../../numerics/statistics';
import { formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { Check, Item } from '../../../report/report';
import { FOR_EVER, reversedPart } from './checks';
import { decisionSentence, forecastSentence, spendSentence, termsSentence, verdictInWords } from './decision';
import type { LaunchResults } from './results';
import { roundedMoney } from './words';

const MOST_WORDS = 82;

/** Where no study is to be bought, what one would be worth. */
export function researchSentences({ research, prepared, situation, study, naming }: LaunchResults): string[] {
  if (study) return [];
  const money = roundedMoney(naming);
  const [sales, taken] = [research.sales, research.cannibalization].map((options) => options.at(-1)?.worth ?? 0);
  const matters = (worth: number): boolean => worth > 0.005 * situation.inputs.fixed;
  if (research.sales.length + research.cannibalization.length === 0) return [];
  if (!matters(sales) && !matters(taken)) return ['Research would be worth next to nothing.'];
  if (prepared.researchCost !== undefined) return ['At its cost, no research pays.'];
  const about = research.cannibalization.length > 0 ? ' about its own sales' : '';
  return [
    ...(matters(sales) ? [`Research that removed the doubt${about} would be worth up to ${money(sales)}.`] : []),
    ...(matters(taken) ? [`Knowing the cannibalization first would be worth about ${money(taken)}.`] : []),
  ];
}

function cannibalizationSentence({ situation }: LaunchResults): string[] {
  const taken = situation.inputs.cannibalization;
  if (!taken?.rate) return [];
  const [lower, upper] = [-Z_90, Z_90].map((z) => formatPercent(taken.rate + z * taken.sd));
  const range = taken.sd > 0 ? ` (90%: ${lower} to ${upper})` : '';
  return [`Profit is net of the ${formatPercent(taken.rate)}${range} of its sales that your other products lose.`];
}

function errorSentence({ drawn, past, prepared, situation, naming }: LaunchResults): string[] {
  if (drawn.length === 0) return [];
  const sources = [
    ...(past ? [`inputs estimated from ${counted(past.estimand.products.length, 'past product')}`] : []),
    ...(prepared.demand?.typical.marginError ? ['the demand result’s margins'] : []),
    ...(situation.inputs.cannibalization?.sd ? ['the cannibalization'] : []),
  ];
  const [low, high] = [0.05, 0.95].map((chance) => roundedMoney(naming)(quantile(drawn, chance)));
  return [
    `Allowing for the error of ${sources.join(' and of ')}, the value of going ahead is between ${low} and ${high} (90%).`,
  ];
}

function scenarioSentence(analysis: LaunchResults): string[] {
  const turned = analysis.scenarios.filter((one) => verdictInWords(one) !== verdictInWords(analysis));
  if (turned.length === 0) return [];
  if (turned.length === 1) return [`Under ${quoted(turned[0].name)}, ${verdictInWords(turned[0])}.`];
  const names = turned.map(({ name }) => quoted(name));
  return [`The verdict changes under ${listed(names, { most: 2 })}.`];
}

const wordsOf = (sentences: readonly string[]): number => sentences.join(' ').split(' ').length;

/** What must be said, and then as much of the rest as there is room for. The tabs have all of it. */
export function findingsPart(analysis: LaunchResults, checks: readonly Check[]): Part {
  const { history, meanError, scenarios, naming } = analysis;
  // The decision's own sentence speaks of the life.
  const failed = checks
    .filter(({ verdict, title }) => verdict === 'bad' && title !== FOR_EVER)
    .map(({ title }) => title.toLowerCase());
  const caveat = failed.length > 0 ? [`Do not rely on these figures: ${listed(failed)}.`] : [];
  const decision = decisionSentence(analysis, naming, reversedPart(analysis) > 0);
  const typical =
    !history && meanError !== undefined ? ['The spec gives no belief, so this is a typical past launch.'] : [];
  const turned = scenarioSentence(analysis);
  const wanted = [
    ...spendSentence(analysis, naming),
    forecastSentence(analysis, naming),
    ...researchSentences(analysis),
    ...(scenarios.length > 0 && turned.length === 0 ? ['No scenario changes the verdict.'] : []),
    ...cannibalizationSentence(analysis),
  ];
  const needed = [...caveat, decision, ...typical, ...turned];
  const more: string[] = [];
  for (const sentence of wanted) if (wordsOf([...needed, ...more, sentence]) <= MOST_WORDS) more.push(sentence);

  const texts = (sentences: string[]): Item[] => sentences.map((text) => ({ type: 'text', text }));
  const terms = termsSentence(analysis, naming, history?.update.beliefs.at(-1)?.sd);
  return {
    findings: [...caveat, decision, [...typical, ...more, ...turned].join(' ')].filter(Boolean),
    decisions: [{ name: 'As the spec has it', ...analysis }, ...scenarios].map((one) => ({
      subject: one.name,
      verdict: verdictInWords(one),
    })),
    sections: [
      { title: 'Outlook', items: texts([terms, ...cannibalizationSentence(analysis), ...errorSentence(analysis)]) },
    ],
  };
}
