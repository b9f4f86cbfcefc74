// The policy over belief and age, in sales.
import { Z_90 } from '../../../numerics/distributions';
import { between, placeOn } from '../model/programme/axis';
import { placeAmong } from '../model/programme/goodwill-grid';
import { policyAt, type Programme } from '../model/programme/solve';
import { meanOf } from './choice';
import { scaleOf, type Situation } from './situation';

export interface PolicyMap {
  /** The sales below which to scrap, with no goodwill and with the usual; NaN where no sales are enough. */
  readonly exits: { readonly age: number; readonly bare: number; readonly usual: number }[];
  /** Advertising is NaN where the product is scrapped. */
  readonly spends: {
    readonly usual: boolean;
    readonly age: number;
    readonly sales: number;
    readonly advertising: number;
  }[];
}

const LEVELS = 12;
const MOST_AGES = 20;

export function policyMap(programme: Programme, situation: Situation): PolicyMap {
  const { inputs, grid, beliefs } = programme;
  const { periods, age: today } = situation;
  const scale = scaleOf(situation);
  const usualGoodwill = inputs.carryover * scale.added;
  const top = beliefs.from + beliefs.step * beliefs.count;
  const limit = (curve: 'scrapBelow' | 'advertiseAbove', age: number, goodwill: number): number =>
    between(policyAt(programme, age)[curve], placeAmong(grid.funded, goodwill));
  const inSales = (quality: number): number =>
    quality > top ? NaN : quality < beliefs.from ? 0 : scale.salesOf(quality);

  // After the last period of its life there is nothing to decide.
  const ages = Array.from({ length: Math.min(periods, (inputs.life ?? Infinity) - 1) }, (_, age) => age + 1);
  const exits = ages.map((age) => ({
    age: today + age,
    bare: inSales(limit('scrapBelow', age, 0)),
    usual: inSales(limit('scrapBelow', age, usualGoodwill)),
  }));

  const mean = meanOf(situation.start);
  const edges = [1, ages.length]
    .map((age) => limit('scrapBelow', age, 0))
    .filter((one) => one > beliefs.from && one < top);
  const low = Math.min(mean - Z_90 * inputs.sd, ...edges) - 0.2;
  const high = Math.max(mean + Z_90 * inputs.sd, ...edges) + 0.4;
  const levels = Array.from({ length: LEVELS }, (_, i) =>
    Number(scale.salesOf(low + ((high - low) * i) / (LEVELS - 1)).toPrecision(2)),
  );
  const shown = ages.filter((age) => (age - 1) % Math.ceil(periods / MOST_AGES) === 0);
  const spends = [...new Set(levels)].flatMap((sales) => {
    const belief = scale.qualityOf(sales / inputs.size);
    return [true, false].flatMap((usual) =>
      shown.map((age) => {
        const goodwill = usual ? usualGoodwill : 0;
        const target =
          belief > limit('advertiseAbove', age, goodwill)
            ? between(policyAt(programme, age).target, placeOn(beliefs, belief))
            : 0;
        const advertising =
          belief < limit('scrapBelow', age, goodwill) ? NaN : Math.max(target - goodwill, 0) / inputs.effectiveness;
        return { usual, age: today + age, sales, advertising };
      }),
    );
  });
  return { exits, spends };
}
