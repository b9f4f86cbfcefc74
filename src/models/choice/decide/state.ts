// What a result keeps for what-ifs: some of the occasions, and some draws of their households' tastes.
import * as z from 'zod';
import { floats, integers } from '../../../economics/typical-market';
import { mean, thinned } from '../../../numerics/statistics';
import type { State } from '../../../report/report';
import { drawsOf } from '../../../fitting/posterior/chains';
import type { ChoiceFit } from '../estimate/fitted';
import { attributeValues } from '../model/attributes';
import { type Draws, drawsFor } from '../model/draws';
import { type ChoiceMarket, subsetOf, weightsOf } from '../model/market';
import { householdCount, occasionCount, occasionsOf, range } from '../model/occasions';
import { SPILLOVERS } from '../model/utility';

const MOST_ROWS = 12_000;
const MOST_HOUSEHOLDS = 500;
const MOST_DRAWS = 100;

const place = z.int().min(-1);

const saved = z.object({
  householdStarts: integers,
  starts: integers,
  alternatives: integers,
  /** The choices that each occasion stands for. */
  weights: floats,
  inputs: z.array(z.object({ name: z.string(), lever: z.boolean(), values: floats })),
  attributes: z.array(z.object({ name: z.string(), label: z.string(), formula: z.string() })),
  price: z.string().optional(),
  utility: z.object({
    alternatives: z.array(z.string()),
    outside: place,
    columns: z.array(z.object({ attribute: place, spillover: z.enum(SPILLOVERS).optional() })),
    intercepts: z.array(place),
    groups: z.array(place),
    lambdas: z.array(place),
    memberships: z.array(z.array(z.object({ nest: place, parameter: place }))),
  }),
  draws: z.object({
    rows: z.array(z.union([floats, z.custom<Float32Array>((value) => value instanceof Float32Array)])).min(1),
    nesting: place,
    stride: place,
    /** `stepsPerError` */
    reach: floats.optional(),
  }),
  focus: place,
  /** Each alternative's expected choices, and then its revenue, over all the occasions; and how many those are. */
  sales: floats,
  occasions: z.int(),
});

export interface SavedChoices extends Pick<z.infer<typeof saved>, 'weights' | 'focus' | 'sales' | 'occasions'> {
  readonly market: ChoiceMarket;
  readonly draws: Draws;
}

export function stateOf({ market, estimates, assessment }: ChoiceFit, focus: number): State {
  const { occasions, utility, attributes, price } = market;
  const { draws } = estimates;
  const { nesting, stride, stepsPerError } = draws;
  const households = thinned(range(0, householdCount(occasions)), stride > 0 ? MOST_HOUSEHOLDS : Infinity);
  const owned = households.flatMap((h) => occasionsOf(occasions, h));
  // A golden-ratio sequence, since every nth occasion might always be the same task or weekday.
  const share = (MOST_ROWS * occasionCount(occasions)) / (occasions.counts.length * owned.length);
  const kept = new Set(owned.filter((_, i) => (i * 0.6180339887498949) % 1 < share));
  const lists = stride > 0 ? households.map((h) => occasionsOf(occasions, h).filter((t) => kept.has(t))) : [[...kept]];
  const part = subsetOf(market, lists);
  const { rows } = drawsFor(
    { ...draws, rows: stepsPerError ? draws.rows : thinned(draws.rows, MOST_DRAWS) },
    households,
  );
  const { householdStarts, starts, alternatives } = part.occasions;
  const [present] = assessment.sales;
  const value = {
    ...{ householdStarts, starts, alternatives, weights: weightsOf(part), inputs: part.inputs },
    ...{ attributes, price, utility, focus },
    // The tiny steps of maximum likelihood need all their digits.
    draws: {
      nesting,
      stride,
      ...(stepsPerError ? { rows, reach: stepsPerError } : { rows: rows.map((row) => Float32Array.from(row)) }),
    },
    sales: stepsPerError ? present[0] : present[0].map((_, i) => mean(drawsOf(present, i))),
    occasions: occasionCount(occasions),
  };
  return { version: 1, value };
}

const rises = (starts: Int32Array, end: number): boolean =>
  starts[0] === 0 && starts.at(-1) === end && starts.every((start, i) => i === 0 || start >= starts[i - 1]);

/** Undefined for a state that this version did not write. */
export function readState({ version, value }: State): SavedChoices | undefined {
  const { data } = saved.safeParse(value);
  if (version !== 1 || !data) return undefined;
  const { householdStarts, starts, alternatives, inputs, attributes, price, utility, ...rest } = data;
  if (!rises(householdStarts, starts.length - 1) || !rises(starts, alternatives.length)) return undefined;
  const values = attributeValues(attributes, inputs, alternatives, utility.outside);
  const occasions = { householdStarts, starts, alternatives, values, counts: new Float64Array(alternatives.length) };
  const draws = { ...rest.draws, stepsPerError: rest.draws.reach };
  return { ...rest, draws, market: { occasions, utility, attributes, inputs, price } };
}
