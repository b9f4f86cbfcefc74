// Finds the series that are sums of others: a "Total" among products, regions or channels.
import { wordsIn } from '../../common/words';
import { median, sum } from '../../numerics/statistics';

export interface NamedSeries {
  readonly name: string;
  /** One for each period or other cell, and NaN where it has none. */
  readonly values: Float64Array;
}

export interface Total {
  readonly total: number;
  readonly parts: readonly number[];
  /** Otherwise it may be a total, and only the user can say. */
  readonly sure: boolean;
  /** It may be a second version of its one part. */
  readonly copy?: boolean;
}

const TOTAL = /^(?:(?:sub|grand)?totals?|totale|totaal|totalt|sum|summe|gesamt\p{L}*|all|overall|combined|合計|总计)$/u;
const HINT = /^(?:national|nationwide|tot|ttl|market|category)$/;

const isRemainder = (name: string): boolean => wordsIn(name).some((word) => /^(?:others?|rest|remaining)$/.test(word));

export const isCalledTotal = (name: string): boolean =>
  wordsIn(name).some((word) => TOTAL.test(word)) && !isRemainder(name);

/** Totals are revised, and some weeks never add up. */
const AGREEING = 0.9;
const FEWEST_CELLS = 4;
/** The search among all subsets grows with the cube of the series. */
const MOST_TO_REGRESS = 200;

function sumOf(all: readonly NamedSeries[], parts: readonly number[], length: number): Float64Array {
  const sums = new Float64Array(length);
  for (const part of parts) for (let t = 0; t < length; t++) sums[t] += all[part].values[t] || 0;
  return sums;
}

const cellsOf = (values: Float64Array, sums: Float64Array): number[] =>
  [...values.keys()].filter((t) => !Number.isNaN(values[t]) && (values[t] !== 0 || sums[t] !== 0));

/** Each part may have been rounded to a whole number. */
const slack = (value: number, parts: number): number =>
  Math.min(0.02 * Math.abs(value), 0.002 * Math.abs(value) + (Number.isInteger(value) ? 0.5 : 0.005) * (parts + 1));

function addsUp(values: Float64Array, sums: Float64Array, parts: number): boolean {
  const cells = cellsOf(values, sums);
  const agreeing = cells.filter((t) => Math.abs(values[t] - sums[t]) <= slack(values[t], parts));
  return cells.length >= FEWEST_CELLS && agreeing.length >= AGREEING * cells.length;
}

/** Where the parts are fixed shares of each other, one may equal the rest by chance, and the sum proves nothing. */
function partsMove(values: Float64Array, part: Float64Array, parts: number): boolean {
  const cells = [...values.keys()].filter((t) => values[t] > 0);
  const share = median(cells.map((t) => (part[t] || 0) / values[t]));
  const moving = cells.filter((t) => Math.abs((part[t] || 0) - share * values[t]) > 2 * slack(values[t], parts));
  return moving.length >= Math.max(FEWEST_CELLS, 0.1 * cells.length);
}

/** The robust size of a ratio's changes from one cell to the next, in logs. */
function unsteadiness(above: Float64Array, below: (cell: number) => number): number {
  const logs = above.map((value, t) => Math.log(value / below(t))).filter(Number.isFinite);
  return median(logs.slice(1).map((value, t) => Math.abs(value - logs[t])));
}

/** Whether a series may be the others and a remainder: as large as they are together, and named so or following their sum. */
function mayHold(
  all: readonly NamedSeries[],
  index: number,
  leaves: readonly number[],
  sums: Float64Array,
  hinted: boolean,
): boolean {
  const { name, values } = all[index];
  const cells = cellsOf(values, sums);
  const covering = cells.filter((t) => values[t] >= 0.95 * sums[t]);
  if (leaves.length < 2 || isRemainder(name) || cells.length < FEWEST_CELLS || covering.length < 0.95 * cells.length)
    return false;
  if (hinted) return true;
  const ratio = median(cells.map((t) => values[t] / sums[t]));
  // A series of its own cannot share the noise of the others' sum.
  const noises = leaves.map((part) => {
    const own = all[part].values;
    const share = median(cells.map((t) => (own[t] || 0) / sums[t]).filter(Number.isFinite));
    return (share * (1 - share) * unsteadiness(own, (t) => sums[t] - own[t])) ** 2 || 0;
  });
  const noise = Math.sqrt(sum(noises));
  return noise < 0.002
    ? leaves.length > 2 && ratio < 1.15
    : ratio < 2 && unsteadiness(values, (t) => sums[t]) < 0.7 * noise;
}

