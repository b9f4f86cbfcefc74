import assert from 'node:assert/strict';
import { answerWhatIf, controlsOf } from '../../../../src/fitting/what-if';
import { joinedEdits } from '../../../../src/language/edit-settings';
import { mergeBlocks } from '../../../../src/language/features/merge-blocks';
import { KINDS } from '../../../../src/models';
import { decodeResult } from '../../../../src/report/archive';
import { recordsOf } from '../../../../src/report/table';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { files as panelFiles, market as panel, spec as panelSpec } from '../markets';
import {
  answerRows,
  ATTRIBUTES,
  continuous,
  COSTS,
  csv,
  everyone,
  LEVELS,
  MARKET,
  PRODUCTS,
  segments,
  survey,
  surveyFiles,
  surveySpec,
  TERMS,
  trueImportances,
  trueShares,
  trueWorth,
} from './simulated';

const population = segments([0.6, 0.4], 0, 1.5);
const people = everyone(population);
const study = survey({ population, respondents: 200, tasks: 10 });
const files = surveyFiles(study);
const by = (key: string, rows: any[]) => Object.fromEntries(rows.map((row) => [row[key], row]));
/** Within twice the half-width of a 90% interval. */
const near = ({ estimate, lower, upper }, truth: number, what: string) =>
  assertClose(estimate, truth, upper - lower + 1e-9, what);

