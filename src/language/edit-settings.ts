// Edits to a spec's settings that leave the rest of its text alone.
import type { Span } from '../common/problem';
import type { Edit } from './features/editing';
import type { Block, Expr, Setting } from './tree';

const insertion = (at: number, text: string): Edit => ({ span: { start: at, end: at }, text });

export const settingNamed = ({ settings }: Block, name: string): Setting | undefined =>
  settings.find(({ key }) => key.text === name);

export function addedSetting(text: string, { body, closed, settings }: Block, setting: string): Edit {
  const inside = text.slice(body.start + 1, body.end - Number(closed));
  const end = body.start + 1 + inside.trimEnd().length;
  if (inside.includes('\n') || !closed) return insertion(end, `\n  ${setting}`);
  if (settings.length === 0) return { span: body, text: `{\n  ${setting}\n}` };
  return insertion(end, `${inside.trimEnd().endsWith(';') ? '' : ';'} ${setting}`);
}

/** With its line and its comment, if it has the line to itself. */
export function removedSetting(text: string, { span }: Setting): Edit {
  const [before] = /[ \t]*$/.exec(text.slice(Math.max(0, span.start - 200), span.start)) ?? [''];
  const alone = /^[ \t]*(?:#.*)?\r?\n/.exec(text.slice(span.end));
  if (alone && text[span.start - before.length - 1] === '\n')
    return { span: { start: span.start - before.length, end: span.end + alone[0].length }, text: '' };
  return {
    span: { start: span.start, end: span.end + (/^[ \t]*;[ \t]*/.exec(text.slice(span.end))?.[0].length ?? 0) },
    text: '',
  };
}

export function addedItem(text: string, value: Expr, item: string): Edit {
  if (value.kind !== 'list')
    return { span: value.span, text: `[${text.slice(value.span.start, value.span.end)}, ${item}]` };
  const at = value.items.at(-1)?.span.end ?? value.span.start + 1;
  return insertion(at, value.items.length > 0 ? `, ${item}` : item);
}

/** With the comma after it or, for the last, the one before. */
export function removedItem(text: string, { start, end }: Span): Edit {
  const after = /^[ \t]*,[ \t]*/.exec(text.slice(end))?.[0].length ?? 0;
  const before = after > 0 ? 0 : (/,[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0].length ?? 0);
  return { span: { start: start - before, end: end + after }, text: '' };
}

/** Edits that do not overlap, as one. */
export function joinedEdits(text: string, edits: readonly Edit[]): Edit {
  const sorted = edits.toSorted((a, b) => a.span.start - b.span.start);
  const parts = sorted.map((edit, i) => (i > 0 ? text.slice(sorted[i - 1].span.end, edit.span.start) : '') + edit.text);
  return { span: { start: sorted[0].span.start, end: sorted[sorted.length - 1].span.end }, text: parts.join('') };
}
