import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import writeXlsxFile from 'write-excel-file/node';
import { isoDate } from '../../src/data/days';
import { look } from '../support/echo-kind';

const ROLES = 'product = item; price = price';
const essence = ({ seen, problems }) => (seen ? [seen.periods, seen.products, seen.sales, seen.price] : problems);
const workbook = async (sheets) => new Uint8Array(await writeXlsxFile(sheets).toBuffer());

const ITEMS = ['00123', 'Café "Noir"', 'a,b;c|d', 'Total', 'L’Œuf €'];
const rowsFrom = (cents: number[]) =>
  cents.map((amount, row) => ({
    day: 19723 + 7 * Math.floor(row / 5),
    item: ITEMS[row % 5],
    sales: amount / 100,
    price: row === 3 ? NaN : (row + 1) / 8,
  }));

const group = (value: number, thousands: string) =>
  Math.abs(value)
    .toFixed(2)
    .replace(/\B(?=(\d{3})+\.)/g, thousands);
const NUMBERS = {
  plain: (value: number) => String(value),
  comma: (value: number) => String(value).replace('.', ','),
  dollars: (value: number) => (value < 0 ? `($${group(value, ',')})` : `$${group(value, ',')}`),
  euros: (value: number) => `${value < 0 ? '-' : ''}${group(value, '_').replace('.', ',').replaceAll('_', '.')} €`,
};
const DATES = {
  iso: (y, m, d) => `${y}-${m}-${d}`,
  us: (y, m, d) => `${+m}/${+d}/${y} 12:00 AM`,
  european: (y, m, d) => `${d}.${m}.${y}`,
  serial: (y, m, d) => String(Date.UTC(y, m - 1, d) / 864e5 + 25569),
};
const WINDOWS = { '€': 0x80, '’': 0x92, Œ: 0x8c };
const ENCODINGS = {
  utf8: (text: string) => Buffer.from(text),
  marked: (text: string) => Buffer.from(`\ufeff${text}`),
  utf16: (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  utf16be: (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  windows: (text: string) => Uint8Array.from(text, (letter) => WINDOWS[letter] ?? letter.charCodeAt(0)),
};
const oneOf = <T extends object>(options: T) => fc.constantFrom(...(Object.keys(options) as (keyof T)[]));
const dialect = fc.record({
  separator: fc.constantFrom(',', ';', '\t', '|'),
  ending: fc.constantFrom('\n', '\r\n', '\r'),
  numbers: oneOf(NUMBERS),
  dates: oneOf(DATES),
  encoding: oneOf(ENCODINGS),
  blank: fc.constantFrom('', 'NA', '#N/A', 'null'),
  extras: fc.subarray(['hint', 'title', 'empty', 'totals', 'shout', 'reverse', 'quote', 'percent']),
});

function saved(rows: ReturnType<typeof rowsFrom>, { separator, ending, numbers, dates, encoding, blank, extras }) {
  const has = (extra: string) => extras.includes(extra);
  const mark = (text: string) => (['comma', 'euros'].includes(numbers) ? text.replace('.', ',') : text);
  const price = (value: number) =>
    Number.isNaN(value) ? blank : mark(has('percent') ? `${100 * value}%` : String(value));
  const body = rows.map((row) => [
    DATES[dates](...isoDate(row.day).split('-')),
    row.item,
    NUMBERS[numbers](row.sales),
    price(row.price),
  ]);
  if (has('reverse')) body.reverse();
  if (has('empty')) body.splice(4, 0, [], ['', '', '', '']);
  const cells = [
    ...(has('title') ? [['Weekly sales, all stores'], ['Exported', '2024-06-01'], []] : []),
    has('shout') ? [' WEEK', 'Item ', 'SALES', ' Price '] : ['week', 'item', 'sales', 'price'],
    ...body,
    ...(has('totals') ? [['Total', '', '99', '']] : []),
  ];
  const quote = (cell: string) =>
    has('quote') || cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
  const lines = cells.map((line) => line.map(quote).join(separator));
  return ENCODINGS[encoding]([...(has('hint') ? [`sep=${separator}`] : []), ...lines, ''].join(ending));
}

describe('a table', () => {
  const rows = rowsFrom(Array.from({ length: 15 }, (_, row) => 123_456 * (row - 2)));
  const expected = (of: typeof rows) => {
    const order = ['00123', 'a,b;c|d', 'Café "Noir"', 'L’Œuf €', 'Total'];
    const sorted = of.toSorted((a, b) => order.indexOf(a.item) - order.indexOf(b.item));
    return [
      sorted.map(({ day }) => isoDate(day)),
      ...['item', 'sales', 'price'].map((key) => sorted.map((row) => row[key])),
    ];
  };
  const date = (day: number) => new Date(day * 864e5);

  it('survives any dialect of a text file', async () => {
    const cents = fc.array(fc.integer({ min: -1e9, max: 1e9 }), { minLength: 15, maxLength: 30 });
    await fc.assert(
      fc.asyncProperty(cents, dialect, async (amounts, how) => {
        const checked = await look(saved(rowsFrom(amounts), how), ROLES);
        assert.deepEqual(essence(checked), expected(rowsFrom(amounts)));
        assert.deepEqual(checked.codes, [
          ...(how.encoding === 'windows' ? ['guessed-encoding'] : []),
          ...(how.extras.includes('totals') ? ['row-left-out'] : []),
        ]);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('survives a workbook, on whichever sheet', async () => {
    const body = rows.map(({ day, item, sales, price }) => [
      { value: date(day), format: 'dd/mm/yyyy' },
      item,
      sales,
      Number.isNaN(price) ? null : price,
    ]);
    const sales = { sheet: 'Sales', data: [['Report'], [], ['week', 'item', 'sales', 'price'], ...body] };
    const other = {
      sheet: 'Other',
      data: [
        ['week', 'sales'],
        [1, 'x'],
      ],
    };
    assert.deepEqual(
      essence(await look(await workbook([{ sheet: 'Cover', data: [['Hello']] }, sales]), ROLES)),
      expected(rows),
    );
    const both = await workbook([other, sales]);
    assert.deepEqual(essence(await look(both, `${ROLES}; sheet = "sales"`)), expected(rows));
    assert.deepEqual(
      (await look(both)).problems.map(({ code, place }) => [code, place?.line]),
      [
        ['several-sheets', undefined],
        ['not-a-number', 2],
      ],
    );
    assert.match((await look(both, 'sheet = "Sale"')).problems[0].message, /Did you mean "Sales"/);
  });

  it('survives Parquet', async () => {
    const columnData = [
      { name: 'week', data: rows.map(({ day }) => date(day)), type: 'TIMESTAMP' as const },
      { name: 'item', data: rows.map(({ item }) => item), type: 'STRING' as const },
      { name: 'sales', data: rows.map(({ sales }) => sales), type: 'DOUBLE' as const },
      { name: 'price', data: rows.map(({ price }) => (Number.isNaN(price) ? null : price)), type: 'FLOAT' as const },
      { name: 'units', data: rows.map(() => 7n), type: 'INT64' as const },
    ];
    const checked = await look(
      new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 4 })),
      `${ROLES}; show = units`,
    );
    assert.deepEqual([essence(checked), checked.seen.shown.units[0]], [expected(rows), 7]);
  });

  it('keeps its line numbers through a long file with quoted line ends', async () => {
    const lines = Array.from({ length: 30_000 }, (_, row) => `${row},${row === 29_999 ? 'x' : row},"one\r\ntwo"`);
    assert.equal((await look(`week,sales,note\r\n${lines.join('\r\n')}\r\n`)).problems[0].place?.line, 60_000);
  });

  for (const [what, content, code, line] of [
    ['nothing', '\n\n', 'empty-file'],
    ['only a header', 'week,sales\n', 'empty-file'],
    ['no header', '1,5\n2,6\n', 'no-header', 1],
    ['an unquoted comma', 'week,sales\n1,5\n2,6,5\n3,7\n', 'long-row', 3],
    ['an open quote', 'week,sales\n1,5\n2,"6\n3,7\n', 'broken-quotes', 3],
    ['a name twice', 'week,sales,sales\n1,5,6\n', 'duplicate-column'],
    ['a cut-off last row', 'week,sales,price\n1,5,2\n2,6', 'short-row', 3],
    ['its header again', 'week,sales\n1,5\nweek,sales\n2,6\n', 'row-left-out', 3],
    ['a note below', 'week,sales\n1,5\n2,6\n\nSource: tills\n', 'row-left-out', 5],
    ['a broken workbook', 'PK\x03\x04broken', 'unreadable-file'],
    ['broken Parquet', 'PAR1broken', 'unreadable-file'],
    ['binary content', '\x89PNG\0\0\0\0\x01\x02', 'unreadable-file'],
  ] as [string, string, string, number?][]) {
    it(`with ${what} gets a message`, async () => {
      assert.deepEqual(
        (await look(content)).problems.map((problem) => [problem.code, problem.place?.line]),
        [[code, line]],
      );
    });
  }

  it('is found below notes as wide as itself, or where header says', async () => {
    assert.deepEqual((await look('Store:,North\nExported,2024-01-01\n\nweek,sales\n1,5\n2,6\n')).seen.sales, [5, 6]);
    assert.deepEqual((await look('a,b\nweek,sales\n1,5\n', 'header = 2')).seen.sales, [5]);
    assert.deepEqual((await look(',week,sales\n0,1,5\n1,2,6\n')).seen.sales, [5, 6]);
  });
});
