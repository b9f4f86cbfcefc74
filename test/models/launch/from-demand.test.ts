import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { profitByShock, readTypicalMarket } from '../../../src/economics/typical-market';
import { profitAt } from '../../../src/models/launch/model/market';
import { demandCurves } from '../../../src/models/launch/spec/shocks';
import { root } from '../../support/cli';
import { assertClose } from '../../support/close';
import { check, fit, fitFile } from '../../support/specs';
import { MARKET_TRUTH } from './market-data';

const example = (name: string) => join(root, 'examples/launch', name);
const spec = readFileSync(example('market-launch.mspec'), 'utf8');

describe('a launch from a demand result', () => {
  let demand, files;
  before(async () => {
    demand = await fitFile(example('market-demand.mspec'));
    files = { 'market-demand.mfit': demand.archive };
  });

  it('earns the equilibrium profit, net of what the firm’s other products lose', () => {
    const typical = readTypicalMarket(demand.state.value)!;
    const market = { size: 1, margin: 1, curves: demandCurves({ typical, product: 0, twin: true }) };
    for (const away of [-8, -2.13, 0.4, 3.37]) {
      const shock = typical.shocks[0] + away;
      const { profit, netProfit } = profitByShock(typical, 0, { twin: true })(shock);
      assertClose(profitAt(market, shock), netProfit, 1e-3 * netProfit);
      assert.ok(netProfit < 0.99 * profit);
    }
  });

  it('goes from market data to a decision, and recovers the effect of goodwill on the way', async () => {
    const known = `goodwill { effectiveness = 0.795; saturation = 4.608; carryover = 0.567; noise = 0.889 }`;
    const { table, findings, sections } = await fit(
      `${spec.replace('true', 'true; advertisingError = 0.05; noveltyPeriods = 0').replace('like', 'novelty = [0.42, 0.463]; like')}\n${known}`,
      files,
    );
    const found = new Map(table('parameters').map((row) => [row.name, row]));
    const { elasticity, noise, sd } = MARKET_TRUTH;
    for (const [name, truth] of Object.entries({
      'goodwill.elasticity': elasticity,
      'market.noise': noise,
      'data.sd': sd,
    }))
      assertClose(found.get(name).estimate, truth, 3 * found.get(name).sd);
    assert.match(findings[0], /^Launch.* 40 quarters/);
    assert.match(sections[0].items[1].text, /22 past products and of the demand result’s margins/);
  });

  it('is checked against that result', async () => {
    const codesOf = async (from, to, source = files) => (await check(spec.replace(from, to), source)).codes;
    assert.deepEqual(await codesOf('', ''), []);
    assert.deepEqual(await codesOf(/like.*/, 'like = "Brand 99"'), ['unknown-value']);
    assert.deepEqual(await codesOf(/like.*/, ''), ['missing-key']);
    assert.deepEqual(await codesOf('like', 'margin = 1; like'), ['conflicting-keys']);
    assert.deepEqual(await codesOf('like', 'product = "Brand 2"; like'), ['conflicting-keys']);
    const text = readFileSync(example('market-demand.mspec'), 'utf8').replace(/advertising.*/, '');
    const { archive } = await fit(text, example('market-demand.mspec'));
    assert.deepEqual(await codesOf('', '', { 'market-demand.mfit': archive }), ['no-past-launches']);
    const national = await fit(
      text.replace('instruments', 'advertising = 6 * advertising; instruments'),
      example('market-demand.mspec'),
    );
    assert.deepEqual(await codesOf('', '', { 'market-demand.mfit': national.archive }), ['advertising-exceeds-profit']);
  });
});
