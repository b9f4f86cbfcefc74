// Standard errors and tests that allow for unequal, and clustered, errors.
import { momentCovariance, sandwich } from '../../../inference/regression/sandwich';
import { cholesky, solveLower } from '../../../numerics/cholesky';
import { fitEffects } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { addScaled, diagonalOf, dot, rowOf, transpose } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import { concatenated, type IvDesign, times } from '../model/design';
import type { GmmEvaluation, GmmObjective } from '../model/gmm';
import { type Correlated, correlatedShocks } from './correlated-shocks';
import { overidentificationTail, smallSampleFactor } from './small-sample';

/** ω of equation 19 of Hitsch (2006). */
export function structuralErrors(
  { factors, regressors }: IvDesign,
  { utilities, coefficients }: GmmEvaluation,
): Float64Array {
  const { residuals } = fitEffects(factors, utilities);
  regressors.forEach(({ within }, k) => addScaled(residuals, -coefficients[k], within));
  return residuals;
}

/** The Cholesky factor of the moments' covariance. Undefined where there is too little noise, or too few clusters. */
export function weightingOf(
  { basis, cluster }: IvDesign,
  errors: Float64Array,
  covariance = momentCovariance(basis, errors, cluster),
): Float64Array | undefined {
  if ((cluster && cluster.count <= basis.length) || dot(errors, errors) < 1e-18 * errors.length) return undefined;
  const factor = cholesky(covariance, basis.length);
  const sound =
    factor &&
    diagonalOf(factor, basis.length).every((root, l) => root * root > 1e-10 * covariance[l * (basis.length + 1)]);
  return sound ? factor : undefined;
}

export interface GmmPrecision {
  /** Of the regressors' coefficients and then the coordinates. Zero for one held on its bound; NaN if unknown. */
  readonly covariance: Float64Array;
  /** The parameters that the data cannot tell from earlier ones. */
  readonly unidentified: readonly number[];
  /** Hansen's J. NaN where there are no instruments to spare, or their precision is unknown. */
  readonly overidentification: { readonly statistic: number; readonly degrees: number; readonly p: number };
  readonly correlated?: Correlated;
}

/** How each row's error moves the price coefficient in one step. A second step's weights would understate the variance under the clustering that they were fitted to. */
function priceInfluence(basis: readonly Float64Array[], slopes: readonly Float64Array[]): Float64Array {
  const { residuals } = new LeastSquares(slopes.slice(1)).fit(slopes[0]);
  const influence = new Float64Array(basis[0].length);
  basis.forEach((instrument, l) => addScaled(influence, residuals[l], instrument));
  return influence;
}

export function precisionOf(
  design: IvDesign,
  objective: GmmObjective,
  at: GmmEvaluation,
  held: readonly boolean[],
): GmmPrecision {
  const { basis, regressors, cluster } = design;
  const errors = structuralErrors(design, at);
  const [moments, ...plain] = objective.plainMoments([errors, ...regressors.map(({ within }) => within), ...at.slopes]);
  const slopes = plain.map((column, place) =>
    column.map((slope) => (place < regressors.length ? -slope : held[place - regressors.length] ? 0 : slope)),
  );
  const isHeld = (place: number): boolean => held[place - regressors.length];
  const fit = new LeastSquares(slopes.map((column) => objective.weigh(column.slice())));
  const unidentified = fit.dependent.filter((place) => !isHeld(place));
  // How each moment moves the estimates.
  const influence = basis.map(
    (_, l) => fit.fit(objective.weigh(Float64Array.from(basis, (__, k) => Number(k === l)))).coefficients,
  );
  const bread = transpose(concatenated(influence), basis.length, slopes.length);
  const meat = momentCovariance(basis, errors, cluster);
  const covariance = sandwich(bread, meat, slopes.length);
  if (unidentified.length > 0) covariance.fill(NaN);
  const correlated =
    unidentified.length > 0 ? undefined : correlatedShocks(design, times(priceInfluence(basis, slopes), errors));

  // J comes from the residuals of an efficient Gauss-Newton step, so that the test is valid after one step of GMM too.
  const degrees = basis.length - fit.rank;
  const efficient = degrees > 0 ? weightingOf(design, errors, meat) : undefined;
  const left =
    efficient &&
    new LeastSquares(slopes.map((column) => solveLower(efficient, column))).fit(solveLower(efficient, moments))
      .residuals;
  const statistic = left ? dot(left, left) : NaN;
  return {
    covariance,
    unidentified,
    overidentification: { statistic, degrees, p: left ? overidentificationTail(design, statistic, degrees) : NaN },
    correlated,
  };
}

