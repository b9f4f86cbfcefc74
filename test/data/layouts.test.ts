import assert from 'node:assert/strict';
import { readTable } from '../../src/data/read-table';
import { look } from '../support/echo-kind';

const ROWS = ['2024-01-01,5,10', '2024-01-08,6,20', '2024-01-15,7,30', '2024-01-22,8,40'];
const NAMES = 'week,sales,tv';
const tableOf = (...lines: string[]) => readTable('d.csv', Buffer.from(lines.join('\n')));

describe('a totals row', () => {
  for (const [where, lines, line] of [
    ['on top, with its label beyond the last column', ['# Acme', '', NAMES, ',26,100,Grand total', ...ROWS], 4],
    ['on top', [NAMES, 'Totals,26,100', ...ROWS], 2],
    ['on top, with no label', [NAMES, ',26,100', ...ROWS], 2],
    ['below, with no label', [NAMES, ...ROWS, ',26,100'], 6],
    ['below, twice', ['Campaign report', NAMES, ...ROWS, 'Total: Campaigns,26, --', 'Total: Account,26, --'], 7],
    ['among the data', [NAMES, ROWS[0], 'Q4 Total,5,10', ...ROWS.slice(1), 'Subtotal,21,90', 'Gesamtergebnis,26,9'], 3],
  ] as [string, string[], number][]) {
    it(`is left out and reported ${where}`, async () => {
      const { seen, problems } = await look(lines.join('\n'));
      assert.deepEqual(
        problems.map(({ code, place }) => [code, place?.line]),
        [['row-left-out', line]],
      );
      assert.deepEqual(seen.sales, [5, 6, 7, 8]);
    });
  }

  it('is left out below each group, and among numbered weeks', async () => {
    const groups = ['A', 'B'].flatMap((shop) => [...ROWS.map((row) => `${shop},${row}`), `${shop} Total,,26,100`]);
    const table = await tableOf(`shop,${NAMES}`, ...groups);
    assert.deepEqual([table.rows, table.problems[0].message], [8, 'Left out 2 totals rows: "A Total" and "B Total".']);
    assert.deepEqual((await look('week,sales\nTotal,11\n1,5\n2,6')).seen.sales, [5, 6]);
  });

  it('is not a brand called Total, nor any row that lacks its date', async () => {
    assert.equal((await tableOf(`brand,${NAMES}`, ...ROWS.map((row) => `Total Care,${row}`))).rows, 4);
    assert.equal((await tableOf(NAMES, ...ROWS, ',9,50')).rows, 5);
  });
});

describe('a header of two rows', () => {
  for (const [lines, names, warnings = 0] of [
    [['Time,Sales,Sales', NAMES], NAMES],
    [[',Measures,', NAMES], NAMES],
    [['week,Measures,', ',sales,tv'], NAMES],
    [['week,TV,Radio', ',spend,spend'], 'week,TV,Radio', 1],
    [['Time,Sales,Media', NAMES], 'Time,Sales,Media', 1],
    [[NAMES, ',units,£000'], NAMES, 1],
    [[NAMES, 'yyyy-mm-dd,(000),GRPs'], NAMES, 1],
  ] as [string[], string, number?][]) {
    it(`gives ${names} from ${lines.join(' over ')}`, async () => {
      const table = await tableOf(...lines, ...ROWS);
      assert.deepEqual(
        [table.columns.map(({ name }) => name).join(), table.rows, table.problems.length],
        [names, 4, warnings],
      );
    });
  }

  it("gives a name that repeats its group's", async () => {
    const rows = ROWS.map((row) => `${row},1,2`);
    for (const groups of ['week,TV,,Radio,', ',TV,,Radio,', 'week,TV,TV,Radio,Radio']) {
      const { columns } = await tableOf(groups, `${groups[0] === ',' ? 'week' : ''},spend,GRPs,spend,GRPs`, ...rows);
      assert.equal(columns.map(({ name }) => name).join(), 'week,TV spend,TV GRPs,Radio spend,Radio GRPs', groups);
    }
  });

  it('is not a first row of blanks or of slips', async () => {
    assert.equal((await tableOf('item,sales,tv', 'a,NA,NA', 'b,1,2', 'c,3,4')).rows, 3);
    assert.equal((await tableOf('item,sales,tv', 'a,tbc,tbc', 'a,1,2', 'c,3,4')).rows, 3);
  });
});

describe('a column', () => {
  it('of a yes and a no is 1 and 0', async () => {
    for (const [yes, no] of ['Y N', 'y n', 'T F', 'ja Nein', 'On Off'].map((pair) => pair.split(' '))) {
      const file = `week,sales,flag\n1,5,${no}\n2,6,${yes}\n3,7,`;
      assert.deepEqual((await look(file, 'show = flag')).seen.shown.flag, [0, 1, NaN]);
      for (const test of ['== 1', `== "${yes}"`])
        assert.deepEqual((await look(file, `where = flag ${test}`)).seen.sales, [6]);
    }
    const { columns } = await tableOf('region,sex,n', 'N,F,1', 'S,M,2', 'N,F,3');
    assert.deepEqual(
      columns.map((column) => column.isNumeric()),
      [false, false, true],
    );
  });

  it('of 01.2023 says nothing of the decimal mark', async () => {
    const file = 'week;Monat;sales\n02.01.2023;01.2023;1.143\n09.01.2023;01.2023;1.175\n16.01.2023;01.2023;1.163';
    assert.deepEqual((await look(file)).codes, ['ambiguous-number']);
    assert.deepEqual((await look(file, 'decimal = ","')).seen.sales, [1143, 1175, 1163]);
  });

  it('with 716 beside 1.755 is asked about, whatever the others show', async () => {
    const file = 'week,version,sales\n1,1.2,1.755\n2,1.2,716\n3,1.3,1.036\n4,1.3,2.991';
    assert.deepEqual((await look(file)).codes, ['ambiguous-number']);
  });
});
