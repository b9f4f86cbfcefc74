// What is read from a saved `demand` result.
import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { profitByShock, readTypicalMarket, type TypicalMarket } from '../../../economics/typical-market';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';
import type { Result } from '../../../report/report';
import { cellAt, rowCount } from '../../../report/table';
import type { PrepareContext } from '../../../fitting/kind';
import { type Period, type ProductRows, unbroken } from './rows';
import { resultAt, warnIfDoubtful } from './saved-result';
import type { Settings } from './schema';

export interface DemandLink {
  readonly typical: TypicalMarket;
  readonly product: number;
  /** The product is a new one that copies `product`. */
  readonly twin: boolean;
}

/** Advertising is summed over markets. A product is new if it is absent from the first period. */
function rowsOf({ report }: Result, typical: TypicalMarket, where: { span: Word['span'] }): ProductRows {
  const { unit, products, prices, costs, retailMarkup, markets } = typical;
  const margins = new Map(products.map((name, j) => [name, (prices[j] - costs[j]) / (1 + retailMarkup)]));
  let earned = 0;
  const table = report.tables.find(({ name }) => name === 'shocks');
  const columns = new Map(table?.columns.map((column) => [column.name, column]));
  const cell = (name: string, row: number): ReturnType<typeof cellAt> => {
    const column = columns.get(name);
    const value = column ? cellAt(column, row) : null;
    if (value !== null) return value;
    const key = name === 'advertising' ? name : 'period';
    return refuse(
      'no-past-launches',
      `The demand result has no ${key} for some rows. Give ${key} in its spec's data block, and run that again.`,
      where,
    );
  };
  const found = new Map<string, Map<number, Period>>();
  const labels = new Map<number, string>();
  for (let row = 0; row < (table ? rowCount(table) : 1); row++) {
    const [time, name] = [Number(cell('time', row)), String(cell('product', row))];
    const periods = found.get(name) ?? new Map<number, Period>();
    const { advertising, values } = periods.get(time) ?? { advertising: 0, values: new Array<number>() };
    values.push(Number(cell('shock', row)));
    found.set(name, periods.set(time, { time, advertising: advertising + Number(cell('advertising', row)), values }));
    earned += (Number(cell('share', row)) * (margins.get(name) || 0)) / markets;
    labels.set(time, String(cell('period', row)));
  }
  const [first, last] = [Math.min(...labels.keys()), Math.max(...labels.keys())];
  const series = [...found].map(([name, byTime]) => {
    const labelOf = (time: number): string => labels.get(time) ?? `the ${unit} after ${labels.get(time - 1)}`;
    const periods = unbroken(byTime.values(), `In the demand result, ${quoted(name)}`, labelOf, where);
    return { name, periods, age: byTime.has(first) ? null : 0, scrapped: !byTime.has(last) };
  });
  return { measure: 'shock', series, unit, fromDemand: true, earned };
}

export async function readDemand(
  { market, estimate }: Settings,
  context: PrepareContext,
): Promise<{ link?: DemandLink; rows?: ProductRows }> {
  const { demand, like, product } = market.values;
  const fromDemand = estimate.values.fromDemand ? { span: estimate.spanOf('fromDemand') } : undefined;
  const named = like ?? product;
  if (!demand) {
    const needing = named ?? fromDemand;
    if (needing)
      refuse('missing-key', 'This needs a demand result. Add demand = "….mfit" to the market block.', {
        span: needing.span,
      });
    return {};
  }
  if (market.given('margin'))
    refuse('conflicting-keys', 'The demand result gives the margin. Remove margin.', { span: market.spanOf('margin') });
  if (like && product)
    refuse('conflicting-keys', 'Give like for a new product, or product for one in the demand result, but not both.', {
      span: product.span,
    });

  const result = await resultAt(demand, 'demand', context);
  const { span } = demand;
  const typical =
    readTypicalMarket(result.state.value) ??
    refuse(
      'wrong-result',
      `${quoted(demand.text)} holds no prices and costs. Open it, mend what its checks say, and run it again.`,
      { span },
    );
  if (!named) {
    const message = `Say which product the new one resembles, as in like = ${quoted(typical.products[0])}, or name the product itself with product.`;
    refuse('missing-key', message, { span: market.span });
  }
  const link = { typical, product: indexNamed(typical.products, named, 'product'), twin: like !== undefined };
  if (!(profitByShock(typical, link.product, link)(typical.shocks[link.product]).netProfit > 0)) {
    const message = `By the demand result, a product like ${quoted(named.text)} adds nothing to its firm's profit, or has no equilibrium price. Choose another, or give size and margin in place of demand.`;
    refuse('no-profit', message, { span: named.span });
  }
  warnIfDoubtful(result, demand, context);
  return { link, rows: fromDemand && rowsOf(result, typical, fromDemand) };
}