/** The most standard errors that a parameter would move, to first order, were δ taken from another objective. */
export function integrationErrorOf(other: GmmObjective, at: GmmEvaluation, covariance: Float64Array): number {
  const moved = other.evaluate(at.point, at);
  if (!moved) return Infinity;
  const { regressors, coordinates } = other.problem;
  const free = at.slopes.map((column, p) => (at.point[p] > coordinates[p].lower ? column : column.map(() => 0)));
  const fit = new LeastSquares([...regressors, ...free].map((column) => other.moments(column)));
  const { coefficients } = fit.fit(other.moments(moved.utilities.map((utility, row) => utility - at.utilities[row])));
  const variances = diagonalOf(covariance, coefficients.length);
  return Math.max(...coefficients.map((change, k) => Math.abs(change) / Math.sqrt(variances[k]) || 0));
}

export interface FirstStageTest {
  readonly name: string;
  readonly instruments: number;
  /** The effective F of Montiel Olea and Pflueger (2013). Infinite where the instruments hold the column itself. */
  readonly f: number;
  /** The part of the column's variation, net of terms and fixed effects, that the instruments explain. */
  readonly explained: number;
}

/** With two instrumented columns, each is first freed of the other (Sanderson and Windmeijer 2016). */
export function firstStagesOf(design: IvDesign): FirstStageTest[] {
  const { regressors, endogenous, basis, cluster } = design;
  const excluded = basis.slice(regressors.length - endogenous);
  const columns = regressors.slice(0, endogenous).map(({ name, within }) => {
    const errors = within.slice();
    for (const instrument of basis) addScaled(errors, -dot(instrument, within), instrument);
    return { name, errors, effects: Float64Array.from(excluded, (instrument) => dot(instrument, within)) };
  });
  return columns.map((own) => {
    const [errors, effects] = [own.errors.slice(), own.effects.slice()];
    for (const other of columns.filter((one) => one !== own)) {
      const overlap = dot(effects, other.effects) / dot(other.effects, other.effects);
      addScaled(effects, -overlap, other.effects);
      addScaled(errors, -overlap, other.errors);
    }
    const noise =
      smallSampleFactor(design, cluster) *
      sum(excluded.map((instrument) => momentCovariance([instrument], errors, cluster)[0]));
    const explained = 1 / (1 + dot(own.errors, own.errors) / dot(own.effects, own.effects));
    const f = ((dot(effects, effects) / noise) * excluded.length) / (excluded.length - endogenous + 1);
    return { name: own.name, instruments: excluded.length, f: explained > 1 - 1e-10 ? Infinity : f, explained };
  });
}

/** Least squares of δ on the regressors, as if prices did not respond to demand. Tastes stay as estimated. */
export function uninstrumented(
  { factors, regressors, cluster }: IvDesign,
  utilities: Float64Array,
): { coefficients: Float64Array; sd: number } {
  const fit = new LeastSquares(regressors.map(({ within }) => within));
  const { coefficients, residuals } = fit.fit(fitEffects(factors, utilities).residuals);
  const influence = new Float64Array(residuals.length);
  rowOf(fit.inverseGram(), 0, regressors.length).forEach((weight, k) =>
    addScaled(influence, weight, regressors[k].within),
  );
  return { coefficients, sd: Math.sqrt(momentCovariance([influence], residuals, cluster)[0]) };
}
