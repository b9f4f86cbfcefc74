import type { Fix, Problem } from '../../common/problem';
import { addedSetting } from '../edit-settings';
import { covers, type Tree } from '../tree';
import type { Edit } from './editing';

export interface QuickFix {
  readonly title: string;
  readonly edit: Edit;
}

function editFor(text: string, tree: Tree, problem: Problem, { change }: Fix): Edit | undefined {
  if ('span' in change) return change;
  if ('block' in change)
    return { span: { start: text.trimEnd().length, end: text.length }, text: `\n\n${change.block}\n` };
  const block = tree.blocks.find(({ span }) => problem.span && covers(span, problem.span.start + 1));
  return block && addedSetting(text, block, change.setting);
}

export function quickFixes(text: string, tree: Tree, problem: Problem): QuickFix[] {
  return (problem.fixes ?? []).flatMap((fix) => {
    const edit = editFor(text, tree, problem, fix);
    return edit ? [{ title: fix.title, edit }] : [];
  });
}
