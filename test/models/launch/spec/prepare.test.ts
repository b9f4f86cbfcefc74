import assert from 'node:assert/strict';
import { assertClose } from '../../../support/close';
import { check } from '../../../support/specs';
import { BLOCKS, COLUMNS, PAPER, pastLaunches, specWith } from '../designs';

async function assertFinds(code, marks, blocks, files = {}) {
  const { problems } = await check(specWith(blocks), files);
  const found = problems.find((one) => one.code === code);
  assert.ok(found, `${code} is not among ${problems.map(({ message }) => message)}`);
  assert.ok(found.marks?.includes(marks), `${code} marks ${found.marks}`);
  return found;
}

const history = (columns, ...lines) =>
  [
    { 'history "h.csv"': `period = q; advertising = ads; ${columns}` },
    { 'h.csv': ['q,region,units,ads', ...lines].join('\n') },
  ] as const;

describe('what a launch spec is checked for', () => {
  it('has all that it needs', async () => {
    assert.deepEqual((await check(specWith())).problems, []);
    await assertFinds('missing-key', 'belief', { belief: 'sd = 1' });
    await assertFinds('missing-key', 'belief', { belief: 'mean = -13' });
    await assertFinds('missing-key', 'market', { market: 'size = 10; noise = 1' });
    await assertFinds('missing-key', 'market', { market: 'size = 10; margin = 1' });
    await assertFinds('missing-key', 'goodwill', { goodwill: 'elasticity = 1' });
    await assertFinds('missing-key', 'costs', { costs: 'discount = 0.9' });
    await assertFinds('missing-key', 'fromDemand', { estimate: 'fromDemand = true' });
  });

  it('has a belief that makes sense', async () => {
    await assertFinds('conflicting-keys', 'sd', { belief: 'sales = 1..2; sd = 1' });
    await assertFinds('share-too-large', 'sales', { belief: 'sales = 100..4000' });
    await assertFinds('out-of-range', 'share', { belief: 'share = 0.0000001..0.5' });
  });

  it('has goodwill that fades, and costs in the right money', async () => {
    await assertFinds('growing-goodwill', 'carryover', { goodwill: BLOCKS.goodwill.replace('0.567', '0.8') });
    await assertFinds('never-profitable', 'fixed', { costs: 'fixed = 1393000; discount = 0.975' });
    await assertFinds('out-of-range', 'novelty', {
      market: BLOCKS.market.replace('0.42', new Array(60).fill(0).join()),
    });
  });

  it('discounts by the length of a period, or says what it assumed', async () => {
    await assertFinds('assumed-discount', 'costs', { costs: 'fixed = 1' });
    const { ready } = await check(specWith({ costs: 'fixed = 1', outlook: 'unit = "year"' }));
    assertClose((ready!.prepared as any).given.discount, 0.975 ** 4, 1e-12);
    const [blocks, files] = history('sales = units', '2024-01,a,1,1', '2024-02,a,2,1', '2024-03,a,2,1');
    await assertFinds('mixed-periods', 'unit', { ...blocks, outlook: 'unit = "year"' }, files);
  });

  it('has rows that can be read as demand', async () => {
    await assertFinds('one-measure', 'history', ...history('', '1,a,1,1'));
    await assertFinds('zero-value', 'units', ...history('sales = units', '1,a,0,1'));
    await assertFinds('negative-value', 'ads', ...history('sales = units', '1,a,1,-1'));
    await assertFinds('share-too-large', 'units', ...history('share = units', '1,a,3,1'));
    await assertFinds('out-of-range', 'units', ...history('shock = units', '1,a,3000,1'));
    await assertFinds('sales-by-market', 'units', ...history('sales = units; market = region', '1,a,1,1'));
    await assertFinds('missing-period', 'q', ...history('sales = units', '1,a,1,1', '2,a,1,1', '4,a,1,1'));
    const { place } = await assertFinds(
      'local-advertising',
      'ads',
      ...history('share = units; market = region', '1,a,0.1,1', '1,b,0.1,2'),
    );
    assert.equal(place?.line, 3);
  });

  it('has past launches that can tell what is left out', async () => {
    const { files } = pastLaunches(1, { ...PAPER, established: 4, launches: 2 }, { count: 2 });
    const left = (columns, more = {}) => ({ 'data "d.csv"': `${COLUMNS}; ${columns}`, goodwill: undefined, ...more });
    assert.deepEqual((await check(specWith(left('')), files)).problems, []);
    await assertFinds('too-few-rows', 'data', left('where = product == "Brand 1"'), files);
    await assertFinds('wrong-age', '0.5', left('age = 0.5'), files);
    await assertFinds(
      'constant-demand',
      'data',
      { ...left(''), 'data "d.csv"': COLUMNS.replace('shock = shock', 'shock = 0 * shock - 6') },
      files,
    );
    await assertFinds('advertising-exceeds-profit', 'data', left('', { market: 'size = 3250; margin = 0.001' }), files);
    await assertFinds('out-of-range', 'data', left('', { market: 'size = 3250; margin = 1; noise = 0' }), files);
    await assertFinds('missing-key', 'costs', left('where = quarter > "2025-Q1"', { costs: '' }), files);
    await assertFinds('conflicting-keys', 'fromDemand', left('', { estimate: 'fromDemand = true' }), files);
  });

  it('is within the limits', async () => {
    const lines = Array.from({ length: 5001 }, (_, period) => `${period + 1},a,1,1`);
    await assertFinds('too-many-periods', 'history', ...history('sales = units', ...lines));
    const scenarios = Object.fromEntries(Array.from({ length: 201 }, (_, i) => [`scenario "S${i}"`, 'entry = 1']));
    await assertFinds('too-many-scenarios', 'S200', scenarios);
  });

  it('says which spec to run where the demand result is missing', async () => {
    const { message } = await assertFinds('missing-file', 'market.mfit', {
      market: 'demand = "market.mfit"; like = "A"',
    });
    assert.match(message, /run "market\.mspec" first/);
  });
});
