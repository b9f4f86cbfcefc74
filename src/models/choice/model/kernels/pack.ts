// Lays a model's data out in the kernel's memory.
import { Kernel } from '../../../../numerics/kernels/load';
import type { LogitScale } from '../logit-scale';
import { type ChoiceModel, placesOf, populationSize, shiftsOf, widthOf } from '../model';
import { range, startsOf } from '../occasions';
import { type Scaling, standardise } from '../scaling';
import { linksOf, type NestingLink } from '../utility';
import built from './built/choice';
import type { LaneLayout } from './lane-layout';

/** See choice.as.ts. */
interface ChoiceKernel {
  sweep(from: number, to: number, depth: number, effects: boolean): number;
  singleSweep(groups: number): void;
  evaluate(groups: number): number;
}

type Exposed = 'population' | 'precision' | 'lambdas' | 'logShares' | 'linkFactors' | 'totals';
type OfMap = 'entryValues' | 'entrySlopes';
type ByHousehold = 'demographics' | 'betas' | 'scores' | 'slopes' | 'curvatures' | 'factors';

export type Numbers = Float64Array | Float32Array;

export interface Packed<T extends Numbers = Numbers> {
  readonly run: ChoiceKernel;
  readonly lanes: number;
  readonly groups: number;
  readonly links: readonly NestingLink[];
  readonly scaling: Scaling;
  readonly logitScale?: LogitScale;
  readonly z: Float64Array;
  readonly numbers: Readonly<Record<Exposed | OfMap | ByHousehold, T>>;
}

const kernel = new Kernel<ChoiceKernel & Record<string, { value: number }>>(built);
const NOT_OFFERED = -1e9;

/** For each shared row in each of its nests: the row, the cell and the membership. */
function membersOf(
  { utility, occasions, nesting }: ChoiceModel,
  { rowStarts, occasionStarts, sizes, places, groups, lanes }: LaneLayout,
): { memberships: Int32Array; memberStarts: Int32Array } {
  const memberStarts = new Int32Array(groups + 1);
  if (nesting.length === 0) return { memberships: new Int32Array(), memberStarts };
  const firsts = startsOf(utility.memberships.map(({ length }) => length));
  const nests = Int32Array.from(utility.memberships.flat(), ({ nest }) => nest);
  const alternatives = new Int32Array(rowStarts[groups]);
  for (let row = 0; row < places.length; row++) alternatives[places[row] >> (lanes >> 1)] = occasions.alternatives[row];
  const members = new Int32Array(3 * alternatives.length * longest(firsts));
  let at = 0;
  for (let group = 0; group < groups; group++) {
    for (let t = 0, row = 0; t < occasionStarts[group + 1] - occasionStarts[group]; t++) {
      for (const end = row + sizes[occasionStarts[group] + t]; row < end; row++) {
        const one = alternatives[rowStarts[group] + row];
        for (let member = firsts[one]; member < firsts[one + 1]; member++) {
          members[at++] = row;
          members[at++] = t * utility.lambdas.length + nests[member];
          members[at++] = member;
        }
      }
    }
    memberStarts[group + 1] = at / 3;
  }
  return { memberships: members.subarray(0, at), memberStarts };
}

const longest = (starts: Int32Array): number =>
  range(1, starts.length).reduce((most, i) => Math.max(most, starts[i] - starts[i - 1]), 0);

const mapped = <Key extends string, From, To>(all: Record<Key, From>, change: (one: From) => To): Record<Key, To> =>
  Object.fromEntries(Object.entries<From>(all).map(([key, one]) => [key, change(one)])) as Record<Key, To>;

// With two lanes or four, masks and shifts do the work of division.
function fillRows(
  { occasions, utility }: ChoiceModel,
  { places, lanes }: LaneLayout,
  { masks, counts }: Record<'masks' | 'counts', Numbers>,
  intercepts: Int32Array,
): void {
  const { alternatives, counts: given } = occasions;
  const slots = Int32Array.from(utility.intercepts);
  masks.fill(NOT_OFFERED);
  intercepts.fill(-1);
  for (let row = 0; row < places.length; row++) {
    const place = places[row];
    masks[place] = 0;
    counts[place] = given[row];
    intercepts[place >> (lanes >> 1)] = slots[alternatives[row]];
  }
}

