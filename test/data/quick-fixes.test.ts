import assert from 'node:assert/strict';
import { quickFixes } from '../../src/language/features/quick-fixes';
import { readSpec } from '../../src/fitting/checking/read-spec';
import { checkEcho, echo } from '../support/echo-kind';

const SEASONS = [2021, 2022, 2023].flatMap((year) => [1, 2, 3, 4].map((day) => `${year}-07-1${day},5`));

describe("a reader's quick fix", () => {
  for (const [code, settings, rows, left = []] of [
    ['ambiguous-date', 'where = week > "01/02/2024"', ['2024-03-01,5', '2024-03-02,6']],
    ['ambiguous-number', '', ['1,1.755', '2,716', '3,1.036', '4,2.991']],
    ['fiscal-periods', 'dates = "year-week"', ['202352,5', '202353,6', '202401,7']],
    ['local-days', '', ['2024-01-31T23:00Z,5', '2024-02-29T23:00Z,6']],
    ['mostly-empty', '', SEASONS, ['missing-periods']],
    ['wrong-frequency', 'frequency = "daily"', ['2024-01-01,5', '2024-01-08,6']],
  ] as [string, string, string[], string[]?][]) {
    it(`settles ${code}`, async () => {
      const text = `model echo\ndata "d.csv" {\n  period = week\n  sales = sales\n  ${settings}\n}`;
      const files = { 'd.csv': ['week,sales', ...rows].join('\n') };
      const [problem] = (await checkEcho(text, files)).problems;
      const fixes = quickFixes(text, readSpec(text, [echo]).tree, problem);
      assert.equal(problem.code, code);
      assert.notEqual(fixes.length, 0);
      for (const { edit } of fixes) {
        const mended = text.slice(0, edit.span.start) + edit.text + text.slice(edit.span.end);
        assert.deepEqual((await checkEcho(mended, files)).codes, left, mended);
      }
    });
  }
});
