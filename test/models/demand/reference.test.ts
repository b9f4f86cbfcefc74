import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { problemOf } from '../../../src/models/demand/estimate/estimate';
import { startsOf } from '../../../src/models/demand/estimate/search';
import { GmmObjective } from '../../../src/models/demand/model/gmm';
import { dot, rowOf } from '../../../src/numerics/matrix';
import { demandlab } from '../../support/cli';
import { assertClose } from '../../support/close';
import { describeWithShared, readReference, sharedPath } from '../../support/shared';
import { check, fit } from '../../support/specs';
import { byName, estimated } from './markets';

const path = sharedPath('specs/cereal-demand.mspec');
const nevo = () => readFileSync(path, 'utf8');
const noDemographics = () => nevo().replace(/interactions = \[[^\]]*\]/g, '');
const logit = () =>
  noDemographics()
    .replace(/(agents|start)[^}]*}/g, '')
    .replace(/random = .*/, 'nest = false');
const prepared = async (spec) => (await check(spec, path)).ready.prepared;

describeWithShared('demand on Nevo’s cereal data, against PyBLP', () => {
  const cases = {
    logit,
    logitTwoStep: () => logit().replace('steps = 1', ''),
    randomCoefficientsWithDemographics: nevo,
    randomCoefficientsNoDemographics: noDemographics,
    randomCoefficientsNoDemographicsNonNegative: () =>
      noDemographics().replace('steps = 1', 'steps = 1; nonNegative = true'),
  };
  for (const [name, spec] of Object.entries(cases)) {
    it(`matches ${name}`, async () => {
      const wanted = readReference('demand-nevo').models[name];
      const { summary, table, warnings } = await fit(spec(), path);
      const [price, ...tastes] = table('parameters');
      assertClose(summary.objective, wanted.objective, { relative: 1e-7 });
      assertClose(price.estimate, wanted.price, { relative: 1e-6 });
      if (wanted.priceSe) assertClose(price.sd, wanted.priceSe, { relative: 1e-5 });
      const values = [...(wanted.sigma ?? []), ...(wanted.pi?.flat().filter(Boolean) ?? [])];
      const errors = [...(wanted.sigmaSe ?? []), ...(wanted.piSe?.flat().filter(Boolean) ?? [])];
      assert.equal(tastes.length, values.length);
      tastes.forEach(({ estimate, name }, p) => assertClose(estimate, values[p], { relative: 1e-4 }, name));
      errors.forEach((sd, p) => assertClose(tastes[p].sd, sd, { relative: 1e-4 }));
      assertClose(summary.meanElasticity, wanted.meanOwnPriceElasticity, { relative: 1e-6 });
      assertClose(summary.medianElasticity, wanted.medianOwnPriceElasticity, { relative: 1e-6 });
      assertClose(summary.meanMarkup, wanted.meanMarkup, { relative: 1e-6 });
      assertClose(summary.medianMarkup, wanted.medianMarkup, { relative: 1e-6 });
      assert.equal(summary.negativeCosts, wanted.negativeMarginalCosts);
      assert.ok(summary.converged);
      assert.ok(warnings.some(({ code }) => code === 'negative-costs'));
      const rows = table('products');
      assertClose(rows.reduce((sum, { cost }) => sum + cost, 0) / rows.length, wanted.meanMarginalCost, {
        relative: 1e-6,
      });
      wanted.firstMarket?.products.forEach((product, j) => {
        const row = rows.find((one) => one.market === wanted.firstMarket.market && one.product === product);
        assertClose(row.elasticity, wanted.firstMarket.ownPriceElasticity[j], { relative: 1e-5 });
        assertClose(row.markup, wanted.firstMarket.markup[j], { relative: 1e-5 });
      });
      if (name === 'logit')
        assertClose(summary.overidentification, readReference('demand-nevo').models.logitTwoStep.objective, {
          relative: 1e-7,
        });
    });
  }

  for (const name of ['randomCoefficientsWithDemographics', 'randomCoefficientsNoDemographics']) {
    it(`has the objective and gradient of ${name} at its start`, async () => {
      const wanted = readReference('demand-nevo').models[name].atStartingValues;
      const ready = await prepared(cases[name]());
      const problem = problemOf(ready, 1);
      const { residuals, jacobian, coefficients } = new GmmObjective(problem).evaluate(
        startsOf(ready, problem.coordinates, 1)[0],
      );
      assertClose(dot(residuals, residuals), wanted.objective, { relative: 1e-7 });
      assertClose(coefficients[0], wanted.price, { relative: 1e-7 });
      problem.coordinates.forEach(({ scale }, p) =>
        assertClose(2 * scale * dot(rowOf(jacobian, p, residuals.length), residuals), wanted.gradient[p], {
          relative: 1e-7,
        }),
      );
    });
  }

  it('finds the optimum with no start, and with prices in cents', async () => {
    const wanted = readReference('demand-nevo').models.randomCoefficientsWithDemographics;
    const unstarted = nevo().replace(/start {[^}]*}/, '');
    for (const [spec, unit] of [
      [unstarted, 1],
      [unstarted.replace(/\bprices/g, '(100 * prices)'), 100],
    ] as const) {
      const { objective, parameters, searches, markets } = await estimated(spec, path);
      assertClose(objective, wanted.objective, { relative: 1e-7 });
      assertClose(parameters[0].estimate * unit, wanted.price, { relative: 1e-5 });
      for (const one of searches) assertClose(one.objective, wanted.objective, { relative: 1e-7 });
      assertClose(markets[0].utilities[0], wanted.firstMarket.delta[0], 1e-5);
    }
  });

  it('writes a sensible first spec for either file', async () => {
    const [cereal, cars] = ['nevo', 'automobiles'].map(
      (name) => demandlab(['new', 'demand', sharedPath(`data/demand/${name}-products.csv`)]).stdout,
    );
    assert.match(cereal, /absorb = \[product_ids, city_ids, quarter\]/);
    assert.match(cars, /terms += \[hpwt, air, mpd, mpg, space, region\]/);
    assert.doesNotMatch(cars.replace(/#.*/g, ''), /supply/);
    assert.deepEqual((await check(cars, sharedPath('data/demand/cars.mspec'))).codes, []);
  });

  it('runs on the automobile data', async () => {
    const spec = (utility) => `model demand "Cars"
      data "../data/demand/automobiles-products.csv" {
        market = market_ids; product = car_ids; firm = firm_ids; share = shares; price = prices
        instruments = columns("demand_instruments*")
      }
      ${utility}`;
    const terms = 'terms = [hpwt, air, mpd, space]';
    const { table } = await fit(spec(`utility { ${terms}; nest = false }\nestimate { cluster = false }`), path);
    const [instrumented, plain] = table('estimators');
    // Berry, Levinsohn and Pakes (1995), Table III.
    assertClose(plain.estimate, -0.089, 0.001);
    assert.ok(instrumented.upper < plain.lower);
    const agents = `agents "../data/demand/automobiles-agents.csv" { market = market_ids; weight = weights; demographics = income }`;
    const found = await estimated(
      spec(`${agents}\nutility { ${terms}; interactions = prices / income }\nestimate { starts = 1 }`),
      path,
    );
    assert.ok(found.kept.every(({ converged }) => converged));
    assert.ok(byName(found.parameters)['prices / income'].sd > 0);
  });
});
