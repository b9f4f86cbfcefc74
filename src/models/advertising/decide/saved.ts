// What a result keeps for what-ifs: the coming periods, and draws of the response with the state that the data end in.
import * as z from 'zod';
import { refuse } from '../../../common/problem';
import { thinned } from '../../../numerics/statistics';
import type { State } from '../../../report/report';
import type { Outcome } from '../estimate/counterfactuals';
import type { Evidence } from '../estimate/evidence';
import type { Model } from '../model/model';
import { responseLength, shapeOf } from '../model/response';
import { comingOf } from '../model/stage';

const KEPT_DRAWS = 300;
const numbers = z.custom<Float64Array>((value) => value instanceof Float64Array && value.every(Number.isFinite));

const version1 = z
  .object({
    salesLabel: z.string(),
    unit: z.string(),
    basis: z.string(),
    scale: z.number().positive(),
    /** `largest` is the most spent in one period of the data. */
    themes: z
      .array(
        z.object({ name: z.string(), label: z.string(), largest: z.number(), clear: z.boolean(), open: z.boolean() }),
      )
      .min(1),
    structure: z.object({
      shared: z.boolean(),
      dynamic: z.boolean(),
      wearout: z.boolean(),
      pooling: z.enum(['none', 'per-theme', 'pairwise']),
      interaction: z.boolean(),
    }),
    stage: z.object({
      periods: z.int().positive(),
      ...{ spend: numbers, exposure: numbers, unpaid: numbers, rate: numbers },
      ...{ rivals: numbers, weights: numbers, emotions: numbers, counted: numbers },
      before: z.tuple([z.number(), z.number()]).readonly(),
      tail: z.int().min(0),
    }),
    /** A row for each draw: the response as response.ts lays it out, and then the state. */
    draws: numbers,
  })
  .refine(({ themes: { length: themes }, structure, stage, draws }) => {
    const have = (length: number, ...arrays: Float64Array[]): boolean =>
      arrays.every((array) => array.length === length);
    return (
      have(stage.periods * themes, stage.spend, stage.exposure, stage.unpaid, stage.rate) &&
      have(stage.periods, stage.rivals, stage.counted) &&
      have(themes, stage.weights, stage.emotions) &&
      draws.length > 0 &&
      draws.length % (responseLength(themes) + shapeOf(structure, themes).size) === 0
    );
  });

export type Saved = z.infer<typeof version1>;

export function savedOf({ campaign }: Model, outcomes: readonly Outcome[], { verdicts, open }: Evidence): Saved {
  const { salesLabel, unit, basis, scale, structure, periods } = campaign;
  const themes = campaign.themes.map(({ name, label, spend }, i) => ({
    name,
    label,
    largest: Math.max(...spend.subarray(0, periods)),
    clear: verdicts[i] === 'clear',
    open: open[i],
  }));
  const draws = Float64Array.from(
    thinned(outcomes, KEPT_DRAWS).flatMap(({ coming }) => [...coming.values, ...coming.shocks]),
  );
  return { salesLabel, unit, basis, scale, themes, structure, stage: comingOf(campaign), draws };
}

export function readSaved({ version, value }: State): Saved {
  const read = version === 1 ? version1.safeParse(value) : undefined;
  return read?.data ?? refuse('bad-result', 'This result’s saved draws cannot be read. Run its spec again.');
}
