import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { answerWhatIf } from '../../../src/fitting/what-if';
import { KINDS } from '../../../src/models';
import { experiment } from '../../../src/models/experiment';
import { sum } from '../../../src/numerics/statistics';
import { decodeResult } from '../../../src/report/archive';
import { recordsOf } from '../../../src/report/table';
import { assertClose } from '../../support/close';
import { describeWithShared, sharedPath } from '../../support/shared';
import { fit } from '../../support/specs';
import { PUBLIC_TESTS } from './public-tests';
import { csvOf, dateOf, firstOf, lifted, salesOf, SETTINGS, specOf, testOf } from './worlds';

const [START, END] = [56, 70];
const TESTED = firstOf(3);
const BASE = salesOf({ ...SETTINGS.factors, regions: 12 }, 1, END + 7);
const TEST = testOf(TESTED, START, END);
const { sales: LIFTED, added: ADDED } = lifted(BASE, TESTED, START, END, 0.2);

const changed = (sales: number[][], change: (value: number, region: number, t: number) => number) =>
  sales.map((row, region) => row.map((value, t) => change(value, region, t)));
const isTreated = (region: number, t: number) => TESTED.includes(region) && t >= START && t < END;
const effectIn = (result, name: string, cell = 'Test') =>
  result.table('effects').find((row) => row.measure === name && row.cell === cell);

async function measured(sales: number[][], blocks = TEST, spend?: (region: number, t: number) => number) {
  const csv = csvOf(sales, false, spend && { spend });
  const result = await fit(specOf(blocks, spend ? 'spend = spend' : ''), { 'sales.csv': csv });
  const [test] = result.table('tests');
  return {
    ...result,
    test,
    codes: result.warnings.map(({ code }) => code),
    relative: effectIn(result, 'relative', test.cell),
  };
}

function assertHolds({ lower, upper }, truth: number) {
  assert.ok(lower < truth, `${truth} is below ${lower}`);
  assert.ok(truth < upper, `${truth} is above ${upper}`);
}

