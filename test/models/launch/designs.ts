// Specs and simulated launches that the tests and the study share.
import type { PastProduct } from '../../../src/models/launch/model/past-products';
import { CEREAL, shocksFile } from '../../../src/models/launch/model/simulate';
import { type LaunchSimulation, simulateProducts } from '../../../src/models/launch/model/simulate-products';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';

/** As many products and quarters as in the paper. */
export const PAPER: LaunchSimulation = {
  established: 22,
  launches: 10,
  periods: 20,
  launchPeriods: 10,
  lead: 1.5,
  newOffset: -0.5,
  newSpread: 1,
};

export const BLOCKS = {
  belief: 'mean = -13; sd = 0.5',
  market: 'size = 3250; margin = 1; count = 47; noise = 0.588; localNoise = 0.891; novelty = [0.42, 0.463]',
  goodwill: 'effectiveness = 0.795; saturation = 4.608; elasticity = 2.818; carryover = 0.567; noise = 0.889',
  costs: 'fixed = 1.393; discount = 0.975',
};

/** The paper's cereal, with some blocks replaced, added or (as undefined) left out. */
export function specWith(blocks: Record<string, string | undefined> = {}) {
  const all = Object.entries({ ...BLOCKS, ...blocks }).filter(([, body]) => body !== undefined);
  return ['model launch "Test"', ...all.map(([head, body]) => `${head} { ${body} }`)].join('\n');
}

export const COLUMNS = 'product = product; period = quarter; market = region; shock = shock; advertising = advertising';

export function pastLaunches(seed: number, design = PAPER, changes = {}) {
  const model = { ...CEREAL, ...changes };
  const simulated = simulateProducts(model, design, new Random(seed, 'test'));
  const products = simulated.map(({ firstPeriod, advertising, shocks }, i): PastProduct => ({
    name: String(i),
    age: firstPeriod === 0 ? null : 0,
    advertising: Float64Array.from(advertising),
    shocks: Float64Array.from(shocks, (one) => mean(one)),
    markets: Float64Array.from(shocks, () => model.count),
    scrapped: firstPeriod + shocks.length < design.periods,
  }));
  const truth = {
    'belief.sd': model.sd,
    'market.noise': model.noise,
    'market.localNoise': model.localNoise,
    'market.novelty[0]': model.novelty[0],
    'market.novelty[1]': model.novelty[1],
    'goodwill.effectiveness': model.effectiveness,
    'goodwill.saturation': model.saturation,
    'goodwill.elasticity': model.elasticity,
    'goodwill.carryover': model.carryover,
    'goodwill.noise': model.goodwillNoise,
  };
  const spec = specWith({
    'data "d.csv"': COLUMNS,
    belief: undefined,
    goodwill: undefined,
    market: 'size = 3250; margin = 1',
  });
  return { model, simulated, products, truth, spec, files: { 'd.csv': shocksFile(simulated) } };
}
