// The reference page of the language, as Markdown.
import { joinBlock, shapingKeys } from '../../src/language/data-block';
import { labelsBlock } from '../../src/language/labels-block';
import { readingKeys } from '../../src/language/reading-keys';
import { FUNCTIONS } from '../../src/language/functions';
import type { BlockSchema, Key } from '../../src/language/schema';
import type { KindInfo } from '../../src/language/features/editing';

const OCCURS = { required: 'Required.', optional: 'Optional.', defaults: 'Optional.', many: 'Any number.' };
const SHARED: readonly unknown[] = [...Object.values(readingKeys), ...Object.values(shapingKeys)];

const row = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`;
const grid = (head: readonly string[], rows: readonly string[][]): string =>
  [head, head.map(() => '---'), ...rows].map(row).join('\n');

function keyTable(keys: readonly [string, Key<unknown>][]): string {
  const rows = keys.map(([name, { aliases = [], type, required, fallback, help }]) => [
    [name, ...aliases].map((one) => `\`${one}\``).join(', '),
    type.takes,
    required ? 'required' : fallback === undefined ? '' : `\`${fallback}\``,
    help,
  ]);
  return grid(['Key', 'Takes', 'Default', 'Meaning'], rows);
}

function blockSection(
  name: string,
  { help, occurs, label, keys, table, aliases = [] }: BlockSchema,
  level: string,
): string[] {
  const own = Object.entries(keys).filter(([, key]) => !SHARED.includes(key));
  const shaping = 'where' in keys && table ? ' and [shaping its rows](#shaping-rows)' : '';
  const more = table ? ` It also takes the keys for [reading a file](#reading-a-file)${shaping}.` : '';
  const heading = `${level} \`${name}${label ? ` "${label.example}"` : ''}\``;
  return [
    heading,
    `${help} ${OCCURS[occurs]}${aliases.map((one) => ` Also written \`${one}\`.`).join('')}${more}`,
    ...(own.length > 0 ? [keyTable(own)] : []),
  ];
}

export function referencePage(kinds: readonly KindInfo[]): string {
  const parts = [
    '# Reference',
    'Every block, key and function of a spec. [Specs](specs.md) explains the syntax. `npm run reference` writes this page from the schemas.',
    ...kinds.flatMap(({ name, question, schema }) => [
      `## \`model ${name}\``,
      `${question} See [its page](${name}.md).`,
      ...Object.entries(schema).flatMap(([block, about]) =>
        about === joinBlock || about === labelsBlock ? [] : blockSection(block, about, '###'),
      ),
    ]),
    '## Reading a file',
    keyTable(Object.entries(readingKeys)),
    '## Shaping rows',
    keyTable(Object.entries(shapingKeys)),
    ...blockSection('join', joinBlock, '##'),
    ...blockSection('labels', labelsBlock, '##'),
    '## Functions',
    grid(
      ['Function', 'Gives'],
      [...FUNCTIONS.values()].map(({ usage, help }) => [`\`${usage}\``, help]),
    ),
  ];
  return `${parts.join('\n\n')}\n`;
}
