import assert from 'node:assert/strict';
import { strFromU8, unzipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/node';
import { asWorkbook } from '../../src/report/as-workbook';
import { compareResults } from '../../src/report/compare';
import { checkReferences } from '../../src/report/items';
import { recordsOf, tableOf } from '../../src/report/table';

function side(name: string, rows: [string, number, number][], spec = 'model a\nestimate { lags = 1 }', sha256 = 'aa') {
  const table = tableOf(
    { name: 'effects', title: 'Effects' },
    { name: 'Name', estimate: ['Estimate', 'number'], lower: ['Lower', 'number'], upper: ['Upper', 'number'] },
    rows.map(([label, estimate, reach]) => ({
      name: label,
      estimate,
      lower: estimate - reach,
      upper: estimate + reach,
    })),
  );
  const about = {
    formatVersion: 1,
    productVersion: '1',
    model: 'a',
    title: 'T',
    seed: 7,
    spec,
    data: [{ file: 'd.csv', sha256, bytes: 9 }],
  };
  const warnings = [{ code: 'gap', message: 'A gap.' }];
  return {
    name,
    about,
    report: { findings: [name], warnings, checks: [], summary: { fit: NaN }, tables: [table], sections: [] },
  };
}

describe('a comparison', () => {
  const before = side('old', [
    ['tv', 1, 0.5],
    ['radio', 1, 0.1],
    ['print', 1, 1],
    ['mail', 1, NaN],
    ['gone', 1, 1],
  ]);

  it('says which estimates moved by more than their uncertainty', () => {
    const report = compareResults(
      before,
      side(
        'new',
        [
          ['radio', 2, 3],
          ['tv', 2, 0.5],
          ['print', 1, 2],
          ['mail', 5, NaN],
        ],
        undefined,
        'bb',
      ),
    );
    checkReferences(report);
    assert.deepEqual(Object.fromEntries(recordsOf(report.tables[0]).map(({ label, verdict }) => [label, verdict])), {
      tv: 'moved',
      radio: 'within its uncertainty',
      print: 'the same',
      mail: 'changed, with no interval',
      gone: 'only before',
    });
    assert.match(report.findings[0], /1 of 2 changed estimates moved.*tv \(Effects\) from 1\.00 to 2\.00/);
    assert.match(report.findings.at(-1)!, /The specs are the same; the data have changed/);
  });

  it('lists the settings that differ, whatever their layout', () => {
    const report = compareResults(before, {
      ...before,
      about: { ...before.about, spec: '# note\nmodel a\nestimate {\n lags=1\n seed = 2 }' },
    });
    assert.equal(report.findings[0], 'All 5 estimates are the same.');
    assert.deepEqual(recordsOf(report.tables.find(({ name }) => name === 'inputs')!), [
      { what: 'estimate: seed', before: null, after: '2' },
    ]);
  });
});

describe('a workbook', () => {
  it('has a sheet for each table, says where it came from, and holds no formula', async () => {
    const bytes = await asWorkbook(
      side('It <works>.', [
        ['=1+1', 0.1, NaN],
        ['00123\x07', Infinity, 0],
      ]),
    );
    const [report, effects] = await readXlsxFile(Buffer.from(bytes));
    assert.deepEqual(effects, {
      sheet: 'effects',
      data: [
        ['name', 'estimate', 'lower', 'upper'],
        ['=1+1', 0.1, null, null],
        ['00123', null, null, null],
      ],
    });
    const facts = Object.fromEntries(report.data);
    assert.deepEqual(
      [facts.Finding, facts.Warning, facts.Seed, facts.Data, facts.fit],
      ['It <works>.', 'A gap.', 7, 'd.csv, 9 bytes, SHA-256 aa', null],
    );
    assert.match(facts.Spec, /lags = 1/);
    for (const part of Object.values(unzipSync(bytes))) assert.doesNotMatch(strFromU8(part), /<f[ >]|NaN|Infinity/);
  });
});
