import { constant, Tape, tensorOf, variable } from '../../src/autodiff';
import { autoregression } from '../../src/components/autoregression';
import { kalmanFilter } from '../../src/inference/filters/kalman';
import { Random } from '../../src/numerics/random';
import { sum } from '../../src/numerics/statistics';
import { assertGradient, computed, randomTensor } from '../autodiff/gradient';
import { assertClose, rounding } from '../support/close';

describe('an autoregression seen through noise', () => {
  function regions() {
    const random = new Random(1);
    const observed = randomTensor(random, { regions: 3, periods: 60 }, -2, 2);
    const seen = constant(
      observed.value.map((_, cell) => Number(cell % 47 !== 0)),
      observed.shape,
    );
    const [persistence, noiseVariance, startVariance] = [0, 1, 2].map(() =>
      randomTensor(random, { regions: 3 }, 0.1, 0.9),
    );
    const about = { persistence, noiseVariance, startVariance, shockVariance: randomTensor(random, {}) };
    return { random, observed, seen, about, result: autoregression(observed, seen, about) };
  }

  it('has the general Kalman filter’s likelihood in each region', () => {
    const { observed, seen, about, result } = regions();
    const each = [0, 1, 2].map((region) => {
      const [transition, noise, covariance] = [about.persistence, about.noiseVariance, about.startVariance].map(
        ({ value }) => Float64Array.of(value[region]),
      );
      const model = {
        series: 1,
        design: Float64Array.of(1),
        noise,
        transition,
        stateNoise: about.shockVariance.value,
        start: { mean: Float64Array.of(0), covariance },
      };
      const own = observed.value
        .map((value, cell) => (seen.value[cell] ? value : NaN))
        .subarray(60 * region, 60 * region + 60);
      return sum(kalmanFilter(model, Float64Array.of(NaN, ...own)).map(({ logLikelihood }) => logLikelihood));
    });
    assertClose(computed(result)[0], sum(each), rounding(1e-12));
  });

  it('has the gradient of finite differences, with normal tails and with heavy ones', () => {
    const { random, observed, seen, about, result } = regions();
    assertGradient(result, [observed, ...Object.values(about)], random);
    const heavy = { ...about, degreesOfFreedom: randomTensor(random, {}, 3, 5) };
    assertGradient(autoregression(observed, seen, heavy), [observed, ...Object.values(heavy)], random);
  });

  it('has a density that integrates to 1 with heavy tails, and that nears the normal one', () => {
    const { observed, seen, about, result } = regions();
    assertClose(
      computed(autoregression(observed, seen, { ...about, degreesOfFreedom: tensorOf(1e7) })),
      computed(result),
      1e-3,
    );
    const heavy = {
      persistence: 0.8,
      noiseVariance: 0.5,
      shockVariance: 1,
      startVariance: 1,
      degreesOfFreedom: tensorOf(5),
    };
    const pair = variable({ periods: 2 });
    const density = autoregression(pair, tensorOf(1), heavy);
    const tape = new Tape([density]);
    const grid = Array.from({ length: 161 }, (_, k) => (k - 80) / 2);
    const heights = grid.flatMap((first) =>
      grid.map((second) => (pair.value.set([first, second]), tape.forward(), Math.exp(density.value[0]))),
    );
    assertClose(sum(heights) / 4, 1, 1e-4);
  });
});
