import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertClose } from '../../support/close';
import { describeWithShared, readReference, sharedPath } from '../../support/shared';
import { fit } from '../../support/specs';
import { byName } from './markets';
import { distancesFrom, fitReal, realSpec, UTILITIES } from './real-data';

const HEATING = 'terms = [ich, och, icca, occa, inc_room, inc_cooling, int_cooling]; intercepts = false';
const CATSUP = 'terms = [price, display, feature]; base = "hunts32"';

const MODELS: Record<string, Parameters<typeof fitReal>> = {
  yogurtLogit: ['yogurt', UTILITIES.yogurt],
  heatingCoolingLogit: ['heating-cooling', HEATING],
  heatingCoolingNestedCommon: ['heating-cooling', `${HEATING}; nesting = "common"`, { data: 'nest = nest' }],
  heatingCoolingNestedPerNest: ['heating-cooling', HEATING, { data: 'nest = nest' }],
  catsupLogit: ['catsup', CATSUP],
  catsupNestedBySize: ['catsup', `${CATSUP}; nesting = "common"`, { data: 'nest = size' }],
  catsupNestedByBrand: ['catsup', `${CATSUP}; nesting = "common"`, { data: 'nest = brand' }],
};

describeWithShared('choice: against other software', function () {
  this.timeout(300_000);

  it('covers every model of mlogit’s', () => {
    assert.deepEqual(Object.keys(readReference('choice-logit').models), Object.keys(MODELS));
  });

  for (const [name, parts] of Object.entries(MODELS)) {
    it(`matches mlogit on ${name}`, async () => {
      const reference = readReference('choice-logit').models[name];
      const { table, summary, warnings } = await fitReal(...parts);
      const found = byName(table('parameters'));
      assertClose(summary.logLikelihood as number, reference.logLikelihood, 1e-6);
      assert.equal(table('parameters').length, Object.keys(reference.coefficients).length);
      for (const [key, value] of Object.entries<number>(reference.coefficients)) {
        const row = found[key.replace(/:(.*)/, '[$1]')] ?? found[`intercept[${key}]`];
        assertClose(row.estimate, value, 1e-5, key);
        assertClose(row.ordinarySd, (reference.standardErrors ?? reference.standardErrorsHessian)[key], 1e-5, key);
      }
      assert.equal(
        warnings.some(({ code }) => code === 'lambda-above-one'),
        name === 'catsupNestedByBrand',
      );
    });
  }

  it('gives the same answer from the wide file as from the long one', async () => {
    const long = await fitReal('yogurt', UTILITIES.yogurt);
    // Numbered lines keep the long file's order of occasions, and so the order of every sum.
    const lines = readFileSync(sharedPath('data/choice/yogurt-wide.csv'), 'utf8').trim().split('\n');
    const numbered = lines.map((line, i) => `${i || 'trip'},${line}`).join('\n');
    const spec = realSpec('yogurt-wide', UTILITIES.yogurt.replace('feature', 'feat'), { data: 'occasion = trip' });
    const wide = await fit(spec, { 'yogurt-wide.csv': numbered });
    for (const name of ['parameters', 'sources', 'elasticities'])
      assert.equal(
        JSON.stringify(wide.table(name)).replaceAll('"feat"', '"feature"'),
        JSON.stringify(long.table(name)),
      );
  });

  it('matches bayesm’s posterior on yogurt', async () => {
    const { table } = await fitReal('yogurt', UTILITIES.yogurt, { estimate: 'prior = "bayesm"; draws = 400' });
    for (const { name, distance, width } of distancesFrom(
      readReference('choice-hierarchical').models.yogurt,
      table('parameters'),
    )) {
      assertClose(distance, 0, 3.5, name);
      assertClose(width, 1, 0.15, name);
    }
  });

  it('fits margarine with demographics from a second file', async () => {
    const rest = 'join "margarine-households.csv" { on = household }';
    const { table, summary } = await fitReal('margarine', 'terms = price; shifted = price', {
      data: 'demographics = [income, family_size]',
      rest,
    });
    const found = byName(table('parameters'));
    assert.ok(summary.converged);
    assert.ok(found.price.upper < 0);
    assert.ok(found['price * income'].lower > 0);
  });

  it('finds that overlapping nests explain travel better than a logit', async () => {
    const utility = 'terms = [cost, ivt, ovt, freq]; base = "car"';
    const rest = 'nest "ground" { alternatives = ["train", "car"] }\nnest "fast" { alternatives = ["air", "car"] }';
    const [logit, crossed] = [await fitReal('mode-canada', utility), await fitReal('mode-canada', utility, { rest })];
    assert.equal(crossed.summary.form, 'generalized nested logit');
    assert.ok(crossed.summary.converged);
    assert.ok(Number(crossed.summary.logLikelihood) > Number(logit.summary.logLikelihood) + 10);
  });
});
