// How every alternative's sales respond when one of them moves an instrument on every occasion.
import { isLog } from './attributes';
import type { Chances } from './chances';
import { choicesByAlternative, largestSet, range } from './occasions';
import type { Market } from './scenario';
import { spilloverOf } from './utility';

export interface Instrument {
  readonly attribute: number;
  /** Whether it moves by 1% of itself, as in the paper. A log, or a term that can be negative, moves by a step. */
  readonly relative: boolean;
}

/** The responses that are worked out. A draw's are laid out as [instrument][mover][alternative]. */
export interface Experiments {
  readonly instruments: readonly Instrument[];
  /** The alternatives that move. */
  readonly movers: readonly number[];
}

const MOST_PAIRS = 1600;

/** An attribute that all alternatives share on each occasion, as they do the weather, is nobody's instrument. */
export function experimentsOf({ occasions, utility, attributes }: Market, focus: number): Experiments {
  const { starts, alternatives } = occasions;
  const { outside } = utility;
  const size = utility.alternatives.length;
  const instruments = attributes.flatMap((one, attribute) => {
    const values = occasions.values[attribute];
    let differs = size === 2;
    for (let t = 0; t + 1 < starts.length && !differs; t++) {
      const first = starts[t] + Number(alternatives[starts[t]] === outside);
      for (let row = first; row < starts[t + 1]; row++)
        differs ||= alternatives[row] !== outside && values[row] !== values[first];
    }
    return differs ? [{ attribute, relative: !isLog(one) && values.every((value) => value >= 0) }] : [];
  });
  const totals = choicesByAlternative(occasions, size);
  const others = range(0, size)
    .filter((one) => one !== outside && one !== focus)
    .sort((a, b) => totals[b] - totals[a]);
  const movers = [focus, ...others].slice(0, Math.max(1, Math.floor(MOST_PAIRS / size))).sort((a, b) => a - b);
  return { instruments, movers };
}

export const responseCount = ({ instruments, movers }: Experiments, alternatives: number): number =>
  instruments.length * movers.length * alternatives;

export class Substitution {
  private readonly levers: { own: number; spillover: number; steps: Float64Array; spills: Float64Array }[];
  private readonly places: Int32Array;
  private readonly groups: Int32Array;
  /** ∂P[l]/∂v summed over a mover's nest. */
  private readonly shared: Float64Array;
  private readonly spills: boolean;

  constructor(
    private readonly market: Market,
    private readonly experiments: Experiments,
  ) {
    const { occasions, utility } = market;
    this.levers = experiments.instruments.map(({ attribute, relative }) => {
      const [own, spillover] = [false, true].map((spills) =>
        utility.columns.findIndex((column) => column.attribute === attribute && !!column.spillover === spills),
      );
      const values = occasions.values[attribute];
      const steps = relative ? values : values.map(() => 1);
      const form = utility.columns[spillover]?.spillover;
      return { own, spillover, steps, spills: form ? spilloverOf(occasions, utility, values, form).slopes : steps };
    });
    this.places = Int32Array.from(utility.alternatives, (_, one) => experiments.movers.indexOf(one));
    this.groups = Int32Array.from(utility.groups, (group, one) => (one === utility.outside ? -1 : group));
    this.shared = new Float64Array(largestSet(occasions));
    this.spills = this.levers.some(({ spillover }) => spillover >= 0);
  }

  /** Adds an occasion's responses, after `Chances.at`. */
  add(
    chances: Chances,
    occasion: number,
    weight: number,
    draw: Float64Array,
    offset: number,
    totals: Float64Array,
  ): void {
    const { levers, places, groups, shared } = this;
    const { starts, alternatives } = this.market.occasions;
    const movers = this.experiments.movers.length;
    const first = starts[occasion];
    const size = starts[occasion + 1] - first;
    const { slopes } = chances;
    chances.differentiate(size);
    for (let j = 0; j < size; j++) {
      const mover = places[alternatives[first + j]];
      if (mover < 0) continue;
      const group = groups[alternatives[first + j]];
      if (
        this.spills &&
        (j === 0 || group !== groups[alternatives[first + j - 1]] || places[alternatives[first + j - 1]] < 0)
      ) {
        for (let l = 0; l < size; l++) shared[l] = 0;
        for (let m = 0; m < size; m++)
          if (groups[alternatives[first + m]] === group)
            for (let l = 0; l < size; l++) shared[l] += slopes[m * size + l];
      }
      for (let i = 0; i < levers.length; i++) {
        const { own, spillover, steps, spills } = levers[i];
        const step = weight * steps[first + j];
        if (step === 0) continue;
        const direct = own < 0 ? 0 : step * draw[offset + own];
        const indirect = spillover < 0 ? 0 : step * spills[first + j] * draw[offset + spillover];
        const at = (i * movers + mover) * places.length;
        for (let l = 0; l < size; l++)
          totals[at + alternatives[first + l]] += direct * slopes[j * size + l] + indirect * shared[l];
      }
    }
  }
}
