import assert from 'node:assert/strict';
import { resampleCurves } from '../../../src/models/network/estimate/bootstrap/bands';
import { curvesOf } from '../../../src/models/network/estimate/bootstrap/curves';
import { countSurvivals } from '../../../src/models/network/estimate/bootstrap/stability';
import { ESTIMATORS } from '../../../src/models/network/model/method';
import { Random } from '../../../src/numerics/random';
import { withScratch } from '../../../src/numerics/scratch';
import { drawStores, laggedOf, modelOf, paperDesign } from './processes';

describe('a network’s resamples', () => {
  const variants = [...ESTIMATORS.map((estimator) => ({ estimator })), { penalty: 'elastic-net' }, { pool: true }];
  for (const options of variants) {
    it(`keep nothing in scratch memory from one to the next, with ${JSON.stringify(options)}`, async () => {
      const model = modelOf(drawStores(paperDesign(5), 2, 60, new Random(1)), options);
      const lagged = await laggedOf(model);
      const curves = curvesOf(model.panel, () => false, lagged.fits.length);
      const resample = () => [
        countSurvivals({ model, ...lagged }, 12, new Random(2)),
        ...(['corrected', 'percentile'] as const).map((bands) =>
          resampleCurves({ model, fits: lagged.fits, curves, bands }, 12, new Random(3)),
        ),
      ];
      // Within one piece of work, no memory is handed out twice.
      let unshared;
      withScratch(() => (unshared = structuredClone(resample())));
      assert.deepEqual(structuredClone(resample()), unshared);
    });
  }
});
