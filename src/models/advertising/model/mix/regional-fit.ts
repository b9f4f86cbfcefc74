// The rough fit of how regions depart from the path that they share. National demand cannot mislead it.
import { addScaled, dot, rowOf } from '../../../../numerics/matrix';
import { mean, standardDeviation, sum } from '../../../../numerics/statistics';
import { type Campaign, exposureByRegion, type Regions, unitFree } from '../campaign';
import { likeliestDrift, ridge } from '../drift';
import type { Regressor } from '../regressors';
import { errorsOf, roughStock, stockSdsOf } from '../rough-fit';
import { SharePrior } from '../share-prior';
import { departureWhitener, type RegionalNoise, regionalWeights, removePatterns, split } from './departures';
import { episodesOf, stepsAreSuspect } from './episodes';
import { localDemandTerms, type Regression } from './local-demand';
import { sizesOverTime } from './panel';
import { withPatterns } from './regional-patterns';

export interface RegionalFit extends RegionalNoise {
  /** Over each region's usual sales, and 0 where unseen. */
  readonly sales: Float64Array;
  /** For each region, how far the shared path was above its mean in the periods that the region has. */
  readonly offsets: Float64Array;
  /** The controls that differ between regions, with their rough standard errors. */
  readonly terms: readonly Regressor[];
  readonly termErrors: readonly number[];
  /** The themes whose spend follows each region's own demand. */
  readonly followers: readonly number[];
  /** For each theme: its share of sales, with its standard error. */
  readonly shares: readonly { readonly estimate: number; readonly error: number }[];
  /** By region and theme: the precision of the share, from that region alone. */
  readonly information: Float64Array;
}

/** Of values by region over the past and the coming periods. */
export const pastCells = ({ periods, horizon }: Campaign, cells: Float64Array): Float64Array =>
  cells.filter((_, cell) => cell % (periods + horizon) < periods);

/** By region over the past: each theme's rough stock over that region's usual sales, so that its coefficient is the theme's share. */
export function regionalStocks(campaign: Campaign, { sizes, heads }: Regions): Float64Array[] {
  const { periods, horizon, counted } = campaign;
  const weights = pastCells(campaign, sizesOverTime(campaign)).map((size, cell) => size * counted[cell % periods]);
  return campaign.themes.map((theme) => {
    const stocks = new Float64Array(weights.length);
    sizes.forEach((size, g) => {
      const own = roughStock(rowOf(exposureByRegion(theme), g, periods + horizon), theme.typical);
      // A national theme is the same everywhere, so that nothing of it is taken for a regional difference.
      addScaled(rowOf(stocks, g, periods), theme.byRegion?.national ? 1 : Math.sqrt(heads[g] / size), own);
    });
    const usual = dot(stocks, weights) / sum(counted);
    return stocks.map((value) => unitFree(value / usual));
  });
}

/** The sales that an experiment measured are left out, or its finding would count twice. */
function seenOf({ periods, experiments }: Campaign, regions: Regions, until: number): Float64Array {
  const seen = regions.sales.map((sales, cell) => Number(cell % periods < until && !Number.isNaN(sales)));
  for (const { from, until: end, regions: tested } of experiments) {
    // One that spans much of the data is some other study's finding, and not a test that these weeks show.
    const where = typeof tested === 'object' ? tested : end - from <= periods / 4 ? [...regions.names.keys()] : [];
    for (const g of where) seen.fill(0, g * periods + from, g * periods + end);
  }
  return seen;
}

/** Each region's noise, drawn a little towards the rest, and the drift that suits them all. */
function noiseOf(departures: Float64Array, before: RegionalNoise, weights: Float64Array, floor: number): RegionalNoise {
  const { seen, sds } = before;
  const periods = seen.length / sds.length;
  const even = departures.map((value, cell) => value / sds[Math.floor(cell / periods)]);
  const found = likeliestDrift(even, weights, sum(seen), 1e-6);
  const total = found.noise + found.drift;
  const drift = { persistence: found.persistence, noise: found.noise / total, drift: found.drift / total };
  const white = departureWhitener({ ...before, drift }, weights)(departures);
  const precision = sum(sds.map((sd) => sd ** -2));
  const next = sds.map((sd, g) => {
    const own = rowOf(white, g, periods);
    // A region's own weight in the shared path hides that much of its noise.
    const shown = Math.max(0, sum(rowOf(seen, g, periods)) - before.patterns.length) * (1 - sd ** -2 / precision);
    return unitFree(Math.max(sd * Math.sqrt((dot(own, own) + 5 * total) / (shown + 5)), floor));
  });
  return { ...before, sds: next, drift };
}

/**
 * Terms for the steps of each theme that has few. Regions that were switched on or off apart from the rest are good evidence, so a
 * step gets one only where it comes every year, or is suspect.
 */