function fillDesign(model: ChoiceModel, { places, lanes }: LaneLayout, tiles: Numbers): Scaling {
  const [tile, columns] = [4 * lanes, model.utility.columns.length];
  return standardise(model, (column, values, scale) => {
    for (let row = 0; row < places.length; row++) {
      const place = places[row];
      tiles[(place & -tile) * columns + tile * column + (place & (tile - 1))] = values[row] / scale;
    }
  });
}

/** `T` is Float64Array for two lanes, and Float32Array for four. */
export function pack<T extends Numbers>(model: ChoiceModel, layout: LaneLayout, logitScale?: LogitScale): Packed<T> {
  const { utility, coefficients, demographics } = model;
  const { rowStarts, occasionStarts, sizes, groups, lanes, laneOf } = layout;
  const [rows, columns, width] = [rowStarts[groups], utility.columns.length, widthOf(model)];
  const nests = utility.lambdas.length;
  const [shifts, links] = [shiftsOf(model), linksOf(utility)];
  const lists = {
    sizes,
    rowStarts,
    occasionStarts,
    ...membersOf(model, layout),
    memberNests: utility.memberships.flat().map(({ nest }) => nest),
    varying: placesOf(model, ({ varies }) => varies),
    shifts: shifts.flatMap(({ coefficient, demographic }) => [coefficient, demographics.indexOf(demographic)]),
    signs: coefficients.flatMap(({ sign }, k) => (sign ? [k, sign] : [])),
    links: links.flatMap(({ parameter, score }) => [coefficients.length + parameter, score]),
    entries: logitScale?.entries.flat() ?? [],
  };
  const entryCount = lists.entries.length / 2;
  const count = lists.varying.length;
  const shares = utility.memberships.some(({ length }) => length > 1) ? lists.memberNests.length : 0;
  const kept = lanes === 2 ? groups : 1;
  const vectors = {
    design: rows * columns,
    masks: rows,
    counts: rows,
    utilities: longest(rowStarts),
    nestWork: 3 * longest(lists.memberStarts) + 6 * nests * longest(occasionStarts),
    demographics: groups * demographics.length,
    betas: kept * width,
    scores: kept * width,
    work: 2 * count + width + nests + shares,
    totals: populationSize(model) + 1 + count * count,
    entrySlopes: entryCount,
    slopes: groups * count,
    curvatures: groups * count * width,
    factors: count * count,
    effectWork: 5 * count,
  };
  const { floats, ints, run } = kernel.open({
    floats: {
      ...mapped(vectors, (length) => 2 * length),
      population: populationSize(model),
      precision: count * count,
      lambdas: nests,
      logShares: lists.memberNests.length,
      linkFactors: links.length,
      entryValues: entryCount,
      normals: lanes * groups * count,
    },
    ints: { ...mapped<keyof typeof lists, ArrayLike<number>, number>(lists, ({ length }) => length), intercepts: rows },
  });
  const numbers = mapped(
    floats,
    (all) => (lanes === 2 ? all : new Float32Array(all.buffer, all.byteOffset, 2 * all.length)) as T,
  );
  for (const name of Object.keys(lists) as (keyof typeof lists)[]) ints[name].set(lists[name]);
  fillRows(model, layout, numbers, ints.intercepts);
  const scaling = fillDesign(model, layout, numbers.design);
  demographics.forEach(({ values }, d) =>
    laneOf.forEach(
      (lane, h) =>
        (numbers.demographics[(lane - (lane % lanes)) * demographics.length + lanes * d + (lane % lanes)] = values[h]),
    ),
  );

  const globals = {
    ...mapped({ ...floats, ...ints }, (array: ArrayBufferView) => array.byteOffset),
    ...{ columns, width, varyingCount: count, demographicCount: demographics.length },
    ...{ shiftCount: shifts.length, signCount: lists.signs.length / 2, linkCount: links.length, entryCount },
    ...(model.nesting.length > 0 && { nests, shares }),
    ...(coefficients.length === columns && { intercepts: 0 }),
  };
  for (const [name, value] of Object.entries(globals)) run[name].value = value;
  return { run, lanes, groups, links, scaling, logitScale, z: floats.normals, numbers };
}
