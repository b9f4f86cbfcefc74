import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { detectableLift, powerOf } from '../../../src/models/experiment/model/effect';
import { demandlab, scratch } from '../../support/cli';
import { assertClose } from '../../support/close';
import { contextHere } from '../../support/context';
import { check, fit } from '../../support/specs';
import { csvOf, dateOf, lifted, salesOf, SETTINGS, specOf, testOf } from './worlds';

const PAST = 56;
const SALES = salesOf({ ...SETTINGS.factors, regions: 12 }, 2, PAST + 14);
const FILES = { 'sales.csv': csvOf(SALES.map((row) => row.slice(0, PAST))) };

describe('experiment: designing', () => {
  it('has the power of a one-sided test at 5%', () => {
    const precision = { error: 0.02, degrees: 1e6 };
    assertClose(Math.log1p(detectableLift(precision)), 0.02 * (1.644854 + 0.841621), 1e-6);
    assertClose(powerOf(precision, detectableLift(precision, -1)), 0.8, 1e-6);
    assertClose(powerOf(precision, 0), 0.05, 1e-6);
  });

  it('keeps to the brief, and puts the cheapest design that suffices first', async () => {
    const brief =
      'design { periods = 7..14; regions = 2..3; lift = 0.3; roi = 2; include = "R1"; exclude = ["R2", "R3"] }';
    const designs = (await fit(specOf(brief), FILES)).table('designs');
    for (const { regions, periods, budget, detectableSales } of designs) {
      assert.match(regions, /^R1(, R([4-9]|1\d)){1,2}$/);
      assert.ok([7, 14].includes(periods));
      assertClose(budget, detectableSales / 2, 1e-9);
    }
    const enough = designs.filter(({ detectableLift }) => detectableLift <= 0.3);
    assert.equal(designs[0].budget, Math.min(...enough.map(({ budget }) => budget)));
  });

  it('says first that a budget is too small', async () => {
    const { findings, checks } = await fit(
      specOf('design { periods = 14; regions = 2; lift = -0.3; roi = 2; budget = 100 }'),
      FILES,
    );
    assert.match(findings[0], /^No design is likely.*a drop of .*all that the budget buys/);
    assert.equal(checks[0].verdict, 'bad');
  });

  it('shows the best design so far while it rehearses larger ones', async () => {
    const { ready } = await check(specOf('design { periods = 14; regions = 2..3; lift = 0.3 }'), FILES);
    const previews: any[] = [];
    await ready!.kind.fit(ready!.prepared, contextHere({ preview: (make: any) => previews.push(make()) }));
    assert.equal(previews.length, 1);
    assert.match(previews[0].findings[0], /^Test R\d+ and R\d+ for 14 days/);
  });

  it('gives the power of a test that is still to come', async () => {
    const designs = (await fit(specOf(testOf([0, 1], PAST + 7, PAST + 21)), FILES)).table('designs');
    assert.deepEqual(
      designs.map(({ regions, periods }) => [regions, periods]),
      [['R1, R2', 14]],
    );
  });

  it('writes a design into the spec, which then measures it', async () => {
    const spec = specOf('# Mine.\ndesign { periods = 14; regions = 3; lift = 0.2 }');
    const { archive, table } = await fit(spec, FILES);
    const folder = scratch({ 'm.mspec': spec, 'm.mfit': archive });
    assert.equal(demandlab(['what-if', 'm.mfit', 'design=1', '--write'], folder).status, 0);
    const written = readFileSync(join(folder, 'm.mspec'), 'utf8');
    assert.ok(written.startsWith(spec));

    const [{ regions }] = table('designs');
    const tested = regions.split(', ').map((name: string) => Number(name.slice(1)) - 1);
    const [test] = (
      await fit(written, { 'sales.csv': csvOf(lifted(SALES, tested, PAST, PAST + 14, 0.3).sales) })
    ).table('tests');
    assert.deepEqual(
      [test.regions, test.first, test.last, test.verdict],
      [regions, dateOf(PAST), dateOf(PAST + 13), 'lift'],
    );

    const edited = written.replace('cooldown = 0', 'cooldown = 3');
    writeFileSync(join(folder, 'm.mspec'), edited);
    assert.match(demandlab(['what-if', 'm.mfit', '--write'], folder).stderr, /out-of-date/);
    assert.equal(readFileSync(join(folder, 'm.mspec'), 'utf8'), edited);
    assert.match(
      demandlab(['what-if', 'm.mfit', 'lift=5'], folder).stderr,
      /lift takes a number from 0 to 0.4, not "5"/,
    );
  });
});
