// Where households differ, a model that takes them as alike may misjudge the size of a gain. It is asked only whom a gain
// comes from: each of its draws is scaled to the gain that the sampled model finds.
import { meanDraw } from '../../../fitting/posterior/chains';
import type { Assessment, Sales } from '../estimate/assess';
import type { ChoiceFit } from '../estimate/fitted';
import type { Draws } from '../model/draws';
import { range } from '../model/occasions';

export const householdsDiffer = ({ stride, stepsPerError }: Draws): boolean => stride > 0 && !stepsPerError;

export function responsesScaledTo({ market, perturbations, assessment }: ChoiceFit, other: Assessment): Assessment {
  const [{ movers }, { length }] = [perturbations, market.utility.alternatives];
  const [own, sales] = [assessment.responses, assessment.sales].map(meanDraw);
  const responses = other.responses.map((row) =>
    row.map((response, at) => {
      const block = Math.floor(at / length);
      const gain = block * length + movers[block % movers.length];
      return response && (response * own[gain]) / row[gain];
    }),
  );
  return { ...other, responses, sales: other.sales.map(() => sales) };
}

/** Both are as things are, and then in each scenario. The alternative that moves most sets the scale. */
export function salesScaledTo(own: readonly Sales[], other: readonly Sales[]): Sales[] {
  const means = own.map(meanDraw);
  const count = means[0].length / 2;
  const changeIn = (after: Float64Array, before: Float64Array): number[] =>
    range(0, after.length / 2).map((one) => after[one] - (one < count ? before[one] : 0));
  return other.map((rows, index) => {
    const sales = means[index];
    const changes = changeIn(sales, means[0]);
    const sizes = changes.map(Math.abs);
    const most = sizes.indexOf(Math.max(...sizes));
    return rows.map((row, draw) => {
      const others = changeIn(row, other[0][draw]);
      const scale = others[most] && changes[most] / others[most];
      // Revenue follows units.
      return sales.map((value, i) => {
        const one = i % changes.length;
        return value && value * (1 + (scale * others[one] - changes[one]) / sales[one]);
      });
    });
  });
}
