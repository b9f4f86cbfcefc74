// Categories that peak at different times of the year seem to lead each other, so the season is taken out first.
import { knownValues } from '../../../common/arrays';
import { refuse } from '../../../common/problem';
import { fourierTerms } from '../../../components/seasonality';
import type { Calendar } from '../../../data/calendar';
import { PERIODS_FOR_A_WAVE } from '../model/panel';
import type { Settings } from './schema';

/** The yearly pattern has a sine and a cosine for each year of data, up to this many. */
const MOST_HARMONICS = 4;
/** A file of two years keeps its season though it lacks a week or two, as when its last is partial. */
const NEARLY_TWO = 1.95;

/** Waves for the year and, in daily data, the week. `trend` has the data's periods, and `at` those that they are wanted in. */
export function readSeason(
  trend: Float64Array,
  { perYear, frequency }: Calendar,
  { estimate }: Settings,
  at = trend,
): Float64Array[] {
  const { season, transform } = estimate.values;
  if (!(season ?? transform !== 'none')) return [];
  const periods = knownValues(trend);
  const span = perYear ? (periods[periods.length - 1] - periods[0] + 1) / Math.floor(perYear) : 0;
  const years = span >= NEARLY_TWO ? Math.max(2, span) : span;
  const cycles: [length: number, harmonics: number][] = [
    [7, frequency === 'daily' ? 3 : 0],
    [perYear ?? 0, years >= (season ? 1 : 2) ? Math.min(Math.floor(years), MOST_HARMONICS) : 0],
  ];
  let room = Math.floor(periods.length / PERIODS_FOR_A_WAVE / 2);
  const waves = cycles.flatMap(([length, wanted]) => {
    // A wave of two periods or fewer cannot be seen whole.
    const harmonics = Math.max(0, Math.min(wanted, room, Math.ceil(length / 2) - 1));
    room -= harmonics;
    const terms = fourierTerms(length, harmonics, at.length, (perCycle, t) => (perCycle / length) * at[t]);
    // Each harmonic's sine comes first.
    return terms.map((_, i) => terms[i ^ 1].values);
  });
  if (season && waves.length === 0) {
    const message = perYear
      ? `A season needs at least a year of data, in ${2 * PERIODS_FOR_A_WAVE} periods or more. Remove this setting.`
      : 'These periods are numbers, so the length of a year is unknown. Give it in data, as in frequency = "weekly".';
    refuse('no-season', message, { span: estimate.spanOf('season') });
  }
  return waves;
}
