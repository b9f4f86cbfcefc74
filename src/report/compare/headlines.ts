// How the headline figures moved.
import { listed } from '../../common/words';
import { headlineText, headlineWords } from '../headline';
import type { Part } from '../parts';
import type { HeadlineFigure, Report } from '../report';
import { summaryFigures } from '../summary-figures';
import { tableOf } from '../table';
import { byChange, judge, type Estimate } from './estimates';

const MOST_SHOWN = 4;

/** For a result with no headline: the figures of its summary that have an interval, or else its first. */
function leadingFigures(report: Report): HeadlineFigure[] {
  const figures = summaryFigures(report);
  const estimates = figures.filter(({ lower }) => lower !== undefined);
  return estimates.length > 0 ? estimates : figures.slice(0, 1);
}

const estimateOf = (figure?: HeadlineFigure): Estimate | undefined =>
  figure && { value: figure.estimate, lower: figure.lower ?? NaN, upper: figure.upper ?? NaN };

export function compareHeadlines(before: Report, after: Report): Part {
  const bothHave = before.headline?.length && after.headline?.length;
  const [was, is] = [before, after].map(
    (report) =>
      new Map(((bothHave ? report.headline : undefined) ?? leadingFigures(report)).map((one) => [one.label, one])),
  );
  const pairs = [...new Set([...is.keys(), ...was.keys()])].map((label) => {
    const [old, now] = [was.get(label), is.get(label)];
    const texts = {
      before: old ? headlineText(old, before.naming) : null,
      after: now ? headlineText(now, after.naming) : null,
    };
    return { label, old, now, ...texts, ...judge(estimateOf(old), estimateOf(now)) };
  });
  if (pairs.length === 0) return {};
  const having = (wanted: string): string[] =>
    pairs.flatMap(({ label, old, now, verdict }) => {
      if (!old || !now || verdict !== wanted) return [];
      const [from, to] = [headlineWords(old, before.naming).value, headlineWords(now, after.naming).value];
      return from === to ? [] : [`“${label}” from ${from} to ${to}`];
    });
  const [moved, changed] = [having('moved'), having('changed, with no interval')];
  const common = pairs.filter(({ old, now }) => old && now);
  const sentences = [
    moved.length > 0 ? `Moved by more than its uncertainty: ${listed(moved)}.` : '',
    changed.length > 0 ? `Changed, with no interval to judge by: ${listed(changed)}.` : '',
  ].filter(Boolean);
  const steady = common.every(({ verdict }) => verdict === 'the same')
    ? `The headline figures${common.length < pairs.length ? ' that both have' : ''} are the same.`
    : 'No headline figure moved by more than its uncertainty.';
  const table = tableOf(
    { name: 'headline', title: 'Headline figures, before and after' },
    { label: 'Figure', before: 'Before', after: 'After', verdict: 'Change' },
    pairs.toSorted(byChange),
  );
  return {
    headline: pairs
      .flatMap(({ old, now }) => {
        const note = old ? `Before: ${headlineWords(old, before.naming).value}` : 'Only after';
        return now ? [{ ...now, note }] : [];
      })
      .slice(0, MOST_SHOWN),
    findings: common.length > 0 ? [sentences.join(' ') || steady] : [],
    tables: [table],
    sections: [{ title: 'Answers', items: [{ type: 'table', table: table.name }] }],
  };
}
