import { SeriesSet } from '../../../../src/models/cannibalization/model/series';
import { normalTail } from '../../../../src/numerics/distributions';
import { addScaled } from '../../../../src/numerics/matrix';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';

describe('a set of series', () => {
  it('adds up any run of its rows, whichever weights are zero', () => {
    const set = new SeriesSet(5, 21);
    set.fillNormal(new Random(1));
    const [target] = new SeriesSet(1, 21).rows;
    for (let mask = 0; mask < 32; mask++) {
      set.weights.set(set.weights.map((_, k) => ((mask >> k) & 1) * (k + 1)));
      const wanted = new Float64Array(21).fill(1);
      for (const k of [1, 2, 3]) addScaled(wanted, set.weights[k], set.rows[k]);
      set.addTo(target.fill(1), 1, 4);
      assertClose([...target], [...wanted], 1e-12);
    }
  });

  it('draws normal numbers, out into both tails', () => {
    const count = 1e6;
    const set = new SeriesSet(1, count);
    set.fillNormal(new Random(1));
    for (const limit of [-3.7, -2, -0.3, 0.1, 1, 2.8, 3.7]) {
      let above = 0;
      for (let i = 0; i < count; i++) above += Number(set.rows[0][i] > limit);
      const share = normalTail(limit);
      assertClose(above / count, share, 4 * Math.sqrt((share * (1 - share)) / count), `above ${limit}`);
    }
  });
});
