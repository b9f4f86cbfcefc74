// The impulse responses that are reported: of each category's sales, averaged over stores and in single ones.
import type { CategoryPair } from '../../model/links';
import { isDifferenced, isModelled, readingOrder, SALES, type SeriesId, type StorePanel } from '../../model/panel';
import { HORIZON } from '../../model/responses';

export const HORIZONS = HORIZON + 1;
/** A curve holds the response of the series as modelled, and then its running sum or else its changes. */
export const CURVE = 2 * HORIZONS;

/** With more pairs, only own effects and links have responses: the rest would take gigabytes, and are noise. */
export const MOST_CURVES = 30_000;

export interface Curves {
  /** Those that are averaged over the VARs. */
  readonly pairs: readonly CategoryPair[];
  /** The pairs, by position, that each VAR also reports for itself. */
  readonly single: readonly (readonly number[])[];
  /** By category: whether its sales' second curve is a running sum. */
  readonly summed: readonly boolean[];
}

/** Every variable's effect on every category's sales, own ones included. */
export function pairsOf(panel: StorePanel): CategoryPair[] {
  const categories = [...panel.categories.keys()];
  const targets = categories.filter((to) => isModelled(panel, SALES, to));
  return readingOrder(panel).flatMap((variable) =>
    categories.flatMap((from) =>
      isModelled(panel, variable, from) ? targets.map((to) => ({ variable, from, to })) : [],
    ),
  );
}

export function curvesOf(
  panel: StorePanel,
  single: (pair: CategoryPair, group: number) => boolean,
  groups: number,
  pairs: readonly CategoryPair[] = pairsOf(panel),
): Curves {
  return {
    pairs,
    single: Array.from({ length: groups }, (_, group) => [...pairs.keys()].filter((i) => single(pairs[i], group))),
    summed: panel.categories.map((_, to) => !panel.variables[SALES].logged || isDifferenced(panel, SALES, to)),
  };
}

/** Picks the curves out of one VAR's responses. */
export class CurveReader {
  /** The sales series, whose responses are wanted. */
  readonly targets: readonly number[];
  /** Each pair's place in a horizon's responses, or −1. */
  readonly places: Int32Array;

  constructor(
    private readonly curves: Curves,
    ids: readonly SeriesId[],
  ) {
    this.targets = [...ids.keys()].filter((k) => ids[k].variable === SALES);
    const rows = new Map(this.targets.map((k, row) => [ids[k].category, row]));
    const columns = new Map(ids.map(({ variable, category }, k) => [`${variable} ${category}`, k]));
    this.places = Int32Array.from(curves.pairs, ({ variable, from, to }) => {
      const [row, column] = [rows.get(to), columns.get(`${variable} ${from}`)];
      return row === undefined || column === undefined ? -1 : row * ids.length + column;
    });
  }

  /** `HORIZONS` numbers for each pair, which are zero where this VAR lacks it. */
  read(responses: readonly Float64Array[], out = new Float64Array(this.places.length * HORIZONS)): Float64Array {
    const { places } = this;
    for (let h = 0; h < responses.length; h++) {
      const response = responses[h];
      for (let i = 0; i < places.length; i++) out[i * HORIZONS + h] = places[i] < 0 ? 0 : response[places[i]];
    }
    return out;
  }

  /** Whole curves, for the pairs at these positions or else for all. */
  complete(firsts: ArrayLike<number>, picked?: readonly number[]): Float32Array {
    const { pairs, summed } = this.curves;
    const count = (picked ?? pairs).length;
    const out = new Float32Array(count * CURVE);
    for (let i = 0; i < count; i++) {
      const pair = picked ? picked[i] : i;
      const sums = summed[pairs[pair].to];
      for (let h = 0, before = 0; h < HORIZONS; h++) {
        const value = firsts[pair * HORIZONS + h];
        out[i * CURVE + h] = value;
        out[i * CURVE + HORIZONS + h] = sums ? before + value : value - before;
        before = sums ? before + value : value;
      }
    }
    return out;
  }
}

/** Adds one VAR's first curves to an average over the `counts` VARs that have each pair. */
export function addToAverage(average: Float32Array | Float64Array, firsts: Float64Array, counts: Int32Array): void {
  for (let pair = 0; pair < counts.length; pair++) {
    const share = 1 / Math.max(1, counts[pair]);
    for (let i = pair * HORIZONS; i < (pair + 1) * HORIZONS; i++) average[i] += share * firsts[i];
  }
}

export function countVars(readers: readonly CurveReader[]): Int32Array {
  return readers[0].places.map((_, pair) => readers.filter(({ places }) => places[pair] >= 0).length);
}
