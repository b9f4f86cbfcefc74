// Spend that follows demand rises with sales that it did not cause. Where regions or an experiment measure a theme's effect apart
// from that, its national pattern gets terms of its own (Mundlak 1978), so that the pattern cannot outvote them.
import { addScaled, dot } from '../../../../numerics/matrix';
import { covariance, mean, quantile, standardDeviation, sum, variance } from '../../../../numerics/statistics';
import { type Campaign, unitFree } from '../campaign';
import { ridge } from '../drift';
import { contrastOf } from '../experiments';
import type { Regressor } from '../regressors';
import { errorsOf, regress, type RoughFit, type Sample } from '../rough-fit';
import { byTheme, type Schedule, shapeOf } from '../schedule';
import { SharePrior } from '../share-prior';
import { split } from './departures';
import { episodesOf, stepsAreSuspect } from './episodes';
import { type RegionalFit, regionalStocks } from './regional-fit';

/** Of a theme's share of sales. */
interface Measure {
  readonly estimate: number;
  readonly error: number;
}

/** `priorSd` is for a change of one standard deviation. */
function correctionOf(values: Float64Array, periods: number, priorSd: number): Regressor {
  const past = values.subarray(0, periods);
  const [centre, spread] = [mean(past), standardDeviation(past)];
  const scaled = values.map((value) => unitFree((value - centre) / spread));
  return { name: 'correction', role: 'correction', values: scaled, priorSd: unitFree(priorSd), perUnit: 1 };
}

/** What a theme's experiments would mean if its curve were straight. */
function measuredBy(campaign: Campaign, schedule: Schedule, theme: number): Measure | undefined {
  const own = campaign.experiments.filter((one) => one.theme === theme);
  if (own.length === 0) return undefined;
  const { columns, periods } = shapeOf(schedule);
  const amount = (exposure: Float64Array): number =>
    exposure.reduce((total, value, cell) => {
      const row = Math.floor(cell / periods);
      return row % columns === theme
        ? total + value * (campaign.regions?.sizes[Math.floor(row / columns)] ?? 1)
        : total;
    }, 0);
  const whole = amount(byTheme(schedule, schedule.exposure));
  const all = own.map((one) => {
    const { exposures, portion } = contrastOf(campaign, schedule, one);
    const perShare =
      (campaign.scale * sum(campaign.counted) * portion * (amount(exposures[0]) - amount(exposures[1]))) / whole;
    return { estimate: unitFree(one.lift / perShare), precision: unitFree(perShare / one.se) ** 2 };
  });
  const precision = sum(all.map((one) => one.precision));
  return { estimate: sum(all.map((one) => one.estimate * one.precision)) / precision, error: precision ** -0.5 };
}

/**
 * How much of a theme's apparent share could be demand, if its spend follows the demand that no column shows as closely as it
 * follows the season and the controls (Altonji, Elder and Taber 2005). Flights are planned, so only steady spend is suspect.
 */
function biasBound({ campaign, sales, seen, stocks }: Sample, { terms }: RoughFit, theme: number): number {
  const known = (values: Float64Array): Float64Array => seen.map((one, t) => one * values[t]);
  const past = campaign.themes[theme].exposure.subarray(0, campaign.periods);
  if (quantile(past, 0.15) === 0) return 0;
  const columns = [...terms.map(({ values }) => values), ...stocks.filter((_, i) => i !== theme)].map(known);
  const usual = mean(past);
  const [ofSales, ofSpend] = [sales, known(past.map((value) => unitFree(value / usual)))].map((target) => {
    const { coefficients } = ridge(
      columns,
      columns.map(() => 100),
      target,
    );
    const [shown, rest] = [new Float64Array(seen.length), target.slice()];
    columns.forEach((column, k) => {
      addScaled(rest, -coefficients[k], column);
      if (['season', 'control'].includes(terms.at(k)?.role ?? '')) addScaled(shown, coefficients[k], column);
    });
    return { shown: shown.filter((_, t) => seen[t] > 0), rest };
  });
  const spread = dot(ofSpend.rest, ofSpend.rest);
  const apparent = dot(ofSales.rest, ofSpend.rest) / spread;
  // Sales for each unit of spend, where demand moves both.
  const slope = variance(ofSales.shown) / covariance(ofSales.shown, ofSpend.shown);
  const score =
    (standardDeviation(ofSales.shown) / slope) * Math.sqrt((sum(seen) * (sum(seen) - columns.length)) / spread);
  if (!(score > 4 && apparent > 0)) return 0;
  // The share of spend's variance that is demand solves a quadratic. The larger root counts if the apparent effect can hold it.
  const unexplained = dot(ofSales.rest, ofSales.rest) - apparent ** 2 * spread;
  const root = Math.sqrt(Math.max(0, 1 - (4 * unexplained) / (spread * slope ** 2)));
  const [less, more] = [1 - root, 1 + root].map((twice) => (slope * twice) / 2);
  return Math.min(apparent, more < 1.5 * apparent ? more : less);
}

