// A market's sales in each draw, their responses to the instruments, and the probabilities of what was chosen.
import { Kernel } from '../../../numerics/kernels/load';
import { withWorkspaces } from '../../../numerics/kernels/scope';
import type { Draws } from './draws';
import built from './kernels/built/predict';
import type { ChoiceMarket } from './market';
import { householdCount, largestSet, startsOf } from './occasions';
import { designOf, lambdasOf, logAllocations } from './utility';

/** How instruments shift utilities: steps, each to be multiplied by a coefficient. */
export interface UtilityShifts {
  /** Two for each row: where the steps of its own utility begin, and where those of its whole nest's do. */
  readonly starts: Int32Array;
  readonly steps: readonly number[];
  readonly coefficients: readonly number[];
  /** Where the responses of that instrument and mover begin, among `responses` in all. */
  readonly targets: readonly number[];
  readonly responses: number;
}

export interface Predictions {
  /** By draw: the expected choices of every alternative, and then their revenue. */
  readonly sales: Float64Array[];
  readonly responses: Float64Array[];
  /** The probability of each row that was chosen, laid out as [row][draw]. */
  readonly chosen: Float64Array;
}

const kernel = new Kernel<{ predict(households: number, nested: boolean): void } & Record<string, { value: number }>>(
  built,
);

function setLane(to: Float64Array, side: number, values: ArrayLike<number>, from = 0): void {
  for (let i = from, at = side; at < to.length; i++, at += 2) to[at] = values[i];
}

function laneOf(from: Float64Array, side: number): Float64Array {
  const values = new Float64Array(from.length / 2);
  for (let i = 0; i < values.length; i++) values[i] = from[2 * i + side];
  return values;
}

const lengthsOf = <Key extends string>(lists: Record<Key, ArrayLike<number>>): Record<Key, number> =>
  Object.fromEntries(Object.entries<ArrayLike<number>>(lists).map(([name, { length }]) => [name, length])) as Record<
    Key,
    number
  >;

function predictIn(market: ChoiceMarket, weights: Float64Array, draws: Draws, shifts?: UtilityShifts): Predictions {
  const { occasions, utility } = market;
  const { householdStarts, starts, alternatives, counts } = occasions;
  const prices = market.inputs.find(({ name }) => name === market.price)?.values;
  const numbers = { weights, counts, prices: prices ?? [], steps: shifts?.steps ?? [] };
  const lists = {
    ...{ householdStarts, starts, alternatives, intercepts: utility.intercepts },
    ...{ shiftStarts: shifts?.starts ?? [], coefficients: shifts?.coefficients ?? [], targets: shifts?.targets ?? [] },
    groups: utility.groups.map((group, one) => (one === utility.outside ? -1 : group)),
    memberStarts: startsOf(utility.memberships.map(({ length }) => length)),
    memberNests: utility.memberships.flat().map(({ nest }) => nest),
  };
  const [columns, nests, members] = [utility.columns.length, utility.lambdas.length, lists.memberNests.length];
  const [size, points] = [largestSet(occasions), counts.filter((count) => count > 0).length];
  const { run, floats, ints } = kernel.open({
    floats: {
      ...lengthsOf(numbers),
      design: columns * counts.length,
      ...{ tastes: 2 * (draws.rows[0].length - draws.nesting), logShares: 2 * members, within: 2 * members },
      ...{ lambdas: 2 * nests, inverses: 2 * nests, tops: 2 * nests, sums: 2 * nests, nestProbabilities: 2 * nests },
      ...{ sales: 4 * utility.alternatives.length, responses: 2 * (shifts?.responses ?? 0), chosen: 2 * points },
      ...{ probabilities: 2 * size, slopes: 2 * size },
    },
    ints: { ...lengthsOf(lists), rowOf: members, nestOf: members },
  });
  for (const name of Object.keys(numbers) as (keyof typeof numbers)[]) floats[name].set(numbers[name]);
  for (const name of Object.keys(lists) as (keyof typeof lists)[]) ints[name].set(lists[name]);
  designOf(occasions, utility).forEach((values, k) => {
    for (let row = 0; row < values.length; row++) floats.design[row * columns + k] = values[row];
  });
  for (const [name, { byteOffset, length }] of Object.entries({ ...floats, ...ints }))
    run[name].value = length > 0 ? byteOffset : 0;
  const sizes = { columns, nests, stride: draws.stride, alternativeCount: utility.alternatives.length };
  for (const [name, value] of Object.entries(sizes)) run[name].value = value;

  const { length } = draws.rows;
  const found: Predictions = { sales: [], responses: [], chosen: new Float64Array(points * length) };
  for (let first = 0; first < length; first += 2) {
    // An odd draw at the end takes both lanes.
    [draws.rows[first], draws.rows[Math.min(first + 1, length - 1)]].forEach((draw, side) => {
      const lambdas = lambdasOf(utility, draw);
      setLane(floats.tastes, side, draw, draws.nesting);
      setLane(floats.lambdas, side, lambdas);
      setLane(
        floats.inverses,
        side,
        lambdas.map((lambda) => 1 / lambda),
      );
      setLane(
        floats.logShares,
        side,
        utility.memberships.flatMap((places) => logAllocations(places, draw)),
      );
    });
    floats.sales.fill(0);
    floats.responses.fill(0);
    run.predict(
      householdCount(occasions),
      utility.lambdas.some((parameter) => parameter >= 0),
    );
    for (let side = 0; side < Math.min(2, length - first); side++) {
      found.sales.push(laneOf(floats.sales, side));
      found.responses.push(laneOf(floats.responses, side));
      for (let i = 0; i < points; i++) found.chosen[i * length + first + side] = floats.chosen[2 * i + side];
    }
  }
  return found;
}

/** `weights` are the choices that each occasion stands for. */
export function predict(
  market: ChoiceMarket,
  weights: Float64Array,
  draws: Draws,
  shifts?: UtilityShifts,
): Predictions {
  return withWorkspaces(() => predictIn(market, weights, draws, shifts));
}
