import assert from 'node:assert/strict';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { attempt } from '../../src/common/problem';
import { decodeProvenance, decodeResult, encodeResult } from '../../src/report/archive';
import { csvPieces } from '../../src/report/as-csv';
import { asJson } from '../../src/report/as-json';
import { asText } from '../../src/report/as-text';
import { forPanel } from '../../src/report/for-panel';
import { formatNumber } from '../../src/report/format';
import { checkReferences } from '../../src/report/items';
import type { Result } from '../../src/report/report';
import { tableOf } from '../../src/report/table';

const headings = { name: 'Name', estimate: ['Estimate', 'number'] } as const;
const effects = tableOf({ name: 'effects', title: 'Effects' }, headings, [
  { name: '=1+1', estimate: -0.5 },
  { name: 'a,"b"\x1b[2J', estimate: NaN },
  { name: '-5', estimate: 1e-9 },
]);
const result: Result = {
  about: {
    formatVersion: 1,
    productVersion: '0.1.0',
    model: 'echo',
    title: 'T',
    seed: 3,
    spec: 'model echo',
    data: [],
  },
  report: {
    findings: ['One.'],
    warnings: [],
    checks: [],
    summary: { gain: NaN },
    tables: [effects, { ...effects, name: 'draws', bulky: true }],
    main: { type: 'bars', title: 'Effects', table: 'effects', label: 'name', value: 'estimate' },
    sections: [],
  },
  state: {
    version: 2,
    value: { codes: Int8Array.of(1, 2, 3).subarray(1), draws: [Float64Array.of(Math.PI, NaN)], cap: -Infinity },
  },
};
function codeFor(bytes: Uint8Array) {
  const problems = [];
  attempt(problems, () => assert.deepEqual(decodeResult(bytes), result));
  return problems.map(({ code }) => code)[0];
}

describe('a result file', () => {
  const archive = encodeResult(result);

  it('gives back every bit, and is the same file each time', () => {
    assert.deepEqual(decodeResult(archive), result);
    assert.deepEqual(decodeProvenance(archive), result.about);
    assert.deepEqual(encodeResult(result), archive);
  });

  it('is whole or refused after any cut or changed byte', () => {
    for (let at = 0; at < archive.length; at += 3) {
      assert.equal(codeFor(archive.subarray(0, Math.min(at, archive.length - 23))), 'damaged-result');
      assert.ok(
        [undefined, 'damaged-result', 'too-large', 'newer-result'].includes(
          codeFor(archive.with(at, archive[at] ^ 16)),
        ),
      );
    }
  });

  it('says so when it is from a newer version', () => {
    assert.equal(
      codeFor(zipSync({ ...unzipSync(archive), 'about.json': strToU8('{"formatVersion":2}') })),
      'newer-result',
    );
  });

  it('is refused if it is not a report', () => {
    assert.equal(
      codeFor(encodeResult({ ...result, report: { ...result.report, findings: [1 as never] } })),
      'damaged-result',
    );
  });
});

describe('output', () => {
  it('has nulls and no bulky tables in JSON and the panel', () => {
    const { summary, tables } = JSON.parse(asJson(result));
    assert.deepEqual([summary, Object.keys(tables), tables.effects[1].estimate], [{ gain: null }, ['effects'], null]);
    const message = forPanel(result);
    assert.deepEqual(message.type === 'result' && message.report.tables.map(({ columns }) => columns[1].values), [
      [-0.5, null, 1e-9],
    ]);
  });

  it('keeps labels as text in CSV and the terminal', () => {
    assert.equal([...csvPieces(effects)].join(''), `name,estimate\n'=1+1,-0.5\n"a,""b""\x1b[2J",\n-5,1e-9\n`);
    assert.ok(!asText(result).includes('\x1b'));
  });

  it('rounds numbers for reading', () => {
    assert.deepEqual(
      [0.012345, -1.2, 999.6, 1234567.8, NaN].map((value) => formatNumber(value)),
      ['0.0123', '−1.20', '1,000', '1,234,568', 'unknown'],
    );
  });

  it('is not made from a figure that names no column', () => {
    assert.throws(
      () =>
        checkReferences({
          ...result.report,
          main: { ...result.report.main!, threshold: undefined, where: { gone: 1 } },
        }),
      /no column "gone"/,
    );
  });
});
