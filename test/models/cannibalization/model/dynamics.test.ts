import assert from 'node:assert/strict';
import { modelOf } from '../../../../src/models/cannibalization/model/build-model';
import {
  drawQuantiles,
  dynamicsOf,
  jointSettlingTime,
  settlingTime,
} from '../../../../src/models/cannibalization/model/dynamics';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';
import { preparedOf } from '../coverage';
import { paperMarket, specOf } from '../markets';

describe('an equation’s dynamics', () => {
  it('gives the launch its whole effect at once in the benchmark without gradual adjustment', async () => {
    const { csv } = paperMarket(new Random(3), true, { count: 3, weeks: 50, launch: 30 });
    const { market } = await preparedOf(specOf('[]'), csv);
    const [full, instant] = [modelOf(market), modelOf(market, { benchmark: 'instant-adjustment' })];
    assert.ok(full.equations[1].columns[1].values[30] < 0.5);
    assert.deepEqual([...instant.equations[1].columns[1].values.subarray(29, 32)], [0, 1, 1]);
    assert.equal(dynamicsOf(drawQuantiles(new Random(1)), instant.equations[1], instant).persistence, 0);
  });

  it("gives the paper's times to settle (Table 5)", () => {
    assert.deepEqual(
      [0.904, 0.969, 0.877].map((persistence) => Math.round(settlingTime(persistence))),
      [23, 73, 18],
    );
    const mixed = (size: number) =>
      jointSettlingTime([
        { size: 1, persistence: 0.904 },
        { size, persistence: 0 },
      ]);
    assertClose(mixed(0), settlingTime(0.904), 0.05);
    assertClose(0.904 ** mixed(3), 0.4, 0.001);
  });
});
