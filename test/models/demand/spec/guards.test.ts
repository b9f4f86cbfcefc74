import assert from 'node:assert/strict';
import { whatIf } from '../../../../src/models/demand/decide/what-if';
import { COFFEE } from '../../../../src/models/demand/model/simulate';
import { Random } from '../../../../src/numerics/random';
import { check, fit } from '../../../support/specs';
import { edited, simulated, SMALL, specOf } from '../markets';

const { files } = simulated(SMALL);
const rows = (change) => edited(files, change);
const scenario = (body) => specOf({ rest: `scenario "S" { ${body} }` });
const people = (cities = SMALL.cities, weight = 0.25) => ({
  ...files,
  'a.csv': [
    'city,w,v,income,one',
    ...cities.flatMap((city, c) =>
      [-1.3, -0.4, 0.5, 1.2].map((v, i) => `${city},${weight},${v},${((i * 7 + c) % 5) + c / 4},1`),
    ),
  ].join('\n'),
});
const tastes = (utility, { agents = 'nodes = v', estimate = '', rest = '' } = {}) =>
  specOf({
    utility,
    rest: `agents "a.csv" { market = city; weight = w; demographics = [income, one]; ${agents} }\nestimate { buildInstruments = "differentiation"; ${estimate} }\n${rest}`,
  });
const noise = (seed) => {
  const random = new Random(seed);
  return rows((row) => void (row.bean_cost = random.normal()));
};

describe('what demand finds before a fit', () => {
  const cases = [
    [
      'shares-too-large',
      /1 market: "City 2, 3"/,
      specOf(),
      rows((row) => void (row.city === 'City 2' && row.quarter === '3' && (row.potential = 1000))),
    ],
    ['shares-too-large', /32 markets/, specOf().replace('sales = units', 'share = 100 * units / potential')],
    ['zero-share', /only a few units/, specOf(), rows((row, i) => void (row.units = i % 4))],
    ['zero-share', /every row/, specOf(), rows((row) => void (row.units = 0))],
    ['cost-above-price', /one unit/, specOf({ data: 'cost = 100 * bean_cost' })],
    [
      'missing-costs',
      /"Alder" has no cost for "Alder Dark"/,
      specOf({ data: 'cost = own' }),
      rows((row) => void (row.own = row.product === 'Alder Dark' ? '' : 1)),
    ],
    ['missing-key', /needs cost/, specOf({ rest: 'pricing { firm = "Alder" }' })],
    ['wrong-length', /2 values for 1 product/, scenario('products = "Alder Dark"; priceChange = [0.1, 0.2]')],
    ['negative-value', /price/, specOf(), rows((row, i) => void (i === 5 && (row.price = -1)))],
    ['blank-value', /bean_cost/, specOf(), rows((row, i) => void (i === 5 && (row.bean_cost = '')))],
    ['mixed-market-size', /City 1, 1/, specOf(), rows((row, i) => void (i === 1 && (row.potential = 1e7)))],
    ['missing-key', /marketSize/, specOf().replace('marketSize = potential;', '')],
    ['missing-key', /either share/, specOf().replace('sales = units;', '')],
    ['conflicting-keys', /not both/, specOf({ data: 'share = 0.01' })],
    [
      'collinear-columns',
      /"2 \* bean_cost \+ promoted" is a combination of "promoted" and "bean_cost"/,
      specOf({ data: 'instruments = [bean_cost, 2 * bean_cost + promoted]' }),
    ],
    ['collinear-columns', /"organic" never changes/, specOf({ data: 'instruments = [bean_cost, organic]' })],
    ['collinear-columns', /"quarter" cannot be told/, specOf().replace('[promoted]', '[quarter]')],
    ['constant-column', /price/, specOf(), rows((row) => void (row.price = 3))],
    ['absorbed-price', /price/, specOf(), rows((row) => void (row.price = row.product.length))],
    ['instrument-is-price', /repeat/, specOf({ data: '', absorb: 'product * quarter' })],
    [
      'no-other-markets',
      /two markets/,
      specOf({ data: 'where = city == "City 1"', rest: 'estimate { buildInstruments = "other-markets" }' }),
    ],
    ['too-few-instruments', /at least 2 instruments/, specOf({ utility: 'random = organic' })],
    [
      'too-few-rows',
      /fixed effects/,
      specOf({ data: 'instruments = bean_cost; where = city == "City 1" and quarter < 3' }),
    ],
    ['too-few-clusters', /2 clusters/, specOf({ rest: 'estimate { cluster = organic }' })],
    ['price-in-term', /log\(price\)/, specOf().replace('[promoted]', '[log(price)]')],
    ['constant-column', /nests/, specOf({ utility: 'nest = product' })],
    ['conflicting-keys', /nest cannot/, specOf({ utility: 'nest = organic; random = 1' })],
    ['no-demographic', /no demographic/, specOf({ utility: 'interactions = price * organic' })],
    ['collinear-columns', /twice/, tastes('interactions = [price * income, income * price]'), people()],
    ['constant-column', /"one"/, tastes('interactions = price * one'), people()],
    ['wrong-length', /nodes has 1/, tastes('random = [1, price]'), people()],
    ['wrong-length', /start gives 2/, tastes('random = price', { rest: 'start { random = [1, 2] }' }), people()],
    ['no-agents', /"City 1, 1"/, tastes('random = price'), people(SMALL.cities.slice(1))],
    ['weights-too-small', /City 1/, tastes('random = price'), people(undefined, 0.01)],
    ['weights-not-one', /counts/, tastes('random = price'), people(undefined, 500)],
    ['unused-agents', /not used/, tastes(''), people()],
    ['no-mean-taste', /bean_cost/, tastes('random = bean_cost'), people()],
    [
      'too-many-draws',
      /memory/,
      tastes(`random = [${[...Array(12).keys()].map((k) => `bean_cost ^ ${k}`)}]`, {
        agents: '',
        estimate: 'integration = "quadrature"',
      }),
      people(),
    ],
    ['unknown-value', /Alder Dark/, scenario('remove = "Alder Drak"')],
    ['missing-key', /needs products/, scenario('priceChange = 0.1')],
    ['missing-key', /needs like/, scenario('add = "New"')],
    ['duplicate-product', /already/, scenario('add = "Alder Dark"; like = "Alder Dark"')],
    ['new-firm', /Did you mean "Alder"/, scenario('add = "New"; like = "Alder Dark"; firm = "Aldre"')],
    ['wrong-length', /two firms/, scenario('merge = "Alder"')],
    ['conflicting-keys', /merger/, scenario('merge = ["Alder", "Birch"]; repricing = "none"')],
    ['conflicting-keys', /both changed/, scenario('remove = "Alder Dark"; products = "Alder Dark"; costChange = 0.5')],
    [
      'too-many-scenarios',
      /at most 200/,
      specOf({ rest: Array.from({ length: 201 }, (_, i) => `scenario "S${i}" { remove = "Alder Dark" }`).join('\n') }),
    ],
    ['empty-scenario', /nothing/, scenario('')],
    [
      'empty-scenario',
      /in the last/,
      scenario('remove = "Alder Dark"'),
      rows((row) => row.quarter !== '4' || row.product !== 'Alder Dark'),
    ],
  ] as const;
  for (const [code, words, spec, source = files] of cases) {
    it(`${code}: ${words.source}`, async () => {
      const { problems } = await check(spec, source);
      assert.ok(
        problems.some((one) => one.code === code && words.test(one.message) && one.marks),
        JSON.stringify(problems),
      );
    });
  }
});

