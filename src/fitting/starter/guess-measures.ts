// Which columns are the sales, the price and the controls, by their names and by how their values fit together.
import { wordsIn } from '../../common/words';
import type { ColumnProfile } from '../../data/profile';
import { isLineTotal } from '../../data/screening/line-totals';
import { findTotals } from '../../data/screening/totals';
import { areCodes, measureNamed } from '../../language/levels';
import { writeText } from '../../language/write';
import { median, quantile } from '../../numerics/statistics';
import type { GuessedPeriod } from './guess-period';
import type { Guesser } from './guesser';
import { isFlag, isNumbers, isText, rankOf, ROLES, type RoleName } from './roles';
import { type Guess, listSetting, oneOf, textOf, unsure } from './starter-lines';

const MOST_LEVELS = 12;

export interface Measure {
  readonly column: ColumnProfile;
  /** As spec text, with the other columns that fit as well. */
  readonly text: string;
}

/** Passes over any of these that only add up others of them, and gives the rest. */
export function withoutTotals(guess: Guesser, columns: readonly ColumnProfile[]): ColumnProfile[] {
  const found = totalsAmong(guess, columns);
  guess.passOver(found, 'the total of other columns');
  return columns.filter((column) => !found.includes(column));
}

function totalsAmong(guess: Guesser, columns: readonly ColumnProfile[]): ColumnProfile[] {
  const totals = findTotals(columns.map((column) => ({ name: column.name, values: guess.numbersOf(column) })));
  return totals.flatMap(({ total, sure }) => (sure ? [columns[total]] : []));
}

/** The first role's best column, or the total of its columns. Those whose names fit as well make it unsure. */
export function takeMeasure(guess: Guesser, ...roles: RoleName[]): Measure | undefined {
  const role = roles.find((one) => guess.ranked(one).length > 0);
  if (!role) return undefined;
  const all = guess.ranked(role);
  const word = ({ name }: ColumnProfile): number => Math.floor(rankOf(ROLES[role], name) ?? Infinity);
  const alike = all.filter((column) => word(column) === word(all[0]));
  const total = role === 'price' ? undefined : totalsAmong(guess, alike).at(-1);
  const isPlain = ({ name }: ColumnProfile): boolean =>
    wordsIn(name).every((part) => PLAIN.has(part) || ROLES[role].words.includes(part));
  const plain = alike.filter(isPlain);
  const choices = total ? [total] : plain.length > 0 ? plain : alike;
  const [column] = guess.takeWhere((one) => one === choices[0]);
  guess.passOver(
    alike.filter((one) => one !== column),
    total ? `a part of ${textOf(total)}` : `another measure of ${role}`,
  );
  const added = role !== 'price' && plain.length === 0 && choices.length > 1 ? [choices.map(textOf).join(' + ')] : [];
  return { column, text: oneOf([...choices, ...added]) ?? textOf(column) };
}

const PLAIN = new Set(
  'total avg average mean actual paid per unit weekly daily monthly in of k m usd eur gbp sold sales'.split(' '),
);

function isProduct(guess: Guesser, whole: ColumnProfile, ...factors: [ColumnProfile, ColumnProfile]): boolean {
  const [values, a, b] = [whole, ...factors].map((column) => guess.numbersOf(column));
  return median(values.map((value, row) => Math.abs(value / (a[row] * b[row]) - 1)).filter(Number.isFinite)) < 0.02;
}

/** Whether revenue is often units times this price, less any tax, and at other times clearly less: it is the price before deals. */
function lacksCuts(
  guess: Guesser,
  ...columns: [price: ColumnProfile, units: ColumnProfile, revenue: ColumnProfile]
): boolean {
  const [prices, units, revenue] = columns.map((column) => guess.numbersOf(column));
  const paid = revenue
    .map((total, row) => total / (units[row] * prices[row]))
    .filter((share) => share > 0 && share < Infinity);
  if (paid.length === 0) return false;
  const full = quantile(paid, 0.9);
  const shareOf = (test: (share: number) => boolean): number => paid.filter(test).length / paid.length;
  const isOftenFull = shareOf((share) => Math.abs(share / full - 1) < 0.01) >= 0.25;
  return full > 0.75 && full < 1.02 && isOftenFull && shareOf((share) => share < 0.95 * full) >= 0.02;
}

