// Forged results: their checksums are right, and their content is not. Damaged ones are in report/archive.test.ts.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { attempt, type Problem } from '../../src/common/problem';
import { KINDS } from '../../src/models';
import { controlsOf } from '../../src/fitting/what-if';
import { decodeResult } from '../../src/report/archive';
import { csvPieces } from '../../src/report/as-csv';
import { asJson } from '../../src/report/as-json';
import { asText } from '../../src/report/as-text';
import { checksum } from '../../src/report/checksum';
import { compareResults } from '../../src/report/compare';
import { forPanel } from '../../src/report/for-panel';
import { savedResults } from '../fixtures/results';
import { runs } from './runs';

const ARRAY = { $array: 'Float64Array', at: 0 };
const ODD = [
  undefined,
  null,
  [],
  {},
  '',
  '__proto__',
  -1,
  1e308,
  true,
  { $number: 'x' },
  { ...ARRAY, length: 1e12 },
  { ...ARRAY, length: 0.5 },
];

/** Follows `turns` into the value for as long as they and it last, and puts `odd` there. */
function replaced(value: any, [turn, ...turns]: number[], odd: unknown) {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (turn === undefined || keys.length === 0) return odd;
  const key = keys[turn % keys.length];
  value[key] = replaced(value[key], turns, odd);
  return value;
}

describe('fuzzing a result', () => {
  it('gives every output, or a refusal', () => {
    const { archive } = savedResults(1).find(({ name }) => name === 'launch')!;
    const [entries, whole] = [unzipSync(archive), { name: 'a', ...decodeResult(archive) }];
    const parsed = (name: string) => JSON.parse(strFromU8(entries[name]));
    const entry = fc.constantFrom('about.json', 'state.json', 'report.json', 'report.json', 'report.json');
    const turns = fc.array(fc.nat(50), { minLength: 1, maxLength: 6 });
    let opened = 0;
    const property = fc.property(entry, turns, fc.constantFrom(...ODD), (name, path, odd) => {
      const forged = strToU8(JSON.stringify(replaced(parsed(name), path, odd)));
      const sums = strToU8(JSON.stringify({ ...parsed('checksums.json'), [name]: checksum(forged) }));
      const bytes = zipSync({ ...entries, [name]: forged, 'checksums.json': sums }, { level: 0 });
      const problems: Problem[] = [];
      const result = attempt(problems, () => decodeResult(bytes));
      if (!result) return assert.match(problems[0].code, /^(damaged|newer)-result$/);
      opened++;
      JSON.parse(asJson(result));
      assert.doesNotMatch(asText(result), /\bNaN\b/);
      forPanel({ ...result, controls: controlsOf(result, KINDS) });
      for (const table of result.report.tables) Array.from(csvPieces(table));
      compareResults(whole, { name: 'b', ...result });
    });
    fc.assert(property, runs(300));
    assert.ok(opened > 0);
  });
});
