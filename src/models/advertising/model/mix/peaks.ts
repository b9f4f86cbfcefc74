// Single periods that stand out at the same time every year, which waves could follow only at the cost of many terms.
import { mean, median } from '../../../../numerics/statistics';
import type { Campaign } from '../campaign';
import { type Regressor, seriesOf } from '../regressors';
import type { RoughFit, Sample } from '../rough-fit';

/** Standard errors. Among the few hundred ways to place a peak, chance passes this in about one data set of ten. */
const CLEAR = 3.5;
const MOST_PEAKS = 20;

/** A date comes round every 52.18 weeks, and a retailer's week, or a holiday tied to a weekday, every 52. */
const cyclesOf = ({ baseline, year }: Campaign): number[] => [...new Set([baseline.peaks, year ?? baseline.peaks])];

function recurring({ periods, horizon }: Campaign, first: number, cycle: number): number[] {
  const places = [];
  for (let at = first; Math.floor(at) < periods + horizon; at += cycle) places.push(Math.floor(at));
  return places;
}

const termAt = (campaign: Campaign, name: string, places: readonly number[], priorSd: number): Regressor => ({
  name: `${name}[${campaign.labels[places[0]]}]`,
  role: 'season',
  values: seriesOf(campaign, (t) => Number(places.includes(t))),
  priorSd,
  perUnit: 1,
});

/** Those that the fit still lacks. A peak must show in nearly every year, or it is an outlier. */
export function peakTerms({ campaign, seen, sizes, spread }: Sample, { residuals, terms }: RoughFit): Regressor[] {
  const known = [...seen.keys()].filter((t) => seen[t] > 0);
  const even = residuals.map((value, t) => value / (sizes?.[t] ?? 1));
  const local = even.map(
    (value, t) => value - median(known.filter((s) => s !== t && Math.abs(s - t) <= 5).map((s) => even[s])),
  );
  const usable = known.filter((t) => !Number.isNaN(local[t]));
  const sd = Math.max(1.4826 * median(usable.map((t) => Math.abs(local[t]))), spread / 1000);
  const steps = campaign.baseline.peaks > 100 ? 1 : 7;
  const candidates = cyclesOf(campaign).flatMap((cycle) =>
    Array.from({ length: Math.floor(cycle * steps) }, (_, k) => {
      const places = recurring(campaign, (k + 0.5) / steps, cycle);
      const values = places.filter((t) => seen[t] > 0).map((t) => local[t] / sd);
      const size = mean(values);
      const agreeing = values.filter((value) => value / size > 0.3 && Math.abs(value) > 1).length;
      const steady = values.length >= 2 && agreeing >= Math.max(Math.min(values.length, 3), 0.75 * values.length);
      return { places, score: steady ? Math.abs(size) * Math.sqrt(values.length) : 0 };
    }),
  );
  const earlier = terms.filter(({ name }) => name.startsWith('peak['));
  const found = [...earlier];
  for (const { places } of candidates.filter(({ score }) => score > CLEAR).sort((a, b) => b.score - a.score)) {
    const taken = found.some(({ values }) => places.some((t) => t < campaign.periods && values[t] > 0));
    if (!taken && found.length < MOST_PEAKS) found.push(termAt(campaign, 'peak', places, 4 * spread));
  }
  return found.slice(earlier.length);
}

/** Sets of small effects, one for every week of the year, for a season that is jagged throughout. */
export function jaggedSeasons({ campaign }: Sample, { drift }: RoughFit): Regressor[][] {
  if (campaign.baseline.peaks > 100) return [];
  return cyclesOf(campaign).flatMap((cycle) =>
    [0.6, 1.2].map((size) =>
      Array.from({ length: Math.floor(cycle) }, (_, k) =>
        termAt(campaign, 'yearly', recurring(campaign, k + 0.5, cycle), size * Math.sqrt(drift.noise + drift.drift)),
      ),
    ),
  );
}
