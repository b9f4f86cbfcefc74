import { findTrickles } from '../../../data/screening/trickles';
import { writeText } from '../../../language/write';
import {
  perUnit,
  takeControls,
  takePromotions,
  takeUnitsAndPrice,
  takeWide,
} from '../../../fitting/starter/guess-measures';
import { periodLines, takePeriod, timesOf } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { listSetting, oneOf, optionalSetting, setting } from '../../../fitting/starter/starter-lines';
import { FEWEST_BEFORE_LAUNCH } from '../model/market';

/** The products that start late, the best seller first. One that is only blank before may be old, and comes after. */
function lateStarters(products: ReadonlyMap<string, readonly (readonly [time: number, sales: number])[]>): string[] {
  const times = [...new Set([...products.values()].flatMap((rows) => rows.map(([time]) => time)))].sort(
    (a, b) => a - b,
  );
  const places = new Map(times.map((time, place) => [time, place]));
  const periods = Int32Array.from(times.keys());
  const found = [...products].flatMap(([name, rows]) => {
    const values = new Float64Array(times.length);
    for (const [time, sales] of rows) values[places.get(time) ?? 0] += sales;
    const trickle = findTrickles({ values, periods, starts: [0, values.length] }).find(({ after }) => !after);
    const first = trickle?.edge ?? values.findIndex((value) => value > 0);
    const sold = values.reduce((total, value) => total + (value || 0), 0);
    return first >= FEWEST_BEFORE_LAUNCH ? [{ name, sold, blank: Number.isNaN(values[0]) }] : [];
  });
  const seen = found.filter(({ blank }) => !blank);
  return (seen.length > 0 ? seen : found).sort((a, b) => b.sold - a.sold).map(({ name }) => name);
}

export function starter(guess: Guesser): string {
  const period = takePeriod(guess);
  const [store, category, named] = [guess.take('store'), guess.take('category'), guess.take('brand')];
  const product = guess.take('product') ?? named;
  const wide = product ? undefined : takeWide(guess, 'product', ['units', 'revenue', 'sales', 'price', 'promotion']);
  const { sales, price = wide?.roles.get('price') } = wide ? {} : takeUnitsAndPrice(guess);
  const promotions = wide ? [wide.roles.get('promotion') ?? []].flat() : takePromotions(guess, period, store, product);
  const instruments = [...(price ? [price] : []), ...promotions, ...guess.takeAll('media')];
  const cost = price && !price.startsWith('guess(') && guess.ranked('margin').length === 0 && guess.take('cost');
  const own = cost || guess.take('margin');
  const margin = own && `${cost ? `${price} - ` : ''}${perUnit(guess, own, sales, store, product)}`;
  const controls = takeControls(guess, period, store);
  const combined = period.text ? guess.repeat(...period.columns, product) : store !== undefined;
  if (store) guess.passOver([store], 'its rows are added up');

  const times = timesOf(guess, period);
  const products = new Map<string, [number, number][]>();
  for (const [name, column] of wide?.sales ?? [])
    products.set(
      name,
      Array.from(guess.numbersOf(column), (sold, row) => [times[row], sold]),
    );
  if (product && sales) {
    const sold = guess.numbersOf(sales.column);
    guess
      .textsOf(product)
      .forEach(
        (name, row) =>
          products.get(name)?.push([times[row], sold[row]]) ?? products.set(name, [[times[row], sold[row]]]),
      );
  }
  const launch = oneOf(lateStarters(products).map(writeText));
  const item = wide ? 'product' : product;
  const rows = [
    ...(wide?.lines ?? []),
    ...periodLines(period, store, product),
    setting('product', item, 'include the rivals'),
    named
      ? setting('brand', named, 'products of the launch’s brand count as your own')
      : setting('brand', item, 'name a column of brands, or no other product counts as your own'),
    optionalSetting('category', category, 'the product’s category'),
    setting('sales', wide?.roles.get('sales') ?? sales?.text, 'units sold'),
    listSetting('instruments', instruments, 'each product’s own price, promotions and advertising', { optional: true }),
    listSetting('controls', controls, 'whatever else moves sales, such as holidays', { optional: true }),
    optionalSetting('margin', margin, 'the profit on a unit; gives the net profit'),
    ...(combined ? ['aggregate = "sum" # a product has several rows in a period'] : []),
  ];
  return `data ${guess.file} {
${rows.join('\n')}
}

launch {
${setting('products', `[${launch ?? writeText('CHOOSE A PRODUCT')}]`, 'the new product, or the items launched together')}
}
`;
}
