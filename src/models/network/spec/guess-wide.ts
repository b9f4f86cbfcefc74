// A file with columns for each item, as `units_Gin` and `Gin promo price`. It is made long, and then guessed as any other.
import { namePattern } from '../../../data/table';
import type { ColumnProfile } from '../../../data/profile';
import { unpivot } from '../../../data/unpivot';
import { Guesser } from '../../../fitting/starter/guesser';
import { isNumbers, ROLES } from '../../../fitting/starter/roles';
import { writeText } from '../../../language/write';

const SEPARATOR = /[\s_.:-]/;

export interface MadeLong {
  readonly guess: Guesser;
  /** Once its columns have their roles: the settings that make the file long. */
  lines(): string[];
}

const SALES_WORD = `(?:${[ROLES.units, ROLES.revenue, ROLES.sales].flatMap(({ words }) => words).join('|')})`;
const SALES_WORDS = `${SALES_WORD}(?:${SEPARATOR.source}+${SALES_WORD})*`;
const SALES_OF = [
  `^(?<stem>${SALES_WORDS}[\\s_.:-]+)(?<item>.+)$`,
  `^(?<item>.+?)(?<stem>[\\s_.:-]+${SALES_WORDS})$`,
].map((form) => new RegExp(form, 'i'));

/** Those of the longest run of columns such as `units_sold_Gin` or `Gin sales`. */
function itemsIn(columns: readonly ColumnProfile[]): string[] {
  const byStem = new Map<string, string[]>();
  for (const { name } of columns.filter(isNumbers)) {
    const found = SALES_OF.map((form) => form.exec(name)?.groups).find(Boolean);
    if (found) byStem.set(found.stem, [...(byStem.get(found.stem) ?? []), found.item]);
  }
  return [...byStem.values()].reduce((most, items) => (items.length > most.length ? items : most), []);
}

/** The column's name with * for the longest item that stands in it as a whole. */
function patternOf(name: string, items: readonly string[]): { pattern: string; item: string } | undefined {
  const isEdge = (place: number): boolean => place < 0 || place >= name.length || SEPARATOR.test(name[place]);
  for (const item of items.toSorted((a, b) => b.length - a.length)) {
    const at = [name.indexOf(item), name.lastIndexOf(item)].find(
      (place) => place >= 0 && isEdge(place - 1) && isEdge(place + item.length),
    );
    if (at !== undefined && name !== item)
      return { pattern: `${name.slice(0, at)}*${name.slice(at + item.length)}`, item };
  }
  return undefined;
}

/** As `unpivot` names a pattern's column. */
const columnOf = (pattern: string): string => pattern.replace(/[\s_.:-]*\*[\s_.:-]*/, '_').replace(/^_|_$/g, '');

export function madeLong(wide: Guesser): MadeLong | undefined {
  const items = itemsIn(wide.columns);
  if (items.length < 2) return undefined;
  const stacks = new Map<string, Map<string, ColumnProfile>>();
  for (const column of wide.columns) {
    const found = patternOf(column.name, items);
    if (found)
      stacks.set(
        found.pattern,
        (stacks.get(found.pattern) ?? new Map<string, ColumnProfile>()).set(found.item, column),
      );
  }
  const taken = new Set([...wide.columns.map(({ name }) => name), ...[...stacks.keys()].map(columnOf)]);
  const namesTo = [...taken].some((name) => name.toLowerCase() === 'category') ? 'item' : 'category';
  const guess = new Guesser(
    unpivot(
      wide.table,
      namesTo,
      [...stacks].map(([pattern, columns]) => ({
        name: columnOf(pattern),
        sources: new Map([...columns].map(([item, column]) => [item, wide.dataOf(column)])),
      })),
    ),
  );
  function lines(): string[] {
    const used = [...stacks.keys()];
    for (const column of guess.columns) {
      const reason = guess.reasons.get(column);
      const pattern = used.find((one) => columnOf(one) === column.name);
      const sources = pattern ? stacks.get(pattern)?.values() : wide.columns.filter(({ name }) => name === column.name);
      if (reason) wide.passOver([...(sources ?? [])], reason);
      if (pattern && (reason || guess.free().includes(column))) used.splice(used.indexOf(pattern), 1);
    }
    // "* price" also fits `Gin promo price`, and would make an item of "Gin promo".
    const matches = used.flatMap((pattern) =>
      wide.columns.flatMap(({ name }) => namePattern(pattern).exec(name)?.[1].trim() ?? []),
    );
    const strays = [...new Set(matches)].filter((item) => !items.includes(item));
    return [
      `unpivot = [${used.map(writeText).join(', ')}] # the file has columns for each ${namesTo}`,
      `namesTo = ${writeText(namesTo)}`,
      ...(strays.length > 0
        ? [`where = ${namesTo} not in [${strays.map(writeText).join(', ')}] # the patterns fit these too`]
        : []),
    ];
  }
  return { guess, lines };
}
