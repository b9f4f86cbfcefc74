// Lays a model's data out in the kernel's memory.
import built from '../../numerics/kernels/built/choice';
import { Kernel, type Workspace } from '../../numerics/kernels/load';
import { type Model, widthOf } from './model';
import { range, startsOf } from './occasions';
import type { Pairs } from './pairs';

interface Exports {
  bindRows(...addressesAndSizes: number[]): void;
  bindNests(...addressesAndSizes: number[]): void;
  evaluate(pairs: number, tastes: number, scores: number, memberStarts: number, nestScores: number): number;
}

type Floats =
  | 'design'
  | 'handicaps'
  | 'counts'
  | 'utilities'
  | 'tastes'
  | 'scores'
  | 'logShares'
  | 'lambdas'
  | 'work'
  | 'nestScores';
type Ints = 'sizes' | 'intercepts' | 'rowStarts' | 'occasionStarts' | 'members' | 'memberStarts' | 'memberNests';
export type Packed = Workspace<Exports, Floats, Ints>;

const kernel = new Kernel<Exports>(built);
const NOT_OFFERED = -1e9;

/** For each shared row in each of its nests: the row, the cell and the membership. */
function membersOf(
  { utility, occasions, nesting }: Model,
  pairs: Pairs,
): { members: number[]; memberStarts: Int32Array } {
  const { rowStarts, occasionStarts, sizes, places, count } = pairs;
  const members: number[] = [];
  const memberStarts = new Int32Array(count + 1);
  if (nesting.length === 0) return { members, memberStarts };
  const firsts = startsOf(utility.memberships.map(({ length }) => length));
  const alternatives = new Int32Array(rowStarts[count]);
  places.forEach((place, row) => (alternatives[place >> 1] = occasions.alternatives[row]));
  for (let pair = 0; pair < count; pair++) {
    for (let t = 0, row = 0; t < occasionStarts[pair + 1] - occasionStarts[pair]; t++) {
      for (const end = row + sizes[occasionStarts[pair] + t]; row < end; row++) {
        const one = alternatives[rowStarts[pair] + row];
        utility.memberships[one].forEach(({ nest }, i) =>
          members.push(row, t * utility.lambdas.length + nest, firsts[one] + i),
        );
      }
    }
    memberStarts[pair + 1] = members.length / 3;
  }
  return { members, memberStarts };
}

const longest = (starts: Int32Array): number =>
  range(1, starts.length).reduce((most, i) => Math.max(most, starts[i] - starts[i - 1]), 0);

/** `shares` is the number of memberships if some alternative has several, and otherwise 0. */
export function pack(model: Model, design: readonly Float64Array[], pairs: Pairs, shares: number): Packed {
  const { utility, occasions } = model;
  const { rowStarts, occasionStarts, sizes, places } = pairs;
  const [rows, columns, width, nests] = [rowStarts[pairs.count], design.length, widthOf(model), utility.lambdas.length];
  const lists = {
    sizes,
    rowStarts,
    occasionStarts,
    ...membersOf(model, pairs),
    memberNests: utility.memberships.flat().map(({ nest }) => nest),
  };
  const names = Object.keys(lists) as (keyof typeof lists)[];
  const lengths = Object.fromEntries(names.map((name) => [name, lists[name].length])) as Record<
    keyof typeof lists,
    number
  >;
  const space = kernel.open<Floats, Ints>({
    floats: {
      design: 2 * rows * columns,
      handicaps: 2 * rows,
      counts: 2 * rows,
      utilities: 2 * longest(rowStarts),
      tastes: 2 * pairs.count * width,
      scores: 2 * pairs.count * width,
      logShares: lengths.memberNests,
      lambdas: nests,
      work: 2 * (3 * longest(lists.memberStarts) + 6 * nests * longest(occasionStarts)),
      nestScores: 2 * pairs.count * (nests + shares),
    },
    ints: { ...lengths, intercepts: rows },
  });
  const { floats, ints, run } = space;
  for (const name of names) ints[name].set(lists[name]);
  floats.handicaps.fill(NOT_OFFERED);
  ints.intercepts.fill(-1);
  for (let row = 0; row < places.length; row++) {
    const place = places[row];
    floats.handicaps[place] = 0;
    floats.counts[place] = occasions.counts[row];
    ints.intercepts[place >> 1] = utility.intercepts[occasions.alternatives[row]];
    for (let k = 0; k < columns; k++) floats.design[8 * ((place >> 3) * columns + k) + (place & 7)] = design[k][row];
  }
  const at = (...arrays: ArrayBufferView[]): number[] => arrays.map(({ byteOffset }) => byteOffset);
  run.bindRows(
    ...at(floats.design, floats.handicaps, floats.counts, ints.sizes),
    model.coefficients.length > columns ? ints.intercepts.byteOffset : 0,
    ...at(ints.rowStarts, ints.occasionStarts, floats.utilities),
    columns,
    width,
  );
  if (model.nesting.length > 0)
    run.bindNests(...at(ints.members, ints.memberNests, floats.logShares, floats.lambdas, floats.work), nests, shares);
  return space;
}
