import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { whatIf } from '../../../src/models/launch/decide/what-if';
import { simulate } from '../../../src/models/launch/model/simulate';
import { UNNAMED } from '../../../src/report/naming';
import { root } from '../../support/cli';
import { assertClose } from '../../support/close';
import { describeWithShared, readReference, sharedPath } from '../../support/shared';
import { check, fit, fitFile } from '../../support/specs';
import { specWith } from './designs';
import { marketFile } from './market-data';

const example = (name: string) => join(root, 'examples/launch', name);

describeWithShared('the cereal that we doubt', () => {
  it('is launched although it will probably fail', async () => {
    const { summary, table, findings } = await fitFile(sharedPath('specs/cereal-launch.mspec'));
    const reference = readReference('launch-programme').cases[1];
    assertClose(summary.value, reference.value, 0.02 * reference.value);
    assertClose(summary.threshold, reference.threshold, 0.03);
    assertClose(table('survival').find(({ age }) => age === 20).exited, reference.exitedByAge20, 0.02);
    assert.match(findings[0], /^Launch, although it will probably fail: it is worth 5\.6, and has an 86% chance /);
    assert.match(findings[1], /Research .* up to 5\.5\./);
  });
});

describe('a launch decision', () => {
  let result;
  const spec = readFileSync(example('cereal.mspec'), 'utf8');
  before(async () => (result = await fit(`${spec}\nscenario "Far thinner" { marginChange = -0.4 }`)));

  it('ships the data that the simulators give', () => {
    const { spec, files } = simulate(1);
    for (const [name, text] of Object.entries({ 'past-launches.mspec': spec, ...files, 'market.csv': marketFile(1) }))
      assert.equal(readFileSync(example(name), 'utf8'), text);
  });

  it('has a value that forward simulation and a finer grid agree with', () => {
    const { value, simulatedValue, simulationError, gridError } = result.summary;
    assertClose(simulatedValue, value, 3 * simulationError);
    assert.ok(simulationError < 0.03 * value);
    assert.ok(gridError < 0.005 * value);
    assert.deepEqual(result.warnings, []);
  });

  it('says to research first where a study pays, with the chance of a loss and the payback time', () => {
    assert.equal(result.summary.verdict, 'research-first');
    assert.match(
      result.findings[0],
      /^Research first: .*% chance of losing money\. On average it pays back in \d+ quarters\.$/,
    );
  });

  it('opens with a few figures and words, and has a verdict for each scenario', () => {
    const { headline, findings, decisions, summary } = result;
    const figures = Object.fromEntries(headline.map(({ label, estimate }) => [label, estimate]));
    assert.equal(figures['Value of going ahead'], summary.valueIfLaunched);
    assert.equal(figures['Chance of losing money'], summary.lossChance);
    assert.equal(figures['Quarters to pay back'], summary.payback);
    assert.ok(findings.join(' ').split(' ').length <= 85);
    assert.deepEqual(
      decisions.slice(1).map(({ subject, verdict }) => [subject, verdict.replace('research first, or else ', '')]),
      [
        ['Thinner margin', 'launch'],
        ['Far thinner', 'do not launch'],
      ],
    );
  });

  it('names what to do in the policy map, and asks what a change of 5 means', async () => {
    const actions = new Set(result.table('policy').map(({ action, advertising }) => `${action} ${advertising > 0}`));
    assert.deepEqual([...actions].sort(), [
      'Keep it, and advertise true',
      'Keep it, with no advertising false',
      'Scrap it false',
    ]);
    assert.deepEqual((await check(spec.replace('-0.15', '5'))).codes, ['large-change']);
  });

  it('gives back the range of sales that it was told', () => {
    assert.match(result.sections[0].items[0].text, /\(90%: 1\.0 to 6\.0\) with steady advertising of 3\.0 a quarter/);
  });

  it('values research more the more doubt it removes, and buys the study with the best return', () => {
    const rows = result.table('research');
    assert.equal(rows[0].worth, 0);
    rows.slice(1).forEach(({ worth }, i) => assert.ok(worth > rows[i].worth));
    assert.equal(rows.at(-1).worth, result.summary.researchValue);
    assertClose(rows.find(({ removed }) => removed === 0.5).cost, 2, 1e-9);
    const best = Math.max(...rows.map(({ net }) => net ?? -Infinity));
    assert.equal(rows.find(({ net }) => net === best).removed, result.summary.researchRemoved);
  });

  it('shows, as the paper does, that doubt means more launches and exits, and that simpler rules lose more', () => {
    const [best, myopic, capped, free] = ['best', 'ignore-learning', 'cap-failures', 'no-entry-cost'].map((name) =>
      result.table('rules').filter(({ rule }) => rule === name),
    );
    assert.equal(best[0].loss, 0);
    for (const key of ['loss', 'launched', 'exited']) {
      assert.ok(best.at(-1)[key] > best[3][key], key);
      assert.ok(best[3][key] > best[0][key], key);
    }
    for (const rule of [myopic, capped]) {
      assert.ok(rule.at(-1).loss > best.at(-1).loss);
      assert.ok(rule.at(-1).launched < best.at(-1).launched);
    }
    assert.ok(free.at(-1).launched > best.at(-1).launched);
  });

  it('answers a what-if from its state as a scenario does, and as the sensitivity table says', () => {
    const initial = Object.fromEntries(whatIf.controls(result.state).map(({ key, initial }) => [key, initial]));
    const said = (changes) => whatIf.answer(result.state, { ...initial, ...changes }, UNNAMED).findings[0];
    const worth = (changes) => Number(/it is worth ([\d.]+)/.exec(said(changes))![1]);
    assert.equal(said({}), result.findings[0]);
    const told = result.sections.find(({ title }) => title === 'Scenarios').items[1].text;
    assert.equal(`"Thinner margin": ${said({ marginChange: -0.15 })}`, told);
    const higher = result
      .table('sensitivity')
      .find(({ name, change }) => name === 'belief.sales' && change === '10% higher');
    assertClose(worth({ salesChange: 0.1 }), higher.value, 0.05 * higher.value);
    assert.equal(
      whatIf.answer(result.state, { ...initial, entry: 4 }, UNNAMED).spec,
      'scenario "What if" {\n  entry = 4\n}',
    );
    assert.deepEqual(whatIf.controls({ version: 1, value: { situation: {} } }), []);
  });

  it('turns a launch down when the entry cost is above its worth', () => {
    const { findings } = whatIf.answer(result.state, { entry: 200 }, UNNAMED);
    assert.match(
      findings[0],
      /^Do not launch: over its 40 quarters it would lose \d+ on average, .* entry cost of 200\./,
    );
    assert.ok(findings[0].includes(`earns ${(result.summary.value + 2).toPrecision(2)} `), findings[0]);
  });

  it('has no threshold, and says so, where nothing costs anything', async () => {
    const { summary, warnings, table } = await fit(
      specWith({
        goodwill: undefined,
        costs: 'fixed = 0; discount = 0.9',
        belief: 'share = 0.01',
        market: 'size = 100; margin = 2; noise = 0.2',
      }),
    );
    assertClose(summary.value, 2 / (1 - 0.9), 0.01);
    assert.deepEqual([summary.threshold, summary.firstAdvertising, table('survival').at(-1).exited], [null, 0, 0]);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['no-threshold'],
    );
  });

  it('scraps a product on the market whose sales are poor', async () => {
    const rows = [1, 2, 3, 4, 5, 6].map((quarter) => `${quarter},0.8,3`);
    const spec = specWith({ 'history "h.csv"': 'period = q; sales = units; advertising = ads' });
    const { summary, findings, table } = await fit(spec, { 'h.csv': ['q,units,ads', ...rows].join('\n') });
    assert.match(findings[0], /^Scrap it/);
    assert.match(findings.join(' '), /with the goodwill that it may have left, one more \w+ pays/);
    assert.deepEqual([summary.launch, summary.value, Number(summary.valueIfLaunched) < 0], [false, 0, true]);
    assert.ok(Number(summary.beliefMean) < -13);
    assert.ok(Number(summary.beliefSd) < 0.5);
    assert.equal(table('survival')[0].age, 6);
  });

  it('says first of all when the sales so far are nothing that the model allows', async () => {
    const spec = specWith({
      'history "h.csv"': 'period = q; sales = units; advertising = ads',
      goodwill: undefined,
      belief: 'sales = 1..3',
      market: 'size = 3250; margin = 1; noise = 0.1',
    });
    const { findings } = await fit(spec, { 'h.csv': 'q,units,ads\n1,2,0\n2,2.1,0\n3,20,0\n4,1.9,0' });
    assert.match(findings[0], /^Do not rely on these figures: sales so far do not fit the model/);
  });
});
