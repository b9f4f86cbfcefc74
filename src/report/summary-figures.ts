// A summary's keys are for scripts. This reads them as a person would: in words, each with its interval and its format.
import { wordsIn } from '../common/words';
import { formatCell } from './format';
import { headlineText } from './headline';
import { spaced } from './naming';
import type { HeadlineFigure, Report } from './report';

const SPELT_OUT = new Map([
  ['maxRhat', 'highest R-hat'],
  ['minEss', 'least effective sample size'],
  ['rSquared', 'R²'],
  ['firstStageF', 'first-stage F'],
  ['overidentificationP', 'overidentification p-value'],
]);
const ABBREVIATIONS = new Map([
  ['roi', 'return on spend'],
  ['mad', 'mean absolute error'],
  ['rmse', 'root mean square error'],
  ['loo', 'leave-one-out score'],
  ['sd', 'standard deviation'],
  ['wtp', 'willingness to pay'],
]);
const FRACTIONS = ['share', 'rate', 'chance', 'probability', 'markup', 'coverage', 'exited', 'removed', 'power'];

export function keyInWords(key: string): string {
  const words = SPELT_OUT.get(key) ?? spaced(key).replace(/\w+/g, (word) => ABBREVIATIONS.get(word) ?? word);
  return words.replace(/^./, (letter) => letter.toUpperCase());
}

export function formatOfKey(key: string, value: number): 'number' | 'integer' | 'percent' {
  const words = wordsIn(key.replace(/(?:Lower|Upper)$/, ''));
  const isFraction = FRACTIONS.includes(words.at(-1) ?? '') || words[0] === 'share' || key === 'holdoutError';
  if (isFraction && Math.abs(value) < 10) return 'percent';
  return Number.isInteger(value) ? 'integer' : 'number';
}

const isBound = (key: string, summary: Report['summary']): boolean =>
  /(?:Lower|Upper)$/.test(key) && Object.hasOwn(summary, key.slice(0, -'Lower'.length));

export function summaryFigures({ summary }: Report): HeadlineFigure[] {
  return Object.entries(summary).flatMap(([key, estimate]) => {
    if (typeof estimate !== 'number' || !Number.isFinite(estimate) || isBound(key, summary)) return [];
    const [lower, upper] = ['Lower', 'Upper'].map((end) => summary[key + end]);
    const bounds = typeof lower === 'number' && typeof upper === 'number' ? { lower, upper } : {};
    return { label: keyInWords(key), estimate, ...bounds, format: formatOfKey(key, estimate) };
  });
}

/** Every entry, with its interval beside it. */
export function summaryLines(report: Report): [label: string, text: string][] {
  const figures = new Map(summaryFigures(report).map((figure) => [figure.label, headlineText(figure)]));
  return Object.entries(report.summary)
    .filter(([key]) => !isBound(key, report.summary))
    .map(([key, cell]) => [keyInWords(key), figures.get(keyInWords(key)) ?? formatCell(cell, 'number')]);
}
