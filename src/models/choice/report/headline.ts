// Which terms the findings speak of: those that a brand could move. The tables have them all.
import type { Gain } from '../decide/gains';
import { inputsOf, soleInput } from '../model/attributes';
import type { ChoiceMarket } from '../model/market';

export const isFlag = ({ occasions }: ChoiceMarket, attribute: number): boolean =>
  occasions.values[attribute].every((value) => value === 0 || value === 1);

/** Flags in a row of which every alternative has exactly one, as a conjoint study's brands. */
function partitions(market: ChoiceMarket): Set<number> {
  const { occasions, utility } = market;
  const found = new Set<number>();
  for (let first = 0; first < occasions.values.length; first++) {
    const sums = Float64Array.from(occasions.alternatives, (one) => Number(one === utility.outside));
    for (let last = first; last < occasions.values.length && isFlag(market, last); last++) {
      occasions.values[last].forEach((value, row) => (sums[row] += value));
      if (sums.includes(2)) break;
      if (!sums.includes(0)) for (let one = first; one <= last; one++) found.add(one);
    }
  }
  return found;
}

/** Whether another alternative always has the mover's value too, as with income times a nest's flag. */
function isShared({ occasions: { starts, alternatives, values } }: ChoiceMarket, { attribute, mover }: Gain): boolean {
  const own = values[attribute];
  for (let t = 0; t + 1 < starts.length; t++) {
    const row = starts[t] + alternatives.subarray(starts[t], starts[t + 1]).indexOf(mover);
    if (row < starts[t] || own[row] === 0) continue;
    if (own.subarray(starts[t], starts[t + 1]).some((value) => value !== 0 && value !== own[row])) return false;
    if (own.subarray(starts[t], starts[t + 1]).filter((value) => value !== 0).length === 1) return false;
  }
  return true;
}

/** Of one alternative's gains. If none is an instrument, all of them. */
export function headlineGains(market: ChoiceMarket, gains: readonly Gain[]): readonly Gain[] {
  const { attributes, inputs } = market;
  const kinds = partitions(market);
  const moved = gains.map(({ attribute }) => soleInput(attributes[attribute]));
  const instruments = gains.filter((gain, i) => {
    const used = inputsOf(attributes[gain.attribute]);
    // A term that moves with another is already part of that one's gain.
    const repeats = moved[i] === undefined ? used.some((name) => moved.includes(name)) : moved.indexOf(moved[i]) < i;
    const movable = inputs.some(({ name, lever }) => lever && used.includes(name));
    return movable && !repeats && !kinds.has(gain.attribute) && !isShared(market, gain);
  });
  return instruments.length > 0 ? instruments : gains;
}
