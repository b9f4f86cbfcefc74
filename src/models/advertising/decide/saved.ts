// What a result keeps for what-ifs: the coming periods, and draws of the response's parameters by name. Those include the state
// that the data end in.
import * as z from 'zod';
import { LIMITS } from '../../../common/limits';
import { refuse } from '../../../common/problem';
import { LAGS, type LagName } from '../../../components/adstock';
import { type CurveName, CURVES } from '../../../components/saturation';
import { rowOf } from '../../../numerics/matrix';
import { thinned } from '../../../numerics/statistics';
import type { State } from '../../../report/report';
import type { Counterfactual } from '../estimate/counterfactuals';
import type { Evidence } from '../estimate/evidence';
import type { Model } from '../model/model';
import { comingOf } from '../model/schedule';
import { type Draw, Simulator } from '../model/simulator';
import { regionalSpend } from './regional-limits';
import { fromVersion1 } from './version-1';

export const VERSION = 3;
const KEPT_DRAWS = 300;
const numbers = z.custom<Float64Array>((value) => value instanceof Float64Array && value.every(Number.isFinite));
const places = z.array(z.int().min(0)).readonly();
const keyOf = <Key extends string>(all: object): z.ZodType<Key> =>
  z.custom<Key>((name) => typeof name === 'string' && Object.hasOwn(all, name));

const layout = z
  .object({
    salesLabel: z.string(),
    salesAreMoney: z.boolean().default(false),
    noun: z.enum(['theme', 'channel']).default('theme'),
    unit: z.string(),
    basis: z.string(),
    scale: z.number().positive(),
    /** `largest` is the most spent in one period of the data. */
    themes: z
      .array(
        z.object({
          name: z.string(),
          label: z.string(),
          largest: z.number(),
          clear: z.boolean(),
          open: z.boolean(),
          national: z.boolean().optional(),
        }),
      )
      .min(1),
    /** `spend` is the current plan's, by region and theme. */
    regions: z.object({ names: z.array(z.string()).readonly(), spend: numbers }).optional(),
    structure: z.object({
      shared: z.boolean(),
      dynamic: z.boolean(),
      wearout: z.boolean(),
      pooling: z.enum(['none', 'per-theme', 'pairwise']),
      interaction: z.boolean(),
      curve: keyOf<CurveName>(CURVES).optional(),
      form: z
        .object({
          lag: keyOf<LagName>(LAGS),
          longestDelay: z.int().min(1).max(100),
          order: z.enum(['saturation-first', 'adstock-first']).optional(),
          drifting: places,
          withFrequency: places,
        })
        .optional(),
    }),
    schedule: z.object({
      periods: z.int().positive(),
      ...{ spend: numbers, exposure: numbers, unpaid: numbers, rate: numbers },
      ...{ rivals: numbers, weights: numbers, emotions: numbers, counted: numbers },
      before: z.tuple([z.number(), z.number()]).readonly(),
      tail: z.int().min(0).max(LIMITS.periods),
      panel: z
        .object({
          ...{
            regions: z.int().positive(),
            lead: z.int().min(0),
            surrounding: numbers,
            early: numbers,
            sizes: numbers,
          },
          ...{ season: numbers, baseline: numbers, time: numbers, frequency: numbers },
        })
        .optional(),
    }),
    draws: z.int().positive(),
    /** Each has a row for every draw. */
    parameters: z.record(z.string(), numbers),
  })
  .refine(({ themes: { length: themes }, regions, schedule, draws, parameters }) => {
    const rows = themes * (schedule.panel?.regions ?? 1);
    const have = (length: number, ...arrays: Float64Array[]): boolean =>
      arrays.every((array) => array.length === length);
    return (
      have(schedule.periods * themes, schedule.spend) &&
      have(schedule.periods * rows, schedule.exposure, schedule.unpaid, schedule.rate) &&
      (regions?.names.length ?? 1) * themes === rows &&
      (!regions || have(rows, regions.spend)) &&
      have(schedule.periods, schedule.rivals, schedule.counted) &&
      have(themes, schedule.weights, schedule.emotions) &&
      Object.values(parameters).every(
        ({ length }) => Number.isInteger(length / draws) && length / draws <= Math.max(rows, themes * themes),
      )
    );
  });

export type Saved = z.infer<typeof layout>;

export function savedOf(model: Model, counterfactuals: readonly Counterfactual[], { verdicts, open }: Evidence): Saved {
  const { campaign, structure } = model;
  const { salesLabel, salesAreMoney, noun, unit, basis, scale, periods } = campaign;
  const themes = campaign.themes.map(({ name, label, spend, byRegion }, i) => ({
    name,
    label,
    largest: Math.max(...spend.subarray(0, periods)),
    clear: verdicts[i] === 'clear',
    open: open[i],
    national: byRegion?.national,
  }));
  const [schedule, draws] = [comingOf(model), thinned(counterfactuals, KEPT_DRAWS).map(({ coming }) => coming)];
  const names = [...new Simulator(structure, schedule, draws[0]).inputs.keys()];
  const parameters = Object.fromEntries(
    names.map((name) => [name, Float64Array.from(draws.flatMap((draw) => draw.parameters[name]))]),
  );
  const regions = campaign.regions && { names: campaign.regions.names, spend: regionalSpend(campaign) };
  return {
    salesLabel,
    salesAreMoney,
    noun,
    unit,
    basis,
    scale,
    themes,
    regions,
    structure,
    schedule,
    draws: draws.length,
    parameters,
  };
}

export function drawsOf({ draws, parameters }: Saved, count = draws): Draw[] {
  return Array.from({ length: count }, (_, k) => ({
    parameters: Object.fromEntries(
      Object.entries(parameters).map(([name, rows]) => [name, [...rowOf(rows, k, rows.length / draws)]]),
    ),
  }));
}

/** Only the response knows which parameters it needs, and of what sizes. */
function fitsResponse(saved: Saved): boolean {
  try {
    const { goodwill } = new Simulator(saved.structure, saved.schedule, drawsOf(saved, 1)[0]).response;
    return goodwill.value.length === saved.schedule.periods;
  } catch {
    return false;
  }
}

export function readSaved({ version, value }: State): Saved {
  const { data } = layout.safeParse(
    version === 1 ? fromVersion1(value) : [2, VERSION].includes(version) ? value : undefined,
  );
  return data && fitsResponse(data)
    ? data
    : refuse('bad-result', 'This result’s saved draws cannot be read. Run its spec again.');
}
