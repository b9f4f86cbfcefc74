// Files as analysts keep them, each of which once gave a sure, wrong answer. They are simulated, so the truth is known.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { specFor } from '../../src/tools/start-files';
import { assertBetween, assertClose } from '../support/close';
import { fixed } from '../support/messy';
import { describeWithShared, sharedPath } from '../support/shared';
import { check, fit } from '../support/specs';
import { assertRecovers } from './advertising/support';

const QUICK = {
  advertising: 'estimate { chains = 2; draws = 200; holdout = 0; sensitivity = false }',
  cannibalization: 'estimate { chains = 1; draws = 200; benchmarks = false; placebos = 1 }',
  network: 'estimate { bootstrap = 0; holdout = 0 }',
  choice: 'estimate { method = "ml" }',
};
const quickly = (text: string) =>
  `${text.replace(/^estimate \{[^}]*\}/m, '')}\n${QUICK[/^model (\w+)/m.exec(text)![1]]}`;
const pathOf = (folder: string) => sharedPath(`cases/${folder}/model.mspec`);
const own = (folder: string) => quickly(readFileSync(pathOf(folder), 'utf8'));
const fitOwn = (folder: string) => fit(own(folder), pathOf(folder));
const newFor = async (kind: string, file: string) => quickly((await specFor(kind, sharedPath(`cases/${file}`))).text);
const fitNew = async (kind: string, file: string) => fit(await newFor(kind, file), pathOf(file.split('/')[0]));

const returnsOf = ({ table }) => table('contributions').map(({ roi }) => roi);
const estimatesOf = ({ table }) =>
  Object.fromEntries(table('parameters').map(({ name, estimate }) => [name, estimate]));
const sentences = ({ findings, warnings }) => [...findings, ...warnings.map(({ message }) => message)].join(' ');

