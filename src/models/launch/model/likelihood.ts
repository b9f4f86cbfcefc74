// The likelihood of all products, with the programme solved inside it.
import { clamp } from '../../../common/numbers';
import { mean } from '../../../numerics/statistics';
import { BeliefFilter, MOST_BELIEFS } from './filter';
import { goodwillChain } from './goodwill-chain';
import { addedGoodwill, lift, meanCarryover, ageEffectAt, signalVariance } from './inputs';
import { type FirmModel, isLaunch, type PastProduct } from './past-products';
import type { EvenGrid } from './programme/axis';
import { type BeliefRange, type Programme, type Resolution, solve } from './programme/solve';
import { StationaryProblem } from './programme/stationary';

/** What the model expected of each period, given the ones before. A product's first period has no forecast. */
export interface ProductFit {
  readonly advertising: number[];
  /** That it is scrapped after each period. */
  readonly exit: number[];
  /** That each period's advertising had nothing to do with the policy. */
  readonly lapsed: number[];
  readonly quality: { readonly mean: number; readonly sd: number };
}

/** A product's first periods share one term with its quality's prior, since their slopes largely cancel. */
const OPENING = 2;
const LEAST_SPREAD = 0.1;

/** The qualities that a product's shocks allow, whether its goodwill faded at once or slowly. */
function plausibleQualities(model: FirmModel, { age, advertising, shocks }: PastProduct): BeliefRange {
  const meanSignal = (kept: number): number => {
    let added = age === 0 ? 0 : addedGoodwill(model, (model.effectiveness * mean(advertising)) / (1 - kept));
    const signals = shocks.map((shock, t) => {
      added = addedGoodwill(model, kept * added + model.effectiveness * advertising[t]);
      return shock - lift(model, added) - (age === null ? 0 : ageEffectAt(model, age + t));
    });
    return mean(signals);
  };
  const margin = 0.2 + 4 * Math.sqrt(signalVariance(model) / shocks.length);
  return { low: meanSignal((1 + meanCarryover(model)) / 2) - margin, high: meanSignal(0) + margin };
}

/** How closely an established product's advertising, over all its periods, tells its quality. */
function precisionOfSpend(model: FirmModel, { advertising }: PastProduct): number {
  const bought = model.effectiveness * mean(advertising);
  const carried = model.carryover * addedGoodwill(model, bought);
  const carryoverNoise = (0.5 * model.goodwillNoise * carried) / (1 + carried + bought);
  return Math.hypot(model.advertisingError, carryoverNoise) / Math.sqrt(advertising.length + 4);
}

/** Fine enough for the sharpest evidence, which is the advertising. */
function lattice(model: FirmModel, product: PastProduct, { low, high }: BeliefRange): EvenGrid {
  const margin = isLaunch(product) ? 4 * model.sd : 0;
  const sharpest = isLaunch(product) ? model.advertisingError / 2 : precisionOfSpend(model, product);
  const wanted = Math.min(sharpest, Math.sqrt(signalVariance(model)) / 5, 0.1);
  const step = Math.max(wanted, (high - low + 2 * margin) / MOST_BELIEFS);
  const reach = Math.ceil(((high - low) / 2 + margin) / step);
  return { from: (low + high) / 2 - reach * step, step, count: 2 * reach + 1 };
}

const GOODWILL = { step: 0.25, stepsBelow: 22, linear: true };

function resolutionFor({ sd }: FirmModel, oldest: number): Resolution {
  return {
    beliefStep: clamp(sd / 8, 0.04, 0.1),
    mostBeliefs: 300,
    goodwill: GOODWILL,
    ages: Math.ceil(Math.min(1.2 * oldest + 8, 120)),
  };
}

/**
 * Qualities are normal among launches, and among established products, with a mean and spread that are concentrated
 * out. A flat prior alone would favour inputs that stretch the scale of quality, by as much for each product added.
 */
function populationTerms(qualities: readonly number[]): number[] {
  const count = qualities.length;
  if (count < 3) return [];
  const centre = mean(qualities);
  const variance = mean(qualities.map((quality) => (quality - centre) ** 2)) + LEAST_SPREAD ** 2;
  return qualities.map(
    (quality) => -((1 - 1 / count) * Math.log(2 * Math.PI * variance) + (quality - centre) ** 2 / variance) / 2,
  );
}

/** Terms that are about independent, mostly one to a period or an exit. Pass `fits` to have it filled, product by product. */
export function logLikelihoods(model: FirmModel, products: readonly PastProduct[], fits?: ProductFit[]): Float64Array {
  const covers = products.map((product) => plausibleQualities(model, product));
  const stationary = new StationaryProblem(model, GOODWILL);
  const [launched, established] = [true, false].map((learns): Programme | undefined => {
    const own = covers.filter((_, i) => isLaunch(products[i]) === learns);
    if (own.length === 0) return undefined;
    const cover = { low: Math.min(...own.map(({ low }) => low)), high: Math.max(...own.map(({ high }) => high)) };
    const firm = { ...model, entry: 0, ...(learns ? {} : { sd: 0, novelty: [] }) };
    const oldest = Math.max(...products.map(({ age, shocks }) => (age === null ? 0 : age + shocks.length)));
    return solve(firm, cover, resolutionFor(firm, oldest), { stationary, policyAges: oldest + 1 });
  });
  const spends = products.flatMap(({ advertising }) => Array.from(advertising)).filter((spend) => spend > 0);
  const chain = goodwillChain(
    model,
    spends.reduce((most, spend) => Math.max(most, spend), 0),
  );
  const usual = mean(spends);

  const terms: number[] = [];
  const groups: { quality: number; term: number }[][] = [[], []];
  products.forEach((product, i) => {
    const programme = (isLaunch(product) ? launched : established) as Programme;
    const beliefs = lattice(model, product, covers[i]);
    const filter = new BeliefFilter(model, programme, chain, beliefs, product.age ?? 0, product.age === 0);
    const [advertising, exit, lapsed]: number[][] = [[], [], []];
    const opening = terms.push(0) - 1;
    product.advertising.forEach((spend, period) => {
      if (fits) advertising.push(period === 0 ? NaN : filter.expectedAdvertising());
      // A lapse is as likely to be nothing as to be something of about the usual size.
      const seen = filter.observe(product, period, spend === 0 ? 0.5 : (0.5 * usual) / (usual + spend) ** 2);
      if (period < OPENING) terms[opening] += Math.log(seen.density);
      else terms.push(Math.log(seen.density));
      lapsed.push(seen.lapsed);
      if (fits) exit.push(filter.chanceOfExit());
    });
    if (product.scrapped) terms.push(Math.log(filter.chanceOfExit()));
    const quality = filter.quality();
    groups[Number(isLaunch(product))].push({ quality: quality.mean, term: opening });
    fits?.push({ advertising, exit, lapsed, quality });
  });
  for (const group of groups)
    populationTerms(group.map(({ quality }) => quality)).forEach((density, i) => (terms[group[i].term] += density));
  return Float64Array.from(terms);
}
