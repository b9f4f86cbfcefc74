import { addedGoodwill, UNSATURATED } from '../../../../src/models/launch/model/inputs';
import { averaging, profitAt } from '../../../../src/models/launch/model/market';
import { SalesScale } from '../../../../src/models/launch/model/sales-scale';
import { CEREAL } from '../../../../src/models/launch/model/simulate';
import { Random } from '../../../../src/numerics/random';
import { mean } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';

describe('the sales scale', () => {
  it('tells a quality as what it would sell in the long run at a steady spend', () => {
    const random = new Random(1);
    for (const [inputs, quality, spend] of [
      [CEREAL, -12.7, 1.5],
      [{ ...CEREAL, saturation: UNSATURATED, elasticity: 0.7, goodwillNoise: 0.5 }, -3, 4],
    ] as const) {
      let added = 0;
      const sales = Array.from({ length: 60_000 }, () => {
        const left = added * inputs.carryover * Math.exp(inputs.goodwillNoise * random.normal());
        added = addedGoodwill(inputs, left + inputs.effectiveness * spend);
        const shock = quality + inputs.elasticity * Math.log1p(added);
        return averaging((one) => profitAt(inputs, one), 0.588 ** 2 + 0.891 ** 2)(shock);
      });
      assertClose(new SalesScale(inputs, spend).salesOf(quality), mean(sales), 0.02 * mean(sales));
    }
  });

  it('turns a quality into sales and back', () => {
    const scale = new SalesScale(CEREAL, 3);
    assertClose(scale.qualityOf(scale.shareOf(-12.7)), -12.7, 1e-8);
  });
});