describe('conjoint: a survey of two segments', () => {
  const OPTIMISE =
    'optimise { goal = "profit"; products = 2; require = [brand == "Boreal" and colour == "Black", battery != "30 hours", price in [120, 200]]; forbid = [fit == "In-ear" and cancelling == "Yes"] }';
  const spec = surveySpec({
    data: 'demographics = [age, commutes]',
    estimate: 'classes = 1..3',
    rest: PRODUCTS + OPTIMISE,
  });
  let run;
  let result;
  before(async () => {
    run = await fit(spec, files);
    result = decodeResult(run.archive);
  });
  const initial = () => structuredClone((controlsOf(result, KINDS)[0] as any).initial);
  const ask = (rows: any[], more = {}) => answerWhatIf(result, KINDS, { products: JSON.stringify(rows), ...more });
  const sharesIn = (answer) => by('product', recordsOf(answer.tables[0]));

  it('finds the classes, their members and who they are', () => {
    assert.equal(run.table('classes').length, 2);
    run.table('classes').forEach((row, c) => near(row, population.sizes[c], row.class));
    const right = run.table('memberships').filter((row, h) => row.class === `Class ${study.people[h].type + 1}`);
    assert.ok(right.length > 180, `${right.length}`);
    const ages = run.table('classProfiles').filter(({ demographic }) => demographic === 'age');
    ages.forEach((row, c) => near(row, [29.3, 44][c], row.class));
    assert.deepEqual(
      ages.map(({ marks }) => marks),
      [true, true],
    );
  });

  it('gives every level a part-worth, and its price', () => {
    const rows = run.table('partWorths');
    assert.deepEqual(
      rows.map(({ level }) => level),
      Object.values(LEVELS).flat().map(String),
    );
    for (const { attribute, level, overFirst: estimate, overFirstLower: lower, overFirstUpper: upper } of rows)
      near(
        { estimate, lower, upper },
        trueWorth(people, ATTRIBUTES.indexOf(attribute), LEVELS[attribute].map(String).indexOf(level)),
        level,
      );
    near(
      by('name', run.table('willingnessToPay'))['cancelling[Yes]'],
      (-40 * trueWorth(people, 3, 1)) / trueWorth(people, 5, 1),
      'cancelling',
    );
  });

  it('does not take noise for importance', () => {
    const rows = by('attribute', run.table('importances'));
    trueImportances(people).forEach((truth, a) => near(rows[ATTRIBUTES[a]], truth, ATTRIBUTES[a]));
    assert.deepEqual([rows.colour.clear, rows.colour.lower, rows.price.clear], [false, 0, true]);
  });

  it('simulates shares, in all and in each segment, and money', () => {
    const [rows, names] = [by('product', run.table('simulator')), [...Object.keys(MARKET), 'none']];
    trueShares(people, Object.values(MARKET)).forEach((truth, j) => near(rows[names[j]], truth, names[j]));
    const second = by(
      'product',
      run.table('classShares').filter((row) => row.class === 'Class 2'),
    );
    trueShares([[population.types[1], 1]], Object.values(MARKET)).forEach((truth, j) =>
      near(second[names[j]], truth, names[j]),
    );
    const ours = rows['Boreal Basic'];
    assertClose(ours.revenue, 1000 * 120 * ours.estimate, 1e-6);
    assertClose(ours.profit, 1000 * (120 - COSTS[1][0] - COSTS[2][0]) * ours.estimate, 1e-6);
    assert.equal(rows['Dune Lite'].profit, null);
  });

  it('reads in few words, with the decision first', () => {
    assert.match(run.findings[0], /^For profit, the best line is Boreal/);
    assert.ok(run.findings.join(' ').split(' ').length <= 80);
    assert.equal(run.headline.length, 4);
  });

  it('answers an untouched what-if as the run did, with nothing to write', () => {
    const answer = ask(initial());
    assert.deepEqual([recordsOf(answer.tables[0]), answer.spec], [run.table('simulator'), '']);
  });

  it('has price curves and sources that agree with changing the market', () => {
    const rows = initial();
    rows[1].values.price = 200;
    const point = run.table('priceCurves').find(({ product, price }) => product === 'Boreal Basic' && price === 200);
    assertClose(sharesIn(ask(rows))['Boreal Basic'].estimate, point.estimate, 1e-9);
    const [now, without] = [by('product', run.table('simulator')), sharesIn(ask(rows.toSpliced(1, 1)))];
    for (const { source, estimate } of run.table('shareSources').filter(({ product }) => product === 'Boreal Basic'))
      assertClose(
        estimate,
        (without[source].estimate - now[source].estimate) / now['Boreal Basic'].estimate,
        1e-6,
        source,
      );
  });

  it('writes a what-if that the next run repeats', async () => {
    const rows = initial().slice(1);
    rows[0].values.fit = 'On-ear';
    rows.push({ name: 'Boreal "Max"', values: { ...rows[0].values, cancelling: 'Yes', price: 215 } });
    const answer = ask(rows, { none: 'no' });
    const { span, text } = joinedEdits(spec, mergeBlocks(spec, answer.spec));
    const next = (spec.slice(0, span.start) + text + spec.slice(span.end)).replace(OPTIMISE, '');
    assert.deepEqual((await fit(next, files)).table('simulator'), recordsOf(answer.tables[0]));
  });

  it('finds the line that brute force finds, and promises no more than it simulates', () => {
    const cards = LEVELS.fit
      .flatMap((fit, f) =>
        [0, 2].flatMap((b) =>
          LEVELS.cancelling.slice(0, f === 0 ? 1 : 2).flatMap((cancelling, c) =>
            [120, 200].map((price) => ({
              card: [1, f, b, c, 0, LEVELS.price.indexOf(price)],
              margin: price - COSTS[1][f] - COSTS[2][b] - COSTS[3][c],
            })),
          ),
        ),
      )
      .filter(({ card }) => card.slice(0, 5).join() !== MARKET['Boreal Basic'].slice(0, 5).join());
    const tastes = run.table('classes').map(({ class: name, estimate }): [any, number] => {
      const own = by(
        'name',
        run.table('classTastes').filter((row) => row.class === name),
      );
      const worths = ATTRIBUTES.map((attribute) =>
        LEVELS[attribute].map((level) =>
          attribute === 'price' ? level * own.price.estimate : (own[`${attribute}[${level}]`]?.estimate ?? 0),
        ),
      );
      return [{ worths, none: 0 }, estimate];
    });
    const profit = (line: typeof cards) => {
      const shares = trueShares(tastes, [...Object.values(MARKET), ...line.map(({ card }) => card)]);
      return 1000 * line.reduce((total, { margin }, i) => total + margin * shares[4 + i], 92 * shares[1]);
    };
    const lines = cards.flatMap((one, i) =>
      cards
        .slice(i + 1)
        .filter(({ card }) => card.slice(0, 5).join() !== one.card.slice(0, 5).join())
        .map((other) => [one, other]),
    );
    const best = lines.reduce((a, b) => (profit(b) > profit(a) ? b : a));
    const levels = run.table('bestProducts').map(({ level }) => level);
    assert.deepEqual(
      [levels.slice(0, 6).join(), levels.slice(6).join()].sort(),
      best.map(({ card }) => card.map((level, a) => LEVELS[ATTRIBUTES[a]][level]).join()).sort(),
    );
    near(run.table('bestLines')[0], profit(best) - profit([]), 'gain');
    assert.ok(run.summary.optimism > 0);
  });
});

