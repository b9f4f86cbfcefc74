import assert from 'node:assert/strict';
import { psisLoo } from '../../../src/inference/mcmc/psis-loo';
import { assertClose } from '../../support/close';
import { describeWithShared, readReference } from '../../support/shared';

describeWithShared('leave-one-out', () => {
  it("gives ArviZ's PSIS-LOO", () => {
    const { inputs, expected } = readReference('psis-loo');
    for (const e of expected) {
      const loo = psisLoo(20, (point) => inputs.log_likelihood.map((draw: number[]) => draw[point]), e.r_eff);
      assertClose([loo.elpd, loo.se, loo.effectiveParameters], [e.elpd_loo, e.se, e.p_loo], 1e-8);
      assertClose(loo.paretoK, e.pareto_k, 1e-8);
      assertClose(loo.pointwise, e.elpd_loo_pointwise, 1e-8);
      assert.equal(loo.unreliable, e.pareto_k.filter((k: number) => k > e.good_k_threshold).length);
    }
  });
});
