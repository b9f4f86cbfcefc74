// The files in files/ hold simulated data, saved by openpyxl, XlsxWriter, pandas and DuckDB.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import writeXlsxFile from 'write-excel-file/node';
import { isoDate } from '../../src/data/days';
import { readTable } from '../../src/data/read-table';
import { checkEcho, look } from '../support/echo-kind';

const bytesOf = (name: string) => readFileSync(join(__dirname, 'files', name));
const open = (name: string, settings = 'sales = sales') =>
  checkEcho(`model echo\ndata "d" { period = date; product = category; ${settings} }`, { d: bytesOf(name) });
const essence = ({ seen }) => [seen.periods, seen.products, seen.sales];
async function textsOf(bytes: Uint8Array, options = {}) {
  const { columns, rows } = await readTable('d', bytes, options);
  return Object.fromEntries(
    columns.map((column) => [column.name, Array.from({ length: rows }, (_, row) => column.text(row))]),
  );
}
const workbook = async (rows) => new Uint8Array(await writeXlsxFile(rows).toBuffer());
function edited(bytes: Uint8Array, change: (xml: string) => string, part = 'xl/worksheets/sheet1.xml') {
  const parts = unzipSync(bytes);
  return zipSync({ ...parts, [part]: strToU8(change(strFromU8(parts[part]))) });
}

describe('a workbook', () => {
  for (const [name, codes = []] of [
    ['chartsheet'],
    ['d1904-true'],
    ['d1904-yyyymmdd'],
    ['iso-dates'],
    ['merged'],
    ['no-r'],
    ['hidden-sheet'],
    ['hidden-rows', ['hidden-rows']],
    ['formula-xlsxwriter', ['uncalculated-formula']],
  ] as [string, string[]?][]) {
    it(`reads as its CSV twin: ${name}`, async () => {
      const checked = await open(`${name}.xlsx`);
      assert.deepEqual([essence(checked), checked.codes], [essence(await open('plain.csv')), codes]);
    });
  }

  it('has the same dates in any time zone', async () => {
    const { TZ } = process.env;
    try {
      for (const zone of ['Europe/Berlin', 'America/Los_Angeles']) {
        process.env.TZ = zone;
        assert.equal((await textsOf(bytesOf('iso-dates.xlsx'))).date[0], '2023-01-02');
      }
    } finally {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
  });

  it('gives a hidden sheet that is asked for', async () => {
    assert.equal((await open('hidden-sheet.xlsx', 'sales = sales; sheet = "Old"')).seen.sales[0], 203.4);
  });

  it('never gives the next sheet for a damaged one', async () => {
    const bytes = edited(bytesOf('chartsheet.xlsx'), (xml) =>
      xml.replace(/<c r="B2".*?<\/c>/, '<c r="B2" t="s"><v>999</v></c>'),
    );
    assert.deepEqual((await look(bytes)).codes, ['unreadable-file']);
  });

  it('says to open and save it where a formula that is used has no result', async () => {
    const { problems } = await open('formula-xlsxwriter.xlsx', 'sales = revenue');
    assert.match(problems.find(({ severity }) => severity === 'error')?.message ?? '', /Open the file.* save it/);
    const plain = await workbook([
      ['week', 'sales'],
      [1, 77],
    ]);
    const withResult = (result: string) =>
      look(edited(plain, (xml) => xml.replace('<v>77</v>', `<f>A2-1</f>${result}`)));
    assert.equal((await withResult('')).codes.at(-1), 'uncalculated-formula');
    assert.deepEqual((await withResult('<v>0</v>')).seen.sales, [0]);
  });

  it('takes names from merged headers, and never repeats a merged amount', async () => {
    const bytes = await workbook([
      [{ value: 'Report', columnSpan: 4 }, null, null, null],
      [{ value: 'week', rowSpan: 2 }, { value: 'Shop', columnSpan: 2 }, null, { value: 'budget', rowSpan: 2 }],
      [null, 'sales', 'price', null],
      [1, 5, 2, { value: 100, rowSpan: 2 }],
      [2, 6, 3, null],
    ]);
    const { seen, codes } = await look(bytes, 'price = price');
    assert.deepEqual([seen.sales, seen.price, codes], [[5, 6], [2, 3], []]);
    assert.deepEqual((await look(bytes, 'show = budget')).codes, ['merged-number']);
  });

  it('says that days and months were swapped, and swaps them back', async () => {
    const bytes = bytesOf('swapped-dates.xlsx');
    const { problems } = await look(bytes, 'sales = revenue');
    assert.deepEqual(
      problems.map(({ code, fixes }) => [code, fixes?.map(({ title }) => title)]),
      [['swapped-dates', ['Add dates = "swapped"']]],
    );
    const { seen, codes } = await look(bytes, 'sales = revenue; dates = "swapped"');
    assert.deepEqual([seen.periods, codes], [Array.from({ length: 156 }, (_, at) => isoDate(19359 + 7 * at)), []]);
  });

  it('asks what 01/09/2023 means in where, and takes 15/09/2023', async () => {
    const from = (date: string) => open('d1904-true.xlsx', `sales = sales; where = date >= "${date}"`);
    assert.deepEqual((await from('01/09/2023')).codes, ['ambiguous-date']);
    assert.equal((await from('15/09/2023')).seen.periods[0], '2023-09-18');
  });
});

describe('a Parquet file', () => {
  for (const [name, first, frequency, length] of [
    ['berlin-monthly', '2017-01', 'monthly', 80],
    ['month-end-time', '2017-01', 'monthly', 80],
    ['period-month', '2017-01', 'monthly', 80],
    ['london-daily', '2023-01-02', 'daily', 560],
    ['period-week', '2023-01-02', 'weekly', 80],
    ['duck', '2023-01-02', 'weekly', 80],
    ['duck-interval', '2023-01-02', 'weekly', 80],
  ] as const) {
    it(`has the days that were meant: ${name}`, async () => {
      const { seen, codes } = await open(`${name}.parquet`);
      assert.deepEqual(
        [seen.periods[0], seen.calendar.frequency, seen.calendar.length, codes],
        [first, frequency, length, []],
      );
    });
  }

  it('keeps long decimals distinct', async () => {
    const { id, price } = await textsOf(bytesOf('duck.parquet'));
    assert.deepEqual([new Set(id).size, id[0], price[0]], [160, '12345678901234567892', '3.16']);
  });

  it("gives each pandas period's first day, and reads past columns of any type", async () => {
    const texts = await textsOf(bytesOf('types.parquet'));
    // From pandas' own start_time.
    const seconds = {
      day: '2023-01-07',
      business: '2023-01-09',
      sunday: '2023-01-09',
      saturday: '2023-01-08',
      monday: '2023-01-10',
      month: '2023-02-01',
      quarter: '2023-04-01',
      march: '2023-04-01',
      year: '2024-01-01',
      june: '2023-07-01',
      auckland: '2023-03-01',
      chicago: '2023-03-01',
      india: '2023-03-01',
    };
    for (const [name, day] of Object.entries(seconds)) assert.equal(texts[name][1], day, name);
    assert.deepEqual(texts.decimal, ['-1.5', '1.143', '12345678901234567891', '']);
    assert.deepEqual(texts.bytes, ['ff01', 'fe01', 'abc', '']);
    const { seen } = await checkEcho('model echo\ndata "d" { period = bare; sales = 1 }', {
      d: bytesOf('types.parquet'),
    });
    assert.deepEqual(seen.periods, ['2023-02', '2023-03', '2023-04', '2023-05']);
  });
});