describe('conjoint: respondents', () => {
  const BRIEF = 'chains = 1; draws = 100';

  it('are weighted as the population is, where each has tastes of their own', async () => {
    const rows = answerRows(study).map((row, h) => ({ ...row, weight: [1000, 6000][study.people[h].type] }));
    const { table, checks } = await fit(surveySpec({ data: 'weight = weight', estimate: BRIEF, rest: PRODUCTS }), {
      ...files,
      'answers.csv': csv(rows),
    });
    const weighted = everyone({ ...population, sizes: [0.2, 0.8] });
    const shares = by('product', table('simulator'));
    trueShares(weighted, Object.values(MARKET)).forEach((truth, j) =>
      near(shares[Object.keys(MARKET)[j] ?? 'none'], truth, `product ${j}`),
    );
    // With 200 respondents, sampling alone leaves more than this open.
    assert.ok(shares['Dune Lite'].upper - shares['Dune Lite'].lower > 0.03);
    const own = table('respondentPartWorths');
    const liking = (type: number) =>
      own.filter((_, h) => study.people[h].type === type).map((row) => row['cancelling[Yes]']);
    assert.ok(Math.min(...liking(1)) > liking(0).sort((a, b) => a - b)[60]);
    assert.ok(checks.some(({ title }) => title === 'No respondent plainly answered at random'));
  });

  for (const spread of [0, 0.4])
    it(`are not pulled towards the middle of segments with a spread of ${spread}, though none were asked for`, async () => {
      const divided = segments([0.6, 0.4], spread, 1.5);
      const { table, summary } = await fit(
        surveySpec({ estimate: BRIEF, rest: PRODUCTS }),
        surveyFiles(survey({ population: divided, respondents: 200, tasks: 10 })),
      );
      assert.equal(summary.tasteSegments, 2);
      const [all, importances, shares] = [
        everyone(divided),
        by('attribute', table('importances')),
        by('product', table('simulator')),
      ];
      trueImportances(all).forEach((truth, a) => near(importances[ATTRIBUTES[a]], truth, ATTRIBUTES[a]));
      trueShares(all, Object.values(MARKET)).forEach((truth, j) =>
        near(shares[Object.keys(MARKET)[j] ?? 'none'], truth, `product ${j}`),
      );
      assert.ok(table('parameters').length > 0);
    });

  it('in segments are sampled until the chains agree, or the result says that they do not', async () => {
    const blurred = surveyFiles(survey({ population: segments([0.6, 0.4], 0.4, 1.5), respondents: 120, tasks: 10 }));
    const short = await fit(surveySpec({ estimate: 'classes = 2; chains = 2; draws = 20' }), blurred);
    assert.ok(
      short.checks.some(({ title, verdict }) => verdict === 'bad' && title.startsWith('The segments’ sampler')),
    );
    assert.ok(short.warnings.some(({ code, message }) => code === 'not-converged' && message.includes('segments’')));
    const { summary, checks } = await fit(surveySpec({ estimate: 'classes = 2' }), blurred);
    assert.ok(checks.some(({ title }) => title === 'The segments’ sampler converged'));
    assert.ok(Number(summary.segmentsMinEss) >= 400);
    assert.ok(Number(summary.segmentsMaxRhat) <= 1.01);
  });

  it('who differ only by degree are not called segments', async () => {
    const smooth = surveyFiles(survey({ population: continuous(), respondents: 200, tasks: 10 }));
    const { findings, table } = await fit(surveySpec({ estimate: `classes = 2; ${BRIEF}` }), smooth);
    assert.match(findings.join(' '), /The answers show no distinct segments/);
    assert.equal(table('classes').length, 2);
  });

  it('who answer at random are found among blurred segments, though none were asked for', async () => {
    const population = segments([0.6, 0.4], 0.4, 2);
    const careless = surveyFiles(survey({ population, respondents: 250, guessers: 40 }));
    const { table } = await fit(surveySpec({ estimate: BRIEF }), careless);
    const found = table('randomResponders').map(({ respondent }) => Number(respondent));
    assert.ok(found.filter((id) => id <= 40).length >= 30, found.join());
    assert.ok(found.filter((id) => id > 40).length <= 8, found.join());
  });

  it('who answer at random are counted, and can be left out', async () => {
    const careless = surveyFiles(
      survey({ population: segments([0.6, 0.4], 0, 2.5), respondents: 150, tasks: 15, guessers: 20 }),
    );
    const { table, summary } = await fit(
      surveySpec({ estimate: 'classes = 2..3; randomResponders = "drop"' }),
      careless,
    );
    const found = table('randomResponders').map(({ respondent }) => Number(respondent));
    assert.ok(found.filter((id) => id <= 20).length >= 17, found.join());
    assert.ok(found.filter((id) => id > 20).length <= 2, found.join());
    assert.deepEqual([summary.households, summary.classes], [150 - found.length, 2]);
  });
});

