// Standard errors and tests that allow for unequal, and clustered, errors.
import { momentCovariance, sandwich } from '../../../inference/regression/sandwich';
import { cholesky, solveLower } from '../../../numerics/cholesky';
import { fitEffects } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { addCombination, addScaled, diagonalOf, dot, rowOf, transpose } from '../../../numerics/matrix';
import { concatenated, type IvDesign } from '../model/design';
import type { GmmEvaluation, GmmObjective } from '../model/gmm';
import { covarianceOf, sharedCovariance, withBlock } from './shared-shocks';
import { criticalValue, overidentificationTail, smallSampleFactor } from './small-sample';
import { sum } from '../../../numerics/statistics';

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
  /** By the spec's `cluster`, or else with independent rows. */
  readonly standardErrors: Float64Array;
  /** The parameters that the data cannot tell from earlier ones. */
  readonly unidentified: readonly number[];
  /** Hansen's J. NaN where there are no instruments to spare, or their precision is unknown. */
  readonly overidentification: { readonly statistic: number; readonly degrees: number; readonly p: number };
  /** The groupings whose rows share shocks, and how many times as wide they make an elasticity's interval as the spec's `cluster` or independent rows would. */
  readonly shared: { readonly by: readonly string[]; readonly times: number };
}

export function precisionOf(
  design: IvDesign,
  objective: GmmObjective,
  at: GmmEvaluation,
  isHeld: (place: number) => boolean,
): GmmPrecision {
  const { basis, regressors, endogenous, cluster } = design;
  const errors = structuralErrors(design, at);
  const [moments, ...plain] = objective.plainMoments([errors, ...regressors.map(({ within }) => within), ...at.slopes]);
  const slopes = plain.map((column, place) =>
    column.map((slope) => (isHeld(place) ? 0 : place < regressors.length ? -slope : slope)),
  );
  const fit = new LeastSquares(slopes.map((column) => objective.weigh(column.slice())));
  const unidentified = fit.dependent.filter((place) => !isHeld(place));
  // How each moment moves the estimates.
  const influence = basis.map(
    (_, l) => fit.fit(objective.weigh(Float64Array.from(basis, (__, k) => Number(k === l)))).coefficients,
  );
  const bread = transpose(concatenated(influence), basis.length, slopes.length);
  const meat = momentCovariance(basis, errors, cluster);
  let covariance = sandwich(bread, meat, slopes.length);
  let shared: GmmPrecision['shared'] = { by: [], times: 1 };
  if (unidentified.length > 0) covariance.fill(NaN);
  const standardErrors = diagonalOf(covariance, slopes.length).map(Math.sqrt);
  if (unidentified.length === 0) {
    const influenceOn = (place: number): Float64Array => {
      const column = new Float64Array(errors.length);
      addCombination(column, rowOf(bread, place, basis.length), basis);
      return column;
    };
    // Every derived figure combines the parameters of substitution, so they are taken together.
    const free = Array.from(slopes.keys()).filter((place) => !isHeld(place));
    const joint = free.filter((place) => place < endogenous || place >= regressors.length);
    const block = sharedCovariance(design, joint.map(influenceOn), errors);
    // Elasticities go with α / (1 − ρ), and this is its gradient.
    const [price, nesting] = at.coefficients;
    const gradient = joint[1] === 1 && endogenous > 1 ? [1, price / (1 - nesting)] : [1];
    const varianceIn = (matrix: Float64Array, size: number): number =>
      sum(gradient.flatMap((first, a) => gradient.map((second, b) => first * second * matrix[a * size + b])));
    const ratio =
      (smallSampleFactor(design, undefined) * varianceIn(block.covariance, joint.length)) /
      (smallSampleFactor(design, cluster) * varianceIn(covariance, slopes.length));
    shared = { by: block.by, times: Math.sqrt(ratio) };
    if (design.sharesShocks) {
      covariance = withBlock(covariance, joint, block.covariance);
      for (const place of free.filter((one) => !joint.includes(one)))
        covariance = withBlock(covariance, [place], covarianceOf(design, [influenceOn(place)], errors));
    }
  }

  // J comes from the residuals of an efficient Gauss-Newton step, so that the test is valid after one step of GMM too.
  const degrees = basis.length - fit.rank;
  const hansen = (of: Float64Array): number => {
    const efficient = weightingOf(design, errors, of);
    if (!efficient) return NaN;
    const weighed = (column: Float64Array): Float64Array => solveLower(efficient, column.slice());
    const { residuals } = new LeastSquares(slopes.map(weighed)).fit(weighed(moments));
    return dot(residuals, residuals);
  };
  const statistic = degrees > 0 ? hansen(meat) : NaN;
  const tested = design.sharesShocks && statistic > degrees ? hansen(covarianceOf(design, basis, errors)) : statistic;
  const p = Number.isNaN(tested) ? NaN : overidentificationTail(design, tested, degrees);
  return { covariance, standardErrors, unidentified, overidentification: { statistic, degrees, p }, shared };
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

/**
 * With two instrumented columns, each is first freed of the other (Sanderson and Windmeijer 2016). `shared` names the
 * groupings that share demand shocks. What others share in prices biases nothing.
 */
export function firstStagesOf(design: IvDesign, shared: readonly string[], endogenous: number): FirstStageTest[] {
  const { regressors, basis, cluster } = design;
  const excluded = basis.slice(regressors.length - design.endogenous);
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
    const moments = covarianceOf(
      { ...design, groupings: design.groupings.filter(({ name }) => shared.includes(name)) },
      excluded,
      errors,
    );
    const noise = smallSampleFactor(design, cluster) * sum(diagonalOf(moments, excluded.length));
    const explained = 1 / (1 + dot(own.errors, own.errors) / dot(own.effects, own.effects));
    const f = ((dot(effects, effects) / noise) * excluded.length) / (excluded.length - endogenous + 1);
    return { name: own.name, instruments: excluded.length, f: explained > 1 - 1e-10 ? Infinity : f, explained };
  });
}

/** Least squares of δ on the regressors, as if prices did not respond to demand. Tastes stay as estimated. */
export function uninstrumented(
  design: IvDesign,
  utilities: Float64Array,
  heldNesting?: number,
): { coefficients: Float64Array; sd: number; reach: number } {
  const { factors, regressors } = design;
  const response = fitEffects(factors, utilities).residuals;
  const columns = regressors.map(({ within }) => within);
  if (heldNesting !== undefined) {
    addScaled(response, -heldNesting, columns[1]);
    columns[1] = response.map(() => 0);
  }
  const fit = new LeastSquares(columns);
  const { coefficients, residuals } = fit.fit(response);
  if (heldNesting !== undefined) coefficients[1] = heldNesting;
  const influence = new Float64Array(residuals.length);
  addCombination(influence, rowOf(fit.inverseGram(), 0, columns.length), columns);
  const sd = Math.sqrt(momentCovariance([influence], residuals, design.cluster)[0]);
  return {
    coefficients,
    sd,
    reach: criticalValue(design) * Math.sqrt(covarianceOf(design, [influence], residuals)[0]),
  };
}