describe('what demand owns up to after a fit', () => {
  async function warned(code, spec, source = files) {
    const result = await fit(spec, source);
    assert.ok(
      result.warnings.some((one) => one.code === code),
      JSON.stringify(result.warnings),
    );
    assert.doesNotMatch(
      [...result.findings, ...result.checks.map(({ text }) => text)].join(),
      /NaN|undefined|unknown%|: unknown/,
    );
    return result;
  }

  it('a search that never left its start, or did not finish', async () => {
    const { findings, summary } = await warned(
      'never-left-start',
      tastes('random = organic', { estimate: 'iterations = 0' }),
      people(),
    );
    assert.match(findings[0], /^Do not rely/);
    assert.equal(summary.converged, false);
    await warned('not-converged', tastes('random = organic', { estimate: 'iterations = 1' }), people());
  });

  it('a start at which shares cannot be inverted, from which it recovers', async () => {
    const spec = tastes('random = price', { estimate: 'starts = 1', rest: 'start { random = 1e6 }' });
    assert.equal((await warned('failed-inversion', spec, people())).summary.converged, true);
  });

  it('a demand that slopes upward, with no costs, scenarios or what-ifs', async () => {
    const spec = scenario('merge = ["Alder", "Birch"]').replace('price = price', 'price = 20 - price');
    const { table, summary, state, findings } = await warned('upward-demand', spec);
    assert.ok(table('products').every(({ cost, elasticity }) => cost === null && elasticity > 0));
    assert.match(findings[0], /slopes upward/);
    assert.deepEqual([summary.meanMarkup, table('scenarios'), whatIf.controls(state)], [null, [], []]);
  });

  it('negative costs, and in the findings too where they are many', async () => {
    await warned('negative-costs', specOf().replace('price = price', 'price = price - 2.3'));
    const rest = specOf()
      .replace('price = price', 'price = price - 2.3')
      .replace(/firm *= firm/, 'firm = 0 * price');
    assert.match((await warned('negative-costs', rest)).findings[0], /margins and profits are overstated/);
  });

  it('weak instruments', async () => {
    for (let seed = 1; seed <= 4; seed++)
      await warned('weak-instruments', scenario('merge = ["Alder", "Birch"]'), noise(seed));
  });

  it('an instrument that is related to demand', () =>
    warned('instruments-disagree', specOf({ data: 'instruments = [bean_cost, log(units)]' })));
  it('a price that is its own instrument', () => warned('uninstrumented', specOf({ data: 'instruments = price' })));
  it('too few simulated consumers', () => {
    const rest =
      'estimate { buildInstruments = "differentiation"; draws = 27; integration = "quadrature"; starts = 1 }';
    const spec = specOf({ utility: 'random = [organic, 1, promoted]', rest });
    return warned('few-draws', spec, simulated({ ...COFFEE, priceSd: 0, organicSd: 3 }).files);
  });

  it('what a market loses with its only product', async () => {
    const spec = specOf({
      data: 'instruments = bean_cost; where = product == "Alder Classic"',
      rest: 'scenario "S" { remove = "Alder Classic" }',
    });
    const { sections } = await fit(spec, files);
    assert.match(sections[0].items[0].text, /or −100%; consumer surplus changes by −/);
  });

  it('few clusters', () => warned('few-clusters', specOf({ rest: 'estimate { cluster = city }' })));

  it('a taste that the data cannot show', async () => {
    const twins = tastes('interactions = [organic * income, (organic + 0) * income]');
    const { table } = await warned('not-identified', twins, people());
    assert.ok(table('parameters').every(({ sd }) => sd === null));
  });
});
