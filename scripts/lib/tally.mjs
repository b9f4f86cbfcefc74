// The outcome of a test suite, passed between processes as a file: an exit code alone cannot show that tests ran.
import { readFileSync } from 'node:fs';

/** @typedef {{ passed: number, failed: string[], skipped: string[] }} Tally */

/** @returns {Tally} */
export function tally(/** @type {Partial<Tally>} */ parts = {}) {
  return { passed: 0, failed: [], skipped: [], ...parts };
}

/** @returns {Tally} */
export function total(/** @type {Tally[]} */ tallies) {
  return {
    passed: tallies.reduce((sum, { passed }) => sum + passed, 0),
    failed: tallies.flatMap(({ failed }) => failed),
    skipped: tallies.flatMap(({ skipped }) => skipped),
  };
}

/**
 * What a suite's run comes to. VS Code reports success both when its extension host is killed and when it finds no
 * tests, so only the file that the suite wrote as it ended is believed.
 * @param {string} suite
 * @param {string} file
 * @param {boolean} exitedWell
 * @returns {Tally}
 */
export function verdict(suite, file, exitedWell) {
  /** @type {Tally} */
  let written;
  try {
    written = JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return tally({ failed: [`${suite}: stopped before the end`] });
  }
  if (written.failed.length > 0) return written;
  if (written.passed + written.skipped.length === 0) return tally({ failed: [`${suite}: found no tests`] });
  return exitedWell ? written : { ...written, failed: [`${suite}: ended with an error after its tests`] };
}

/**
 * The closing lines of a run, and whether it succeeded. In CI nothing may be skipped.
 * @param {Tally} counted
 * @param {boolean} inCi
 */
export function summarise(counted, inCi) {
  const failed = [...counted.failed, ...(inCi ? counted.skipped.map((name) => `${name} (skipped in CI)`) : [])];
  const skipped = inCi ? [] : counted.skipped;
  const lines = [
    ...skipped.map((name) => `Skipped: ${name}`),
    ...failed.map((name) => `Failed: ${name}`),
    `${counted.passed} passed, ${failed.length} failed, ${skipped.length} skipped`,
  ];
  return { text: lines.join('\n'), succeeded: failed.length === 0 };
}

/** Prints the closing lines and sets the exit code. */
export function finish(/** @type {Tally} */ counted) {
  const { text, succeeded } = summarise(counted, !['', '0', 'false'].includes(process.env.CI ?? ''));
  console.log(`\n${text}`);
  process.exitCode = succeeded ? 0 : 1;
}