/** In one market, a step or two is weak evidence even where nothing speaks against it. */
function stepTerms(sample: Sample, fit: RoughFit, prior: SharePrior, theme: number): Regressor[] {
  const { campaign, stocks } = sample;
  const own = campaign.themes[theme];
  const episodes =
    (own.byRegion?.national ?? true) &&
    !own.roi &&
    episodesOf({ ...campaign, regions: undefined }, { ...own, byRegion: undefined });
  if (!episodes) return [];
  const apparent = fit.coefficients[fit.terms.length + theme];
  const size = Math.abs(apparent) * standardDeviation(stocks[theme].subarray(0, campaign.periods));
  const termsOf = (priorSd: number): Regressor[] =>
    episodes.shapes.map((values) => correctionOf(values, campaign.periods, priorSd));
  if (!(size > 1e-9)) return [];
  const wider = regress(sample, [...fit.terms, ...termsOf(10 * size)], fit.drift);
  const at = wider.terms.length + theme;
  const byAmount = { estimate: wider.coefficients[at], error: errorsOf(wider)[at] };
  return termsOf(
    size * (episodes.yearly || stepsAreSuspect({ apparent, byAmount, plausible: prior.most(theme) }) ? 2 : 0.3),
  );
}

export interface Confounding {
  /**
   * The themes whose national pattern is mostly demand, each with its rough stock. That stands in for its effect in the national
   * series, or its curve and lag would be bent to fit demand.
   */
  readonly standIns: readonly { readonly theme: number; readonly stock: Float64Array }[];
  readonly terms: readonly Regressor[];
  readonly regional?: RegionalFit;
  /** For each theme whose national pattern is set aside, the rough standard error of what is left. */
  readonly errors: readonly (number | undefined)[];
  /** For each theme, the surest rough measure of its share. */
  readonly shares: readonly Measure[];
  /** For each theme: what measures it apart from demand, or `doubt` where nothing does and its interval is widened. */
  readonly guards: readonly ('experiment' | 'regions' | 'doubt' | undefined)[];
}

export function confoundingOf(sample: Sample, fit: RoughFit, schedule: Schedule, regional?: RegionalFit): Confounding {
  const { campaign, stocks } = sample;
  const { themes, periods, regions } = campaign;
  const [prior, errors] = [new SharePrior(campaign), errorsOf(fit)];
  const tested = themes.map((_, i) => measuredBy(campaign, schedule, i));
  const national = themes.map((_, i) => ({
    estimate: fit.coefficients[fit.terms.length + i],
    error: errors[fit.terms.length + i],
  }));
  const doubts = national.map(({ estimate, error }, i) => {
    // Regions that all get the same say next to nothing, and then the national pattern is all that there is.
    const regions = regional && regional.shares[i].error < 2 * Math.max(estimate, prior.standardDeviation(i));
    const measures = [tested[i], regions ? regional.shares[i] : undefined].filter((one) => one !== undefined);
    if (measures.length === 0) {
      const sd = schedule.panel && !themes[i].roi ? biasBound(sample, fit, i) : 0;
      return sd > error && estimate > 2 * error
        ? ({ sd, error: sd, measure: { estimate, error: sd }, guard: 'doubt', misleads: sd > estimate / 2 } as const)
        : undefined;
    }
    const gap = Math.max(...measures.map((one) => Math.max(Math.abs(estimate - one.estimate), one.error)));
    return {
      sd: Math.min(2 * gap, 1.5 * Math.abs(estimate) + error),
      error: Math.min(...measures.map((one) => one.error)),
      measure: measures[0],
      guard: tested[i] ? 'experiment' : 'regions',
      misleads: measures.some(
        (one) => estimate - one.estimate > Math.max(2 * Math.hypot(error, one.error), estimate / 3),
      ),
    } as const;
  });
  const terms = themes.flatMap(({ exposure, typical }, i): Regressor[] => {
    const sd = (doubts[i]?.sd ?? 0) * standardDeviation(stocks[i].subarray(0, periods));
    if (!(sd > 1e-9)) return [];
    // Demand may move spend in its own period or over several, and in proportion or less.
    const shapes = [stocks[i], exposure, exposure.map((value) => Math.log1p(value / typical))];
    return shapes.map((values) => correctionOf(values, periods, sd));
  });
  if (schedule.panel) terms.push(...themes.flatMap((_, i) => (tested[i] ? [] : stepTerms(sample, fit, prior, i))));
  const standIns = stocks.flatMap((stock, theme) => (doubts[theme]?.misleads ? [{ theme, stock }] : []));
  const found = {
    standIns,
    terms,
    errors: doubts.map((one) => one && Math.min(one.error, one.sd)),
    shares: doubts.map((one, i) => one?.measure ?? national[i]),
    guards: doubts.map((one) => one?.guard),
  };
  if (!regional || !regions) return found;

  // Spend may follow a region's own demand too. Where it does so week by week, only an experiment can show that.
  const local = regionalStocks(campaign, regions).flatMap((stock, i): Regressor[] => {
    const [test, own] = [tested[i], regional.shares[i]];
    if (!test || Math.abs(test.estimate - own.estimate) < 1.5 * Math.hypot(test.error, own.error)) return [];
    const { departures } = split(stock, regional, regions.sizes);
    const priorSd = unitFree(2 * Math.abs(test.estimate - own.estimate));
    return [{ name: 'correction', role: 'correction', values: departures.map(unitFree), priorSd, perUnit: 1 }];
  });
  const termErrors = [...regional.termErrors, ...local.map(({ priorSd }) => priorSd / 4)];
  return { ...found, regional: { ...regional, terms: [...regional.terms, ...local], termErrors } };
}