describe('conjoint: what is not known', () => {
  it('gives no willingness to pay where price may not matter', async () => {
    const types = population.types.map(({ worths, none }) => ({ none, worths: worths.with(5, [0, 0, 0, 0, 0]) }));
    const { table, warnings, headline } = await fit(
      surveySpec(),
      surveyFiles(survey({ population: { ...population, types }, respondents: 60 })),
    );
    assert.deepEqual([...new Set(table('willingnessToPay').map(({ estimate }) => estimate))], [null]);
    assert.ok(warnings.some(({ code }) => code === 'price-sign'));
    assert.equal(headline.filter(({ format }) => format === 'money').length, 0);
  });

  it('concludes nothing from answers that meet the wrong design', async () => {
    const { findings } = await fit(surveySpec(), {
      ...files,
      'answers.csv': csv(answerRows(study).map((row) => ({ ...row, version: 1 + ((row.id * 7) % 19) }))),
    });
    assert.match(findings[0], /^The answers do not follow the attributes/);
  });

  it('bends a slope that misfits a price, and draws lines between the steps of a factor', async () => {
    const types = population.types.map(({ worths, none }) => ({ none, worths: worths.with(5, [1, 1, 1, -1, -1]) }));
    const stepped = surveyFiles(survey({ population: { ...population, types }, respondents: 100 }));
    const rest = `${PRODUCTS}product "Between" { like = "Cadence Go"; levels = [price == 170] }\nproduct "Beyond" { like = "Cadence Go"; levels = [price == 200] }`;
    const codes = ({ warnings }) => warnings.map(({ code }) => code);
    const plain = `${TERMS}; outside = "4"; addTerms = false`;
    assert.ok(codes(await fit(surveySpec({ utility: plain, rest }), stepped)).includes('not-linear'));
    const bent = await fit(surveySpec({ rest }), stepped);
    assert.ok(codes(bent).includes('added-terms'));
    const { table } = await fit(
      surveySpec({ utility: `${TERMS.replace('price', 'factor(price)')}; outside = "4"`, rest }),
      stepped,
    );
    const logs = by(
      'product',
      table('simulator').map((row) => ({ ...row, log: Math.log(row.estimate) })),
    );
    assertClose(logs.Between.log, 0.75 * logs['Cadence Go'].log + 0.25 * logs.Beyond.log, 1e-6);
    for (const { product, estimate } of bent.table('simulator'))
      assertClose(estimate, logs[product].estimate, 0.002, product);
  });
});

describe('choice: segments of a purchase panel', () => {
  it('finds two kinds of household, beside the sources', async () => {
    const swapped = panel({ seed: 2, households: 30, trips: 20 }).map((row) => ({
      ...row,
      household: row.household + 100,
      deal: row.brand === 'none' ? 0 : 1 - row.deal,
      price: row.brand === 'none' ? 0 : 4 - row.price,
    }));
    const rows = [...panel({ households: 50, trips: 20 }), ...swapped];
    const { table, findings } = await fit(panelSpec({ estimate: 'method = "ml"; classes = 1..3' }), panelFiles(rows));
    assert.equal(table('classes').length, 2);
    assertClose(table('classes')[0].estimate, 50 / 80, 0.05);
    table('classTastes')
      .filter(({ name }) => name === 'price')
      .forEach((row, c) => near(row, [-1.2, 1.2][c], row.class));
    assert.ok(table('sources').length > 0);
    assert.match(findings[1], /^2 segments fit best/);
  });
});
