import { diagnose } from '../../../src/inference/mcmc/diagnostics';
import { assertClose } from '../../support/close';
import { describeWithShared, readReference } from '../../support/shared';

const flat = (rows: any[]) => Float64Array.from(rows.flat(2), (value) => value ?? NaN);

describeWithShared('the diagnosis of draws', () => {
  it("gives ArviZ's R-hat, ESS and MCSE", () => {
    for (const { draws, expected: e } of readReference('mcmc-diagnostics').cases) {
      const { estimate, sd, rhat, essBulk, essTail, mcse } = diagnose(flat(draws), 4);
      assertClose(
        [estimate, sd, rhat, essBulk, essTail, mcse],
        [e.mean, e.sd, e.rhat, e.ess_bulk, e.ess_tail, e.mcse_mean],
        1e-8,
      );
    }
  });
});
