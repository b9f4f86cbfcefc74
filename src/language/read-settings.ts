// Checks a tree against a schema. Like the parser, it goes on past a problem.
import { attempt, error, type Fix, type Problem, type Span } from '../common/problem';
import { quoted } from '../common/words';
import { isRenaming, renamingsIn } from './labels-block';
import { misspelt } from './misspelt';
import { parseExpression } from './parse-expression';
import { blockNamed, keyNamed, type BlockSchema, type BlockSettings, type Key, type Schema } from './schema';
import { blockText, settingText } from './templates';
import { TokenCursor } from './token-cursor';
import { tokenize } from './tokens';
import type { Block, Setting, Tree } from './tree';
import { readValue } from './value-types';

export interface ReadBlock {
  readonly node: Block;
  readonly schema: BlockSchema;
  readonly settings: BlockSettings;
}

export interface ReadSettings {
  /** A `SettingsOf` the schema, once there are no errors. */
  readonly settings: Readonly<Record<string, BlockSettings | readonly BlockSettings[] | undefined>>;
  readonly blocks: readonly ReadBlock[];
  readonly problems: Problem[];
}

export function defaultOf(name: string, { type, fallback }: Key<unknown>): unknown {
  return fallback === undefined
    ? undefined
    : readValue(type, parseExpression(new TokenCursor(tokenize(fallback))), name);
}

function unknownKey({ key }: Setting, block: string, all: Schema): Problem {
  const complaint = `The ${block} block has no setting ${quoted(key.text)}.`;
  const home = Object.keys(all).find((name) => keyNamed(all[name], key.text));
  if (home) return error('unknown-key', `${complaint} Move it to the ${home} block.`, { span: key.span });
  return misspelt('unknown-key', complaint, key, Object.keys(all[block].keys));
}

function labelProblem({ name, label }: Block, schema: BlockSchema): Problem | undefined {
  if (label && !schema.label) {
    const fixes = [{ title: 'Remove it', change: { span: { start: name.span.end, end: label.span.end }, text: '' } }];
    return error('wrong-label', `The ${name.text} block takes no name. Remove it.`, { span: label.span, fixes });
  }
  if (label?.text || !schema.label || schema.label.optional) return undefined;
  const message = `A ${name.text} block needs ${schema.label.help}: ${name.text} "${schema.label.example}" { … }.`;
  return error('wrong-label', message, { span: name.span });
}

function readBlock(name: string, node: Block | undefined, all: Schema, head: Span, problems: Problem[]): BlockSettings {
  const schema = all[name];
  const span = node?.name.span ?? head;
  const given = new Map<string, Setting>();
  const values = Object.fromEntries(Object.entries(schema.keys).map(([key, about]) => [key, defaultOf(key, about)]));
  const corrections: string[] = [];

  for (const setting of node?.settings ?? []) {
    if (schema.renames && isRenaming(setting)) continue;
    const { key, value } = setting;
    const known = keyNamed(schema, key.text);
    if (!known) {
      const problem = unknownKey(setting, name, all);
      // A line with a syntax error is marked already.
      if (value) problems.push(problem);
      for (const { change } of problem.fixes ?? []) if ('text' in change) corrections.push(change.text);
    } else if (given.has(known.name)) {
      problems.push(
        error('duplicate-key', `${known.name} is set twice in this block. Remove one.`, { span: key.span }),
      );
    } else {
      given.set(known.name, setting);
      if (value) attempt(problems, () => (values[known.name] = readValue(known.key.type, value, key.text)));
    }
  }
  if (node && schema.renames) renamingsIn(node, problems);
  for (const [key, about] of Object.entries(schema.keys)) {
    if (!about.required || given.has(key) || corrections.includes(key)) continue;
    const fixes: Fix[] = [{ title: `Add ${key}`, change: { setting: settingText(key, about) } }];
    problems.push(error('missing-key', `The ${name} block needs ${key} = …. ${about.help}`, { span, fixes }));
  }
  return {
    name,
    values,
    span,
    label: node?.label ?? { text: '', span },
    spanOf: (key) => given.get(key)?.span ?? span,
    given: (key) => given.has(key),
  };
}

export function readSettings(tree: Tree, schema: Schema): ReadSettings {
  const problems: Problem[] = [];
  const head = tree.header?.span ?? { start: 0, end: 0 };
  const blocks: ReadBlock[] = [];
  for (const node of tree.blocks) {
    const { text: typed, span } = node.name;
    const found = blockNamed(schema, typed);
    if (!found) {
      const complaint = `This kind of model has no ${quoted(typed)} block.`;
      problems.push(misspelt('unknown-block', complaint, node.name, Object.keys(schema)));
      continue;
    }
    const { name, block: known } = found;
    const twins = blocks.filter((other) => other.settings.name === name);
    const label = node.label?.text;
    if (known.occurs !== 'many' && twins.length > 0) {
      problems.push(error('duplicate-block', `There is a ${name} block already. Merge the two.`, { span }));
      continue;
    }
    if (label && !known.table && twins.some((other) => other.settings.label.text === label)) {
      problems.push(error('duplicate-block', `There is a ${name} ${quoted(label)} already. Rename one.`, { span }));
    }
    const wrongLabel = labelProblem(node, known);
    if (wrongLabel) problems.push(wrongLabel);
    blocks.push({ node, schema: known, settings: readBlock(name, node, schema, head, problems) });
  }

  function settingsOf(name: string, about: BlockSchema): ReadSettings['settings'][string] {
    const found = blocks.map((block) => block.settings).filter((block) => block.name === name);
    if (about.occurs === 'many') return found;
    if (found.length > 0 || about.occurs === 'optional') return found[0];
    if (about.occurs === 'defaults') return readBlock(name, undefined, schema, head, problems);
    const fixes = [{ title: `Add a ${name} block`, change: { block: blockText(name, about) } }];
    problems.push(error('missing-block', `This model needs a ${name} block. ${about.help}`, { span: head, fixes }));
    return undefined;
  }
  const settings = Object.fromEntries(Object.entries(schema).map(([name, about]) => [name, settingsOf(name, about)]));
  return { settings, blocks, problems };
}
