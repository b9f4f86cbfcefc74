// Whether to trust the result. What would overturn it is in full view; anything else takes a line until it is opened.
import { counted } from '../src/common/words';
import type { Check } from '../src/report/report';
import { notesInBrief, passedInBrief, type Trust } from '../src/report/trust';
import { type Child, html } from './dom';
import type { Memory } from './memory';

/** A verdict is never told by colour alone. */
const SIGNS = { good: ['✓', 'Passed'], caution: ['!', 'Caution'], bad: ['✕', 'Failed'], aside: ['i', 'Note'] } as const;
const CAUTIONS_IN_VIEW = 2;

type Sort = keyof typeof SIGNS;

function sign(sort: Sort): HTMLElement {
  const [symbol, meaning] = SIGNS[sort];
  return html('span', { class: `sign ${sort}`, role: 'img', 'aria-label': meaning }, symbol);
}

const wordsOf = ({ title, text }: Check): Child[] => (title ? [html('strong', {}, title), ' ', text] : [text]);

function entry(sort: Sort, ...content: Child[]): HTMLElement {
  return html('div', { class: `check ${sort}` }, sign(sort), html('p', {}, ...content));
}

const entryOf = (check: Check): HTMLElement => entry(check.verdict, ...wordsOf(check));

/** With no entries, it is the line itself that opens. */
function folded(sort: Sort, line: Child[], entries: HTMLElement[], memory: Memory): HTMLElement {
  const head = html('summary', { class: 'check' }, sign(sort), html('span', {}, ...line));
  const details = html('details', { class: entries.length === 0 ? 'whole' : undefined }, head, ...entries);
  details.open = memory.get('open') === true;
  details.addEventListener('toggle', () => memory.set('open', details.open));
  return details;
}

function section(name: string, label: string, children: Child[]): Child {
  return children.some(Boolean) && html('section', { class: name, 'aria-label': label }, ...children);
}

export function failedSection({ failed }: Trust): Child {
  return section('failed', 'What would overturn the answer', failed.map(entryOf));
}

export function trustSection({ cautions, notes, passed }: Trust, memory: Memory): Child {
  const inView = cautions.length > CAUTIONS_IN_VIEW + 1 ? CAUTIONS_IN_VIEW : cautions.length;
  const more = cautions.slice(inView);
  const moreInBrief = `${counted(more.length, 'more caution')}: ${more.map(({ title, text }) => title || text).join(' · ')}`;
  const noted = notes.map((text) => entry('aside', text));
  return section('trust', 'Can you trust it?', [
    ...cautions.slice(0, inView).map((check, at) => folded('caution', wordsOf(check), [], memory.within(String(at)))),
    more.length > 0 && folded('caution', [moreInBrief], more.map(entryOf), memory.within('more')),
    notes.length > 0 && folded('aside', [notesInBrief(notes)], noted, memory.within('notes')),
    passed.length > 0 && folded('good', [passedInBrief(passed)], passed.map(entryOf), memory.within('passed')),
  ]);
}

/** For paper, which cannot be unfolded. */
export function allChecks({ cautions, notes, passed }: Trust): HTMLElement[] {
  return [...cautions.map(entryOf), ...notes.map((text) => entry('aside', text)), ...passed.map(entryOf)];
}