describeWithShared('files as analysts keep them', () => {
  it('national TV on each region’s row', async () => {
    assertClose(returnsOf(await fitOwn('repeated-value-summed'))[0], 2.98, 0.15);
    const { ready } = await check(own('regional-brand'), pathOf('regional-brand'));
    assertClose((ready!.prepared as any).campaign.themes[0].spent, 13.0e6, 0.05e6);
  });

  it('four weeks twice', async () => {
    const { ready, codes } = await check(own('overlapping-export'), pathOf('overlapping-export'));
    assert.deepEqual([codes, (ready!.prepared as any).campaign.periods], [['identical-rows'], 156]);
  });

  it('weeks of exposure before the first sales', async () =>
    assertClose(returnsOf(await fitOwn('lead-in-weeks'))[0], 2.84, 0.35));

  it('one week times ten', async () => {
    const result = await fitOwn('outlier-week');
    assertClose(result.summary.share, 0.21, 0.02);
    assert.match(sentences(result), /2024-05-06/);
  });

  it('a control of labels', async () => {
    const found = estimatesOf(await fitOwn('text-control'));
    assertClose(found['event[clearance]'], 2000, 250);
    assertClose(found['event[fair]'], 800, 250);
  });

  // The grocery example is the clean twin of these.
  const grocery = 'examples/network/grocery.mspec';

  it('a deal, with total-category', async () => {
    const spec = own('total-category');
    const [messy, clean] = [await check(spec, pathOf('total-category')), await check(spec, grocery)];
    assert.deepEqual(messy.ready!.prepared, clean.ready!.prepared);
  });

  it('a deal, with partial-last-week', async () => {
    const results = [await fitOwn('partial-last-week'), await fit(own('partial-last-week'), grocery)];
    const [messy, clean] = results.map(({ table }) =>
      Object.fromEntries(table('scenarios').map(({ measure, estimate }) => [measure, estimate])),
    );
    assertClose(messy.total, clean.total, 400);
    assertClose(messy.profit, clean.profit, 150);
  });

  // Without Milk's later prices it has less to learn from than its twin, so what must agree is the others' data.
  it('a deal, with category-leaves', async () => {
    const spec = own('category-leaves');
    const [messy, clean] = [await check(spec, pathOf('category-leaves')), await check(spec, grocery)].map(
      ({ ready }) => {
        const { model, promotions } = ready!.prepared as any;
        return promotions.records.items.filter((_, item) => model.panel.categories[item] !== 'Milk');
      },
    );
    assert.equal(messy.length, 7);
    assert.deepEqual(messy, clean);
    // From the simulator's effects: beer gains 2,400 units and loses 4,930 of profit, and snacks gain 3,340 and 3,610.
    const found = (await fitOwn('category-leaves')).table('scenarios');
    for (const [name, truth] of Object.entries({ total: 5740, profit: -1320 })) {
      const { lower, upper } = found.find(({ measure }) => measure === name);
      assert.ok(lower < truth, `${name} from ${lower}`);
      assert.ok(truth < upper, `${name} to ${upper}`);
    }
  });

  for (const folder of ['total-product', 'stray-early-sale', 'brand-case'])
    it(`a launch, with ${folder}`, async () => {
      const result = await fitOwn(folder);
      const text = sentences(result);
      assert.match(text, /from its launch in 2024-02-26/);
      assertClose(100 * (result.summary.cannibalizationRate as number), 23, 2);
      assertClose(Number(/(\d+) from rivals/.exec(text)?.[1]), 87, 8);
      assertClose(result.summary.netProfit as number, 260, 8);
    });

  it('choices as an answer in the first row, as ranks, and with coded levels', async () => {
    assertClose(estimatesOf(await fitOwn('choice-in-first-row')).price, -0.8, 0.12);
    const [ranks, path] = [own('codes-read-as-counts'), pathOf('codes-read-as-counts')];
    assertClose(estimatesOf(await fit(fixed(ranks, await check(ranks, path), '== 1'), path)).price, -0.8, 0.12);
    for (const result of [await fitOwn('coded-levels'), await fitNew('choice', 'coded-levels/data.csv')]) {
      assertClose(estimatesOf(result)['brand[2]'], 1.2, 0.3);
      assertClose(estimatesOf(result)['brand[3]'], 0, 0.3);
    }
  });

  it('choices in another order', async () => {
    const text = readFileSync(pathOf('choice-row-order'), 'utf8');
    const [one, other] = await Promise.all(
      ['d.csv', 'reversed.csv'].map((file) => fit(text.replace('d.csv', file), pathOf('choice-row-order'))),
    );
    assert.deepEqual(other.tables, one.tables);
  });

  describe('from New Model', () => {
    it('Email as a channel', async () => {
      const result = await fitNew('advertising', 'new-drops-channel/data.csv');
      const [tv, radio, email] = result.table('contributions');
      assertClose(tv.roi, 2, 0.3);
      assertClose(email.roi, 9, 1.5);
      assert.deepEqual([radio.roiLower, radio.evidence === 'clear'], [0, false]);
    });

    it('channels with plain names, and a total beside the channels', async () => {
      const [plain, totalled] = [
        await fitNew('advertising', 'trackers/plain-names.xlsx'),
        await fitNew('advertising', 'trackers/total-column.xlsx'),
      ];
      assert.equal(plain.table('contributions').length, 5);
      assert.deepEqual(returnsOf(totalled), returnsOf(plain));
      assertBetween(0.27, Number(plain.summary.shareLower), Number(plain.summary.shareUpper));
      assertBetween(1.93, Number(plain.summary.roiLower), Number(plain.summary.roiUpper));
      assertClose((await fitNew('advertising', 'new-total-spend/d.csv')).summary.roi, 3.66, 0.25);
    });

    it('a week number beside the date', async () =>
      assertClose(returnsOf(await fitNew('advertising', 'trackers/week-number.xlsx'))[0], 2, 0.3));

    it('GRPs beside their spend', async () => {
      const [tv, radio] = (await fitNew('advertising', 'exposure-as-spend/data.csv')).table('contributions');
      assertClose(tv.roi, 2.9, 0.25);
      // Least squares finds about 1 in these 70 weeks too.
      assertRecovers({ estimate: radio.roi, lower: radio.roiLower, upper: radio.roiUpper }, 1.47);
    });

    it('no dates', async () => {
      const { ready, codes } = await check(
        await newFor('advertising', 'no-period-column/data.csv'),
        pathOf('no-period-column'),
      );
      assert.deepEqual([codes, (ready!.prepared as any).campaign.sales[1]], [[], 14121]);
    });

    it('blank spend in three columns', async () => {
      const { problems } = await check(await newFor('advertising', 'trackers/blank-spend.xlsx'), pathOf('trackers'));
      assert.equal(problems.filter(({ code, fixes }) => code === 'blank-value' && fixes?.length).length, 3);
    });

    for (const folder of ['attribute-taken-for-date', 'wide-choice-not-guessed'])
      it(`choices, with ${folder}`, async () => {
        const right = await fit(readFileSync(sharedPath(`cases/${folder}/right.mspec`), 'utf8'), pathOf(folder));
        const [found, wanted] = [await fitNew('choice', `${folder}/data.csv`), right].map(estimatesOf);
        assert.deepEqual(Object.keys(found), Object.keys(wanted));
        for (const name of Object.keys(wanted)) assertClose(found[name], wanted[name], 1e-6);
      });
  });
});
