import { add, series, sum, variable } from '../../../../src/autodiff';
import { SEVEN } from '../../../../src/models/advertising/estimate/compare';
import { Goodwill } from '../../../../src/models/advertising/model/goodwill';
import { Random } from '../../../../src/numerics/random';
import { assertGradient, randomTensor } from '../../../autodiff/gradient';

const PER_THEME = [
  { ...SEVEN[4], shared: false, wearout: false },
  { ...SEVEN[1], shared: false },
];

describe('Bruce’s goodwill', () => {
  for (const structure of [...SEVEN.slice(0, 4), ...PER_THEME]) {
    it(`has the gradient of finite differences, by every input: ${JSON.stringify(structure)}`, () => {
      const random = new Random(1);
      const [shape, themes, periods] = [{ columns: 3, periods: 7 }, { columns: 3 }, { periods: 7 }];
      const some = (shapes: object, low = 0.1, high = 0.6) =>
        Object.fromEntries(
          Object.entries(shapes).map(([name, own]) => [name, randomTensor(random, own, low, high)]),
        ) as any;
      const inputs = {
        ...some({ added: shape, unworn: shape, carryover: themes, pooling: { columns: 9 }, forgetting: periods }),
        ...some({ startStock: themes, startQuality: themes, startLevel: {}, persistence: {} }),
        ...some({ linear: {}, quadratic: {}, centre: {}, exponent: {} }),
      };
      const onAir = variable(shape);
      onAir.value.set(onAir.value.map(() => random.integer(2)));
      const goodwill = new Goodwill(structure, shape, { ...inputs, onAir });

      const shocks = some({ levelShocks: periods, qualityShocks: shape }, -0.1, 0.1);
      const { level, stocks, quality, forgetting } = goodwill.path(shocks);
      const path = add(level, sum(stocks, 'columns'), sum(quality, 'columns'), sum(forgetting));
      assertGradient(path, Object.values({ ...inputs, ...shocks, onAir }), random, 'path');

      const noise = some({
        observed: periods,
        noiseVariance: {},
        shockVariance: {},
        startVariance: {},
        qualityVariance: {},
      });
      const likelihood = goodwill.logLikelihood({ ...noise, seen: series([1, 1, 0, 1, 1, 1, 1]) });
      assertGradient(likelihood, Object.values({ ...inputs, ...noise }), random, 'filter');
    });
  }
});
