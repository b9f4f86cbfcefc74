// How every alternative's sales respond when one of them moves an instrument on every occasion.
import { attempt } from '../../../common/problem';
import { attributeValues, inputsOf, isLog, soleInput } from '../model/attributes';
import type { ChoiceMarket } from '../model/market';
import { choicesByAlternative, largestSet, range } from '../model/occasions';
import type { Probabilities } from '../model/probabilities';
import { spilloverOf } from '../model/utility';

export interface Instrument {
  readonly attribute: number;
  /** Whether it moves by 1% of itself, as in the paper. A log, or a term that can be negative, moves by a step. */
  readonly relative: boolean;
}

/** The responses that are worked out. A draw's are laid out as [instrument][mover][alternative]. */
export interface Perturbations {
  readonly instruments: readonly Instrument[];
  /** The alternatives that move. */
  readonly movers: readonly number[];
}

const MOST_PAIRS = 1600;

/** An attribute that all alternatives share on each occasion, as they do the weather, is nobody's instrument. */
export function perturbationsOf({ occasions, utility, attributes }: ChoiceMarket, focus: number): Perturbations {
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

export const responseCount = ({ instruments, movers }: Perturbations, alternatives: number): number =>
  instruments.length * movers.length * alternatives;

/** How far each attribute moves with an instrument. A price takes `price * deal` and `price ^ 2` along. */
function stepsOf(market: ChoiceMarket, { attribute, relative }: Instrument): Map<number, Float64Array> {
  const { occasions, attributes } = market;
  const values = occasions.values[attribute];
  const steps = new Map([[attribute, relative ? values : values.map(() => 1)]]);
  const input = soleInput(attributes[attribute]);
  if (input === undefined) return steps;
  attributes.forEach((other, place) => {
    if (place !== attribute && inputsOf(other).includes(input))
      steps.set(place, slopesOf(market, place, input, relative || isLog(attributes[attribute])));
  });
  return steps;
}

const DIFFERENCE_STEP = 1e-7;

/** Of an attribute in an input, or in its log. The smaller of the two sides' slopes is taken, so a threshold has none. */
function slopesOf(
  { occasions, attributes, inputs, utility }: ChoiceMarket,
  attribute: number,
  name: string,
  relative: boolean,
): Float64Array {
  const now = occasions.values[attribute];
  const sides = [DIFFERENCE_STEP, -DIFFERENCE_STEP].flatMap((delta) => {
    const step = (value: number): number => delta * (relative ? value : 1 + Math.abs(value));
    const before = inputs.find((input) => input.name === name)?.values ?? now;
    const moved = inputs.map((input) =>
      input.name === name ? { ...input, values: before.map((value) => value + step(value)) } : input,
    );
    const after =
      attempt([], () => attributeValues([attributes[attribute]], moved, occasions.alternatives, utility.outside)) ?? [];
    return after.map((values) =>
      values.map((value, row) => (value - now[row]) / (relative ? delta : step(before[row]))),
    );
  });
  return now.map((_, row) => sides.map((side) => side[row]).sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0);
}

/** How each row's instruments shift utilities: a list of steps for each row, each to be multiplied by a coefficient. */
interface UtilityShifts {
  readonly starts: Int32Array;
  readonly steps: Float64Array;
  readonly coefficients: Int32Array;
  /** Where the responses of that instrument and mover begin. */
  readonly targets: Int32Array;
}

function utilityShiftsOf(
  market: ChoiceMarket,
  { instruments, movers }: Perturbations,
  spillovers: boolean,
): UtilityShifts {
  const { occasions, utility } = market;
  const levers = instruments.flatMap((instrument, i) => {
    const moved = stepsOf(market, instrument);
    return utility.columns.flatMap(({ attribute, spillover }, coefficient) => {
      const own = moved.get(attribute);
      if (!own || !!spillover !== spillovers) return [];
      const slopes = spillover && spilloverOf(occasions, utility, occasions.values[attribute], spillover).slopes;
      return [{ i, coefficient, steps: slopes ? own.map((step, row) => step * slopes[row]) : own }];
    });
  });
  const places = utility.alternatives.map((_, one) => movers.indexOf(one));
  const starts = new Int32Array(occasions.counts.length + 1);
  const [steps, coefficients, targets]: number[][] = [[], [], []];
  occasions.alternatives.forEach((one, row) => {
    for (const lever of places[one] < 0 ? [] : levers) {
      if (lever.steps[row] === 0) continue;
      steps.push(lever.steps[row]);
      coefficients.push(lever.coefficient);
      targets.push((lever.i * movers.length + places[one]) * places.length);
    }
    starts[row + 1] = steps.length;
  });
  return {
    starts,
    steps: Float64Array.from(steps),
    coefficients: Int32Array.from(coefficients),
    targets: Int32Array.from(targets),
  };
}

export class Substitution {
  private readonly own: UtilityShifts;
  private readonly spilt: UtilityShifts;
  private readonly groups: Int32Array;
  /** ∂P[l]/∂v summed over a mover's nest. */
  private readonly shared: Float64Array;

  constructor(
    private readonly market: ChoiceMarket,
    perturbations: Perturbations,
  ) {
    const { occasions, utility } = market;
    this.own = utilityShiftsOf(market, perturbations, false);
    this.spilt = utilityShiftsOf(market, perturbations, true);
    this.groups = Int32Array.from(utility.groups, (group, one) => (one === utility.outside ? -1 : group));
    this.shared = new Float64Array(largestSet(occasions));
  }

  /** Adds an occasion's responses, after `Chances.at`. */
  add(
    probabilities: Probabilities,
    occasion: number,
    weight: number,
    draw: Float64Array,
    offset: number,
    totals: Float64Array,
  ): void {
    const { own, spilt, groups, shared } = this;
    const { starts, alternatives } = this.market.occasions;
    const first = starts[occasion];
    const size = starts[occasion + 1] - first;
    const { slopes } = probabilities;
    probabilities.differentiate(size);
    let summed = -1;
    for (let j = 0, row = first; j < size; j++, row++) {
      for (let shift = own.starts[row], end = own.starts[row + 1]; shift < end; shift++) {
        const amount = weight * own.steps[shift] * draw[offset + own.coefficients[shift]];
        const at = own.targets[shift];
        for (let l = 0; l < size; l++) totals[at + alternatives[first + l]] += amount * slopes[j * size + l];
      }
      for (let shift = spilt.starts[row], end = spilt.starts[row + 1]; shift < end; shift++) {
        if (groups[alternatives[row]] !== summed) {
          summed = groups[alternatives[row]];
          for (let l = 0; l < size; l++) shared[l] = 0;
          for (let m = 0; m < size; m++)
            if (groups[alternatives[first + m]] === summed)
              for (let l = 0; l < size; l++) shared[l] += slopes[m * size + l];
        }
        const amount = weight * spilt.steps[shift] * draw[offset + spilt.coefficients[shift]];
        const at = spilt.targets[shift];
        for (let l = 0; l < size; l++) totals[at + alternatives[first + l]] += amount * shared[l];
      }
    }
  }
}
