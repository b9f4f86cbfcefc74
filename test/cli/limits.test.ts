import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import writeXlsxFile from 'write-excel-file/node';
import { LIMITS } from '../../src/common/limits';
import { isElsewhere } from '../../src/engine/disk-files';
import { sales, specOn } from '../editor/harness/fixtures';
import { demandlab, scratch } from '../support/cli';

const SMALL = sales({ stores: 1, categories: 3, weeks: 80 });
const SHEET = 'xl/worksheets/sheet1.xml';
const numbered = (count: number, start: string) => Array.from({ length: count }, (_, at) => `${start}${at}`).join();

async function workbookWith(change: (sheet: string) => string) {
  const parts = unzipSync(
    await writeXlsxFile([
      ['week', 'units'],
      [1, 2],
    ]).toBuffer(),
  );
  return zipSync({ ...parts, [SHEET]: strToU8(change(strFromU8(parts[SHEET]))) }, { level: 1 });
}

/** A zip of noise whose directory says that its one entry unpacks to `size`. */
function claiming(name: string, size: number) {
  const zip = Buffer.from(zipSync({ [name]: randomBytes(Math.ceil(size / 500)) }, { level: 1 }));
  zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
  return zip;
}

function refuses(args: string[], folder: string, limit: RegExp) {
  const { status, stdout, stderr } = demandlab(args, folder, ['--max-old-space-size=1024']);
  assert.deepEqual([status, stdout], [2, ''], stderr);
  assert.match(stderr, limit);
}

describe('past a limit, under a heap of 1 GB, the command line names it and exits 2', () => {
  const data: [string, () => string | Uint8Array | Promise<Uint8Array>, RegExp][] = [
    ['columns', () => `${numbered(LIMITS.columns + 1, 'c')}\n1\n`, /limit of 20,000 columns/],
    ['an endless line', () => ','.repeat(2 * LIMITS.rowBytes), /limit of 8 MB/],
    ['a quote that never closes', () => `a,b\n"${'1,2\n'.repeat(LIMITS.rowBytes)}`, /d\.csv:2 error broken-quotes/],
    ['periods', () => `${SMALL}9999999,Store 1,Aisle 1,5,2\n`, /limit of 100,000 periods/],
    ['magnitude', () => SMALL.replace(/,\d+,([\d.]+)\n/, ',1e200,$1\n'), /d\.csv:2 .*limit of 1e\+30/],
    ['a workbook that unpacks to too much', () => claiming(SHEET, 2 ** 28), /limit of 200 MB/],
    [
      'a stray cell in the far corner of a sheet',
      () =>
        workbookWith((xml) => xml.replace('</sheetData>', '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>$&')),
      /limit of 20,000,000 cells/,
    ],
    [
      'a cell with no address',
      () => workbookWith((xml) => xml.replace('"B2"', '"Bzzzzzzz2"')),
      /a cell at "Bzzzzzzz2"/,
    ],
    [
      'rows in a small Parquet file',
      () => {
        const columnData = [{ name: 'week', data: new Int32Array(LIMITS.rows + 1), type: 'INT32' as const }];
        return new Uint8Array(parquetWriteBuffer({ columnData, statistics: false, rowGroupSize: 2e6 }));
      },
      /limit of 10,000,000 rows/,
    ],
  ];
  for (const [what, content, limit] of data) {
    it(`for ${what}`, async () =>
      refuses(['run', 'a.mspec'], scratch({ 'a.mspec': specOn('d.csv'), 'd.csv': await content() }), limit));
  }

  const spec = specOn('d.csv');
  for (const [what, text, limit] of [
    ['the length of a spec', `${spec}#${' '.repeat(LIMITS.specBytes)}`, /limit of 1 MB/],
    ['nesting', spec.replace('units', '('.repeat(100_000)), /limit of 200 nested/],
    ['lags', `${spec}estimate { lags = 1..100000 }`, /from 1 to \d+/],
    ['replications', `${spec}estimate { bootstrap = 1e9 }`, /from 0 to [\d,]+/],
    ['draws', 'model choice\nestimate { draws = 1e9 }', /from 10 to [\d,]+/],
  ] as const) {
    it(`for ${what}`, () => refuses(['run', 'a.mspec'], scratch({ 'a.mspec': text, 'd.csv': SMALL }), limit));
  }

  it('for the size of a data file, and of a result', () => {
    const folder = scratch({ 'a.mspec': spec, 'd.csv': '', 'a.mfit': '' });
    truncateSync(join(folder, 'd.csv'), LIMITS.fileBytes + 1);
    truncateSync(join(folder, 'a.mfit'), LIMITS.resultBytes + 1);
    refuses(['run', 'a.mspec'], folder, /limit of 500 MB/);
    refuses(['show', 'a.mfit'], folder, /limit of 2 GB/);
  });

  for (const [what, archive, limit] of [
    ['its size', () => claiming('about.json', 2 ** 31), /limit of 1 GB/],
    ['its text', () => claiming('about.json', 2 ** 28), /limit of 200 MB of text/],
    ['its values', () => zipSync({ 'about.json': strToU8(`[${'{},'.repeat(5e6)}{}]`) }), /limit of 20,000,000 values/],
  ] as const) {
    it(`for a result that unpacks past ${what}`, () =>
      refuses(['show', 'a.mfit'], scratch({ 'a.mfit': archive() }), limit));
  }
});

describe('a path on a network', () => {
  it("is told from one on the disk, or on the spec's own server", () => {
    const remote = [
      'https://example.com/a.csv',
      '\\\\other\\s\\a.csv',
      '//other/s/a.csv',
      '\\\\?\\UNC\\other\\s',
      '\\??\\UNC\\other',
    ];
    const near = ['a.csv', '..\\a.csv', 'C:\\a.csv', 'C://a.csv', '/data/a.csv', '//HOME/s/a.csv'];
    const elsewhere = (path: string) => isElsewhere('\\\\home\\s\\a.mspec', path);
    assert.deepEqual([...remote, ...near].filter(elsewhere), remote);
  });

  it('is refused in a spec', () =>
    refuses(['check', 'a.mspec'], scratch({ 'a.mspec': specOn('//127.0.0.1/share/d.csv') }), /network-file/));
});
