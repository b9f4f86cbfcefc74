// The one market that a thread's kernel holds at a time.
import { Kernel, type Workspace } from '../numerics/kernels/load';
import { WorkspaceCache } from '../numerics/kernels/scope';
import built from './kernels/built/logit';

type Exports = Record<
  | 'loadMarket'
  | 'withdraw'
  | 'choose'
  | 'slopesAmong'
  | 'ownSlopes'
  | 'outsideSlopes'
  | 'shareAfter'
  | 'impliedCosts'
  | 'settle',
  (...numbers: number[]) => number
>;

/** For each product. `utilities` hold at `listPrices`, and choices are wanted at `prices`. */
const BY_PRODUCT = ['listPrices', 'prices', 'costs', 'shares', 'directSlopes', 'found', 'chosenAt'] as const;
/** For each consumer. `peaks` is the highest utility, and `outside` and `totals` are the odds of nothing and of all relative to it. */
const BY_CONSUMER = ['slopes', 'weights', 'weighted', 'peaks', 'outside', 'totals', 'sums', 'line'] as const;
/** `byFirm` and `byNest` are orders of the products, and `members` are those whose slopes go in `among`. */
const INTS = ['firms', 'nests', 'byFirm', 'byNest', 'members', 'free'] as const;

type Floats = (typeof BY_PRODUCT | typeof BY_CONSUMER)[number] | 'utilities' | 'probabilities' | 'withinNest' | 'among';

export interface MarketWorkspace extends Workspace<Exports, Floats, (typeof INTS)[number]> {
  /** Whose market is loaded. */
  owner?: object;
}

const kernel = new Kernel<Exports & Record<string, { value: number }>>(built);
const spaces = new WorkspaceCache<object, MarketWorkspace>(1);
let room = { products: 0, consumers: 0, cells: 0, nested: 0 };

function open(): MarketWorkspace {
  const { products, consumers, cells, nested } = room;
  const sized = <Name extends string>(names: readonly Name[], length: number): Record<Name, number> =>
    Object.fromEntries(names.map((name) => [name, length + 4])) as Record<Name, number>;
  const space = kernel.open({
    floats: {
      ...sized(BY_PRODUCT, products),
      ...sized(BY_CONSUMER, consumers),
      ...{ utilities: cells, probabilities: cells, withinNest: nested, among: products * products + 4 },
    },
    ints: sized(INTS, products),
  });
  for (const [name, { byteOffset }] of Object.entries({ ...space.floats, ...space.ints }))
    space.run[name].value = byteOffset;
  return space;
}

export function workspaceFor(products: number, consumers: number, nests: boolean): MarketWorkspace {
  const cells = products * (consumers + 1);
  const nested = nests ? cells : 0;
  if (products > room.products || consumers > room.consumers || cells > room.cells || nested > room.nested) {
    // With some to spare, as markets of slowly growing size would each need a new one.
    const enough = (needed: number, had: number, least: number): number =>
      needed <= had ? had : Math.max(least, Math.ceil(1.25 * needed));
    room = {
      products: enough(products, room.products, 32),
      consumers: enough(consumers, room.consumers, 512),
      cells: enough(cells, room.cells, 16_384),
      nested: enough(nested, room.nested, 256),
    };
  }
  return spaces.get(room, open);
}
