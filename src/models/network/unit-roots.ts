// Which series wander, and so must be modelled as changes: the augmented Dickey-Fuller test, with a constant and a trend.
import { LeastSquares } from '../../numerics/least-squares';
import { dot } from '../../numerics/matrix';
import { median } from '../../numerics/statistics';
import { changesOf, FEWEST_PERIODS } from './series';
import { lagged, usablePeriods } from './var/design';

/** MacKinnon's (2010) critical values at 1%, 5% and 10%, as polynomials in 1/n. */
const CRITICAL = {
  strict: [-3.95877, -9.0531, -28.428, -134.155],
  usual: [-3.41049, -4.3904, -9.036, -45.374],
  lenient: [-3.12705, -2.5856, -3.925, -22.38],
};
const MOST_LAGS = 4;
/** More stores would not change the verdict, and the test runs as the user types. */
const MOST_STORES = 15;

export interface UnitRoot {
  /** The median over the stores tested. NaN where none could be. */
  readonly statistic: number;
  /** The 5% critical value. */
  readonly critical: number;
  readonly differenced: boolean;
}

export function criticalValue(level: keyof typeof CRITICAL, periods: number): number {
  return CRITICAL[level].reduce((total, term, power) => total + term / periods ** power, 0);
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
  const changes = changesOf(levels);
  const response = lagged(changes, periods);
  const fixed = [new Float64Array(rows).fill(1), lagged(trend, periods), lagged(levels, periods, 1)];
  const regressors = [...fixed, ...Array.from({ length: most }, (_, lag) => lagged(changes, periods, lag + 1))];

  // Orthonormal columns give every shorter regression's fit too.
  const whole = new LeastSquares(regressors);
  if (whole.dependent.includes(2)) return undefined;
  let unexplained = dot(response, response);
  const least = 1e-12 * unexplained;
  const along = whole.basis.map((column) => dot(column, response));
  const fits = along.map((part) => Math.max(least, (unexplained -= part ** 2)));
  const scores = fits.map((fit, i) => (i < 2 ? Infinity : rows * Math.log(fit) + i * Math.log(rows)));
  const size = scores.indexOf(Math.min(...scores)) + 1;

  let [coefficient, spread] = [0, 0];
  const unit = new Float64Array(regressors.length);
  for (let i = 2; i < size; i++) {
    // What this orthonormal column adds to the coefficient of the level.
    const weight = whole.fromBasis(unit.fill(0).fill(1, i, i + 1))[2];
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
