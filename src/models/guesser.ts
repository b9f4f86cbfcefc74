// Gives a file's columns their likely roles, as lines of a new spec.
import type { ColumnProfile } from '../data/profile';
import { writeName, writeText } from '../language/write';
import { isNumbers, rankOf, ROLES, type Role, type RoleName } from './roles';

/** No file has this column, so the editor marks it, and lists the ones that there are. */
export const PLACEHOLDER = 'CHOOSE_A_COLUMN';

export class Guesser {
  private free: readonly ColumnProfile[];

  constructor(
    /** As spec text. */
    readonly file: string,
    columns: readonly ColumnProfile[],
    /** A column's text in each row. */
    readonly textsOf: (column: string) => string[],
  ) {
    this.free = columns;
  }

  /** The likeliest column for the first role that has one. A column is given out only once. */
  take(...roles: RoleName[]): ColumnProfile | undefined {
    const byName = roles.flatMap((role) => this.ranked(ROLES[role]));
    const byContent = roles.map((name) => this.free.filter((column) => (ROLES[name] as Role).looksLike?.(column)));
    const found = byName.at(0) ?? byContent.find((columns) => columns.length === 1)?.[0];
    this.free = this.free.filter((column) => column !== found);
    return found;
  }

  /** All that the role's words fit, in file order. */
  takeAll(role: RoleName, keep: (column: ColumnProfile) => boolean = () => true): ColumnProfile[] {
    const fitting = this.ranked(ROLES[role]);
    return this.takeWhere((column) => fitting.includes(column) && keep(column));
  }

  /** The columns of numbers that are left. */
  takeRest(): ColumnProfile[] {
    return this.takeWhere(isNumbers);
  }

  /** The columns of text that are left. */
  takeText(): ColumnProfile[] {
    return this.takeWhere(({ type }) => type === 'text');
  }

  /** The rows that agree in all of these columns that there are. */
  groupedBy(...columns: (ColumnProfile | undefined)[]): number[][] {
    const texts = columns.flatMap((column) => (column ? [this.textsOf(column.name)] : []));
    const groups = new Map<string, number[]>();
    texts.at(0)?.forEach((_, row) => {
      const key = JSON.stringify(texts.map((column) => column[row]));
      if (!groups.get(key)?.push(row)) groups.set(key, [row]);
    });
    return [...groups.values()];
  }

  /** The price column, or revenue over the units sold. */
  price(sales: ColumnProfile | undefined): string | ColumnProfile | undefined {
    const price = this.take('price');
    const revenue = price || !sales ? undefined : this.take('revenue');
    return sales && revenue ? `${writeName(revenue.name)} / ${writeName(sales.name)}` : price;
  }

  /** For a file with a column for each product: the settings that make it long. Its new columns can then be taken. */
  unpivot(namesTo: string, roles: readonly RoleName[]): string | undefined {
    const numbers = this.free.filter(isNumbers);
    const stems = new Map<string, ColumnProfile[]>();
    for (const column of numbers) {
      const stem = /^\p{L}+[_. ]/u.exec(column.name)?.[0];
      if (stem && roles.some((role) => rankOf(ROLES[role], stem) !== undefined))
        stems.set(stem, [...(stems.get(stem) ?? []), column]);
    }
    const stacks = [...stems].filter(([, columns]) => columns.length > 1);
    const named = `namesTo = ${writeText(namesTo)}`;
    if (stacks.length > 0) {
      this.takeWhere((column) => stacks.some(([, columns]) => columns.includes(column)));
      this.free = [...this.free, ...stacks.map(([stem, [first]]) => ({ ...first, name: stem.slice(0, -1) }))];
      return `unpivot = [${stacks.map(([stem]) => writeText(`${stem}*`)).join(', ')}] # the file has columns for each ${namesTo}\n${named}`;
    }
    const hasRole = ({ name }: ColumnProfile): boolean => roles.some((role) => rankOf(ROLES[role], name) !== undefined);
    if (numbers.length < 2 || numbers.some(hasRole) || !roles.includes('sales')) return undefined;
    this.free = [{ ...this.takeRest()[0], name: 'sales' }];
    return `${listSetting('unpivot', numbers, `the file has a column for each ${namesTo}`)}\n${named}\nvaluesTo = "sales"`;
  }

  private takeWhere(test: (column: ColumnProfile) => boolean): ColumnProfile[] {
    const taken = this.free.filter(test);
    this.free = this.free.filter((column) => !taken.includes(column));
    return taken;
  }

  private ranked(role: Role): ColumnProfile[] {
    const rank = (column: ColumnProfile): number => rankOf(role, column.name) ?? Infinity;
    return this.free
      .filter((column) => role.holds(column) && rank(column) < Infinity)
      .sort((a, b) => rank(a) - rank(b));
  }
}

type Guess = string | ColumnProfile | undefined;

/** With a placeholder where there is no guess. */
export function setting(key: string, guess: Guess, note: string): string {
  return `${key} = ${typeof guess === 'object' ? writeName(guess.name) : (guess ?? PLACEHOLDER)} # ${note}`;
}

/** Commented out where there is no guess. */
export function optionalSetting(key: string, guess: Guess, note: string): string {
  return guess ? setting(key, guess, note) : `# ${key} = … # optional: ${note}`;
}

export function listSetting(
  key: string,
  columns: readonly ColumnProfile[],
  note: string,
  { optional = false } = {},
): string {
  const names = columns.map(({ name }) => writeName(name));
  if (names.length === 0)
    return optional ? optionalSetting(key, undefined, note) : setting(key, `[${PLACEHOLDER}]`, note);
  if (names.join(', ').length < 50) return setting(key, `[${names.join(', ')}]`, note);
  const lines = [''];
  for (const name of names) {
    if (lines[lines.length - 1].length > 60) lines.push('');
    lines[lines.length - 1] += `${name}, `;
  }
  return [`${key} = [ # ${note}`, ...lines, ']'].join('\n');
}
