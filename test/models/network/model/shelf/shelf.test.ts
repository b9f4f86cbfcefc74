import assert from 'node:assert/strict';
import { Layout } from '../../../../../src/models/network/model/shelf/parameters';
import { regularPrices } from '../../../../../src/models/network/model/shelf/regular-price';
import { Response } from '../../../../../src/models/network/model/shelf/response';
import { Random } from '../../../../../src/numerics/random';
import { assertClose } from '../../../../support/close';

describe('the regular price', () => {
  const terms = { smallestCut: 0.05, longest: 3, fixedCost: 0, supportCosts: [] };
  const of = (prices, supported: number[] = []) => [
    ...regularPrices(Float64Array.from(prices), (t) => supported.includes(t), terms),
  ];

  it('spans short cuts, also at either end and across a gap, and follows lasting steps', () => {
    assert.deepEqual(of([7, 10, 10, 8, NaN, 6, 10, 10, 10, 10, 7]), Array(11).fill(10));
    assert.deepEqual(
      of([10, 10, 10, 10, 6, 8, 8, 8, 8, 12, 12, 12, 12]),
      [10, 10, 10, 10, 8, 8, 8, 8, 8, 12, 12, 12, 12],
    );
  });

  it('spans a long cut only if it is promoted', () => {
    const prices = [10, 10, 8, 8, 8, 8, 8, 10, 10];
    assert.deepEqual([of(prices), of(prices, [2, 3, 4, 5, 6])], [prices, Array(9).fill(10)]);
  });
});

describe('the shelf’s equations', () => {
  const random = new Random(1);
  const rows = 12;
  const layoutWith = (excluded) =>
    new Layout({
      ...{
        shares: [0.5, 0.3, 0.2],
        brands: [0, 0, 2],
        nests: [[0, 1]],
        hasPrice: true,
        promotions: 1,
        controls: 0,
        waves: 0,
        dealBelow: -0.05,
      },
      pairs: [{ from: 0, to: 1, lagged: true }],
      excluded,
    });
  const draw = (value) => new Float64Array(rows).map(value);
  const offerOf = () => ({
    price: draw(() => -0.3 * random.uniform()),
    regular: draw(() => 0.02 * random.normal()),
    promotions: [draw(() => random.integer(2))],
  });
  const offers = new Map([0, 1, 2].map((item) => [item, offerOf()]));
  const respond = (layout, estimates, some = offers) =>
    new Response(
      { layout, estimates, shifts: new Float32Array(), dealVariances: [0, 0, 0] },
      { rows, span: rows / 2, offers: some },
    );

  it('have the derivatives that finite differences give', () => {
    const layout = layoutWith([]);
    // The linear terms' columns count as fixed, which they are where their coefficients are zero.
    const estimates = new Float64Array(layout.size).map((_, i) =>
      i < layout.promotions[0].dip ? 0.3 * random.normal() : 0,
    );
    [estimates[layout.elasticity], estimates[layout.crowding], estimates[layout.crowdingCurvature]] = [-3, 0.5, 0.4];
    estimates[layout.nesting] = 0.4;
    const [before, terms] = [respond(layout, estimates).logSales(1), respond(layout, estimates).terms(1)];
    for (let parameter = 0; parameter < layout.size; parameter++) {
      const after = respond(layout, estimates.with(parameter, estimates[parameter] + 1e-7)).logSales(1);
      const slopes = draw((_, row) =>
        terms.reduce((total, term) => total + (term.parameter === parameter ? term.column[row] : 0), 0),
      );
      assertClose(
        after.map((value, row) => (value - before[row]) / 1e-7),
        slopes,
        1e-5,
        `${parameter}`,
      );
    }
  });

  it('have those of the stock’s effect in a period, given what was put by', () => {
    const layout = layoutWith([]);
    const estimates = new Float64Array(layout.size);
    const values = { elasticity: -3, crowding: 0.3, crowdingCurvature: 0.4, nesting: 0.4 };
    for (const [name, value] of Object.entries(values)) estimates[layout[name]] = value;
    estimates[layout.stocks[0]] = 0.5;
    const earlier = layout.stocks.map(() => draw(() => random.uniform()));
    const alone = (some) =>
      new Response(
        { layout, estimates: some, shifts: new Float32Array(), dealVariances: [0, 0, 0] },
        { rows, span: 1, offers, earlier },
      );
    const [before, terms] = [alone(estimates).logSales(1), alone(estimates).terms(1)];
    for (const parameter of [...Object.keys(values).map((name) => layout[name]), ...layout.stocks]) {
      const after = alone(estimates.with(parameter, estimates[parameter] + 1e-7)).logSales(1);
      const own = terms.filter((term) => term.parameter === parameter);
      assertClose(
        after.map((value, row) => (value - before[row]) / 1e-7),
        draw((_, row) => own.reduce((total, { column }) => total + column[row], 0)),
        1e-5,
      );
    }
  });

  it('let nothing through from an item whose effects are excluded', () => {
    const layout = layoutWith([0, 1].map((lever) => ({ from: 0, to: 1, lever })));
    const estimates = new Float64Array(layout.size).map(() => 0.3 * random.normal());
    const [before, after] = [offers, new Map([...offers, [0, offerOf()]])].map((some) =>
      respond(layout, estimates, some),
    );
    assert.deepEqual(after.logSales(1), before.logSales(1));
    assert.notDeepEqual(after.logSales(2), before.logSales(2));
  });
});
