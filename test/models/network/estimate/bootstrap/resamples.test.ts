import assert from 'node:assert/strict';
import { resampleCurves } from '../../../../../src/models/network/estimate/bootstrap/bands';
import { curvesOf } from '../../../../../src/models/network/estimate/bootstrap/curves';
import { countSelections } from '../../../../../src/models/network/estimate/bootstrap/stability';
import { ESTIMATORS } from '../../../../../src/models/network/model/method';
import { Arena } from '../../../../../src/numerics/arena';
import { Random } from '../../../../../src/numerics/random';
import { drawStores, laggedOf, modelOf, paperDesign } from '../../processes';

describe('a network’s resamples', () => {
  const variants = [...ESTIMATORS.map((estimator) => ({ estimator })), { penalty: 'elastic-net' }, { pool: true }];
  for (const options of variants) {
    it(`keep nothing in their arena from one to the next, with ${JSON.stringify(options)}`, async () => {
      const model = modelOf(drawStores(paperDesign(5), 2, 60, new Random(1)), options);
      const lagged = await laggedOf(model);
      const curves = curvesOf(model.panel, () => false, lagged.fits.length);
      const resample = () => [
        countSelections({ model, ...lagged }, 12, new Random(2)),
        ...(['corrected', 'percentile'] as const).map((bands) =>
          resampleCurves({ model, fits: lagged.fits, curves, bands }, 12, new Random(3)),
        ),
      ];
      // An arena that is never reset hands out no memory twice.
      const { reset } = Arena.prototype;
      Arena.prototype.reset = () => {};
      let unshared;
      try {
        unshared = structuredClone(resample());
      } finally {
        Arena.prototype.reset = reset;
      }
      assert.deepEqual(structuredClone(resample()), unshared);
    });
  }
});
