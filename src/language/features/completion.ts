import type { Span } from '../../common/problem';
import { namePattern } from '../../data/table';
import { callsTo, FUNCTIONS } from '../functions';
import { keyNamed } from '../schema';
import { blockText, tabStops } from '../templates';
import { columnsIn, itemsOf, type Block, type Expr } from '../tree';
import { writeExpr, writeName, writeText } from '../write';
import { cursorAt, type Cursor, type Place } from './cursor';
import { describeKey } from './describe';
import { kindOf, profileAmong, schemaOf, sourcesFor, type Editing, type KindInfo } from './editing';

export interface Suggestion {
  readonly label: string;
  readonly kind: 'kind' | 'block' | 'key' | 'option' | 'column' | 'function' | 'value' | 'file' | 'folder';
  readonly insert: string;
  /** Whether `insert` has tab stops. */
  readonly snippet?: boolean;
  readonly detail?: string;
  readonly markdown?: string;
  /** Suggests again once it is accepted. */
  readonly goesOn?: boolean;
}

export interface Completions {
  readonly span: Span;
  /** Best first. */
  readonly items: readonly Suggestion[];
}

function skeleton({ name, schema }: KindInfo): string {
  const slot = tabStops();
  const head = `${name} "${slot('Title')}"`;
  const blocks = Object.entries(schema).filter(([, block]) => block.occurs === 'required');
  return [head, ...blocks.map(([block, about]) => blockText(block, about, slot))].join('\n\n') + '\n';
}

function kinds(editing: Editing, { crowded }: Cursor, lead: string): Suggestion[] {
  const whole = !crowded && editing.tree.blocks.length === 0;
  return editing.kinds.map((kind) => ({
    label: lead + kind.name,
    kind: 'kind',
    insert: lead + (whole ? skeleton(kind) : kind.name),
    snippet: whole,
    detail: kind.question,
  }));
}

function blocks(editing: Editing, cursor: Cursor): Suggestion[] {
  const kind = kindOf(editing);
  if (!kind) return kinds(editing, cursor, 'model ');
  const present = editing.tree.blocks
    .filter(({ span }) => span.start !== cursor.span.start)
    .map(({ name }) => name.text);
  return Object.entries(kind.schema)
    .filter(([name, { occurs }]) => occurs === 'many' || !present.includes(name))
    .map(([name, schema]) => {
      const insert = cursor.crowded ? name : blockText(name, schema, tabStops());
      return { label: name, kind: 'block', insert, snippet: !cursor.crowded, markdown: schema.help };
    });
}

function keys(editing: Editing, block: Block, { span, crowded }: Cursor): Suggestion[] {
  const schema = schemaOf(editing, block.name.text);
  if (!schema) return [];
  const given = block.settings
    .filter(({ key }) => key.span.start !== span.start)
    .map(({ key }) => keyNamed(schema, key.text)?.name);
  return Object.entries(schema.keys)
    .filter(([name]) => !given.includes(name))
    .sort(([, a], [, b]) => Number(b.required) - Number(a.required))
    .map(([name, key]) => ({
      label: name,
      kind: 'key',
      insert: crowded ? name : `${name} = `,
      goesOn: !crowded,
      detail: key.required ? 'required' : key.fallback,
      markdown: describeKey(key),
    }));
}

async function files({ data }: Editing, endings: readonly string[], { typed }: Cursor): Promise<Suggestion[]> {
  const folder = typed.replace(/[^/\\]*$/, '');
  const names = (await data.list(folder)).filter((name) => !name.startsWith('.'));
  const tables = names.filter((name) => endings.some((ending) => name.toLowerCase().endsWith(ending)));
  return [
    ...tables.map((name): Suggestion => ({ label: name, kind: 'file', insert: writeText(folder + name) })),
    ...names
      .filter((name) => name.endsWith('/'))
      .map((name): Suggestion => {
        // The cursor stays inside the quotes.
        const insert = `${writeText(folder + name)
          .slice(0, -1)
          .replace(/[\\$}]/g, '\\$&')}$0"`;
        return { label: name, kind: 'folder', insert, snippet: true, goesOn: true };
      }),
  ];
}

const asValue = (text: string): Suggestion => ({ label: text, kind: 'value', insert: writeText(text) });

async function valuesIn(
  editing: Editing,
  sources: readonly number[],
  column: string,
  quotes: boolean,
): Promise<Suggestion[]> {
  const profile = await profileAmong(editing, sources, column);
  const bare = (text: string): boolean => !quotes && profile?.type === 'number' && String(Number(text)) === text;
  return (profile?.values ?? []).map((text) => (bare(text) ? { ...asValue(text), insert: text } : asValue(text)));
}

/** What the `data` block gives for a key. */
function role(editing: Editing, key: string): { block: number; value: Expr } | undefined {
  const block = editing.tree.blocks.findIndex(({ name }) => name.text === 'data');
  const schema = schemaOf(editing, 'data');
  const settings = block < 0 || !schema ? [] : editing.tree.blocks[block].settings;
  const value = settings.find((setting) => schema && keyNamed(schema, setting.key.text)?.name === key)?.value;
  return value && { block, value };
}

async function valuesOfRole(editing: Editing, key: string): Promise<Suggestion[]> {
  const found = role(editing, key);
  return found?.value.kind === 'column' ? valuesIn(editing, [found.block], found.value.name, true) : [];
}

