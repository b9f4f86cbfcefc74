import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pooledEvidence } from '../../../../src/inference/mcmc/thermodynamic-integration';
import { whatIf } from '../../../../src/models/choice/decide/what-if';
import { PAPER_TASTES, simulate, simulatePanel } from '../../../../src/models/choice/model/simulate';
import { recordsOf } from '../../../../src/report/table';
import { root } from '../../../support/cli';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { brandNest, BRANDS, byName, files, market, spec, textsIn, TRUTH } from '../markets';

describe('choice: hierarchical Bayes', function () {
  this.timeout(300_000);

  it('recovers means, spreads, λ and a shift, and learns each household’s taste', async () => {
    const rows = market({ households: 80, trips: 15, spread: 1.5, nests: brandNest(0.6), income: 0.03 });
    const text = spec({
      rest: `${BRANDS}scenario "What if" { alternatives = "A"; priceChange = -0.05 }`,
      data: 'demographics = income',
      utility: 'negative = price; common = deal; shifted = price',
      estimate: 'draws = 150; chains = 2; holdout = 0.2',
    });
    const { table, summary, state } = await fit(text, files(rows));
    const found = byName(table('parameters'));
    const truth = { ...TRUTH, 'lambda[brands]': 0.6, 'sd[intercept[A]]': 1.5, 'price * income': 0.03 };
    for (const [name, value] of Object.entries(truth))
      assertClose(found[name].estimate, value, 3.5 * found[name].sd, name);
    assert.ok(!found['sd[deal]']);
    assert.equal(byName(table('tastes')).price.positive, 0);

    const bought = (household: string) =>
      rows.filter((row) => row.household === Number(household) && row.brand === 'A' && row.chosen).length;
    const tastes = table('households')
      .filter(({ name }) => name === 'intercept[A]')
      .sort((a, b) => a.estimate - b.estimate);
    assert.ok(bought(tastes[0].household) <= 2);
    assert.ok(bought(tastes[79].household) >= 10);
    assertClose(Number(summary.holdout) / 240, Number(summary.loo) / 1200, (3 * Number(summary.holdoutError)) / 240);
    const answer = whatIf.answer(state, {
      alternative: 'A',
      action: 'Change it',
      'change:price': -0.05,
      'change:deal': 0,
    });
    assert.match(answer.findings[0], /a change of \+\d/);
    assert.deepEqual(recordsOf(answer.tables[0]), table('scenarios'));
  });

  it('gives the posterior and the marginal likelihood that quadrature gives', async () => {
    const rows = market({ households: 15, trips: 8, spread: 2 }).filter(({ brand }) => brand === 'A');
    const { table, summary } = await fit(
      spec({ terms: '', outside: 'true', estimate: 'draws = 1000; marginalLikelihood = true' }),
      files(rows),
    );
    const wins = Array.from(
      { length: 15 },
      (_, h) => rows.filter((row) => row.household === h + 1 && row.chosen).length,
    );
    const normal = (x: number, sd: number) => Math.exp(-((x / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI));
    const nodes = Array.from({ length: 121 }, (_, i) => (i - 60) / 10);
    let [total, means, spreads] = [0, 0, 0];
    for (let mean = -6; mean < 6; mean += 0.1)
      for (let sd = 0.05; sd < 9; sd += 0.1) {
        const probabilities = nodes.map((z) => 1 / (1 + Math.exp(-mean - sd * z)));
        const of = (won: number) =>
          probabilities.reduce((sum, p, i) => sum + 0.1 * normal(nodes[i], 1) * p ** won * (1 - p) ** (8 - won), 0);
        const byWins = Array.from({ length: 9 }, (_, won) => of(won));
        const mass = wins.reduce((product, won) => product * byWins[won], 0.01 * normal(mean, 10) * 2 * normal(sd, 4));
        [total, means, spreads] = [total + mass, means + mass * mean, spreads + mass * sd];
      }
    const [mean, sd] = table('parameters');
    assertClose(mean.estimate, means / total, 3.5 * mean.mcse);
    assertClose(sd.estimate, spreads / total, 3.5 * sd.mcse);
    assertClose(
      Number(summary.logMarginalLikelihood),
      Math.log(total),
      3.5 * Number(summary.logMarginalLikelihoodError),
    );
    assert.ok(Number(summary.logMarginalLikelihoodError) < 0.2);
  });

  it('gives only a bound on the marginal likelihood where its passes disagree', () => {
    const pass = (last: number) => new Float64Array(10).fill(-1).fill(last, 9);
    const runs = (downs: number[]) => downs.map((down) => ({ constant: 5, passes: [pass(down), pass(-2)] }));
    assert.deepEqual(pooledEvidence(runs([0, 0, 0, 0])), { estimate: -5, error: 0.5 });
    assert.deepEqual(pooledEvidence(runs([0, 0, 0, 900])), { estimate: -6, error: null });
  });

  it('agrees with maximum likelihood where no household is named', async () => {
    const data = files(market({ trips: 25 }).map((row) => ({ ...row, trip: 100 * row.household + row.trip })));
    const sampled = await fit(spec({ estimate: '' }).replace('household = household; ', ''), data);
    const maximised = await fit(spec(), data);
    assert.ok(sampled.summary.converged);
    assert.ok(sampled.warnings.some(({ code }) => code === 'no-households'));
    maximised.table('parameters').forEach(({ estimate, sd }, i) => {
      assertClose(sampled.table('parameters')[i].estimate, estimate, 0.25 * sd);
      assertClose(sampled.table('parameters')[i].sd / sd, 1, 0.15);
    });
    assertClose(Number(sampled.summary.loo), -Number(maximised.summary.aic) / 2, 1);
  });
});

describe('choice: stocks and the simulated panel', function () {
  this.timeout(300_000);

  it('finds the carry-over, and each instrument’s own sources', async () => {
    const panel = simulatePanel(1, {
      households: 200,
      trips: 5000,
      tastes: { ...PAPER_TASTES, 'spillover[tv]': [0.355, 0.15] },
    });
    const text = panel.spec
      .replace(/carryover = .*/, 'carryover = [0.5, 0.9, 0.97, 0.995]')
      .replace('estimate {', 'estimate { method = "ml"; errors = "clustered";');
    const result = await fit(text, panel.files);
    const { table, findings, headline, decisions } = result;
    assert.deepEqual([table('stocks')[0].carryover, table('stocks')[0].unit], [0.97, 'day']);
    const [price, feature, tv] = table('expansion').filter(({ alternative }) => alternative === 'Alpine');
    assert.ok(price.upper < feature.lower);
    assert.ok(feature.upper < 1);
    assert.ok(tv.lower > 1);
    const [inFull] = textsIn(result, 'Sources');
    assert.match(inFull, /^What Alpine wins with more tv is all new to the category, and rivals gain too/);
    assert.match(inFull, /of what Alpine wins with more feature is new to the category/);
    assert.match(findings[0], /most of what Alpine wins with .*more tv is new to the category/);
    assert.ok(findings.join(' ').split(' ').length <= 80);
    assert.deepEqual(
      headline?.slice(0, 3).map(({ label, estimate }) => [label, estimate]),
      [price, feature, tv].map(({ term, estimate }) => [`New to the category: ${term}`, estimate]),
    );
    assert.deepEqual(decisions?.[0], { subject: 'Alpine: price', verdict: 'mainly takes sales from rivals' });

    // The carry-over's doubt reaches the intervals, and a scenario moves all of the stock.
    const known = await fit(text.replace(/carryover = .*/, 'carryover = 0.97'), panel.files);
    const errorIn = (fitted: typeof known) => byName(fitted.table('parameters'))['spillover[tv]'].sd;
    assert.ok(errorIn(result) > 1.02 * errorIn(known));
    const [more] = whatIf.answer(result.state, {
      alternative: 'Alpine',
      action: 'Change it',
      'change:tv': 1e-5,
    }).tables;
    const own = table('elasticities').find(({ term, from, to }) => term === 'tv' && from === 'Alpine' && to === from);
    const changed: any = recordsOf(more).find((row) => row.scenario === 'What if' && row.alternative === 'Alpine');
    assertClose(1e5 * changed.change, own.estimate, 1e-4);
  });

  it('estimates the stock that dates from before the first exposure on file', async () => {
    const tastes = { price: [-3.5, 1], tv: [0.6, 0] } as const;
    const { spec: text, files: whole } = simulatePanel(2, { households: 100, trips: 3000, tastes });
    const since = (lines: string) => lines.replace(/^\d+,(2023-|2024-0[12]).*\n/gm, '');
    // From just after the second flight of advertising.
    const { table, warnings } = await fit(
      text.replace(/spillover = .*/, 'spillover = []').replace('estimate {', 'estimate { method = "ml";'),
      { 'trips.csv': since(whole['trips.csv']), 'tv.csv': since(whole['tv.csv']) },
    );
    const found = byName(table('parameters'));
    assert.ok(warnings.some(({ code }) => code === 'cold-stock'));
    assert.ok('earlier[tv]' in found);
    assertClose(found.tv.estimate, 0.6, 3.5 * found.tv.sd);
  });

  it('ships the simulation as its example', () => {
    const { spec: text, files: data } = simulate(1);
    for (const [name, content] of Object.entries({ 'yogurt.mspec': text, ...data }))
      assert.equal(readFileSync(join(root, 'examples/choice', name), 'utf8'), content);
  });
});