function stepTerms(campaign: Campaign, { white, priorSds, target, whiteOf }: Regression): Regressor[] {
  const [prior, plain] = [new SharePrior(campaign), ridge(white, priorSds, target)];
  return campaign.themes.flatMap((theme, i) => {
    const episodes = !theme.byRegion?.national && !theme.roi && episodesOf(campaign, theme);
    const at = white.length - campaign.themes.length + i;
    const apparent = plain.coefficients[at];
    if (!episodes || !(apparent > 0) || campaign.experiments.some((one) => one.theme === i)) return [];
    const shapes = episodes.shapes.map((values) => pastCells(campaign, values));
    const steps = shapes.map(whiteOf);
    const sds = steps.map((step) => unitFree(2 * apparent * Math.sqrt(dot(white[at], white[at]) / dot(step, step))));
    if (!sds.every((sd) => sd > 0 && sd < 100)) return [];
    const wider = ridge([...white, ...steps], [...priorSds, ...sds], target);
    const byAmount = { estimate: wider.coefficients[at], error: errorsOf(wider)[at] };
    if (!episodes.yearly && !stepsAreSuspect({ apparent, byAmount, plausible: prior.most(i) })) return [];
    return shapes.map((values, k): Regressor => ({
      name: 'correction',
      role: 'correction',
      values: values.map(unitFree),
      priorSd: sds[k],
      perUnit: 1,
    }));
  });
}

export function regionalFitOf(campaign: Campaign, regions: Regions, until: number, spread: number): RegionalFit {
  const { periods, scale } = campaign;
  const seen = seenOf(campaign, regions, until);
  const sales = regions.sales.map(
    (value, cell) => seen[cell] && unitFree(value / scale / regions.sizes[Math.floor(cell / periods)]),
  );
  const wide = Math.max(spread, standardDeviation(sales.filter((_, cell) => seen[cell] > 0)));
  const terms = campaign.controls.flatMap(({ name, departures, sign }): Regressor[] => {
    if (!departures) return [];
    const past = pastCells(campaign, departures);
    const sd = standardDeviation(past);
    const values = past.map((value) => unitFree(value / sd));
    return [{ name: `${name}[between regions]`, role: 'control', values, priorSd: 2 * wide, perUnit: 1 / sd, sign }];
  });
  const columns = [...terms.map(({ values }) => values), ...regionalStocks(campaign, regions)];
  const priorSds = [...terms.map(({ priorSd }) => priorSd), ...stockSdsOf(campaign).map((sd) => 10 * sd)];
  const usualSize = mean(regions.sizes);
  const sds = regions.sizes.map((size) => (wide / 2) * (size / usualSize) ** -0.25);
  let noise: RegionalNoise = { seen, sds, drift: { persistence: 0, noise: 1, drift: 0 }, patterns: [] };
  const followers: number[] = [];

  for (let pass = 0, weights = seen; ; pass++) {
    const whiten = departureWhitener(noise, weights);
    const whiteOf = (values: Float64Array): Float64Array => whiten(split(values, noise, regions.sizes).departures);
    const white = columns.map(whiteOf);
    const target = whiteOf(sales);
    const fit = ridge(white, priorSds, target);
    const residuals = sales.slice();
    columns.forEach((column, k) => addScaled(residuals, -fit.coefficients[k], column));
    const { national, departures } = split(residuals, noise, regions.sizes);
    if (pass === 2) {
      noise = withPatterns(campaign, noise, national, departures);
      continue;
    }
    const regression = { white, priorSds, target, whiteOf };
    const local = pass === 4 ? localDemandTerms(campaign, regression) : [];
    const steps = pass === 4 ? [...stepTerms(campaign, regression), ...local.flat()] : [];
    followers.push(...[...local.keys()].filter((i) => local[i].length > 0));
    if (steps.length > 0) {
      // What the regions share of a term belongs to the national baseline, which would otherwise lack it.
      const apart = steps.map((step) => ({
        ...step,
        values: split(step.values, noise, regions.sizes).departures.map(unitFree),
      }));
      terms.unshift(...apart);
      columns.unshift(...apart.map(({ values }) => values));
      priorSds.unshift(...steps.map(({ priorSd }) => priorSd));
      continue;
    }
    if (pass < 4) {
      noise = noiseOf(departures, noise, weights, wide / 1000);
      if (campaign.noise.heavyTails !== false) weights = regionalWeights(departures, noise, 8);
      continue;
    }
    const errors = [...errorsOf(fit)];
    const own = columns.slice(terms.length).map((stock) => {
      // A region's own response shows in all that its stock does, the part that it shares with the others included.
      const levels = Array.from(sds, (_, g) => mean(rowOf(stock, g, periods)));
      return whiten(
        removePatterns(
          stock.map((value, cell) => seen[cell] * (value - levels[Math.floor(cell / periods)])),
          noise,
        ),
      );
    });
    const meanOver = (has: Float64Array): number => dot(national, has) / sum(has) || 0;
    // Where each region has a slope of its own for a control, there is no common one left to find.
    const left = [...terms.keys()].filter(
      (k) =>
        terms[k].role === 'correction' || dot(white[k], white[k]) > 0.2 * sum(whiten(columns[k]).map((x) => x * x)),
    );
    const overall = meanOver(national.map((value) => Number(value !== 0)));
    return {
      ...noise,
      sales,
      followers,
      offsets: sds.map((_, g) => unitFree(meanOver(rowOf(seen, g, periods)) - overall)),
      terms: left.map((k) => terms[k]),
      termErrors: left.map((k) => errors[k]),
      shares: errors.slice(terms.length).map((error, i) => ({ estimate: fit.coefficients[terms.length + i], error })),
      information: Float64Array.from(
        regions.names.flatMap((_, g) => own.map((one) => sum(rowOf(one, g, periods).map((x) => x * x)))),
      ),
    };
  }
}
