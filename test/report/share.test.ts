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

const rowsOf = ({ tables }, wanted: string) => recordsOf(tables.find(({ name }) => name === wanted));
const having = (report: object, name = 'r') => {
  const plain = side(name, []);
  return { ...plain, report: { ...plain.report, ...report } } as any;
};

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
    assert.deepEqual(Object.fromEntries(rowsOf(report, 'changes').map(({ label, verdict }) => [label, verdict])), {
      tv: 'moved',
      radio: 'within its uncertainty',
      print: 'the same',
      mail: 'changed, with no interval',
      gone: 'only before',
    });
    assert.deepEqual(
      rowsOf(report, 'changes').map(({ label }) => label),
      ['tv', 'gone', 'mail', 'radio', 'print'],
    );
    assert.match(report.findings[0], /Of 5 estimates, 1 moved .* 1 changed within.*tv \(Effects\) from 1\.00 to 2\.00/);
    assert.match(report.findings.at(-1)!, /The specs are the same; the data have changed/);
  });

  it('leads with the decisions that changed and the headline figures that moved, under any labels', () => {
    const run = (label: string, verdict: string, estimate: number) =>
      having({
        naming: { labels: [['tv', label]], currency: '£' },
        decisions: [
          { subject: 'Radio', verdict: 'pays' },
          { subject: label, verdict },
        ],
        headline: [{ label: 'Gain', estimate, lower: estimate - 5, upper: estimate + 5, format: 'money' }],
      });
    const report = compareResults(run('TV', 'pays', 200), run('Television', 'unclear', 120));
    assert.equal(
      report.findings[0],
      '1 decision changed: Television, from “pays” to “unclear”. Moved by more than its uncertainty: “Gain” from £200 to £120.',
    );
    assert.equal(rowsOf(report, 'decisions')[0].what, 'Television');
  });

  it('finds them in the summary and the tables of a result that lists none, and keeps percentages', () => {
    const run = (launch: string, share: number) =>
      having({
        summary: { planShare: share, planShareLower: share - 0.01, planShareUpper: share + 0.01 },
        tables: [
          tableOf(
            { name: 'scenarios', title: 'Scenarios' },
            { scenario: 'Scenario', launch: 'Decision', exited: ['Scrapped', 'percent'] },
            [{ scenario: 'Thin', launch, exited: share }],
          ),
        ],
      });
    const report = compareResults(run('launch', 0.25), run('do not', 0.5));
    assert.match(
      report.findings[0],
      /^1 decision changed: Thin, from “launch” to “do not”.*“Plan share” from 25% to 50%/,
    );
    assert.deepEqual(rowsOf(report, 'summary'), [
      { what: 'Plan share', before: '25% (90%: 24% to 26%)', after: '50% (90%: 49% to 51%)' },
    ]);
    assert.equal(rowsOf(report, 'changesInWords')[0].after, '50%');
  });

  it('calls two results the same only if all their tables are', () => {
    const other = tableOf({ name: 'order', title: 'Order' }, { name: 'Name' }, [{ name: 'a' }]);
    const after = { ...before, report: { ...before.report, tables: [...before.report.tables, other] } };
    assert.match(compareResults(before, after).findings[0], /are the same, but the results differ in “Order”/);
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
  it('has the reader’s names, real dates and a heading of its own for each column', async () => {
    const low = ['Lower 90%', 'number'] as const;
    const table = tableOf(
      { name: 'fit', title: 'Fit' },
      {
        period: 'Period',
        code: 'Code',
        theme: 'tv',
        estimate: ['Sales', 'number'],
        lower: low,
        roi: ['Return', 'number'],
        roiLower: low,
      },
      [{ period: '2024-02-29', code: '2024-03', theme: 'tv', estimate: 2, lower: 1, roi: 4, roiLower: 3 }],
    );
    const bytes = await asWorkbook(having({ tables: [table], naming: { labels: [['tv', 'Television']] } }));
    assert.deepEqual((await readXlsxFile(Buffer.from(bytes)))[1].data, [
      ['Period', 'Code', 'Television', 'Sales', 'Sales: Lower 90%', 'Return', 'Return: Lower 90%'],
      [new Date('2024-02-29'), '2024-03', 'Television', 2, 1, 4, 3],
    ]);
  });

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
        ['Name', 'Estimate', 'Lower', 'Upper'],
        ['=1+1', 0.1, null, null],
        ['00123', null, null, null],
      ],
    });
    const facts = Object.fromEntries(report.data);
    assert.deepEqual(
      [facts.Finding, facts.Warning, facts.Seed, facts.Data, facts.Fit],
      ['It <works>.', 'A gap.', 7, 'd.csv, 9 bytes, SHA-256 aa', null],
    );
    assert.match(facts.Spec, /lags = 1/);
    for (const part of Object.values(unzipSync(bytes))) assert.doesNotMatch(strFromU8(part), /<f[ >]|NaN|Infinity/);
  });
});
