import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { summarise, tally, verdict } from '../../scripts/lib/tally.mjs';

function failuresOf(written: object | undefined, exitedWell: boolean): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'demandlab-'));
  const file = join(folder, 'tally.json');
  if (written) writeFileSync(file, JSON.stringify(tally(written)));
  const { failed } = verdict('Suite', file, exitedWell);
  rmSync(folder, { recursive: true });
  return failed;
}

describe('The verdict on a test suite', () => {
  it('passes one that ran tests and ended well', () => assert.deepEqual(failuresOf({ passed: 3 }, true), []));

  it('fails a dead host and an empty suite, whatever the exit code', () => {
    assert.deepEqual(failuresOf(undefined, true), ['Suite: stopped before the end']);
    assert.deepEqual(failuresOf({ passed: 0 }, true), ['Suite: found no tests']);
  });

  it('fails an error after the tests', () => assert.equal(failuresOf({ passed: 3 }, false).length, 1));

  it('names what was skipped, and in CI fails it', () => {
    const counted = tally({ passed: 2, skipped: ['Editor'] });
    assert.deepEqual(summarise(counted, false), {
      text: 'Skipped: Editor\n2 passed, 0 failed, 1 skipped',
      succeeded: true,
    });
    assert.deepEqual(summarise(counted, true), {
      text: 'Failed: Editor (skipped in CI)\n2 passed, 1 failed, 0 skipped',
      succeeded: false,
    });
  });
});
