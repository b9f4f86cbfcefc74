import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KINDS } from '../../src/models';
import { readSpec } from '../../src/fitting/checking/read-spec';
import { decodeProvenance, FORMAT_VERSION } from '../../src/report/archive';
import { contentOf, folderOf, savedResults } from '../fixtures/results';
import { assertClose, rounding } from '../support/close';

for (let format = 1; format <= FORMAT_VERSION; format++) {
  describe(`a result of format ${format}`, () => {
    for (const { name, archive } of savedResults(format)) {
      it(`opens whole, answers a what-if as it did, and has a spec that is still valid: ${name}`, () => {
        const then = JSON.parse(readFileSync(join(folderOf(format), `${name}.json`), 'utf8'));
        const now = contentOf(archive);
        assert.deepEqual(now.saved, then.saved);
        assert.ok(then.whatIf.length > 0);
        // Another JavaScript engine may round differently.
        assertClose(now.whatIf, then.whatIf, rounding(1e-6));
        assert.deepEqual(readSpec(decodeProvenance(archive).spec, KINDS).problems, []);
      });
    }
  });
}

describe('every kind', () => {
  it('has a result of the present format among the fixtures', () => {
    const models = savedResults(FORMAT_VERSION).map(({ archive }) => decodeProvenance(archive).model);
    assert.deepEqual(
      KINDS.filter(({ name }) => !models.includes(name)),
      [],
    );
  });
});
