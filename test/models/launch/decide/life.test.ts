import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { appraise } from '../../../../src/models/launch/decide/appraisal';
import { choose } from '../../../../src/models/launch/decide/choice';
import { outlookOf, paybackOf } from '../../../../src/models/launch/decide/outlook';
import { solveFor } from '../../../../src/models/launch/decide/situation';
import { initialStateOf } from '../../../../src/models/launch/estimate/initial-state';
import { decisionSentence } from '../../../../src/models/launch/report/decision';
import { lossChance } from '../../../../src/models/launch/report/words';
import type { LaunchProblem } from '../../../../src/models/launch/spec/prepare';
import { decodeResult } from '../../../../src/report/archive';
import { UNNAMED } from '../../../../src/report/naming';
import { folderOf } from '../../../fixtures/results';
import { assertClose } from '../../../support/close';
import { contextHere } from '../../../support/context';
import { check, fit } from '../../../support/specs';
import { BLOCKS, specWith } from '../designs';

/** A product that surely sells 10, at a margin of 2. */
const sure = (market, { entry = 60, ...blocks }: any = {}) =>
  specWith({
    belief: 'sales = 10',
    market: `size = 1e7; margin = 2; noise = 0; ${market}`,
    goodwill: undefined,
    costs: `fixed = 8; entry = ${entry}; discount = 0.9`,
    outlook: 'periods = 4; unit = "year"',
    ...blocks,
  });

async function situationOf(spec, files = {}) {
  const { ready, problems } = await check(spec, files);
  assert.ok(ready, JSON.stringify(problems));
  return (await initialStateOf(ready.prepared as LaunchProblem, contextHere())).situation;
}
async function valueOf(spec, files = {}) {
  const situation = await situationOf(spec, files);
  return choose(solveFor(situation, 1), situation.start).value;
}
const discounted = (profits) => profits.reduce((total, profit, age) => total + 0.9 ** age * profit, 0);

describe('a launch with a life', () => {
  it('is worth the discounted profit of just those periods', async () => {
    for (const life of [1, 6, 30])
      assertClose(await valueOf(sure(`life = ${life}`)), discounted(Array(life).fill(12)) - 60, 1e-3);
  });

  it('declines from the age given, is scrapped once it loses, and counts its history', async () => {
    const market = 'life = 12; decline = 0.2; declineAfter = 3';
    const profits = Array.from({ length: 12 }, (_, age) => Math.max(0, 20 * 0.8 ** Math.max(0, age - 2) - 8));
    assertClose(await valueOf(sure(market)), discounted(profits) - 60, 1e-3);
    const history = { 'history "h.csv"': 'period = year; sales = units; advertising = 0 * units' };
    assertClose(
      await valueOf(sure(market, history), { 'h.csv': 'year,units\n1,10\n2,10\n3,10\n4,8' }),
      discounted(profits.slice(4)),
      1e-3,
    );
  });

  it('has a value that forward simulation agrees with, under doubt and with advertising', async () => {
    const situation = await situationOf(
      specWith({ belief: 'mean = -12.3; sd = 0.5', market: `${BLOCKS.market}; life = 10; decline = 0.05` }),
    );
    const { value, simulated } = outlookOf(solveFor(situation, 1), situation, 20_000, 1);
    assertClose(simulated.mean, value, 3 * simulated.error);
    assert.ok(simulated.error < 0.03 * value);
  });

  it('shows its decision before the rest is done', async () => {
    const { ready } = await check(sure('life = 6'));
    const previews = [];
    await ready.kind.fit(ready.prepared, contextHere({ preview: (make) => previews.push(make()) }));
    assertClose(previews[0].headline[0].estimate, discounted(Array(6).fill(12)) - 60, 1e-3);
  });

  it('says first how long it must live, where none is given and that decides', async () => {
    const situation = await situationOf(sure(''));
    const appraisal = appraise(situation, { key: 1, paths: 100 });
    const { outlook, neededLife: needed } = appraisal;
    // 12 a year is worth 56.2 over six years, and 62.6 over seven.
    assert.deepEqual([needed.periods, paybackOf(outlook)], [7, 7]);
    assertClose(needed.valueWithin, discounted([12, 12, 12, 12]) - 60, 1e-3);
    assert.match(
      decisionSentence(appraisal, UNNAMED),
      /^Launch only if it will sell for at least 7 years: over the 4 reported it would lose 19 /,
    );
  });
});

