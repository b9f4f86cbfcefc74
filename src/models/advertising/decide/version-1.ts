// Version 1 of the saved state had each draw as one row of numbers. This gives them their names.
import * as z from 'zod';

const layout = z.looseObject({
  themes: z.array(z.unknown()),
  structure: z.looseObject({ shared: z.boolean(), wearout: z.boolean(), pooling: z.string() }),
  stage: z.unknown(),
  draws: z.instanceof(Float64Array),
});

/** Undefined if it is not of that version. Whatever is not changed here is left to be checked. */
export function fromVersion1(value: unknown): object | undefined {
  const { data } = layout.safeParse(value);
  if (!data) return undefined;
  const { stage, draws: rows, ...rest } = data;
  const { shared, wearout, pooling } = data.structure;
  const themes = data.themes.length;
  // A row: nine blocks by theme, each padded to an even width; 14 scalars; the pooling matrix; and the state.
  const width = themes + (themes % 2);
  const scalars = 9 * width;
  const state = scalars + 14 + themes * themes;
  const qualities = state + (shared ? 1 : 1 + themes);
  const length = qualities + (wearout || pooling !== 'none' ? themes : 0);
  const draws = rows.length / length;
  if (!Number.isInteger(draws)) return undefined;

  const take = (first: number, count = 1): Float64Array =>
    new Float64Array(draws * count).map((_, k) => rows[Math.floor(k / count) * length + first + (k % count)]);
  const block = (place: number): Float64Array => take(place * width, themes);
  const unit = block(0).map((perUnit) => 1 / perUnit);
  const parameters = {
    unit,
    referenceExposure: block(1).map((scale, k) => Math.expm1(1 / scale) * unit[k]),
    carryover: block(3),
    copyWearout: block(4),
    repetitionWearout: block(5),
    interaction: block(6),
    amplitude: block(7),
    persistence: take(scalars),
    forgettingIntercept: take(scalars + 5),
    forgettingByGoodwill: take(scalars + 6),
    forgettingByGoodwillSquared: take(scalars + 7),
    forgettingByRivals: take(scalars + 8),
    forgettingByEmotion: take(scalars + 9),
    forgettingShape: take(scalars + 10),
    goodwillCentre: take(scalars + 11),
    goodwillSpread: take(scalars + 12),
    pooling: take(scalars + 14, themes * themes),
    startLevel: take(state),
    startStock: shared ? new Float64Array(draws) : take(state + 1, themes),
    startQuality: length > qualities ? take(qualities, themes) : new Float64Array(draws).fill(1),
  };
  return { ...rest, schedule: stage, draws, parameters };
}
