import assert from 'node:assert/strict';
import { KINDS } from '../../../src/models';
import { answerWhatIf } from '../../../src/fitting/what-if';
import { allocate, free } from '../../../src/numerics/kernels/memory';
import { decodeResult } from '../../../src/report/archive';
import { savedResults } from '../../fixtures/results';
import { briefCase } from '../../support/brief-case';
import { fit } from '../../support/specs';

describe('a long-lived thread', () => {
  /** Where a block would go that fits in no gap. */
  function end() {
    const block = allocate(2 ** 27);
    free(block);
    return block.from;
  }

  it('holds no more after many what-ifs than after one', () => {
    const results = savedResults(1).map(({ archive }) => decodeResult(archive));
    const answerAll = () =>
      results.filter(({ state }) => state.value).forEach((result) => answerWhatIf(result, KINDS, {}));
    answerAll();
    const before = end();
    for (let turn = 0; turn < 2; turn++) answerAll();
    assert.equal(end(), before);
  });

  it('holds no more after many fits than after one', async () => {
    const { spec, files } = briefCase(KINDS.find(({ name }) => name === 'demand'));
    await fit(spec, files);
    const before = end();
    for (let turn = 0; turn < 2; turn++) await fit(spec, files);
    assert.equal(end(), before);
  });
});
