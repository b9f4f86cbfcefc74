// Products whose firms follow the programme, for examples and tests.
import type { Random } from '../../../numerics/random';
import { addedGoodwill, learningRate, lift, ageEffectAt } from './inputs';
import { beliefError, type FirmModel } from './past-products';
import { between, placeOn } from './programme/axis';
import { placeAmong } from './programme/goodwill-grid';
import { policyAt, type Programme, resolutionOf, solve } from './programme/solve';

export interface LaunchSimulation {
  readonly established: number;
  readonly launches: number;
  readonly periods: number;
  /** Launches are spread over this many periods, from the second. */
  readonly launchPeriods: number;
  /** Established products are better than break-even by 0.1 up to this. */
  readonly lead: number;
  /** The qualities of new products are normal, this far from break-even on average and with this sd. */
  readonly newOffset: number;
  readonly newSpread: number;
}

export interface SimulatedProduct {
  readonly quality: number;
  readonly firstPeriod: number;
  readonly advertising: number[];
  /** ξ in each period and market. */
  readonly shocks: number[][];
}

const WARM_UP = 10;

/** It has no periods if it is never launched. */
function follow(
  model: FirmModel,
  programme: Programme,
  quality: number,
  periods: number,
  random: Random,
): Pick<SimulatedProduct, 'advertising' | 'shocks'> {
  const { inputs, grid, beliefs } = programme;
  const [spends, shocks]: [number[], number[][]] = [[], []];
  let [mean, goodwill] = [quality + inputs.sd * random.normal(), 0];
  const perceived = (): number => mean + beliefError(model) * Math.log(1 / random.uniform() - 1);
  for (let age = 0; age < periods; age++) {
    const [policy, place] = [policyAt(programme, age), placeAmong(grid.funded, goodwill)];
    if (perceived() < between(policy.scrapBelow, place)) break;
    const target = between(policy.target, placeOn(beliefs, mean));
    const reached = (1 + target) * Math.exp(model.advertisingError * random.normal()) - 1;
    const advertising =
      perceived() > between(policy.advertiseAbove, place) ? Math.max(reached - goodwill, 0) / model.effectiveness : 0;
    const added = addedGoodwill(model, goodwill + model.effectiveness * advertising);
    const common = quality + model.noise * random.normal();
    const signals = Array.from({ length: model.count }, () => common + model.localNoise * random.normal());
    spends.push(advertising);
    shocks.push(signals.map((signal) => signal + lift(model, added) + ageEffectAt(inputs, age)));
    mean += learningRate(inputs, age) * (signals.reduce((sum, one) => sum + one) / model.count - mean);
    goodwill = added * model.carryover * Math.exp(model.goodwillNoise * random.normal());
  }
  return { advertising: spends, shocks };
}

/** Established products come first. */
export function simulateProducts(model: FirmModel, design: LaunchSimulation, random: Random): SimulatedProduct[] {
  const { periods, lead, newOffset, newSpread } = design;
  const known = { ...model, entry: 0, sd: 0, novelty: [] };
  const { breakEven } = solve(known, { low: 0, high: 0 }, resolutionOf(known, 0.5));
  const cover = {
    low: breakEven + newOffset - 3 * newSpread,
    high: breakEven + Math.max(lead, newOffset + 3 * newSpread),
  };
  const [old, young] = [known, { ...model, entry: 0 }].map((firm) =>
    solve(firm, cover, resolutionOf(firm, 1, periods)),
  );
  const products: SimulatedProduct[] = [];
  while (products.length < design.established) {
    const quality = breakEven + 0.1 + (lead - 0.1) * random.uniform();
    const { advertising, shocks } = follow(model, old, quality, WARM_UP + periods, random);
    if (shocks.length > WARM_UP)
      products.push({
        quality,
        firstPeriod: 0,
        advertising: advertising.slice(WARM_UP),
        shocks: shocks.slice(WARM_UP),
      });
  }
  while (products.length < design.established + design.launches) {
    const quality = breakEven + newOffset + newSpread * random.normal();
    const firstPeriod = 1 + random.integer(design.launchPeriods);
    const life = follow(model, young, quality, periods - firstPeriod, random);
    if (life.shocks.length > 0) products.push({ quality, firstPeriod, ...life });
  }
  return products;
}
