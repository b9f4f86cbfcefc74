// What a result keeps for scenarios and what-ifs: the occasions and their households' tastes, or a sample of a large file's.
import * as z from 'zod';
import { countWithin } from '../../../common/numbers';
import { floats, integers } from '../../../economics/typical-market';
import { thinned } from '../../../numerics/statistics';
import type { State } from '../../../report/report';
import { meanDraw } from '../../../fitting/posterior/chains';
import type { ChoiceFit, FlexibleFit } from '../estimate/fitted';
import { attributeValues } from '../model/attributes';
import { type Draws, drawsFor } from '../model/draws';
import { type ChoiceMarket, subsetOf, weightsOf } from '../model/market';
import { householdCount, occasionCount, occasionsOf, range } from '../model/occasions';
import { SPILLOVERS, type Utility } from '../model/utility';

const MOST_ROWS = 75_000;
/** Rows times draws, so that a what-if answers in well under a second. */
const MOST_WORK = 1.5e7;
/** Households times their coefficients times draws, which bounds the size of a result. */
const MOST_TASTES = 2e6;
const FEWEST_DRAWS = 200;

const place = z.int().min(-1);

const savedUtility = z.object({
  alternatives: z.array(z.string()),
  outside: place,
  columns: z.array(z.object({ attribute: place, spillover: z.enum(SPILLOVERS).optional() })),
  intercepts: z.array(place),
  groups: z.array(place),
  lambdas: z.array(place),
  memberships: z.array(z.array(z.object({ nest: place, parameter: place }))),
});

const savedDraws = z.object({
  rows: z.array(z.union([floats, z.custom<Float32Array>((value) => value instanceof Float32Array)])).min(1),
  nesting: place,
  stride: place,
  /** `stepsPerError` */
  reach: floats.optional(),
});

const savedModel = z.object({ utility: savedUtility, draws: savedDraws });

const saved = z.object({
  householdStarts: integers,
  starts: integers,
  alternatives: integers,
  /** The choices that each occasion stands for. */
  weights: floats,
  inputs: z.array(z.object({ name: z.string(), lever: z.boolean(), values: floats, follows: z.string().optional() })),
  attributes: z.array(
    z.object({ name: z.string(), label: z.string(), formula: z.string(), follows: place.optional() }),
  ),
  price: z.string().optional(),
  utility: savedUtility,
  draws: savedDraws,
  flexible: savedModel.optional(),
  nested: z.array(savedModel).default([]),
  focus: place,
  /** Each alternative's expected choices, and then its revenue, over all the occasions; and how many those are. */
  sales: floats,
  occasions: z.int(),
});

type OtherModel = Pick<FlexibleFit, 'utility' | 'draws'>;

export interface SavedChoices extends Pick<z.infer<typeof saved>, 'weights' | 'focus' | 'sales' | 'occasions'> {
  readonly market: ChoiceMarket;
  readonly draws: Draws;
  readonly flexible?: OtherModel;
  readonly nested: readonly OtherModel[];
}

/** The tiny steps of maximum likelihood need all their digits. */
const toSaved = ({ rows, nesting, stride, stepsPerError }: Draws): z.infer<typeof savedDraws> => ({
  nesting,
  stride,
  ...(stepsPerError ? { rows: [...rows], reach: stepsPerError } : { rows: rows.map((row) => Float32Array.from(row)) }),
});

const fromSaved = (draws: z.infer<typeof savedDraws>): Draws => ({ ...draws, stepsPerError: draws.reach });

const modelToSaved = ({ utility, draws }: OtherModel): { utility: Utility; draws: z.infer<typeof savedDraws> } => ({
  utility,
  draws: toSaved(draws),
});

const modelFromSaved = (model: z.infer<typeof savedModel>): OtherModel => ({ ...model, draws: fromSaved(model.draws) });

export function stateOf({ market, estimates, assessment, flexible, nested }: ChoiceFit, focus: number): State {
  const { occasions, utility, attributes, price } = market;
  const { stride, stepsPerError, rows: all } = estimates.draws;
  const affordable = Math.min(MOST_WORK / occasions.counts.length, MOST_TASTES / all[0].length);
  const rows = stepsPerError ? all : thinned(all, countWithin(affordable, FEWEST_DRAWS, Infinity));
  const households = thinned(range(0, householdCount(occasions)), Math.ceil(MOST_TASTES / (stride * rows.length)));
  const owned = households.flatMap((h) => occasionsOf(occasions, h));
  // A golden-ratio sequence, since every nth occasion might always be the same task or weekday.
  const share = (MOST_ROWS * occasionCount(occasions)) / (occasions.counts.length * owned.length);
  const kept = new Set(owned.filter((_, i) => (i * 0.6180339887498949) % 1 < share));
  const lists = stride > 0 ? households.map((h) => occasionsOf(occasions, h).filter((t) => kept.has(t))) : [[...kept]];
  const part = subsetOf(market, lists);
  const { householdStarts, starts, alternatives } = part.occasions;
  const present = assessment.sales;
  const value = {
    ...{ householdStarts, starts, alternatives, weights: weightsOf(part), inputs: part.inputs },
    ...{ attributes, price, utility, focus },
    draws: toSaved(drawsFor({ ...estimates.draws, rows }, households)),
    ...(flexible && { flexible: modelToSaved(flexible) }),
    ...(nested && { nested: nested.map(modelToSaved) }),
    sales: stepsPerError ? present[0] : meanDraw(present),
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
  const others = { flexible: rest.flexible && modelFromSaved(rest.flexible), nested: rest.nested.map(modelFromSaved) };
  return {
    ...rest,
    ...others,
    draws: fromSaved(rest.draws),
    market: { occasions, utility, attributes, inputs, price },
  };
}
