import { updateWith } from '../../../../src/models/launch/decide/history';
import { addedGoodwill, beliefVariance } from '../../../../src/models/launch/model/inputs';
import { CEREAL } from '../../../../src/models/launch/model/simulate';
import { Random } from '../../../../src/numerics/random';
import { mean, standardDeviation, sum } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';

describe('a belief after sales', () => {
  const advertising = Float64Array.of(7, 3, 0, 4, 2, 5);
  const historyOf = (inputs, quality, random) => {
    let goodwill = 0;
    const signals: number[] = [];
    const shocks = advertising.map((spend, age) => {
      const added = addedGoodwill(inputs, goodwill + inputs.effectiveness * spend);
      goodwill = added * inputs.carryover * Math.exp(inputs.goodwillNoise * random.normal());
      signals.push(quality + Math.sqrt(inputs.noise ** 2 + inputs.localNoise ** 2 / 47) * random.normal());
      return signals[age] + inputs.elasticity * Math.log1p(added) + (inputs.novelty[age] ?? 0);
    });
    return {
      signals,
      history: { name: '', age: 0, scrapped: false, advertising, shocks, markets: shocks.map(() => 47) },
    };
  };

  it('is the normal posterior where goodwill fades at a known rate', () => {
    const inputs = { ...CEREAL, goodwillNoise: 0 };
    const { signals, history } = historyOf(inputs, -12, new Random(1));
    const { start, sd } = updateWith(inputs, -13, history, new Random(2));
    const variance = beliefVariance(inputs, 6);
    assertClose(sd, Math.sqrt(variance), 1e-9);
    assertClose(start[0].mean, variance * (-13 / inputs.sd ** 2 + sum(signals) / (0.588 ** 2 + 0.891 ** 2 / 47)), 1e-9);
  });

  it('errs by as much as it says where goodwill is unseen', () => {
    const random = new Random(3);
    const errors = Array.from({ length: 40 }, () => {
      const quality = -13 + CEREAL.sd * random.normal();
      const belief = updateWith(CEREAL, -13, historyOf(CEREAL, quality, random).history, random).beliefs[5];
      return (belief.mean - quality) / belief.sd;
    });
    assertClose(mean(errors), 0, 3 / Math.sqrt(40));
    assertClose(standardDeviation(errors), 1, 3 / Math.sqrt(80));
  });
});
