// What the default model's response needs beside a schedule's own advertising. Its series span the periods that lead into the
// schedule, the schedule, and its tail.
import { rowOf } from '../../../../numerics/matrix';
import { mean } from '../../../../numerics/statistics';
import { type Campaign, exposureByRegion, regionCount, type Stretch, unitFree } from '../campaign';

/** Logarithms, around 0, over the past and the coming periods. They come from the rough fit, and are then taken as known. */
export interface Indices {
  readonly season: Float64Array;
  /** Of the trend and the controls. */
  readonly baseline: Float64Array;
  /** Of expected sales, advertising included. */
  readonly sales: Float64Array;
}

export interface Panel {
  readonly regions: number;
  readonly lead: number;
  /** By region, theme and period: the exposure outside the schedule. Empty if nothing lies outside. */
  readonly surrounding: Float64Array;
  /** By region and theme: the early exposure, to which that before the data is in proportion. */
  readonly early: Float64Array;
  /** By region and period: its share of the usual sales, or 0 while it is not in the data. */
  readonly sizes: Float64Array;
  readonly season: Float64Array;
  readonly baseline: Float64Array;
  /** From 0 to 1 over the data, and 1 after. */
  readonly time: Float64Array;
  /** By region, theme with a frequency, and period, over that theme's typical one. */
  readonly frequency: Float64Array;
}

/** By region, over the past and the coming periods. A period that no region has is given them all, as it counts in no total. */
export function sizesOverTime({ regions, counted, periods, horizon }: Campaign): Float64Array {
  const length = periods + horizon;
  return new Float64Array(regionCount({ regions }) * length).map((_, cell) => {
    const [g, t] = [Math.floor(cell / length), cell % length];
    if (!regions) return 1;
    return (
      regions.sizes[g] * (t >= periods ? regions.open[g] : counted[t] === 0 ? 1 : regions.counted[g * periods + t])
    );
  });
}

export const typicalFrequency = (frequency: Float64Array): number => mean(frequency.filter((one) => one > 0));

export function panelOf(campaign: Campaign, indices: Indices, { from, to }: Stretch, tail: number): Panel {
  const { themes, periods, horizon, year = 0 } = campaign;
  const [regions, length, lead] = [regionCount(campaign), periods + horizon, Math.min(from, tail)];
  // Advertising goes on after a plan, as it did a year before. Without that, late spend would seem to meet no saturation.
  const repeat = year > 0 && year <= periods ? year : to - from;
  const places = Array.from({ length: lead + to - from + tail }, (_, k) => {
    const t = from - lead + k;
    return t < to ? t : t - repeat * Math.ceil((t - to + 1) / repeat);
  });
  const spanned = (values: Float64Array): Float64Array => Float64Array.from(places, (t) => values[t]);
  const byRegion = (series: readonly ((g: number) => Iterable<number>)[]): Float64Array =>
    Float64Array.from(Array.from({ length: regions }, (_, g) => series.flatMap((one) => [...one(g)])).flat());
  const exposures = themes.map(
    (theme) => (g: number) => rowOf(exposureByRegion(theme), g, length).map((one) => unitFree(one / theme.typical)),
  );
  const frequencies = themes.flatMap(({ frequency }) => {
    if (!frequency) return [];
    const typical = typicalFrequency(frequency);
    // Where nothing aired, new spend would be bought at the typical frequency.
    return (g: number) => spanned(rowOf(frequency, g, length)).map((one) => unitFree(one / typical) || 1);
  });
  const sizes = sizesOverTime(campaign);
  const outside = exposures.map((own) => (g: number) => spanned(own(g)).fill(0, lead, lead + to - from));
  return {
    regions,
    lead,
    surrounding: byRegion(lead + tail > 0 ? outside : []),
    early: byRegion(exposures.map((own) => (g) => [mean(own(g).subarray(0, Math.min(13, periods)))])),
    sizes: byRegion([(g) => places.map((_, k) => sizes[g * length + Math.min(from - lead + k, to - 1)])]),
    season: spanned(indices.season),
    baseline: spanned(indices.baseline),
    time: Float64Array.from(places, (_, k) => Math.min(1, (from - lead + k + 0.5) / periods)),
    frequency: byRegion(frequencies),
  };
}
