// A logit gives every product on sale some sales, so a zero means that it was not on sale, or that chance gave it none.
import { refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { Frame } from '../../../language/frame';
import type { Term } from '../../../language/value-types';
import { groupsOf } from '../../../economics/market';
import { mean } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';

/** A product that usually sells more units than this hardly ever sells none by chance. */
const FEW_UNITS = 8;
/** With more of the rows at zero by chance, counts are too small for their logarithm to show the response to price. */
const MOST_BY_CHANCE = 0.1;

/**
 * Sales for each row of the frame, with half a unit for a zero that chance explains. Any that is still zero is off
 * sale, as is one with no price. `prices` is undefined for shares, which do not say how many units they are.
 */
export function settleZeros(
  frame: Frame,
  term: Term,
  prices: Float64Array | undefined,
  context: PrepareContext,
): Float64Array {
  const sales = frame.numbers(term, { filled: true, amount: true, sign: 'not-negative' });
  const first = sales.indexOf(0);
  if (first < 0) return sales;
  const where = { span: term.span, place: frame.placeOf(first) };
  const zeros = sales.filter((sold) => sold === 0).length;
  if (zeros === sales.length)
    refuse('zero-share', `${quoted(term.label)} is zero in every row. Check the column.`, where);

  const byChance =
    prices && sales.every(Number.isInteger)
      ? groupsOf(frame.series).flatMap((rows) => {
          const sold = rows.filter((row) => sales[row] > 0);
          if (!(mean(sold.map((row) => sales[row])) < FEW_UNITS)) return [];
          // A long run of zeros at either end is the time before a launch, or after a delisting.
          const [from, to] = [sold[0], sold[sold.length - 1]];
          const [start, end] = [from - rows[0] > 2 ? from : 0, rows[rows.length - 1] - to > 2 ? to : Infinity];
          return rows.filter((row) => sales[row] === 0 && prices[row] > 0 && row >= start && row <= end);
        })
      : [];
  if (byChance.length > MOST_BY_CHANCE * (sales.length - zeros + byChance.length)) {
    const message = `${quoted(term.label)} is zero in ${counted(byChance.length, 'row')} of products that sell only a few units, such as ${frame.nameOf(byChance[0])}. Counts so small understate the response to price. Use longer periods or larger markets, with frequency and aggregate.`;
    refuse('zero-share', message, { span: term.span, place: frame.placeOf(byChance[0]) });
  }
  for (const row of byChance) sales[row] = 0.5;
  const offSale = zeros - byChance.length;
  const readings = [
    offSale > 0 && ` In ${counted(offSale, 'row')} the product counts as not on sale.`,
    byChance.length > 0 &&
      ` In ${counted(byChance.length, 'row')} of products that sell only a few units anyway, it counts as half a unit.`,
  ];
  const message = `${quoted(term.label)} is zero at times, as for ${frame.nameOf(first)}.${readings.filter(Boolean).join('')}`;
  const filter = `where = ${term.name} > 0`;
  const fixes = [{ title: `Take them as off sale: add ${filter}`, change: { setting: filter } }];
  context.report(warning('zero-sales', message, { ...where, fixes }));
  return sales;
}
