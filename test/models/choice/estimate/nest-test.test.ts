import assert from 'node:assert/strict';
import { whatIf } from '../../../../src/models/choice/decide/what-if';
import { recordsOf } from '../../../../src/report/table';
import { assertBetween, assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { aisle, AISLES } from '../aisles';

const ML = 'estimate { method = "ml" }\n';

const fromB = ({ table }: Awaited<ReturnType<typeof fit>>): any =>
  table('sources').find(({ term, alternative, source }) => term === 'price' && alternative === 'A' && source === 'B');

const holds = ({ lower, upper }: any, truth: number) => lower < truth && truth < upper;

const codesOf = ({ warnings }: Awaited<ReturnType<typeof fit>>) =>
  warnings.map(({ code }) => code).filter((code) => code.startsWith('nests-'));

describe('choice: a spec that names no nest', function () {
  this.timeout(120_000);
  const paired = aisle(1, AISLES['two nests']);

  it('samples a model with the nests that the data show', async () => {
    const found = await fit(`${paired.spec}estimate { chains = 1; draws = 100 }`, paired.files);
    assert.equal(found.summary.form, 'nested logit');
    const { message } = found.warnings.find(({ code }) => code === 'nests-found')!;
    assert.match(message, /A and B/);
    assert.match(message, /C, D and E/);
    assertClose(fromB(found).estimate, paired.sources.B, 0.05);
  });

  it('finds them within a category that can go unbought', async () => {
    const { spec, files, sources } = aisle(1, { ...AISLES['two nests in a category'], outside: true });
    const found = await fit(spec + ML, files);
    assert.deepEqual(codesOf(found), ['nests-found']);
    for (const row of found.table('sources').filter(({ term, alternative }) => term === 'price' && alternative === 'A'))
      assert.ok(holds(row, sources[row.source]), row.source);
  });

  it('keeps the textbook’s logit by maximum likelihood, but widens its sources, scenarios and what-ifs', async () => {
    const text = `${paired.spec + ML}scenario "Cut" { alternatives = "A"; priceChange = -0.1 }`;
    const found = await fit(text, paired.files);
    const plain = await fit(text.replace('feature]', 'feature]; nesting = "none"'), paired.files);
    assert.deepEqual([codesOf(found), codesOf(plain)], [['nests-missing'], []]);
    assert.deepEqual(found.table('parameters'), plain.table('parameters'));
    assert.ok(holds(fromB(found), paired.sources.B));
    assert.ok(fromB(plain).upper < paired.sources.B - 0.1);

    const ofB = (rows: any[]) => rows.findLast(({ alternative }) => alternative === 'B');
    const [wide, narrow] = [found, plain].map(({ table }) => ofB(table('scenarios')));
    assertBetween(paired.afterCut.B, wide.changeLower, narrow.changeLower);
    const answer = whatIf.answer(found.state, { alternative: 'A', action: 'Change it', 'change:price': -0.1 });
    assert.equal(ofB(recordsOf(answer.tables[0])).changeLower, wide.changeLower);
  });

  it('leaves the size of a gain to the model in which households differ', async () => {
    const { spec, files } = aisle(2, AISLES['no nests']);
    const text = `${spec}estimate { chains = 1; draws = 100 }
      scenario "Cut" { alternatives = "A"; priceChange = -0.1 }
      scenario "Gone" { remove = "A" }`;
    const [open, plain] = [
      await fit(text, files),
      await fit(text.replace('feature]', 'feature]; nesting = "none"'), files),
    ];
    const widths = (table: string, test: (row: any) => boolean, ends = ['lower', 'upper']) =>
      [open, plain].map((found) => found.table(table).find(test)).map((row) => row[ends[1]] - row[ends[0]]);
    const ratios = ['A', 'B'].flatMap((one) =>
      [
        widths('elasticities', ({ term, from, to }) => term === 'price' && from === 'A' && to === one),
        widths('scenarios', ({ scenario, alternative }) => scenario === 'Cut' && alternative === one, [
          'changeLower',
          'changeUpper',
        ]),
      ].map(([wide, narrow]) => wide / narrow),
    );
    assertClose(ratios.slice(0, 2), [1, 1], 1e-9);
    assert.ok(ratios.slice(2).every((ratio) => ratio > 1));
    assert.ok(open.table('scenarios').every(({ lower, upper }) => lower >= 0 && upper < 1.001));
  });

  it('keeps its model where there are none', async () => {
    const { spec, files, sources } = aisle(1, AISLES['no nests']);
    const found = await fit(spec + ML, files);
    assert.deepEqual(codesOf(found), []);
    assert.ok(found.checks.some(({ title }) => title === 'The data show no clear nests'));
    assertClose(fromB(found).estimate, sources.B, 0.03);
  });
});
