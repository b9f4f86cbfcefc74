// Whether to trust the result. What is wrong is always in full view; what is fine takes one line.
import { furtherWarnings } from '../src/report/items';
import type { Check, Report } from '../src/report/report';
import { type Child, html } from './dom';
import type { Memory } from './memory';

type Verdict = Check['verdict'];

/** A verdict is never told by colour alone. */
const SIGNS = { good: ['✓', 'Passed'], caution: ['!', 'Caution'], bad: ['✕', 'Failed'] } as const;
const WARNINGS_IN_VIEW = 3;

function sign(verdict: Verdict): HTMLElement {
  const [symbol, meaning] = SIGNS[verdict];
  return html('span', { class: `sign ${verdict}`, role: 'img', 'aria-label': meaning }, symbol);
}

function entry(verdict: Verdict, ...content: Child[]): HTMLElement {
  return html('div', { class: `check ${verdict}` }, sign(verdict), html('p', {}, ...content));
}

function folded(verdict: Verdict, summary: string, entries: HTMLElement[], memory: Memory): Child {
  if (entries.length === 0) return undefined;
  const head = html('summary', { class: 'check' }, sign(verdict), html('span', {}, summary));
  const details = html('details', {}, head, ...entries);
  details.open = memory.get(verdict) === true;
  details.addEventListener('toggle', () => memory.set(verdict, details.open));
  return details;
}

export function trustSection(report: Report, memory: Memory): Child {
  const [{ checks }, warnings] = [report, furtherWarnings(report)];
  if (checks.length + warnings.length === 0) return undefined;
  const having = (verdict: Verdict): Check[] => checks.filter((check) => check.verdict === verdict);
  const entries = (verdict: Verdict): HTMLElement[] =>
    having(verdict).map(({ title, text }) => entry(verdict, html('strong', {}, title), ' ', text));
  const passed = having('good').map(({ title }) => title);
  const warned = warnings.map(({ message }) => entry('caution', message));
  const more = warned.length > WARNINGS_IN_VIEW + 1 ? warned.splice(WARNINGS_IN_VIEW) : [];
  const passedSummary = `${passed.length} ${passed.length === 1 ? 'check' : 'checks'} passed: ${passed.join(' · ')}`;
  return html(
    'section',
    { class: 'trust' },
    html('h2', {}, 'Can you trust it?'),
    ...entries('bad'),
    ...entries('caution'),
    ...warned,
    folded('caution', `${more.length} more warnings`, more, memory),
    folded('good', passedSummary, entries('good'), memory),
  );
}
