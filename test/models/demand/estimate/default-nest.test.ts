import assert from 'node:assert/strict';
import { averagesAt, effectsOf } from '../../../../src/models/demand/decide/effects';
import { assertBetween, assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { edited, estimated, specOf } from '../markets';
import { shockedMarket, SHOCKS } from '../shocked-markets';

const SIZE = { products: 6, cities: 10, quarters: 10, stocked: 1, nesting: 0.7 };
const marketOf = (design = {}) => shockedMarket(1, 'nested', SHOCKS.independent, { ...SIZE, ...design });
const COSTS = 'instruments = input_cost';

describe('demand with no nest in the spec', () => {
  for (const [from, data, design] of [
    ['instruments', COSTS, {}],
    ['markets', '', { promotions: 0 }],
  ] as const) {
    it(`learns from the ${from} how much leaves the category`, async () => {
      const { files, truth } = marketOf(design);
      const { model, markets, parameters, nestingFrom } = await estimated(
        specOf({ data }).replace('[promoted]', data ? '[promoted]' : '[]'),
        files,
      );
      assert.equal(nestingFrom, from);
      assertClose(parameters[1].estimate, truth.nesting, 3 * parameters[1].sd);
      assertClose(averagesAt(model, markets, SIZE.products).leaving, truth.leaving, 0.04);
    });
  }

  it('allows for the error of one nest in the part that leaves, however exact the estimates', async () => {
    const { model, markets } = await estimated(specOf({ data: COSTS }), marketOf().files);
    const exact = { ...model, intervalEnds: [[[model.estimate], [model.estimate]]] };
    const { estimate, upper } = effectsOf(exact, markets, SIZE.products).leaving;
    assertClose(Math.log(upper / estimate), 1.645 * 0.1 * model.estimate.nesting, 1e-4);
  });

  it('says so where every market has an effect of its own, and still finds the elasticity', async () => {
    const { files, truth } = marketOf();
    const spec = specOf({ data: COSTS, absorb: 'product, city' }).replace('period = quarter;', '');
    const { summary, findings, warnings } = await fit(
      spec,
      edited(files, (row) => void (row.city += `/${row.quarter}`)),
    );
    assert.match(findings[0], /cannot say how many lost sales leave the category/);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['unknown-substitution'],
    );
    assertBetween(truth.leaving, Number(summary.leavingLower), Number(summary.leavingUpper));
    assertBetween(truth.elasticity, Number(summary.meanElasticityLower), Number(summary.meanElasticityUpper));
  });

  it('gives for a market twice as large what a spec with that size gives', async () => {
    const { files } = marketOf();
    const spec = specOf({ data: COSTS });
    const twice = (await fit(spec, files)).table('marketSizes').find(({ size }) => size === 2);
    const { model, markets } = await estimated(spec.replace('= potential', '= 2 * potential'), files);
    const { elasticity, leaving } = averagesAt(model, markets, SIZE.products);
    assertClose([twice.elasticity, twice.leaving], [elasticity, leaving], { relative: 1e-9 });
  });

  it('takes a zero as off sale, whatever its price, unless the product sells only a few units', async () => {
    const { files } = marketOf();
    const priceIn = async (change) =>
      (await estimated(specOf({ data: COSTS }), edited(files, change))).parameters[0].estimate;
    const isOut = (i) => i % 37 === 5;
    assert.equal(
      await priceIn((row, i) => void (isOut(i) && Object.assign(row, { units: 0, price: i % 2 ? '' : 0 }))),
      await priceIn((_, i) => !isOut(i)),
    );
    const slow = (none) => (row) => {
      const isSlow = row.product === 'P0' && row.city === '0';
      row.units = isSlow ? (row.quarter === '4' ? none : 1 + (row.quarter % 3)) : Math.round(row.units);
    };
    assert.equal(await priceIn(slow(0)), await priceIn(slow(0.5)));
  });
});
