// The default model's baseline, chosen by rough fits that allow for outliers and for noise that grows with sales.
import { clamp } from '../../../../common/numbers';
import { addScaled } from '../../../../numerics/matrix';
import { mean } from '../../../../numerics/statistics';
import { type Baseline, unitFree } from '../campaign';
import { studentWeights } from '../drift';
import { type Regressor, seasonTerms } from '../regressors';
import { type RoughFit, type Sample, settle, withSeason } from '../rough-fit';
import type { Indices } from './panel';
import { jaggedSeasons, peakTerms } from './peaks';

const DEGREES = 4;
/** In log marginal likelihood, what a term for every week must gain. */
const WORTH = 5;

/** The part of the fit that some terms give, less its mean over the periods that are seen. */
function partOf({ campaign, seen, stocks }: Sample, fit: RoughFit, has: (term?: Regressor) => boolean): Float64Array {
  const part = new Float64Array(campaign.periods + campaign.horizon);
  fit.coefficients.forEach((coefficient, k) => {
    if (has(fit.terms.at(k))) addScaled(part, coefficient, fit.terms.at(k)?.values ?? stocks[k - fit.terms.length]);
  });
  const usual = mean(part.filter((_, t) => seen[t] > 0));
  return part.map((value) => value - usual);
}

const isSeason = (term?: Regressor): boolean => term?.role === 'season';
const isBaseline = (term?: Regressor): boolean => term?.role === 'level' || term?.role === 'control';

export function indicesOf(sample: Sample, fit: RoughFit): Indices {
  const indexOf = (has: (term?: Regressor) => boolean): Float64Array => {
    const logs = partOf(sample, fit, has).map((value) => Math.log(clamp(1 + value, 0.2, 5)));
    const usual = mean(logs.filter((_, t) => sample.seen[t] > 0));
    return logs.map((value) => unitFree(value - usual));
  };
  return { season: indexOf(isSeason), baseline: indexOf(isBaseline), sales: indexOf(() => true) };
}

/** With the weights and the sizes of noise that a fit suggests. */
function reweighed(sample: Sample, fit: RoughFit): Sample {
  const { heavyTails, grows } = sample.campaign.noise;
  const sizes = indicesOf(sample, fit).sales.map((one) => Math.exp(one * Number(grows ?? 0.5)));
  const even = fit.residuals.map((value, t) => value / sizes[t]);
  return {
    ...sample,
    sizes,
    weights: heavyTails === false ? sample.seen : studentWeights(even, sample.seen, fit.drift, DEGREES),
  };
}

export function chooseBaseline(
  plain: Sample,
  fixed: readonly Regressor[],
  baseline: Baseline,
): { sample: Sample; fit: RoughFit } {
  const { campaign, spread } = plain;
  const peaksOf = (sample: Sample, fit: RoughFit): Regressor[] => (baseline.peaks > 0 ? peakTerms(sample, fit) : []);
  const waves = seasonTerms(campaign, baseline, baseline.harmonics ?? 3, spread);
  // Peaks come first, since they would otherwise be taken for outliers.
  const peaks = peaksOf(plain, settle(plain, [...fixed, ...waves]));
  let sample = reweighed(plain, withSeason(plain, [...fixed, ...peaks], baseline));
  let fit = withSeason(sample, [...fixed, ...peaks], baseline);
  const tryAdding = (choices: readonly (readonly Regressor[])[], worth: number): void => {
    const least = fit.logMarginal + worth;
    for (const other of choices.map((more) => settle(sample, [...fit.terms, ...more], fit.drift)))
      if (other.logMarginal > Math.max(least, fit.logMarginal + Math.min(worth, 0))) fit = other;
  };
  if (baseline.possibleSeason > 0 && baseline.season === 0) {
    const yearly = { ...baseline, season: baseline.possibleSeason, weekdays: false };
    tryAdding(
      [1, 2].map((harmonics) => seasonTerms(campaign, yearly, harmonics, spread)),
      -2,
    );
  }
  tryAdding([peaksOf(sample, fit)], -Infinity);
  if (baseline.peaks > 0) tryAdding(jaggedSeasons(sample, fit), WORTH);
  // Where the season multiplies the trend and the controls, this is all that their sum lacks.
  const [season, rest] = [isSeason, isBaseline].map((has) => partOf(sample, fit, has));
  const values = season.map((value, t) => unitFree(value * rest[t]));
  if (values.some(Boolean))
    tryAdding([[{ name: 'season[growth]', role: 'season', values, priorSd: 1, perUnit: 1 / campaign.scale }]], -WORTH);
  sample = reweighed(sample, fit);
  return { sample, fit: settle(sample, fit.terms, fit.drift) };
}
