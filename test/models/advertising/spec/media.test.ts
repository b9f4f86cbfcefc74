import assert from 'node:assert/strict';
import { assertClose } from '../../../support/close';
import { assertReadsAs, csvOf, example, fixed, kindNamed, type Row, seen } from '../../../support/messy';
import { fitOnly } from '../support';

const rows: Row[] = example('advertising').rows.map((row, t) => ({
  ...row,
  tv_grp: row.tv / (90 + (t % 7)),
  email_sends: row.social * 11,
  total: row.tv + row.search + row.social + row.print,
}));
const QUICK = 'estimate { chains = 1; draws = 150; holdout = 0; sensitivity = false }';
const specOf = (data: string, more = '') =>
  `model advertising\ndata "d.csv" { period = week; sales = revenue; controls = [price, holiday]; ${data} }\n${QUICK}\n${more}`;

describe('advertising: what the themes cost', () => {
  it('leaves out a total among the themes, and asks about one that holds more', async () => {
    const parts = specOf('themes = [tv, search, social, print]');
    await assertReadsAs([parts.replace('[tv', '[total, tv'), rows], [parts, rows], ['total-column']);
    const some = specOf('themes = [tv, search, total]');
    const { campaign } = (await seen(fixed(some, await seen(some, rows), 'the rest'), rows)).prepared;
    assert.equal(campaign.themes[2].spend[3], rows[3].social + rows[3].print);
  });

  it('counts a channel in two currencies once, and asks about one in thousands', async () => {
    const file = rows.map((row) => ({ ...row, tv_usd: 1.2 * row.tv, 'TV (£000)': row.tv / 1000 }));
    await assertReadsAs(
      [specOf('themes = [tv, search, tv_usd]'), file],
      [specOf('themes = [tv, search]'), file],
      ['copied-theme'],
    );
    const spec = specOf('themes = [`TV (£000)`, search]');
    assertClose(
      (await seen(fixed(spec, await seen(spec, file), '1000 *'), file)).prepared.campaign.themes[0].spend[1],
      rows[1].tv,
      1e-6,
    );
  });

  it('takes a theme’s own spend among the themes for its cost', async () => {
    await assertReadsAs(
      [specOf('themes = [tv, search, tv_grp]'), rows],
      [specOf('themes = [search, tv_grp]; spend = [search, tv]'), rows],
      ['exposure-and-spend'],
    );
  });

  it('gives contributions, but no returns and no budgets, without costs', async () => {
    const { table, tables, summary, findings, state } = await fitOnly(specOf('themes = [tv_grp, email_sends]'), {
      'd.csv': csvOf(rows),
    });
    assert.deepEqual(
      table('contributions').map(({ spend, roi, estimate }) => [spend, roi, estimate > 0]),
      [
        [null, null, true],
        [null, null, true],
      ],
    );
    assert.deepEqual([summary.roi, tables.filter(({ name }) => name.startsWith('allocation'))], [null, []]);
    assert.doesNotMatch(findings.join(' '), /each 1 spent|past spend/);
    assert.deepEqual(kindNamed('advertising').whatIf!.controls(state), []);
    assert.deepEqual((await seen(specOf('themes = [tv_grp]; spend = []', 'plan {}'), rows)).codes, ['no-cost']);
  });

  it('counts returns for each GRP where a budget is set in them', async () => {
    const unitOf = async (data: string) => (await seen(specOf(data, 'plan {}'), rows)).prepared.campaign.spentIn;
    assert.equal(await unitOf('themes = [tv_grp]'), 'GRP');
    assert.equal(await unitOf('themes = [tv_grp]; spend = [tv]'), undefined);
  });

  it('moves no money to or from an organic theme', async () => {
    const spec = specOf('themes = [tv, search, print]; organic = [email_sends]', 'plan { periods = 8 }');
    const { table, summary } = await fitOnly(spec, { 'd.csv': csvOf(rows) });
    for (const name of ['allocation', 'plan'])
      assert.deepEqual(
        table(name).map(({ theme }) => theme),
        ['tv', 'search', 'print'],
      );
    const [paid, [organic]] = [table('contributions').slice(0, 3), table('contributions').slice(3)];
    const total = (key: string) => paid.reduce((all, row) => all + row[key], 0);
    assert.deepEqual([organic.roi, organic.evidence], [null, 'clear']);
    assertClose(summary.roi, total('estimate') / total('spend'), { relative: 1e-6 });
  });

  it('neither pays for nor credits the weeks before the first sales', async () => {
    const spec = specOf('themes = [tv_grp, search]; spend = [fill(tv, 0), search]');
    const early = rows.map((row, t) => (t < 52 ? { ...row, revenue: '', tv: '' } : row));
    const [led, cut] = await Promise.all(
      [early, rows.slice(52)].map((file) =>
        fitOnly(spec.replace('estimate', 'baseline { season = false }\nestimate'), { 'd.csv': csvOf(file) }),
      ),
    );
    const [a, b] = [led, cut].map(({ table }) => table('contributions')[0]);
    assert.deepEqual([a.spend, led.summary.periods], [b.spend, 104]);
    assertClose(led.summary.contribution, a.estimate + led.table('contributions')[1].estimate, { relative: 1e-6 });
    assertClose(a.roi, b.roi, (b.roiUpper - b.roiLower) / 3);
  });

  it('marks all the blank columns at once, each with its fix', async () => {
    const blank = rows.map((row) => ({ ...row, tv: row.tv || '', print: row.print || '' }));
    let spec = specOf('themes = [tv, search, print]', 'scenario "Less" { themes = "print"; spendChange = -1 }');
    assert.deepEqual(
      (await seen(spec, blank)).problems.map(({ marks }) => marks),
      ['tv', 'print'],
    );
    for (const title of ['fill(tv', 'fill(print']) spec = fixed(spec, await seen(spec, blank), title);
    assert.deepEqual((await seen(spec, blank)).codes, []);
  });

  it('takes a blank cost for 0 only where nothing aired', async () => {
    const spec = specOf('themes = [tv_grp]; spend = [tv]');
    await assertReadsAs([spec, rows.map((row) => ({ ...row, tv: row.tv || '' }))], [spec, rows], []);
    const late = rows.map((row, t) => (t < 40 ? { ...row, tv: '' } : row));
    const spent = async (text: string, file: Row[]) => (await seen(text, file)).prepared.campaign.themes[0].spent;
    const filled = await spent(fixed(spec, await seen(spec, late), 'It is unknown'), late);
    assertClose(filled, await spent(spec, rows), { relative: 0.01 });
  });
});
