import { parse } from '../parse';
import type { Block } from '../tree';
import type { Edit } from './editing';

const sameBlock = (a: Block, b: Block): boolean => a.name.text === b.name.text && a.label?.text === b.label?.text;

/** Puts the blocks of `addition` into a spec. Each replaces the one of its name and label, or else goes at the end. */
export function mergeBlocks(text: string, addition: string): Edit[] {
  const present = parse(text).tree.blocks.filter(({ closed }) => closed);
  const edits: Edit[] = [];
  let added = '';
  for (const block of parse(addition).tree.blocks) {
    const source = addition.slice(block.span.start, block.span.end);
    const old = present.find((other) => sameBlock(block, other));
    if (old) edits.push({ span: old.span, text: source });
    else added += `\n\n${source}`;
  }
  return added === ''
    ? edits
    : [...edits, { span: { start: text.trimEnd().length, end: text.length }, text: `${added}\n` }];
}
