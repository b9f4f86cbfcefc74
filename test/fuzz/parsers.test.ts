// Whatever a file holds, it gives a value or a refusal. The parser of specs is fuzzed in language/properties.test.ts.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import writeXlsxFile from 'write-excel-file/node';
import { readDate } from '../../src/data/date-text';
import { isoDate } from '../../src/data/days';
import { readNumber } from '../../src/data/number-text';
import { look } from '../support/echo-kind';
import { runs } from './runs';

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
const NUMBER = joined([...'0159.,-+()%$€ e', '000', '1e308', '１', "'", 'NA', '\u00a0', 'USD'], 9);
const DATE = joined(
  [
    ...'0129-/. :TWQ',
    '2024',
    '13',
    '31',
    '53',
    '9999',
    'Feb',
    'week ',
    '00:00',
    '45000',
    'FY24',
    ' P',
    ' - ',
    'w/e ',
    '23:00Z',
  ],
  8,
);

async function outcomeOf(content: string | Uint8Array, settings = '') {
  const { seen, problems } = await look(content, settings);
  for (const { message, span, place } of problems) {
    assert.ok(span ?? place, message);
    assert.doesNotMatch(message, /\bNaN\b|\[object/);
  }
  if (!seen) return assert.ok(problems.some(({ severity }) => severity === 'error'));
  assert.ok(seen.sales.every((value) => Math.abs(value) !== Infinity));
  assert.doesNotMatch(seen.periods.join(), /NaN|undefined/);
}

const damaged = (bytes: Uint8Array) =>
  fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 }).map((changes) => {
    const copy = new Uint8Array(bytes);
    for (const [at, byte] of changes) copy[at] = byte;
    return copy;
  });

describe('fuzzing the readers', () => {
  it('reads a number as finite, blank or none, and again from its own text', () => {
    const property = fc.property(NUMBER, fc.constantFrom('.' as const, ',' as const), (text, mark) => {
      const value = readNumber(text, mark);
      if (value !== undefined && !Number.isNaN(value)) assert.equal(readNumber(String(value), '.'), value + 0);
    });
    fc.assert(property, runs(5000));
  });

  it('reads a date as a day that exists, or none', () => {
    const property = fc.property(DATE, fc.boolean(), fc.boolean(), (text, dayFirst, weeks) => {
      const day = readDate(text, { dayFirst, weeks });
      if (!Number.isNaN(day)) assert.equal(Date.parse(isoDate(day)) / 864e5, day);
    });
    fc.assert(property, runs(5000));
  });

  it('gives a table or a located error for any periods and numbers', () => {
    const rows = fc.array(fc.tuple(fc.oneof(DATE, fc.constantFrom('2024-01-01', '2024-01-08', '7')), NUMBER), {
      maxLength: 4,
    });
    const settings = fc.constantFrom(
      '',
      'aggregate = "sum"; frequency = "monthly"',
      'dates = "excel"',
      'dates = "number"',
      'dates = "fiscal"',
      'dates = "swapped"',
    );
    const property = fc.asyncProperty(rows, settings, (cells, more) =>
      outcomeOf(['week\tsales', ...cells.map((row) => row.join('\t'))].join('\n'), more),
    );
    return fc.assert(property, runs(500));
  });

  it('does so for any text', () => {
    const text = joined([...',;\t"\n\r 1a\0', 'week,sales\n', 'sep=', '\ufeff', 'Total', '2,3\n'], 16);
    return fc.assert(
      fc.asyncProperty(text, (content) => outcomeOf(content)),
      runs(500),
    );
  });

  it('does so for a damaged Parquet file', () => {
    const columnData = [
      { name: 'week', data: ['1', '2'] },
      { name: 'sales', data: [5, 6.5] },
    ];
    const bytes = new Uint8Array(parquetWriteBuffer({ columnData }));
    return fc.assert(
      fc.asyncProperty(damaged(bytes), (content) => outcomeOf(content)),
      runs(200),
    );
  });

  it('reads a damaged workbook rightly, or not at all', async () => {
    const parts = unzipSync(
      await writeXlsxFile([
        ['week', 'sales'],
        [1, 5],
        [2, 6.5],
      ]).toBuffer(),
    );
    const property = (level: 0 | 6) =>
      fc.asyncProperty(damaged(zipSync(parts, { level, mtime: new Date(2000, 0, 1) })), async (content) => {
        const { seen, codes } = await look(content);
        if (seen) assert.deepEqual(seen.sales, [5, 6.5]);
        else assert.ok(codes.length > 0);
      });
    for (const level of [0, 6] as const) await fc.assert(property(level), runs(150));
  });
});