describe('experiment: measuring', () => {
  let clean: Awaited<ReturnType<typeof measured>>;
  before(async () => (clean = await measured(LIFTED)));
  const assertAsClean = ({ relative }, points = 0.015) =>
    assertClose(relative.estimate, clean.relative.estimate, points);

  it('finds a lift, and gives a media model its figures', () => {
    const lift = effectIn(clean, 'lift');
    assertHolds(lift, ADDED);
    assertHolds(clean.relative, 0.2);
    const { error, detectableLift: _, ...rest } = clean.test;
    const [first, last] = [dateOf(START), dateOf(END - 1)];
    const regions = 'R1, R2, R3';
    assert.deepEqual(rest, {
      cell: 'Test',
      regions,
      first,
      last,
      measuredTo: last,
      spend: null,
      lift: lift.estimate,
      verdict: 'lift',
    });
    assertClose((2 * 1.644854 * error) / (lift.upper - lift.lower), 1, 1e-5);
    assert.deepEqual(
      clean.table('testRegions').map(({ region }) => region),
      regions.split(', '),
    );
  });

  it('has a path, a running total and weights that add up', () => {
    const during = clean.table('path').filter(({ period }) => period >= dateOf(START) && period < dateOf(END));
    assertClose(sum(during.map(({ actual, expected }) => actual - expected)) / clean.test.lift, 1, 1e-9);
    assertClose(clean.table('cumulative')[END - START - 1].estimate / clean.test.lift, 1, 1e-9);
    assertClose(sum(clean.table('weights').map(({ weight }) => weight)), 1, 1e-9);
  });

  it('expects the same sales whatever the test did, and says what it could have seen', async () => {
    const none = await measured(BASE);
    assertClose((clean.test.lift - none.test.lift) / ADDED, 1, 1e-5);
    assert.equal(none.test.verdict, 'unclear');
    assert.match(none.findings[0], /^No clear lift.*would show a lift of [\d.]+%/);
  });

  it('gives the same lift in any unit', async () => {
    assertAsClean(await measured(changed(LIFTED, (value) => 1e6 * value)), 1e-5);
  });

  it('finds the spend that was held back, when spend rose everywhere else', async () => {
    const dark = lifted(BASE, TESTED, START, END, -0.2);
    const result = await measured(dark.sales, TEST, (region, t) => (isTreated(region, t) ? 0 : t < START ? 100 : 150));
    assertClose(result.test.spend, -150 * 3 * 14, 1e-6);
    assertHolds(effectIn(result, 'roi'), dark.added / result.test.spend);
    assertClose(effectIn(result, 'cost').lower * effectIn(result, 'roi').upper, 1, 1e-9);
    assert.equal(result.test.verdict, 'drop');
  });

  it('says first whether the spend pays, with a chance that agrees with the interval', async () => {
    const lift = effectIn(clean, 'lift');
    for (const [spend, verdict, opening] of [
      [lift.lower / 4, 'pays', /^The added spend of [\d,]+ pays: the chance of a profit is over 99%/],
      [lift.lower * 0.501, 'unclear', /^It is not clear whether .* pays: the chance of a profit is 95%/],
      [lift.upper * 0.501, 'does not pay', /does not pay: the chance of a profit is 5%/],
    ] as const) {
      const result = await measured(LIFTED, testOf(TESTED, START, END, { more: `spend = ${spend}; margin = 0.5` }));
      assert.match(result.findings[0], opening);
      assert.deepEqual(
        result.decisions!.map((decision) => decision.verdict),
        ['clear lift', verdict],
      );
      assert.deepEqual(
        result.headline!.map(({ estimate }) => estimate),
        ['relative', 'lift', 'roi', 'profit'].map((name) => effectIn(result, name).estimate),
      );
    }
  });

  it('gives no return where spend rose alike everywhere', async () => {
    const { test, codes } = await measured(LIFTED, TEST, (_, t) => (t < START ? 100 : 150));
    assert.equal(test.spend, null);
    assert.ok(codes.includes('spend-unchanged'));
  });

  it('counts a cool-down, points to one that is not counted, and answers for it from the result', async () => {
    const { sales } = lifted(BASE, TESTED, START, END + 7, 0.2);
    const [short, long] = [
      await measured(sales),
      await measured(sales, testOf(TESTED, START, END, { more: 'cooldown = 7' })),
    ];
    assert.ok(short.codes.includes('after-the-test'));
    assert.deepEqual([long.test.last, long.test.measuredTo], [dateOf(END - 1), dateOf(END + 6)]);
    const { tables, spec } = answerWhatIf(decodeResult(short.archive), KINDS, { cooldown: 7 });
    assertClose(Number(recordsOf(tables[0])[0].estimate) / long.test.lift, 1, 0.01);
    assert.match(spec, /cooldown = 7/);
  });

  it('keeps each cell out of the other’s comparison, and excluded regions out of both', async () => {
    const { sales } = lifted(LIFTED, [3, 4], START, END, 0.6);
    const cells = [testOf(TESTED, START, END, { name: 'A' }), testOf([3, 4], START, END, { name: 'B' })];
    const result = await measured(sales, `${cells.join('\n')}\ncomparison { exclude = "R6" }`);
    assert.deepEqual(
      new Set(result.table('weights').map(({ region }) => region)),
      new Set(['R7', 'R8', 'R9', 'R10', 'R11', 'R12']),
    );
    assertHolds(result.table('differences')[0], 0.4);
  });

  it('gives no return for a test that is under way from a spend that is for all of it', async () => {
    const { findings, test } = await measured(
      LIFTED.map((row) => row.slice(0, START + 7)),
      testOf(TESTED, START, END, { more: 'spend = 1000' }),
    );
    assert.match(findings[0], /^So far, the data have 7 of the test’s 14 days/);
    assert.equal(test.spend, null);
  });

  const mishaps: Record<string, Parameters<typeof changed>[1]> = {
    'missing days': (value, region, t) => ((7 * region + 3 * t) % 23 === 0 ? NaN : value),
    'an outage in controls': (value, region, t) => (region > 9 && (t === 60 || t === 61) ? 0.02 * value : value),
    'a closed day in a tested region': (value, region, t) => (region === 0 && t === 60 ? 0 : value),
    'a slip in a control': (value, region, t) => (region === 5 && t === 60 ? 100 * value : value),
    'a control that closes': (value, region, t) => (region === 5 && t > 58 ? 0 : value),
    'a control that doubles': (value, region, t) => (region === 5 && t >= START ? 2.2 * value : value),
    'Sundays on which all are shut': (value, _, t) => (t % 7 === 6 ? 0 : value),
  };
  for (const [name, change] of Object.entries(mishaps)) {
    it(`is not misled by ${name}`, async () => {
      const result = await measured(changed(LIFTED, change));
      assertAsClean(result, 0.03);
      assert.equal(result.test.verdict, 'lift');
    });
  }

  const doubts: Record<string, () => ReturnType<typeof measured>> = {
    'parted-early': () => measured(lifted(BASE, TESTED, START - 7, END, 0.3).sales),
    'one-period': () => measured(changed(BASE, (value, region, t) => (region === 0 && t === 60 ? 100 * value : value))),
    'uneven-regions': () => measured(lifted(BASE, [0], START, END, 2).sales),
    'spend-mismatch': () => measured(LIFTED, TEST, (region, t) => (region < 4 && t >= START && t < END ? 100 : 0)),
  };
  for (const [code, run] of Object.entries(doubts)) {
    it(`withholds its verdict: ${code}`, async () => {
      const { test, codes, findings } = await run();
      assert.ok(codes.includes(code), codes.join());
      assert.equal(test.verdict, 'withheld');
      assert.match(findings[0], /^No verdict/);
    });
  }

  it('finds no lift in regions that swing by themselves', async () => {
    const swinging = changed(BASE, (value, region, t) =>
      region < 3 ? value * (1 + 0.25 * Math.cos((t - 63) / 4.5)) : value,
    );
    const { relative, test } = await measured(swinging);
    assert.notEqual(test.verdict, 'lift');
    assert.ok(relative.upper - relative.lower > 2 * (clean.relative.upper - clean.relative.lower));
  });

  it('takes an absent row for a zero among small counts', async () => {
    const counts = changed(salesOf({ ...SETTINGS.stores, regions: 12 }, 1, END), (value) =>
      Math.floor((value || 0) / 3),
    );
    const [written, absent] = [await measured(counts), await measured(changed(counts, (value) => value || NaN))];
    assertClose(absent.test.lift, written.test.lift, 1e-6);
  });

  it('recovers the truth of its own example', async () => {
    const { spec, files, truth } = experiment.simulate(1);
    const result = await fit(spec, files);
    for (const measure of ['lift', 'relative', 'roi']) assertHolds(effectIn(result, measure), (truth as any)[measure]);
  });
});

describeWithShared('experiment: public tests', () => {
  const run = ({ spec, files }) =>
    fit(spec, Object.fromEntries(files.map((path) => [path, readFileSync(sharedPath(path))])));

  it('agrees with GeoLift’s walkthrough', async () => {
    assertClose(effectIn(await run(PUBLIC_TESTS.geolift), 'relative').estimate, 0.054, 0.02);
  });

  it('holds the published effects of California’s tobacco programme', async () => {
    const lift = effectIn(await run(PUBLIC_TESTS.tobacco), 'lift');
    for (const packs of [-15.6, -19.6]) assertHolds(lift, 12 * packs);
  });

  it('finds the spend of a group that a second file names', async () => {
    assertClose((await run(PUBLIC_TESTS.matched)).table('tests')[0].spend, 50_000, 50);
  });

  it('finds what a brand lost and saved by going dark', async () => {
    const result = await run(PUBLIC_TESTS.brand);
    assertHolds(effectIn(result, 'lift'), -237_306);
    assertClose(result.table('tests')[0].spend / -138_599, 1, 0.03);
  });
});
