// What a reader is told of a result's checks and warnings, and in what order.
import { counted } from '../common/words';
import type { Check, Report, Warning } from './report';

/** Part of the result is missing, which is more than a note. */
const GAPS = ['stopped-early', 'group-failed', 'groups-skipped', 'groups-not-saved'];

export interface Trust {
  /** They would overturn the answer. */
  readonly failed: readonly Check[];
  /** Those that could move the answer most come first. A warning among them has no title. */
  readonly cautions: readonly Check[];
  /** Such as a row that was left out, or how a date was read. */
  readonly notes: readonly string[];
  readonly passed: readonly Check[];
}

export const isWarningOf = ({ text }: Check, { message }: Warning): boolean => text !== '' && message.endsWith(text);

/** A failed check is also a warning, so that a script has a code for it. A reader needs it only once. */
export function furtherWarnings({ checks, warnings }: Pick<Report, 'checks' | 'warnings'>): Warning[] {
  return warnings.filter((warning) => !checks.some((check) => isWarningOf(check, warning)));
}

export function trustOf(report: Pick<Report, 'headline' | 'checks' | 'warnings'>): Trust {
  const having = (verdict: Check['verdict']): Check[] =>
    report.checks.filter((check) => check.verdict === verdict).sort((a, b) => (b.weight ?? 1) - (a.weight ?? 1));
  const warnings = furtherWarnings(report);
  const gaps = warnings.filter(({ code }) => GAPS.includes(code));
  const others = warnings.filter(({ code }) => !GAPS.includes(code));
  const untitled = ({ message }: Warning): Check => ({ verdict: 'caution', title: '', text: message });
  // A report with no headline does not tell a note from a doubt about the model, so none of its warnings is folded.
  const [doubts, notes] = report.headline ? [[], others] : [others, []];
  return {
    failed: having('bad'),
    cautions: [...gaps.map(untitled), ...having('caution'), ...doubts.map(untitled)],
    notes: notes.map(({ message }) => message),
    passed: having('good'),
  };
}

const firstSentence = (text: string): string =>
  text.split(/(?<!\be\.g|\bi\.e)\.\s+(?=[\p{Lu}"(])/u)[0].replace(/\.$/, '');

/** The notes in brief: what each one found, without its advice. */
export function notesInBrief(notes: readonly string[]): string {
  return `${counted(notes.length, 'note')} on the data: ${notes.map(firstSentence).join(' · ')}`;
}

export function passedInBrief(passed: readonly Check[]): string {
  return `${counted(passed.length, 'check')} passed: ${passed.map(({ title }) => title).join(' · ')}`;
}
