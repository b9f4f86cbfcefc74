import assert from 'node:assert/strict';
import { splitOf } from '../../../../src/models/cannibalization/model/sources';

describe('the sources of a launch’s sales', () => {
  it("splits the paper's 235 as it does (equation 18)", () => {
    const roles = ['launch', 'rivals-same-category', 'own-brand-other-category', 'rivals-other-category'];
    const split = splitOf(roles.map((role) => ({ role })) as any, (j) => [235, -49, -62, -39][j]);
    assert.deepEqual([split['primary-demand'], split['net-demand'], split.rivals], [85, 173, 88]);
  });
});
