import assert from 'node:assert/strict';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { PAPER, pastLaunches } from '../designs';

describe('estimation from past launches', () => {
  it('recovers what the spec leaves out within three standard errors, and holds the rest', async () => {
    const { spec, files, truth } = pastLaunches(
      1,
      { ...PAPER, established: 6, launches: 12, periods: 14, launchPeriods: 6 },
      { count: 5 },
    );
    const held =
      spec.replace('margin = 1', 'margin = 1; novelty = [0.42, 0.463]') +
      '\ngoodwill { effectiveness = 0.795; saturation = 4.608 }\nestimate { advertisingError = 0.05 }';
    const { table, summary, checks } = await fit(held, files);
    const rows = table('parameters').filter(({ name }) => name in truth);
    assert.equal(rows.filter(({ source }) => source === 'estimated').length, 6);
    for (const { name, estimate, sd, lower, upper } of rows) {
      assertClose(estimate, truth[name], 3 * sd);
      assert.ok(lower <= estimate, `${name}: ${estimate} ± ${sd}`);
      assert.ok(estimate <= upper, `${name}: ${estimate} ± ${sd}`);
      assert.ok(sd < 0.3 * estimate, `${name}: ${estimate} ± ${sd}`);
    }
    assert.equal(summary.converged, true);
    assert.ok(Number(summary.valueLower) < Number(summary.value));
    assert.ok(Number(summary.value) < Number(summary.valueUpper));
    assert.equal(checks.find(({ title }) => title === 'Fit')?.verdict, 'good');
  });
});
