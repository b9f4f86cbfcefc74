import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { firstAnswer } from '../../src/cli/first-answer';

const previewOf = (...estimates: number[]): any => ({
  report: {
    headline: estimates.map((estimate) => ({ label: 'Gain', estimate, lower: 1, upper: 9, format: 'integer' })),
  },
});

describe('a first answer in the terminal', () => {
  it('is the latest that has figures, and is said once', async () => {
    const lines: string[] = [];
    const { offer } = firstAnswer((line) => lines.push(line), 0);
    for (const preview of [previewOf(4), previewOf(5), previewOf()]) offer(preview);
    await setTimeout(5);
    offer(previewOf(6));
    await setTimeout(5);
    assert.deepEqual(lines, ['So far, and not yet checked:', '  Gain: 5 (90%: 1 to 9)']);
  });

  it('is not said once the run has ended', async () => {
    const lines: string[] = [];
    const { offer, end } = firstAnswer((line) => lines.push(line), 0);
    offer(previewOf(4));
    end();
    await setTimeout(5);
    assert.deepEqual(lines, []);
  });
});
