// The arrays are laid out as src/models/choice/pack.ts does it.
import choice from '../../../../src/numerics/kernels/built/choice';
import { type Call, type Case, covariance, filled, normals, random, zeros } from './case';

interface Panel {
  readonly households: number;
  readonly occasions: number;
  readonly size: number;
  readonly columns: number;
  /** Makes the last alternative an outside option. The others get an intercept each, and share a nest. */
  readonly nested?: boolean;
  readonly varying?: number;
}

/** The shape of camera.csv. */
const CAMERAS: Panel = { households: 332, occasions: 16, size: 5, columns: 10 };
/** The shape of examples/choice. */
const YOGURTS: Panel = { households: 120, occasions: 20, size: 5, columns: 5, nested: true };
/** With no occasions, only the random effects are left. */
const EFFECTS: Panel = { ...CAMERAS, occasions: 0, varying: 10 };

/** The households in a vector: two in double precision, four in single. */
type Seats = 2 | 4;

const widthOf = ({ columns, nested, size }: Panel) => columns + (nested ? size : 0);

function rowsOf({ households, occasions, size, columns, nested }: Panel, seats: Seats) {
  const [groups, rows] = [households / seats, occasions * size];
  const counts = zeros(households * rows);
  for (let t = 0; t < groups * occasions; t++)
    for (let seat = 0; seat < seats; seat++) counts[seats * (t * size + random.integer(size)) + seat] = 1;
  const outside = (row: number) => row % size === size - 1;
  const member = (row: number) => [row, 2 * Math.floor(row / size) + Number(outside(row)), row % size];
  return {
    floats: {
      ...{ design: normals(households * rows * columns), handicaps: zeros(households * rows), counts },
      ...{ utilities: zeros(seats * rows), nestWork: zeros(seats * (3 * rows + 12 * occasions)) },
      ...{ logShares: zeros(size), lambdas: Float64Array.of(0.6, 1), linkFactors: Float64Array.of(0.24) },
    },
    ints: {
      sizes: filled(groups * occasions, () => size),
      firstRows: filled(groups + 1, (group) => group * rows),
      firstOccasions: filled(groups + 1, (group) => group * occasions),
      intercepts: filled(nested ? groups * rows : 0, (row) => (outside(row) ? -1 : columns + (row % size))),
      members: Array.from({ length: nested ? groups * rows : 0 }, (_, row) => member(row % rows)).flat(),
      memberNests: filled(size, (row) => Number(outside(row))),
      links: [columns + size - 1, 0],
    },
  };
}

function householdsOf(panel: Panel, seats: Seats) {
  const [{ households, varying = 0 }, width] = [panel, widthOf(panel)];
  const curvatures = zeros(households * varying * width);
  for (let h = 0; h < households; h++) {
    const own = covariance(width).subarray(0, varying * width);
    own.forEach((entry, i) => (curvatures[(h - (h % seats)) * own.length + seats * i + (h % seats)] = entry));
  }
  return {
    ...{ population: normals(width, 0.5), tastes: normals(households * width, 0.5), scores: zeros(households * width) },
    ...{ slopes: normals(households * varying), curvatures, precision: covariance(varying) },
    ...{ factors: zeros(seats * varying ** 2), effectWork: zeros(seats * 5 * varying) },
    ...{ totals: zeros(seats * (width + 2 + varying ** 2)), work: zeros(seats * (2 * varying + width + 2)) },
  };
}

function bindings(panel: Panel): Call[] {
  const [{ columns, nested, varying = 0 }, width] = [panel, widthOf(panel)];
  // Each row is one member, so the members start where the rows do.
  const lists = ['sizes', nested ? 'intercepts' : 0, 'firstRows', 'firstOccasions', 'firstRows'];
  return [
    ['bindRows', 'design', 'handicaps', 'counts', ...lists, 'utilities', columns, width],
    ['bindNests', 'members', 'memberNests', 'logShares', 'lambdas', 'nestWork', nested ? 2 : 0, 0],
    ['bindEffects', 'slopes', 'curvatures', 'factors', 'varying', 'precision', 'effectWork', varying, width],
    ['bindHouseholds', 'population', 0, 'tastes', 'scores', 'z', 'totals', 'work', width, 0, varying],
    ['bindLists', 0, 0, 'links', 'linkFactors', 0, 0, nested ? 1 : 0],
  ];
}

function sweep(what: string, panel: Panel, seats: Seats): Case {
  const { households, varying = 0 } = panel;
  const [exact, groups, draws] = [seats === 2, households / seats, households * varying];
  const { floats, ints } = rowsOf(panel, seats);
  const numbers = Object.entries({ ...floats, ...householdsOf(panel, seats) });
  const likelihoodOnly = exact && varying === 0;
  return {
    name: `${what} and gradient${exact ? '' : ' in single precision'}, ${households} households`,
    built: choice,
    floats: {
      ...Object.fromEntries(numbers.map(([name, values]) => [name, exact ? values : Float32Array.from(values)])),
      ...{ given: normals(draws), z: zeros(draws) },
    },
    ints: { ...ints, varying: filled(varying, (k) => k) },
    setUp: bindings(panel),
    calls: likelihoodOnly
      ? [['evaluate', groups]]
      : [['copy', 'z', 'given', draws], exact ? ['sweep', 0, groups, 2, 1] : ['roughSweep', groups, 1]],
    peers: { sweep: 'sweepHouseholds' },
    output: likelihoodOnly ? 'scores' : 'totals',
    returns: exact,
  };
}

const inEitherPrecision = (what: string, panel: Panel) => [sweep(what, panel, 2), sweep(what, panel, 4)];

export const CHOICE: readonly Case[] = [
  ...inEitherPrecision('logit', CAMERAS),
  ...inEitherPrecision('nested logit', YOGURTS),
  ...inEitherPrecision('10 random effects', EFFECTS),
];
