// How every alternative's sales respond when one of them moves an instrument on every occasion.
import { attempt } from '../../../common/problem';
import { attributeValues, inputsOf, isLog, soleInput } from '../model/attributes';
import type { ChoiceMarket } from '../model/market';
import { choicesByAlternative, range } from '../model/occasions';
import type { UtilityShifts } from '../model/predictor';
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
    if (one.follows !== undefined) return [];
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

/** How far each attribute moves with an instrument. A price takes `price * deal` and `price ^ 2` along. */
function stepsOf(market: ChoiceMarket, { attribute, relative }: Instrument): Map<number, Float64Array> {
  const { occasions, attributes } = market;
  const values = occasions.values[attribute];
  const steps = new Map([[attribute, relative ? values : values.map(() => 1)]]);
  const input = soleInput(attributes[attribute]);
  attributes.forEach((other, place) => {
    if (other.follows === attribute && relative) steps.set(place, occasions.values[place]);
    else if (input !== undefined && place !== attribute && inputsOf(attributes[other.follows ?? place]).includes(input))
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
      (input.follows ?? input.name) === name
        ? { ...input, values: input.values.map((value) => value + step(value)) }
        : input,
    );
    const after =
      attempt([], () => attributeValues([attributes[attribute]], moved, occasions.alternatives, utility.outside)) ?? [];
    return after.map((values) =>
      values.map((value, row) => (value - now[row]) / (relative ? delta : step(before[row]))),
    );
  });
  return now.map((_, row) => sides.map((side) => side[row]).sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0);
}

export function utilityShiftsOf(market: ChoiceMarket, { instruments, movers }: Perturbations): UtilityShifts {
  const { occasions, utility } = market;
  const levers = instruments.flatMap((instrument, i) => {
    const moved = stepsOf(market, instrument);
    return utility.columns.flatMap(({ attribute, spillover }, coefficient) => {
      const own = moved.get(attribute);
      if (!own) return [];
      const slopes = spillover && spilloverOf(occasions, utility, occasions.values[attribute], spillover).slopes;
      return [{ i, coefficient, spills: !!slopes, steps: slopes ? own.map((step, row) => step * slopes[row]) : own }];
    });
  });
  const kinds = [false, true].map((spills) => levers.filter((lever) => lever.spills === spills));
  const places = utility.alternatives.map((_, one) => movers.indexOf(one));
  const starts = new Int32Array(2 * occasions.counts.length + 1);
  const [steps, coefficients, targets]: number[][] = [[], [], []];
  for (let at = 0; at + 1 < starts.length; at++) {
    const place = places[occasions.alternatives[at >> 1]];
    for (const lever of place < 0 ? [] : kinds[at & 1]) {
      if (lever.steps[at >> 1] === 0) continue;
      steps.push(lever.steps[at >> 1]);
      coefficients.push(lever.coefficient);
      targets.push((lever.i * movers.length + place) * places.length);
    }
    starts[at + 1] = steps.length;
  }
  return { starts, steps, coefficients, targets, responses: instruments.length * movers.length * places.length };
}