describe('a launch that takes sales from its own firm', () => {
  it('earns its margin less theirs on that part', async () => {
    assertClose(
      await valueOf(sure('life = 2; cannibalization = 0.25; cannibalizedMargin = 1')),
      discounted([9.5, 9.5]) - 60,
      1e-3,
    );
  });

  it('may lose for the doubt in that part alone', async () => {
    // It loses where over 40% is taken, which is the top of the range.
    const situation = await situationOf(sure('life = 1; cannibalization = 0.2..0.4', { entry: 4 }));
    assertClose(lossChance(outlookOf(solveFor(situation, 1), situation, 4000, 1)), 0.05, 0.01);
  });

  it('says to learn that part first, where knowing it is worth more than launching', async () => {
    // The value is 2.05 − 20·(part − 0.5) − entry, a normal whose mean is 0.05.
    const { findings, summary, decisions } = await fit(sure('life = 1; cannibalization = 0.45..0.55', { entry: 1.95 }));
    const sd = (20 * 0.05) / 1.645;
    assertClose(summary.cannibalizationResearchValue, sd / Math.sqrt(2 * Math.PI) - 0.05 / 2, 0.002);
    assert.deepEqual([summary.verdict, summary.researchAbout], ['research-first', 'cannibalization']);
    assert.match(findings[0], /^Research first: a study of how much it takes .* up to 0\.22\. Without one, launch/);
    assert.equal(decisions[0].verdict, 'research first, or else launch');
  });

  it('buys that study only where it is worth its cost, and not where the decision is safe', async () => {
    const studyFor = async (entry, researchCost?) =>
      appraise(await situationOf(sure('life = 1; cannibalization = 0.45..0.55', { entry })), {
        key: 1,
        paths: 100,
        researchCost,
      }).study;
    const { about, left, worth } = await studyFor(2, 0.05);
    assert.equal(about, 'cannibalization');
    assertClose(worth, ((20 * 0.05) / 1.645) * Math.sqrt((1 - left ** 2) / (2 * Math.PI)), 0.002);
    assert.equal(await studyFor(2, 5), undefined);
    assert.equal(await studyFor(1), undefined);
  });

  it('reads the part and its doubt from a released result', async () => {
    const [saved, demand] = ['cannibalization', 'demand'].map((name) =>
      readFileSync(join(folderOf(1), `${name}.mfit`)),
    );
    const spec = sure('life = 2; cannibalization = "c.mfit"');
    const { rate, sd } = (await situationOf(spec, { 'c.mfit': saved })).inputs.cannibalization;
    const { summary } = decodeResult(saved).report;
    assert.equal(rate, summary.cannibalizationRate);
    assertClose(3.29 * sd, Number(summary.cannibalizationRateUpper) - Number(summary.cannibalizationRateLower), {
      relative: 1e-3,
    });
    assert.deepEqual((await check(spec, { 'c.mfit': demand })).codes, ['wrong-result']);
  });

  it('takes it from a released demand result, and not twice', async () => {
    const files = { 'd.mfit': readFileSync(join(folderOf(1), 'demand.mfit')) };
    const spec = (more) =>
      specWith({
        belief: 'sales = 20000..60000',
        goodwill: undefined,
        market: `demand = "d.mfit"; like = "Alder Classic"; noise = 0.2; life = 8; ${more}`,
      });
    assert.ok((await valueOf(spec(''), files)) > 0);
    assert.deepEqual((await check(spec('cannibalization = 0.2'), files)).codes, ['conflicting-keys']);
  });

  it('is refused where no sale can pay, or a decline has no life', async () => {
    assert.deepEqual((await check(sure('cannibalization = 1'))).codes, ['no-profit']);
    assert.deepEqual((await check(sure('decline = 0.1'))).codes, ['missing-key']);
  });
});
