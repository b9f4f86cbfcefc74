import assert from 'node:assert/strict';
import { MarketChoices, utilitiesOf, withProducts } from '../../src/economics/market';
import { equilibrium, firmProfit } from '../../src/economics/pricing';
import { profitByShock, readTypicalMarket } from '../../src/economics/typical-market';
import { Random } from '../../src/numerics/random';
import { sum } from '../../src/numerics/statistics';
import { assertClose } from '../support/close';

const moved = (prices, k, by) => prices.map((price, j) => (j === k ? price + by : price));

function typicalOf(nesting, consumers) {
  const random = new Random(1);
  const draw = (length, f) => Float64Array.from({ length }, f);
  return {
    products: [...'abcdef'],
    onSale: Int32Array.of(1, 1, 1, 1, 1, 0),
    firms: Int32Array.of(0, 0, 0, 1, 1, 2),
    nests: Int32Array.of(0, 1, 0, 1, 0, 1),
    prices: draw(6, () => 2 + random.uniform()),
    costs: draw(6, () => 1 + random.uniform()),
    shocks: draw(6, () => 3),
    utilities: draw(6, () => random.normal() - 2),
    characteristics: draw(12, () => random.normal()),
    tastes: draw(2 * consumers, () => random.normal()),
    slopes: draw(consumers, () => -1 - 2 * random.uniform()),
    weights: draw(consumers, () => 1 / consumers),
    ...{ nesting, retailMarkup: 0.25, marginError: 0, size: null, markets: 1, unit: 'week' },
  };
}

for (const [name, nesting, consumers] of [
  ['differing tastes', 0, 30],
  ['nests and an odd number of consumers', 0.4, 7],
  ['nests', 0.7, 1],
] as const) {
  describe(`a market with ${name}`, () => {
    const typical = typicalOf(nesting, consumers);
    const market = {
      ...typical,
      utilities: utilitiesOf(typical.utilities, typical.characteristics, typical.tastes, consumers),
    };
    const at = (prices) => new MarketChoices(market).moveTo(prices);

    it('has the slopes that finite differences give', () => {
      const choices = new MarketChoices(market);
      const slopes = choices.slopesAmong([0, 1, 2, 3, 4, 5]);
      for (let k = 0; k < 6; k++) {
        const [up, down] = [1e-5, -1e-5].map((by) => at(moved(market.prices, k, by)));
        const change = up.shares.map((share, j) => (share - down.shares[j]) / 2e-5);
        change.forEach((slope, j) => assertClose(slopes[j * 6 + k], slope, 1e-8));
        assertClose(choices.outsideSlopes()[k], -change.reduce((a, b) => a + b), 1e-8);
        // Roy's identity.
        const [higher, lower] = [up, down].map((one) => one.expectedUtilities());
        const bought = market.weights.map((weight, i) => (weight * (higher[i] - lower[i])) / 2e-5 / market.slopes[i]);
        assertClose(
          bought.reduce((a, b) => a + b),
          choices.shares[k],
          1e-8,
        );
      }
    });

    it('has the shares of the plain formula, after steps in price of any length', () => {
      const choices = new MarketChoices(market);
      for (const by of [0, 1e-4, 0.01, 0.5, 9]) {
        const prices = moved(market.prices, 1, by);
        const expected = new Float64Array(6);
        market.weights.forEach((weight, i) => {
          const odds = prices.map((price, j) =>
            Math.exp(
              (market.utilities[j * consumers + i] + market.slopes[i] * (price - market.prices[j])) / (1 - nesting),
            ),
          );
          const sums = [0, 1].map((nest) => sum(odds.filter((_, j) => market.nests[j] === nest)));
          const all = 1 + sum(sums.map((one) => one ** (1 - nesting)));
          odds.forEach((own, j) => (expected[j] += (weight * own) / sums[market.nests[j]] ** nesting / all));
        });
        assertClose([...choices.moveTo(prices).shares], [...expected], { relative: 1e-12 });
      }
    });

    it('settles without a product as the smaller market does', () => {
      const smaller = equilibrium(withProducts(market, [1, 2, 3, 4, 5]), market.costs.slice(1));
      assertClose([...equilibrium(market, market.costs, { without: 0 }).prices.slice(1)], [...smaller.prices], 1e-9);
    });

    it('settles on prices that no firm would change', () => {
      const outcome = equilibrium(market, market.costs);
      market.firms.forEach((firm, k) => {
        for (const by of [1e-4, -1e-4]) {
          const prices = moved(outcome.prices, k, by);
          assert.ok(
            firmProfit({ prices, choices: at(prices) }, market.costs, firm) < firmProfit(outcome, market.costs, firm),
          );
        }
      });
    });

    it('implies the costs at which its prices are an equilibrium', () => {
      const start = market.prices.map((price) => 1.3 * price);
      const { prices } = equilibrium(market, new MarketChoices(market).impliedCosts(), { start });
      prices.forEach((price, j) => assertClose(price, market.prices[j], 1e-7));
    });

    it('has no costs and no equilibrium if demand slopes upward', () => {
      const upward = { ...market, slopes: market.slopes.map(Math.abs) };
      assert.ok(new MarketChoices(upward).impliedCosts().every(Number.isNaN));
      assert.equal(equilibrium(upward, market.costs), undefined);
    });

    it('takes cannibalization off the profit of a product with siblings, and of no other', () => {
      const sibling = profitByShock(readTypicalMarket({ typical }), 0);
      const [poor, usual, good] = [-25, 3, 4].map(sibling);
      assertClose(poor.netProfit, 0, 1e-8);
      assert.ok(usual.netProfit < usual.profit);
      assert.ok(usual.netProfit < good.netProfit);
      assert.ok(profitByShock(typical, 0, { twin: true })(3).netProfit < usual.netProfit);
      const alone = profitByShock(typical, 5)(3);
      assertClose(alone.netProfit, (alone.share * (alone.price - typical.costs[5])) / 1.25, 1e-12);
      assert.equal(readTypicalMarket({ typical: { ...typical, costs: new Float64Array(2) } }), undefined);
    });
  });
}
