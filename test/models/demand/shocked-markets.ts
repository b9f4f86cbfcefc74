// Markets whose shocks are shared, with their own arithmetic for shares and elasticities.
import { Random } from '../../../src/numerics/random';

/** The parts of the variance of demand shocks that a product has in all cities in a quarter, and in a city over time. */
export const SHOCKS = {
  independent: { national: 0, lasting: 0 },
  national: { national: 0.6, lasting: 0 },
  persistent: { national: 0, lasting: 0.8 },
  both: { national: 0.4, lasting: 0.5, nationalMemory: 0.7 },
};
export const TRUTHS = ['nested', 'random'] as const;

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const NODES = [-2.857, -1.3556, 0, 1.3556, 2.857];
const WEIGHTS = [0.011257, 0.222076, 0.533334, 0.222076, 0.011257];

function nestedShares(utilities, nesting) {
  const odds = utilities.map((utility) => Math.exp(utility / (1 - nesting)));
  const inside = total(odds) ** (1 - nesting);
  return odds.map((own) => ((own / total(odds)) * inside) / (1 + inside));
}

/** Consumers differ in their taste for buying at all, and in how much price matters to them. */
function mixedShares(utilities, prices, { sdBuying, sdPrice }) {
  const shares = utilities.map(() => 0);
  NODES.forEach((first, a) =>
    NODES.forEach((second, b) => {
      const odds = utilities.map((utility, j) => Math.exp(utility + sdBuying * first + sdPrice * second * prices[j]));
      const all = 1 + total(odds);
      odds.forEach((own, j) => (shares[j] += (WEIGHTS[a] * WEIGHTS[b] * own) / all));
    }),
  );
  return shares;
}

/**
 * Prices follow costs, which are part national and part local, and follow local demand. The truth is as the tables
 * define it: `elasticity` over rows, and the rest for a rise in all markets.
 */
export function shockedMarket(seed: number, truth: string, shocks, design: any = {}) {
  const random = new Random(seed, 'shocked');
  const between = (low, high) => low + (high - low) * random.uniform();
  const {
    products = 5 + random.integer(8),
    cities = 8 + random.integer(18),
    quarters = 8 + random.integer(13),
  } = design;
  const {
    stocked = random.uniform() < 0.5 ? 1 : 0.9,
    nesting = between(0.1, 0.8),
    noise = 0.2,
    promotions = 0.25,
    enters = 0,
  } = design;
  const tastes = { sdBuying: between(0.5, 2), sdPrice: between(0.1, 0.25) };
  const scale = truth === 'nested' ? 1 - nesting : 1;
  const { national, lasting, nationalMemory = 0 } = shocks;
  const series = (memory) => {
    let value = random.normal();
    return Array.from(
      { length: quarters },
      () => (value = memory * value + Math.sqrt(1 - memory ** 2) * random.normal()),
    );
  };
  const range = Array.from({ length: products }, () => {
    const cost = between(1.5, 3.5);
    return { cost, quality: cost + 0.5 * random.normal(), demand: series(nationalMemory), costs: series(0.6) };
  });
  const seasons = series(0);
  const lines = ['city,quarter,product,firm,units,potential,price,promoted,input_cost,unit_cost'];
  const [elasticities, sold] = [[] as number[], range.map(() => 0)];
  const gains = range.map(() => range.map(() => 0));
  for (let city = 0; city < cities; city++) {
    const appetite = (truth === 'nested' ? -1.2 : -2.5) + 0.3 * random.normal();
    const local = range.map(() => ({ demand: series(0.85), costs: series(lasting > 0 ? 0.85 : 0) }));
    for (let quarter = 0; quarter < quarters; quarter++) {
      const rows = range.flatMap((one, j) => {
        if (j % 3 === 2 && quarter < enters) return [];
        if (j > 1 && random.uniform() > stocked) return [];
        const own = Math.sqrt(lasting) * local[j].demand[quarter] + Math.sqrt(1 - national - lasting) * random.normal();
        const shock = noise * (own + Math.sqrt(national) * one.demand[quarter]);
        const cost = one.cost + 0.25 * one.costs[quarter] + 0.2 * local[j].costs[quarter];
        const promoted = Number(random.uniform() < promotions);
        const price = Number((cost + 1.2 + 0.4 * noise * own + 0.05 * random.normal()).toFixed(3));
        return [{ j, cost, price, promoted, appeal: one.quality + 1.2 + 0.4 * promoted + shock }];
      });
      const sharesAt = (prices) => {
        const utilities = rows.map(({ appeal }, k) => appetite + 0.1 * seasons[quarter] + scale * (appeal - prices[k]));
        return truth === 'nested' ? nestedShares(utilities, nesting) : mixedShares(utilities, prices, tastes);
      };
      const prices = rows.map(({ price }) => price);
      const shares = sharesAt(prices);
      rows.forEach(({ j, cost, price, promoted }, k) => {
        const moved = sharesAt(prices.with(k, price * (1 + 1e-6))).map((share, i) => (share - shares[i]) / 1e-6);
        moved.forEach((change, i) => (gains[j][rows[i].j] += change));
        elasticities.push(moved[k] / shares[k]);
        sold[j] += shares[k];
        lines.push(
          [
            city,
            quarter + 1,
            `P${j}`,
            `F${j % 3}`,
            (1e6 * shares[k]).toFixed(2),
            1e6,
            price,
            promoted,
            cost.toFixed(4),
            cost.toFixed(4),
          ].join(),
        );
      });
    }
  }
  const lost = gains.map((row, j) => -row[j]);
  return {
    files: { 'd.csv': lines.join('\n') },
    truth: {
      nesting,
      elasticity: total(elasticities) / elasticities.length,
      leaving: -total(gains.flat()) / total(lost),
      /** By the product whose price rises, and then the one whose sales change. On the diagonal, diversion is what leaves. */
      elasticities: gains.flatMap((row) => row.map((gain, k) => gain / sold[k])),
      diversion: gains.flatMap((row, j) => row.map((gain, k) => (j === k ? -total(row) : gain) / lost[j])),
    },
  };
}
