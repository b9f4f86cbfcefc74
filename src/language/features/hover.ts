import type { Span } from '../../common/problem';
import { counted, listed } from '../../common/words';
import { namePattern } from '../../data/table';
import { FUNCTIONS } from '../functions';
import { isRenaming } from '../labels-block';
import { keyNamed } from '../schema';
import { covers, partsOf, type Block, type Setting } from '../tree';
import { describeColumn, describeKey, literal } from './describe';
import { kindOf, profileAmong, schemaOf, sourcesFor, type Editing } from './editing';

export interface Hover {
  readonly span: Span;
  readonly markdown: string;
}

async function columnsOf(editing: Editing, sources: readonly number[]): Promise<string[]> {
  return (await Promise.all(sources.map((block) => editing.data.columns(block)))).flat();
}

const nameList = (names: readonly string[]): string =>
  `${counted(names.length, 'column')}: ${listed(names.map(literal), { most: 40 })}`;

async function inValue(
  editing: Editing,
  block: Block,
  { key, value }: Setting,
  offset: number,
): Promise<Hover | undefined> {
  const sources = sourcesFor(editing, block, key.text);
  for (const part of value ? partsOf(value) : []) {
    if (part.kind === 'column' && covers(part.span, offset)) {
      const profile = await profileAmong(editing, sources, part.name);
      return profile && { span: part.span, markdown: describeColumn(profile) };
    }
    if (part.kind !== 'call') continue;
    const [info, pattern] = [FUNCTIONS.get(part.name.text), part.args.at(0)];
    if (info && covers(part.name.span, offset))
      return { span: part.name.span, markdown: `\`${info.usage}\`\n\n${info.help}` };
    if (part.name.text === 'columns' && pattern?.kind === 'text' && covers(pattern.span, offset)) {
      const matches = (await columnsOf(editing, sources)).filter((name) => namePattern(pattern.value).test(name));
      return { span: pattern.span, markdown: matches.length > 0 ? nameList(matches) : 'No column matches.' };
    }
  }
  return undefined;
}

export async function hover(editing: Editing, offset: number): Promise<Hover | undefined> {
  const { header, blocks } = editing.tree;
  const kind = kindOf(editing);
  if (kind && header?.kind && covers(header.kind.span, offset))
    return { span: header.kind.span, markdown: kind.question };
  const block = blocks.find(({ span }) => covers(span, offset));
  const schema = block && schemaOf(editing, block.name.text);
  if (!block || !schema) return undefined;
  if (covers(block.name.span, offset)) return { span: block.name.span, markdown: schema.help };
  if (schema.table && block.label && covers(block.label.span, offset)) {
    const names = await columnsOf(editing, [blocks.indexOf(block)]);
    return names.length > 0 ? { span: block.label.span, markdown: nameList(names) } : undefined;
  }
  const setting = block.settings.find(({ span }) => covers(span, offset));
  if (!setting) return undefined;
  if (!covers(setting.key.span, offset)) return inValue(editing, block, setting, offset);
  if (schema.renames && isRenaming(setting)) {
    const profile = await profileAmong(editing, sourcesFor(editing, block), setting.key.text);
    return profile && { span: setting.key.span, markdown: describeColumn(profile) };
  }
  const known = keyNamed(schema, setting.key.text);
  return known && { span: setting.key.span, markdown: describeKey(known.key) };
}
