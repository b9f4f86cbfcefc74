// Hands a file's columns out to their likely roles, each once, and keeps the reason for any that is passed over.
import { type ColumnProfile, profileOf } from '../../data/profile';
import { labelsOfColumn } from '../../data/screening/spellings';
import type { DataColumn, DataTable } from '../../data/table';
import { crossedCodes, looseNumbers } from '../../language/screening/table-columns';
import { writeText } from '../../language/write';
import { isNumbers, rankOf, ROLES, type Role, type RoleName } from './roles';

type Columns = readonly (ColumnProfile | undefined)[];

export class Guesser {
  /** As spec text. */
  readonly file: string;
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
  /** Why a column is unused, where that is more than having no role. */
  readonly reasons = new Map<ColumnProfile, string>();
  private left: readonly ColumnProfile[];

  constructor(
    readonly table: DataTable,
    /** Other tables in its folder, for a kind that asks for them. */
    readonly neighbours: readonly DataTable[] = [],
  ) {
    [this.file, this.rows] = [writeText(table.file), table.rows];
    this.left = this.columns = table.columns.map((column) => profileOf(column, table.rows));
    this.passOver(
      this.free(({ blank }) => blank === table.rows),
      'empty',
    );
  }

  /** Those that have no role yet. */
  free(test: (column: ColumnProfile) => boolean = () => true): ColumnProfile[] {
    return this.left.filter(test);
  }

  takeWhere(test: (column: ColumnProfile) => boolean): ColumnProfile[] {
    const taken = this.left.filter(test);
    this.left = this.left.filter((column) => !taken.includes(column));
    return taken;
  }

  passOver(columns: readonly ColumnProfile[], reason: string): void {
    this.takeWhere((column) => columns.includes(column));
    for (const column of columns) this.reasons.set(column, reason);
  }

  /** The free columns that a role's words fit, the likeliest first. */
  ranked(name: RoleName): ColumnProfile[] {
    const role: Role = ROLES[name];
    const rank = (column: ColumnProfile): number => rankOf(role, column.name) ?? Infinity;
    const constant = ({ distinct }: ColumnProfile): number => Number(distinct === 1);
    return this.free((column) => role.holds(column) && rank(column) < Infinity).sort(
      (a, b) => constant(a) - constant(b) || rank(a) - rank(b),
    );
  }

  /** The likeliest column for the first role that has one. */
  take(...roles: RoleName[]): ColumnProfile | undefined {
    const byName = roles.flatMap((role) => this.ranked(role));
    const byContent = roles.map((name) => this.free((column) => (ROLES[name] as Role).looksLike?.(column) ?? false));
    const found = byName.at(0) ?? byContent.find((columns) => columns.length === 1)?.[0];
    return this.takeWhere((column) => column === found).at(0);
  }

  /** All that the role's words fit, in file order. */
  takeAll(role: RoleName, keep: (column: ColumnProfile) => boolean = () => true): ColumnProfile[] {
    const fitting = this.ranked(role);
    return this.takeWhere((column) => fitting.includes(column) && keep(column));
  }

  /** The columns of numbers that are left. */
  takeRest(): ColumnProfile[] {
    return this.takeWhere(isNumbers);
  }

  /** One for each row, in one spelling. */
  textsOf(column: ColumnProfile): string[] {
    const { names, codes } = labelsOfColumn(this.dataOf(column), this.rows);
    return Array.from(codes, (code) => names[code]);
  }

  /** NaN for a blank, and for text. */
  numbersOf(column: ColumnProfile): Float64Array {
    return looseNumbers(this.dataOf(column), this.rows);
  }

  /** How many different rows there are, going by those of these columns that there are. */
  distinct(...columns: Columns): number {
    return this.crossed(columns).count;
  }

  /** Whether it has more than one value among rows that agree in these columns. */
  variesWithin(column: ColumnProfile, ...columns: Columns): boolean {
    return this.distinct(...columns, column) > this.distinct(...columns);
  }

  /** Whether rows commonly agree in these columns, and not just the few that a file has twice. */
  repeat(...columns: Columns): boolean {
    const groups = this.groupedBy(...columns);
    const differ = (rows: number[]): boolean =>
      this.table.columns.some((column) => rows.some((row) => column.text(row) !== column.text(rows[0])));
    return groups.filter(differ).length >= groups.length / 4;
  }

  groupedBy(...columns: Columns): number[][] {
    const { codes, count } = this.crossed(columns);
    const groups = Array.from({ length: count }, (): number[] => []);
    codes.forEach((code, row) => groups[code].push(row));
    return groups;
  }

  dataOf(column: ColumnProfile): DataColumn {
    return this.table.columns[this.columns.indexOf(column)];
  }

  /** A number for each combination of these columns' values, in each row. */
  crossed(columns: Columns): { codes: Int32Array; count: number } {
    return crossedCodes(
      columns.flatMap((column) => (column ? [this.dataOf(column)] : [])),
      this.rows,
    );
  }
}