/**
 * Units and the price paid. Where there is only revenue and a price, the units are their ratio. With `beforeDeals`, a shelf
 * price will do, as the caller has the deals' prices.
 */
export function takeUnitsAndPrice(guess: Guesser, { beforeDeals = false } = {}): { sales?: Measure; price?: string } {
  const paid = guess
    .ranked('price')
    .find((price) =>
      guess
        .ranked('units')
        .some((units) => guess.ranked('revenue').some((revenue) => isProduct(guess, revenue, units, price))),
    );
  if (paid)
    guess.passOver(
      guess.ranked('price').filter((one) => one !== paid),
      'not the price paid',
    );
  const price = takeMeasure(guess, 'price');
  // "Sales" is revenue if another column times the price gives it.
  const counts = (column: ColumnProfile): boolean =>
    price !== undefined &&
    guess.ranked('sales').some((value) => value !== column && isProduct(guess, value, column, price.column));
  const [unnamed] =
    guess.ranked('units').length > 0 ? [] : guess.takeWhere((column) => isNumbers(column) && counts(column));
  const units = unnamed ? { column: unnamed, text: textOf(unnamed) } : takeMeasure(guess, 'units');
  const sales = units ?? takeMeasure(guess, 'sales', 'revenue');
  if (!sales) return { price: price?.text };
  const revenue = takeMeasure(guess, 'revenue', ...(units ? (['sales'] as const) : []));
  if (revenue && price && !beforeDeals && lacksCuts(guess, price.column, sales.column, revenue.column)) {
    guess.passOver([price.column], 'not the price paid');
    return { sales, price: `${textOf(revenue.column)} / ${textOf(sales.column)}` };
  }
  if (revenue && price) guess.passOver([revenue.column], 'units times price');
  const inMoney = !units && rankOf(ROLES.revenue, sales.column.name) !== undefined;
  if (inMoney && price)
    return { sales: { ...sales, text: `${textOf(sales.column)} / ${textOf(price.column)}` }, price: price.text };
  return { sales, price: price?.text ?? (revenue && `${textOf(revenue.column)} / ${textOf(sales.column)}`) };
}

/** A cost or a margin for one unit, also where the file has it for the whole row. */
export function perUnit(
  guess: Guesser,
  column: ColumnProfile,
  sales: Measure | undefined,
  ...series: (ColumnProfile | undefined)[]
): string {
  const whole =
    sales && isLineTotal(guess.numbersOf(column), guess.numbersOf(sales.column), guess.crossed(series).codes);
  return whole ? `${textOf(column)} / ${textOf(sales.column)}` : textOf(column);
}

/** As a regressor: codes are levels, unless the name says that they are a quantity. */
export function asTerm(guess: Guesser, column: ColumnProfile): string {
  const coded =
    column.type === 'number' && measureNamed(column.name) !== 'quantity' && areCodes(guess.numbersOf(column));
  return coded ? `factor(${textOf(column)})` : textOf(column);
}

/** A flag that is blank where it is off. */
export const asFlag = (column: ColumnProfile): string =>
  column.type === 'number' && column.blank > 0 && column.distinct === 1 ? `fill(${textOf(column)}, 0)` : textOf(column);

export const asControl = (guess: Guesser, column: ColumnProfile): string =>
  isFlag(column) ? asFlag(column) : asTerm(guess, column);

/** Text that could be a control, such as the kind of event in a week. */
export const isLevels = (column: ColumnProfile): boolean =>
  isText(column) && (column.distinct ?? 0) <= MOST_LEVELS && column.rows >= 4 * (column.distinct ?? 0);

