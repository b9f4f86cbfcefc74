// Recognises a file with a line for each occasion, whose columns end or begin with the names of the alternatives.
import type { ColumnProfile } from '../../../data/profile';
import { spellingKey } from '../../../data/screening/spellings';
import type { Guesser } from '../../../fitting/starter/guesser';

const MOST_ALTERNATIVES = 200;

interface WideColumns {
  /** As `unpivot` takes it: "price_*". */
  readonly pattern: string;
  /** The column that it makes. */
  readonly name: string;
  /** By alternative. */
  readonly columns: ReadonlyMap<string, ColumnProfile>;
}

export interface WideChoices {
  readonly stacks: readonly WideColumns[];
  /** A column that names what was chosen, or a stack of flags. */
  readonly chosen: ColumnProfile | WideColumns;
  /** The values of `chosen` that have no columns. */
  readonly others: readonly string[];
  /** The answers count from 0, and the columns from 1. */
  readonly fromZero?: boolean;
}

function stacksFor(columns: readonly ColumnProfile[], names: readonly string[]): WideColumns[] {
  const longestFirst = names.toSorted((a, b) => b.length - a.length);
  const found = new Map<string, Map<string, ColumnProfile>>();
  for (const column of columns) {
    const own = column.name.toLowerCase();
    const fits = (name: string, at: number): boolean =>
      own.length > name.length &&
      own.startsWith(name.toLowerCase(), at) &&
      (/\d/.test(name) ||
        /^[^\p{L}]|\p{Ll}\p{Lu}|[^\p{L}]$/u.test(
          column.name.slice(at > 0 ? at - 1 : name.length - 1, at > 0 ? at + 1 : name.length + 1),
        ));
    const suffix = longestFirst.find((name) => fits(name, own.length - name.length));
    const prefix = longestFirst.find((name) => fits(name, 0));
    const infix = longestFirst.find((name) => /^\d+$/.test(name) && new RegExp(`^\\D+${name}\\D+$`).test(own));
    const name = suffix ?? prefix ?? infix;
    if (name === undefined) continue;
    const at = suffix === undefined ? own.indexOf(name.toLowerCase()) : own.length - name.length;
    const pattern = `${column.name.slice(0, at)}*${column.name.slice(at + name.length)}`;
    found.set(pattern, (found.get(pattern) ?? new Map<string, ColumnProfile>()).set(name, column));
  }
  return [...found]
    .filter(([, own]) => own.size > 1)
    .map(([pattern, own]) => ({
      pattern,
      name: pattern.replace(/[\s_.:-]*\*[\s_.:-]*/, '_').replace(/^_|_$/g, ''),
      columns: own,
    }));
}

/** A flag for each alternative, of which at most one is on in a line, and nearly always one. */
function marksChoices(guess: Guesser, { columns }: WideColumns): boolean {
  const flags = [...columns.values()].map((column) => guess.numbersOf(column));
  const counts = flags[0].map((_, row) => flags.reduce((count, values) => count + (values[row] || 0), 0));
  return (
    flags.every((values) => values.every((value) => !value || value === 1)) &&
    counts.every((count) => count <= 1) &&
    counts.filter(Boolean).length > 0.9 * guess.rows
  );
}

/** `named` is the column whose name suggests the choice. Any other will do if its values end the names of columns. */
export function findWide(guess: Guesser, named: ColumnProfile | undefined): WideChoices | undefined {
  const { columns } = guess;
  const fits = columns
    .filter(({ distinct = Infinity, type }) => type !== 'date' && distinct > 1 && distinct <= MOST_ALTERNATIVES)
    .map((chosen) => {
      const stacks = stacksFor(
        columns.filter((column) => column !== chosen),
        chosen.values,
      );
      const offered = new Set(stacks.flatMap((stack) => [...stack.columns.keys()].map(spellingKey)));
      return { stacks, chosen, others: chosen.values.filter((value) => !offered.has(spellingKey(value))) };
    })
    .filter(
      ({ stacks, chosen, others }) =>
        stacks.length > 0 &&
        others.length <= 1 &&
        (chosen.type === 'text' || (chosen === named && chosen.range?.[1] !== 1)),
    );
  const isStacked = (column: ColumnProfile): boolean =>
    fits.some(({ stacks }) => stacks.some((stack) => [...stack.columns.values()].includes(column)));
  const found = fits.find(({ chosen }) => chosen === named) ?? fits.find(({ chosen }) => !isStacked(chosen));
  if (found?.others[0] === '0') {
    const shifted = found.chosen.values.map((value) => String(Number(value) + 1));
    const stacks = stacksFor(columns, shifted);
    if (stacks.length > 0 && stacks.every((stack) => stack.columns.size === shifted.length))
      return { ...found, stacks, others: [], fromZero: true };
  }
  if (found) return found;
  const endings = columns.flatMap(({ name }) => /[_. ]([^_. ]+)$|(\d+)$/.exec(name)?.slice(1).filter(Boolean) ?? []);
  const stacks = stacksFor(columns, [...new Set(endings.filter((ending, i) => endings.indexOf(ending) < i))]);
  const chosen = stacks.length > 1 ? stacks.find((stack) => marksChoices(guess, stack)) : undefined;
  return chosen && { stacks, chosen, others: [] };
}