async function termsOfRole(editing: Editing, key: string): Promise<Suggestion[]> {
  const found = role(editing, key);
  if (!found) return [];
  const columns = await editing.data.columns(found.block);
  const names = itemsOf(found.value).flatMap((item) => {
    const pattern = callsTo(item, 'columns').at(0)?.args.at(0);
    if (pattern?.kind === 'text')
      return item.kind === 'call' && item.args[0] === pattern
        ? columns.filter((name) => namePattern(pattern.value).test(name))
        : [];
    return [item.kind === 'column' ? item.name : writeExpr(item)];
  });
  return names.map(asValue);
}

/** What a `labels` block could rename: the columns that the spec uses, their values, and then the other columns. */
async function names(editing: Editing, block: Block, { span, crowded }: Cursor): Promise<Suggestion[]> {
  const sources = sourcesFor(editing, block);
  const parts = editing.tree.blocks
    .filter((other) => other !== block)
    .flatMap(({ settings }) => settings.flatMap(({ value }) => (value ? columnsIn(value) : [])));
  const used = [...new Set(parts.map(({ name }) => name))];
  const profiles = await Promise.all(used.map((name) => profileAmong(editing, sources, name)));
  const texts = profiles.flatMap((profile) => (profile?.type === 'text' ? profile.values : []));
  const columns = (await Promise.all(sources.map((source) => editing.data.columns(source)))).flat();
  const given = block.settings.filter(({ key }) => key.span.start !== span.start).map(({ key }) => key.text);
  return [...new Set([...used, ...texts, ...columns])]
    .filter((name) => !given.includes(name))
    .map((name) => ({
      label: name,
      kind: texts.includes(name) ? 'value' : 'column',
      insert: crowded ? writeText(name) : `${writeText(name)} = `,
    }));
}

async function values(editing: Editing, place: Extract<Place, { at: 'value' }>, cursor: Cursor): Promise<Suggestion[]> {
  const schema = schemaOf(editing, place.block.name.text);
  const type = schema && keyNamed(schema, place.key)?.key.type;
  if (!type) return [];
  const inText = cursor.word?.type === 'text';
  const sources = sourcesFor(editing, place.block, place.key);
  const options = (type.options ?? []).filter((option) => !inText || option.startsWith('"'));
  const items = options.map((option): Suggestion => ({ label: option, kind: 'option', insert: option }));
  if (type.files) items.push(...(await files(editing, type.files, cursor)));
  if (type.valuesOf) items.push(...(await valuesOfRole(editing, type.valuesOf)));
  if (!type.columns) return items;
  if (place.compared !== undefined) items.push(...(await valuesIn(editing, sources, place.compared, inText)));
  if (inText) return items;
  const defined = editing.tree.blocks.flatMap(({ name, label }) =>
    label && schemaOf(editing, name.text)?.label?.definesColumn ? [label.text] : [],
  );
  const columns = new Set([
    ...(await Promise.all(sources.map((block) => editing.data.columns(block)))).flat(),
    ...defined,
  ]);
  items.push(...[...columns].map((name): Suggestion => ({ label: name, kind: 'column', insert: writeName(name) })));
  if (cursor.word?.type === 'column') return items;
  for (const [name, { usage, help }] of FUNCTIONS) {
    if (name === 'columns' && !type.list) continue;
    const insert = name === 'columns' ? 'columns("$1*")' : `${name}($1)`;
    items.push({ label: name, kind: 'function', insert, snippet: true, detail: usage, markdown: help });
  }
  return items;
}

async function suggestions(editing: Editing, cursor: Cursor): Promise<Suggestion[]> {
  const { place } = cursor;
  switch (place.at) {
    case 'kind':
      return kinds(editing, cursor, '');
    case 'block':
      return blocks(editing, cursor);
    case 'key': {
      if (!schemaOf(editing, place.block.name.text)?.renames) return keys(editing, place.block, cursor);
      const inText = cursor.word?.type === 'text';
      const renamed = await names(editing, place.block, { ...cursor, crowded: cursor.crowded || inText });
      return inText ? renamed : [...renamed, ...keys(editing, place.block, cursor)];
    }
    case 'value':
      return values(editing, place, cursor);
    case 'label': {
      const label = schemaOf(editing, place.block)?.label;
      if (label?.files) return files(editing, label.files, cursor);
      if (label?.termsOf) return termsOfRole(editing, label.termsOf);
      return label?.valuesOf ? valuesOfRole(editing, label.valuesOf) : [];
    }
  }
}

/** Leaves the quotes, and a path's folders, where they are: an edit that reaches past a tab stop ends the snippet. */
function withinQuotes({ span, items }: Completions, text: string, offset: number): Completions {
  const isPath = items.some(({ kind }) => kind === 'file' || kind === 'folder');
  const folders = isPath ? text.slice(span.start + 1, offset).replace(/[^/\\]*$/, '') : '';
  return {
    span: { start: span.start + 1 + folders.length, end: span.end - 1 },
    items: items.map((item) => ({
      ...item,
      insert: (item.kind === 'file' || item.kind === 'folder' ? writeText(item.label) : item.insert).slice(1, -1),
      snippet: false,
    })),
  };
}

export async function complete(editing: Editing, offset: number): Promise<Completions> {
  const cursor = cursorAt(editing.text, editing.tree, offset);
  if (!cursor) return { span: { start: offset, end: offset }, items: [] };
  const found = { span: cursor.span, items: await suggestions(editing, cursor) };
  return cursor.word?.type === 'text' && !cursor.word.unclosed ? withinQuotes(found, editing.text, offset) : found;
}
