import type { Fix, Problem } from '../../common/problem';
import { covers, type Block, type Tree } from '../tree';
import type { Edit } from './editing';

export interface QuickFix {
  readonly title: string;
  readonly edit: Edit;
}

const insertion = (at: number, text: string): Edit => ({ span: { start: at, end: at }, text });

function addSetting(text: string, { body, closed, settings }: Block, setting: string): Edit {
  const old = settings.find(({ key }) => setting.startsWith(`${key.text} = `));
  // A choice is replaced, but never a condition or a list that the user wrote.
  if (old?.value?.kind === 'text' || old?.value?.kind === 'number') return { span: old.span, text: setting };
  const inside = text.slice(body.start + 1, body.end - Number(closed));
  const end = body.start + 1 + inside.trimEnd().length;
  if (inside.includes('\n') || !closed) return insertion(end, `\n  ${setting}`);
  if (settings.length === 0) return { span: body, text: `{\n  ${setting}\n}` };
  return insertion(end, `${inside.trimEnd().endsWith(';') ? '' : ';'} ${setting}`);
}

function editFor(text: string, tree: Tree, problem: Problem, { change }: Fix): Edit | undefined {
  if ('span' in change) return change;
  if ('block' in change)
    return { span: { start: text.trimEnd().length, end: text.length }, text: `\n\n${change.block}\n` };
  const holder = tree.blocks.find(({ span }) => problem.span && covers(span, problem.span.start + 1));
  // A column's ambiguity is marked where the column is used, but settled where its file is named.
  const readsFile = /^(dates|decimal|encoding|header) /.test(change.setting) && problem.place;
  const block = readsFile ? tree.blocks.find(({ label }) => label?.text === problem.place?.file) : holder;
  return block && addSetting(text, block, change.setting);
}

export function quickFixes(text: string, tree: Tree, problem: Problem): QuickFix[] {
  return (problem.fixes ?? []).flatMap((fix) => {
    const edit = editFor(text, tree, problem, fix);
    return edit ? [{ title: fix.title, edit }] : [];
  });
}
