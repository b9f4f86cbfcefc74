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
}

const TOTAL = /^(?:(?:sub|grand)?totals?|totale|totaal|totalt|sum|summe|gesamt\p{L}*|all|overall|combined|合計|总计)$/u;
const HINT = /^(?:national|nationwide|tot|ttl|market|category)$/;

/** "All Other" is a remainder. */
export const isCalledTotal = (name: string): boolean =>
  wordsIn(name).some((word) => TOTAL.test(word)) && !wordsIn(name).some((word) => /^(?:others?|rest)$/.test(word));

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

function covers(values: Float64Array, sums: Float64Array): boolean {
  const cells = cellsOf(values, sums);
  return cells.length >= FEWEST_CELLS && cells.filter((t) => values[t] >= 0.95 * sums[t]).length >= 0.95 * cells.length;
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
    else if (
      last &&
      (parts === leaves ? parts.length > 2 : isCalledTotal(name) && leaves.length > 1 && covers(values, sumOfLeaves))
    )
      found.push({ total: index, parts: [...leaves], sure: false });
    else {
      leaves.push(index);
      fitted?.admit();
      for (let t = 0; t < length; t++) sumOfLeaves[t] += values[t] || 0;
    }
  }
  return found;
}
