// A market as a scenario would leave it.
import { picked } from '../../../common/arrays';
import { attributeValues } from './attributes';
import type { ChoiceMarket } from './market';
import { startsOf } from './occasions';

/** What results call the market as it is. */
export const PRESENT = 'present';

/** An input becomes `times` itself plus `plus`. */
export interface InputChange {
  readonly input: string;
  readonly times: number;
  readonly plus: number;
}

export interface ChoiceScenario {
  readonly name: string;
  /** The alternatives that the moves apply to. An added one comes after all others. */
  readonly targets: readonly number[];
  readonly moves: readonly InputChange[];
  readonly removed: readonly number[];
  readonly added?: { readonly name: string; readonly like: number };
}

/** Whether an alternative that is absent can count as 0, as it can for advertising, and cannot for a price. */
function hasNaturalZero(
  { occasions: { values, alternatives }, attributes, utility }: ChoiceMarket,
  attribute: number,
): boolean {
  const inside = values[attributes[attribute].follows ?? attribute].filter(
    (_, row) => alternatives[row] !== utility.outside,
  );
  return inside.includes(0) && inside.every((value) => value >= 0);
}

/**
 * A sum of prices over a nest would jump by a whole price as a member comes or goes, which says nothing of demand. So one that
 * goes stays in the sum, and one that comes counts only by how it differs from its model. `rows` are those that are copied.
 */
function heldSums(
  market: ChoiceMarket,
  { removed, added }: ChoiceScenario,
  rows: readonly number[],
): Map<number, Float64Array> {
  const { starts, alternatives, values } = market.occasions;
  const { columns, groups, outside } = market.utility;
  if (!added && removed.length === 0) return new Map();
  const summed = columns.filter(
    ({ attribute, spillover }) => spillover === 'sum' && !hasNaturalZero(market, attribute),
  );
  return new Map(
    summed.map(({ attribute }) => {
      const held = new Float64Array(alternatives.length);
      for (let t = 0; t + 1 < starts.length; t++) {
        for (let row = starts[t]; row < starts[t + 1]; row++) {
          const one = alternatives[row];
          const amount = values[attribute][row] * (Number(removed.includes(one)) - Number(one === added?.like));
          for (let other = starts[t]; other < starts[t + 1] && amount !== 0; other++)
            if (alternatives[other] !== outside && groups[alternatives[other]] === groups[one]) held[other] += amount;
        }
      }
      return [attribute, picked(held, rows)];
    }),
  );
}

/** Its occasions are the same, though one may have no alternative left. Its counts mean nothing. */
export function marketAfter(market: ChoiceMarket, scenario: ChoiceScenario): ChoiceMarket {
  const { targets, moves, removed, added } = scenario;
  const { occasions, utility } = market;
  const newcomer = utility.alternatives.length;
  const [rows, offered, sizes]: number[][] = [[], [], []];
  for (let t = 0; t + 1 < occasions.starts.length; t++) {
    const before = rows.length;
    let model = -1;
    for (let row = occasions.starts[t]; row < occasions.starts[t + 1]; row++) {
      const one = occasions.alternatives[row];
      if (one === added?.like) model = row;
      if (!removed.includes(one)) offered[rows.push(row) - 1] = one;
    }
    if (model >= 0) offered[rows.push(model) - 1] = newcomer;
    sizes.push(rows.length - before);
  }
  const alternatives = Int32Array.from(offered);
  const inputs = market.inputs.map((input) => {
    const values = picked(input.values, rows);
    for (const { times, plus } of moves.filter((move) => move.input === (input.follows ?? input.name)))
      for (let row = 0; row < values.length; row++)
        if (targets.includes(alternatives[row])) values[row] = values[row] * times + plus;
    return { ...input, values };
  });
  const twinned = <T>(list: readonly T[]): readonly T[] => (added ? [...list, list[added.like]] : list);
  return {
    ...market,
    inputs,
    occasions: {
      householdStarts: occasions.householdStarts,
      starts: startsOf(sizes),
      alternatives,
      counts: new Float64Array(rows.length),
      values: attributeValues(market.attributes, inputs, alternatives, utility.outside),
      held: heldSums(market, scenario, rows),
    },
    utility: {
      ...utility,
      alternatives: added ? [...utility.alternatives, added.name] : utility.alternatives,
      intercepts: twinned(utility.intercepts),
      groups: twinned(utility.groups),
      memberships: twinned(utility.memberships),
    },
  };
}

/** The inputs that a scenario takes beyond all that the data have seen, by more than a tenth of their range. */
export function beyondData(market: ChoiceMarket, changed: ChoiceMarket): string[] {
  const rangeOf = ({ occasions, utility, inputs }: ChoiceMarket, input: number): number[] => {
    const values = inputs[input].values.filter((_, row) => occasions.alternatives[row] !== utility.outside);
    return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
  };
  return market.inputs.flatMap(({ name, lever }, input) => {
    if (!lever) return [];
    const [[low, high], [least, most]] = [rangeOf(market, input), rangeOf(changed, input)];
    return least < low - (high - low) / 10 || most > high + (high - low) / 10 ? [name] : [];
  });
}
