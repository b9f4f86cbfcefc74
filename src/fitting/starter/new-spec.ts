import { listed, quoted } from '../../common/words';
import type { ColumnProfile } from '../../data/profile';
import { namePattern, type DataTable } from '../../data/table';
import { format } from '../../language/features/format';
import { parse } from '../../language/parse';
import { columnsIn, itemsOf } from '../../language/tree';
import { writeName, writeText } from '../../language/write';
import { Guesser } from './guesser';
import { oneOf, setting } from './starter-lines';
import type { ModelKind } from '../kind';

const LINE_WIDTH = 100;

function unusedIn(blocks: string, { columns }: Guesser): ColumnProfile[] {
  const settings = parse(blocks).tree.blocks.flatMap((block) => block.settings);
  const named = new Set(settings.flatMap(({ value }) => (value ? columnsIn(value) : [])).map(({ name }) => name));
  const patterns = settings
    .flatMap(({ key, value }) => (key.text === 'unpivot' && value ? itemsOf(value) : []))
    .flatMap((item) => (item.kind === 'text' ? [namePattern(item.value)] : []));
  return columns.filter(({ name }) => !named.has(name) && !patterns.some((pattern) => pattern.test(name)));
}

/** Every column that has no role, and why. */
function unusedLines(blocks: string, guess: Guesser): string[] {
  const byReason = new Map<string, string[]>();
  for (const column of unusedIn(blocks, guess)) {
    const constant = column.distinct === 1 && column.blank === 0;
    const reason = constant
      ? 'the same in every row'
      : (guess.reasons.get(column) ??
        `${column.type === 'number' ? 'numbers' : 'labels'} with no role in this kind of model`);
    byReason.set(reason, [...(byReason.get(reason) ?? []), writeName(column.name.replace(/\s/g, ' '))]);
  }
  const lines = [...byReason].flatMap(([reason, names]) => {
    const wrapped = [`#   ${reason}:`];
    names.forEach((name, i) => {
      if (i > 0 && wrapped[wrapped.length - 1].length + name.length > LINE_WIDTH) wrapped.push('#    ');
      wrapped[wrapped.length - 1] += ` ${name}${i + 1 < names.length ? ',' : ''}`;
    });
    return wrapped;
  });
  return lines.length > 0 ? ['# Columns that are not used:', ...lines] : [];
}

/** What a file leaves open about how to read it. */
function readingLines({ sheet, readings }: DataTable, encoding?: string): string[] {
  if (sheet) return sheet.others.length > 0 ? [setting('sheet', writeText(sheet.name), 'the workbook has others')] : [];
  if (encoding !== undefined) return [setting('encoding', writeText(encoding), 'how its text was saved')];
  if (!readings) return [];
  const words = listed(
    readings.map(({ word }) => quoted(word)),
    { last: 'or' },
  );
  return [setting('encoding', oneOf(readings.map((one) => writeText(one.encoding))), `is it ${words}?`)];
}

/** A first spec for a file, to be saved beside it. `encoding` is the one that the user chose for it. */
export function newSpec(
  kind: ModelKind,
  table: DataTable,
  neighbours: readonly DataTable[] = [],
  encoding?: string,
): string {
  const guess = new Guesser(table, neighbours);
  const blocks = (kind.starter?.(guess) ?? '').replace(/^(?:data|history|join) .*$/gm, (head) => {
    const named = [table, ...neighbours].find(({ file }) => head.includes(` ${writeText(file)} {`));
    const lines = named ? readingLines(named, named === table ? encoding : undefined) : [];
    return lines.length > 0 ? [head, ...lines, ''].join('\n') : head;
  });
  const head = `# The roles below are guesses: check each one. Hover over a name to learn more.\nmodel ${kind.name} ${writeText(kind.question)}`;
  return format([head, blocks, unusedLines(blocks, guess).join('\n')].join('\n\n'));
}
