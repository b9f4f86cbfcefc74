// The files in files/ hold simulated data, saved by openpyxl, XlsxWriter, pandas and DuckDB.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import writeXlsxFile from 'write-excel-file/node';
import { isoDate } from '../../src/data/days';
import { decodeText } from '../../src/data/decode-text';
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

describe('text', () => {
  for (const [name, products, encoding, word] of [
    ['sjis', ['ビール', 'ワイン'], 'shift_jis', 'ビール|ワイン'],
    ['cp1252', ['Café', 'Œuf'], 'windows-1252', 'Café|Œuf'],
  ] as const) {
    it(`is decoded from ${name}, with a word to check`, async () => {
      const { seen, codes, problems } = await open(`${name}.csv`);
      assert.deepEqual([seen.products.toSorted(), codes], [products, ['guessed-encoding']]);
      assert.match(problems[0].message, new RegExp(`as ${encoding}, which gives "(${word})"`));
    });
  }

  it('in Windows-1250 gets a warning, whose fix makes it right', async () => {
    const [{ message, fixes }] = (await open('cp1250.csv')).problems;
    assert.match(message, /as windows-1252, which gives "¯ywiec".*"windows-1250" gives "Żywiec"/);
    assert.deepEqual(
      fixes.map(({ title }) => title),
      ['windows-1252', 'windows-1250', 'windows-1251', 'shift_jis', 'gbk'].map((one) => `Add encoding = "${one}"`),
    );
    const { seen, codes } = await open('cp1250.csv', `sales = sales; ${fixes[1].change.setting}`);
    assert.deepEqual([seen.products.toSorted(), codes], [['Plzeň', 'Żywiec'], []]);
  });

  it('in UTF-16 without a mark is refused, with a fix that makes it right', async () => {
    for (const [place, encoding] of ['utf-16le', 'utf-16be'].entries()) {
      const bytes = iconv.encode(
        `week,sales\n${Array.from({ length: 50 }, (_, row) => `${row + 1},5\n`).join('')}`,
        encoding,
      );
      const [{ message, fixes }] = (await look(bytes)).problems;
      assert.match(message, /encoding = "utf-16le"/);
      assert.deepEqual((await look(bytes, fixes[place].change.setting)).seen.sales, Array(50).fill(5));
    }
  });

  const fileWith = (label: string, rows: number, head = 'week') =>
    [`${head},item,sales`, ...Array.from({ length: rows }, (_, row) => `${row},${label},${(37 * row) % 1000}.5`)].join(
      '\n',
    );

  const LABELS = [
    '£12',
    '¥100',
    'm²',
    'L’Oréal',
    'Größe',
    'Jalapeño',
    'Smørrebrød',
    'Crème',
    'São Paulo',
    'Straße',
    'créé',
    'Levi’s',
  ];
  const withFewWords = (label: string) => [fileWith(label, 2), fileWith('x', 300, label)];

  it('stays right in UTF-8 and UTF-16', async () => {
    for (const text of LABELS.flatMap((label) => [fileWith(label, 300), ...withFewWords(label)]))
      for (const [encoding, addBOM] of [
        ['utf-8', false],
        ['utf-8', true],
        ['utf-16le', true],
        ['utf-16be', true],
      ] as const)
        assert.equal(await decodeText(iconv.encode(text, encoding, { addBOM })), text, encoding);
  });

  it('stays right in UTF-8 beside any control character', async () => {
    for (let code = 1; code < 32; code++) {
      const text = fileWith(`Café ${String.fromCharCode(code)}`, 3);
      assert.equal(await decodeText(Buffer.from(text)), text);
    }
  });

  it('stays right in Windows-1252, with a column of accented labels or only a word', async () => {
    for (const text of LABELS.flatMap((label) => [fileWith(label, 300), ...withFewWords(label)]))
      assert.equal(await decodeText(iconv.encode(text, 'windows-1252')), text);
  });

  it('is right in Shift-JIS where few rows have a Japanese word', async () => {
    const text = `${fileWith('x', 30_000)}\n${fileWith('ビール', 9)}`;
    assert.equal(await decodeText(iconv.encode(text, 'shift_jis')), text);
  });

  it('has other readings only where Central Europe would spell a word differently', async () => {
    const wordsOf = async (label: string, encoding: string) =>
      (await readTable('d', iconv.encode(fileWith(label, 5), encoding))).readings?.slice(0, 2).map(({ word }) => word);
    assert.deepEqual(await wordsOf('Pardubický Plzeň', 'windows-1250'), ['Plzeò', 'Plzeň']);
    assert.deepEqual(await wordsOf('Győr', 'windows-1250'), ['Gyõr', 'Győr']);
    for (const label of ['München Café', '£m', '12\u00a0€'])
      assert.equal(await wordsOf(label, 'windows-1252'), undefined);
    assert.equal(await wordsOf('Plzeň', 'utf-8'), undefined);
  });

  it('has the right spelling among its readings', async () => {
    for (const [label, encoding] of [
      ['Москва', 'windows-1251'],
      ['啤酒', 'gbk'],
      ['㈱ﾋﾞｰﾙ', 'shift_jis'],
    ]) {
      const text = `${fileWith('x', 30_000)}\n1,${label},5`;
      const { readings } = await readTable('d', iconv.encode(text, encoding));
      assert.equal(readings.find((one) => one.encoding === encoding).word, label);
    }
  });

  it('stays Windows-1252 where a no-break space comes before each €', async () => {
    const text = fileWith('12\u00a0€', 300);
    assert.equal(await decodeText(iconv.encode(text, 'windows-1252')), text);
  });

  it('has a word quoted from anywhere in the file, but no lone sign and no sound UTF-8', async () => {
    const quotedFrom = async (bytes: Uint8Array) =>
      (await readTable('d', bytes)).warnings.map(({ message }) => /gives "(.*?)"/.exec(message)?.[1]);
    const western = (text: string) => iconv.encode(text, 'windows-1252');
    assert.deepEqual(await quotedFrom(western(fileWith('£12 or 14 €', 3, 'Revenue (£)'))), []);
    assert.deepEqual(await quotedFrom(Buffer.from(fileWith('Café', 3))), []);
    assert.deepEqual(await quotedFrom(western(`${fileWith('£1', 30_000)}\n1,Le Café noir,5`)), ['Café']);
    const mixed = Buffer.concat([Buffer.from(fileWith('Thé', 30_000)), western('\n1,Café,5')]);
    assert.deepEqual(await quotedFrom(mixed), ['Caf\ufffd']);
  });

  it('is text even if it starts like a picture, or ends with Ctrl-Z', async () => {
    for (const encoding of ['utf-8', 'windows-1252'])
      assert.equal(await decodeText(iconv.encode('BMW,Café\n1,2', encoding)), 'BMW,Café\n1,2');
    assert.deepEqual((await look('week,sales\n1,2\n\x1a')).seen.sales, [2]);
  });

  it('is judged by the whole of a long file', async () => {
    const text = `${fileWith('x', 30_000)}\n1,Café,5`;
    for (const encoding of ['windows-1252', 'utf-8'])
      assert.equal((await decodeText(iconv.encode(text, encoding))).slice(-6), 'Café,5');
  });

  it('is decoded as the spec says, in a joined file too', async () => {
    const files = { 'j.csv': iconv.encode('week,name\n1,啤酒\n', 'gbk') };
    const { seen, codes } = await look(
      'week,sales\n1,5',
      'product = name',
      'join "j.csv" { on = week; encoding = "gbk" }',
      files,
    );
    assert.deepEqual([seen.products, codes], [['啤酒'], []]);
    const [{ code, marks }] = (await look('week,sales\n1,5', 'encoding = "klingon"')).problems;
    assert.deepEqual([code, marks], ['unknown-encoding', 'encoding = "klingon"']);
  });
});