/** "North (restated)" beside "North", with nearly the same figures. */
function isCopy(one: NamedSeries, other: NamedSeries): boolean {
  const [a, b] = [one.name.toLowerCase(), other.name.toLowerCase()].sort((x, y) => x.length - y.length);
  if (a === b || !b.startsWith(a) || !/^[^\p{L}\p{N}]/u.test(b.slice(a.length))) return false;
  const cells = cellsOf(one.values, other.values);
  const alike = cells.filter((t) => Math.abs(one.values[t] / other.values[t] - 1) < 0.03);
  return cells.length >= 3 * FEWEST_CELLS && alike.length >= AGREEING * cells.length;
}

/** Regresses each series on those before it, by a Cholesky factor that grows a row at a time. */
class GrowingRegression {
  private readonly members: number[] = [];
  private readonly columns: Float64Array[] = [];
  private readonly factor: number[][] = [];

  /** The members whose coefficient is nearest to 1, and a way to make this series one of them. */
  regress(index: number, column: Float64Array): { parts: number[]; admit: () => void } {
    const { members, columns, factor } = this;
    const product = (other: Float64Array): number => other.reduce((all, value, t) => all + value * column[t], 0);
    const row: number[] = [];
    columns.forEach((other, i) => {
      row.push(row.reduce((rest, value, k) => rest - value * factor[i][k], product(other)) / factor[i][i]);
    });
    const weights = [...row];
    for (let i = weights.length - 1; i >= 0; i--) {
      for (let k = i + 1; k < weights.length; k++) weights[i] -= factor[k][i] * weights[k];
      weights[i] /= factor[i][i];
    }
    const left = product(column) - sum(row.map((value) => value * value));
    const admit = (): void => {
      if (!(left > 1e-10 * product(column))) return;
      members.push(index);
      columns.push(column);
      factor.push([...row, Math.sqrt(left)]);
    };
    return { parts: members.filter((_, i) => weights[i] > 0.5), admit };
  }
}

/** `peersOf` suggests which series one may be the subtotal of, such as the products of its brand. */
export function findTotals(all: readonly NamedSeries[], peersOf: (series: number) => number[][] = () => []): Total[] {
  const length = all[0]?.values.length ?? 0;
  const sizes = all.map(({ values }) => values.reduce((total, value) => total + (value || 0), 0));
  const named = all.map(({ name }) => name === '' || isCalledTotal(name));
  // Each comes after all that it could be the total of.
  const order = [...all.keys()]
    .filter((i) => sizes[i] > 0)
    .sort((a, b) => +named[a] - +named[b] || sizes[a] - sizes[b]);
  const regression = order.length <= MOST_TO_REGRESS ? new GrowingRegression() : undefined;
  const stride = Math.ceil(length / (200 + 3 * order.length));
  const [found, leaves]: [Total[], number[]] = [[], []];
  const greatest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const sumOfLeaves = new Float64Array(length);

  for (const index of order) {
    const { name, values } = all[index];
    const sample = Float64Array.from({ length: Math.ceil(length / stride) }, (_, t) => values[t * stride] || 0);
    const fitted = regression?.regress(index, sample);
    const isLeaf = (part: number): boolean => leaves.includes(part);
    const subsets = [fitted?.parts ?? [], ...peersOf(index).map((peers) => peers.filter(isLeaf))];
    const fewest = named[index] ? 1 : 2;
    const parts =
      leaves.length >= fewest && addsUp(values, sumOfLeaves, leaves.length)
        ? leaves
        : subsets.find((some) => some.length >= fewest && addsUp(values, sumOf(all, some, length), some.length));
    const last = sizes[index] === greatest;
    const hinted = named[index] || wordsIn(name).some((word) => HINT.test(word));
    const largest = parts?.reduce((a, b) => (sizes[b] > sizes[a] ? b : a));
    if (parts && (hinted || partsMove(values, all[largest ?? 0].values, parts.length)))
      found.push({ total: index, parts: [...parts], sure: true });
    else if (last && (parts === leaves ? parts.length > 2 : mayHold(all, index, leaves, sumOfLeaves, hinted)))
      found.push({ total: index, parts: [...leaves], sure: false });
    else if (isCopy(all[index], all[leaves.at(-1) ?? index])) {
      found.push({ total: index, parts: leaves.slice(-1), sure: false, copy: true });
    } else {
      leaves.push(index);
      fitted?.admit();
      for (let t = 0; t < length; t++) sumOfLeaves[t] += values[t] || 0;
    }
  }
  return found;
}
