// Which series must be modelled as changes: the augmented Dickey-Fuller test, with a constant and a trend.
import { median } from '../../../numerics/statistics';
import { usablePeriods } from '../model/design';
import { FEWEST_PERIODS } from '../model/panel';
import type { UnitRoot } from '../model/problem';

/** MacKinnon's (2010) critical values at 1%, 5% and 10%, as polynomials in 1/n. */
const CRITICAL = {
  strict: [-3.95877, -9.0531, -28.428, -134.155],
  usual: [-3.41049, -4.3904, -9.036, -45.374],
  lenient: [-3.12705, -2.5856, -3.925, -22.38],
};
const MOST_LAGS = 4;
/** More stores would not change the verdict, and the test runs as the user types. */
const MOST_STORES = 15;

export function criticalValue(level: keyof typeof CRITICAL, periods: number): number {
  return CRITICAL[level].reduce((total, term, power) => total + term / periods ** power, 0);
}

/** The place of the level among the regressors, after the constant and the trend. */
const LEVEL = 2;

/**
 * The Cholesky factor of the cross products of `count` regressors, a row for each. A dependent one has a column of zeros.
 * The next row is the change itself along each orthonormal regressor, and then its sum of squares. The last is what each of
 * those adds to the level's coefficient.
 */
function factorOf(levels: Float64Array, trend: Float64Array, periods: readonly number[], count: number): Float64Array {
  const width = count + 1;
  const factor = new Float64Array((width + 1) * width);
  const row = new Float64Array(width).fill(1);
  const origin = levels[periods[0] - 1];
  for (const t of periods) {
    // From their first values, so that the products do not cancel.
    row[1] = trend[t] - trend[periods[0]];
    row[LEVEL] = levels[t - 1] - origin;
    for (let lag = 1; LEVEL + lag < count; lag++) row[LEVEL + lag] = levels[t - lag] - levels[t - lag - 1];
    row[count] = levels[t] - levels[t - 1];
    for (let i = 0; i < width; i++) {
      const own = row[i];
      for (let j = 0, at = i * width; j <= i; j++) factor[at + j] += own * row[j];
    }
  }
  factor[width * width + LEVEL] = 1;
  for (let j = 0; j < count; j++) {
    const rounding = 1e-12 * factor[j * width + j] + (j === LEVEL ? 1e-14 * periods.length * origin ** 2 : 0);
    for (let i = j, inverse = 0; i <= width; i++) {
      let rest = factor[i * width + j];
      for (let k = 0; k < j; k++) rest -= factor[i * width + k] * factor[j * width + k];
      if (i === j && rest > rounding) inverse = 1 / Math.sqrt(rest);
      factor[i * width + j] = rest * inverse;
    }
  }
  return factor;
}

/** BIC chooses how many past changes to allow for. Undefined for a series that is short or constant. */
export function dickeyFuller(
  levels: Float64Array,
  trend: Float64Array,
): { statistic: number; periods: number } | undefined {
  const most = Math.min(MOST_LAGS, Math.floor(usablePeriods([levels], 1).length / 20));
  const periods = usablePeriods([levels], most + 1);
  const rows = periods.length;
  if (rows < FEWEST_PERIODS) return undefined;
  const count = LEVEL + 1 + most;
  const factor = factorOf(levels, trend, periods, count);
  if (factor[LEVEL * (count + 2)] === 0) return undefined;

  // Orthonormal columns give every shorter regression's fit too.
  const along = Array.from({ length: count }, (_, i) => factor[count * (count + 1) + i]);
  let unexplained = factor[count * (count + 2)];
  const least = 1e-12 * unexplained;
  const fits = along.map((part) => Math.max(least, (unexplained -= part ** 2)));
  const scores = fits.map((fit, i) => (i < LEVEL ? Infinity : rows * Math.log(fit) + i * Math.log(rows)));
  const size = scores.indexOf(Math.min(...scores)) + 1;

  let [coefficient, spread] = [0, 0];
  for (let i = LEVEL; i < size; i++) {
    const weight = factor[(count + 1) ** 2 + i];
    coefficient += weight * along[i];
    spread += weight ** 2;
  }
  const statistic = coefficient / Math.sqrt((fits[size - 1] / (rows - size)) * spread);
  return Number.isFinite(statistic) ? { statistic, periods: rows } : undefined;
}

/**
 * For one variable, from `levels[store][category]`. A category is treated alike in all stores, so that they can be
 * compared. The test has little power, so a category on the border follows most of the others.
 */
export function testUnitRoots(levels: readonly (readonly Float64Array[])[], trend: Float64Array): UnitRoot[] {
  const tested = levels.filter((_, store) => store % Math.ceil(levels.length / MOST_STORES) === 0);
  const tests = levels[0].map((_, category) => {
    const inStores = tested.flatMap((store) => dickeyFuller(store[category], trend) ?? []);
    const periods = median(inStores.map((test) => test.periods));
    return {
      statistic: median(inStores.map((test) => test.statistic)),
      periods,
      critical: criticalValue('usual', periods),
    };
  });
  const mostWander = median(tests.map((test) => test.statistic - test.critical).filter(Number.isFinite)) > 0;
  return tests.map(({ statistic, periods, critical }) => ({
    statistic,
    critical,
    differenced: Number.isNaN(statistic)
      ? mostWander
      : statistic > criticalValue(mostWander ? 'strict' : 'lenient', periods),
  }));
}