/** Columns that follow the period and are alike for all that is sold in it, such as holidays and the weather. */
export function takeControls(guess: Guesser, period: GuessedPeriod, store?: ColumnProfile): string[] {
  const outside = guess.takeWhere(
    (column) =>
      period.columns.length > 0 &&
      !guess.variesWithin(column, store, ...period.columns) &&
      guess.variesWithin(column, store) &&
      (isLevels(column) || isFlag(column) || (isNumbers(column) && rankOf(ROLES.control, column.name) !== undefined)),
  );
  return outside.map((column) => asControl(guess, column));
}

/** By name; and as unsure, any other flag that goes on and off within a series. */
export function takePromotions(
  guess: Guesser,
  period: GuessedPeriod,
  ...series: (ColumnProfile | undefined)[]
): Guess[] {
  const named = guess.takeAll('promotion').map(asFlag);
  const flags = guess.takeWhere(
    (column) =>
      isFlag(column) &&
      guess.variesWithin(column, ...series) &&
      guess.variesWithin(column, series[0], ...period.columns),
  );
  return [...named, ...flags.map((column) => unsure(asFlag(column)))];
}

export interface Wide {
  readonly lines: readonly string[];
  /** The new column for each role that has one. */
  readonly roles: ReadonlyMap<RoleName, string>;
  /** The sales of each thing, by its name. */
  readonly sales: ReadonlyMap<string, ColumnProfile>;
}

/** For a file with columns for each product, as `units_Gin` or `Gin units`: the settings that make it long. */
export function takeWide(guess: Guesser, namesTo: string, roles: readonly RoleName[]): Wide | undefined {
  const numbers = guess.free(isNumbers);
  const roleOf = (name: string): RoleName | undefined => roles.find((role) => rankOf(ROLES[role], name) !== undefined);
  const stacks = new Map<string, { stem: string; things: Map<string, ColumnProfile> }>();
  for (const column of numbers) {
    const [before, after] = [/^(\p{L}+)([_. :-]+)(.+)$/u, /^(.+?)([_. :-]+)(\p{L}+)$/u].map((form) =>
      form.exec(column.name),
    );
    const [pattern, stem, thing] =
      before && roleOf(before[1])
        ? [`${before[1]}${before[2]}*`, before[1], before[3]]
        : after && roleOf(after[3])
          ? [`*${after[2]}${after[3]}`, after[3], after[1]]
          : [];
    if (!pattern || !stem || !thing) continue;
    stacks.set(pattern, {
      stem,
      things: (stacks.get(pattern)?.things ?? new Map<string, ColumnProfile>()).set(thing, column),
    });
  }
  const found = [...stacks].filter(([, { things }]) => things.size > 1);
  const named = `namesTo = ${writeText(namesTo)}`;
  const sold = ['units', 'sales', 'revenue']
    .flatMap((role) => found.filter(([, { stem }]) => roleOf(stem) === role))
    .at(0);
  if (sold) {
    guess.takeWhere((column) => found.some(([, { things }]) => [...things.values()].includes(column)));
    const patterns = found.map(([pattern]) => writeText(pattern)).join(', ');
    const stems = found.flatMap(([, { stem }]) => [roleOf(stem) ?? []].flat().map((role) => [role, stem] as const));
    return {
      lines: [`unpivot = [${patterns}] # the file has columns for each ${namesTo}`, named],
      roles: new Map([...stems.toReversed(), ['sales', sold[1].stem]]),
      sales: sold[1].things,
    };
  }
  if (numbers.some(({ name }) => roleOf(name))) return undefined;
  const things = withoutTotals(
    guess,
    numbers.filter((column) => !isFlag(column) && rankOf(ROLES.control, column.name) === undefined),
  );
  if (things.length < 2) return undefined;
  guess.takeWhere((column) => things.includes(column));
  return {
    lines: [listSetting('unpivot', things, `the file has a column for each ${namesTo}`), named, 'valuesTo = "sales"'],
    roles: new Map([['sales', 'sales']]),
    sales: new Map(things.map((column) => [column.name, column])),
  };
}
