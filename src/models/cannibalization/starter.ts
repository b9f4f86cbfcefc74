import { readDate } from '../../data/date-text';
import { readNumber } from '../../data/number-text';
import type { ColumnProfile } from '../../data/profile';
import { writeName, writeText } from '../../language/write';
import { type Guesser, listSetting, optionalSetting, setting } from '../guesser';
import { FEWEST_BEFORE_LAUNCH } from './market';

const numberIn = (text: string): number => readNumber(text, '.') ?? readNumber(text, ',') ?? NaN;

/** Each row's period, counted from 0. */
function placesOf(texts: readonly string[]): number[] {
  const distinct = [...new Set(texts)];
  const readers = [
    Number,
    ...[false, true].map((other) => (text: string) => readDate(text, { dayFirst: other, weeks: other })),
  ];
  const read = readers.find((reader) => distinct.every((text) => !Number.isNaN(reader(text))));
  if (read) distinct.sort((a, b) => read(a) - read(b));
  const places = new Map(distinct.map((text, place) => [text, place]));
  return texts.map((text) => places.get(text) ?? 0);
}

/** The best seller among the products that start late. One that is only blank before may be old, and comes second. */
function likeliestLaunch(
  periods: readonly string[],
  names: readonly string[],
  sales: readonly string[],
): string | undefined {
  const places = placesOf(periods);
  const products = new Map<string, { name: string; first: number; firstBlank: number; sold: number }>();
  for (const [row, name] of names.entries()) {
    const product = products.get(name) ?? { name, first: Infinity, firstBlank: Infinity, sold: 0 };
    products.set(name, product);
    const units = numberIn(sales[row] ?? '');
    if (Number.isNaN(units)) product.firstBlank = Math.min(product.firstBlank, places[row]);
    if (!(units > 0)) continue;
    product.first = Math.min(product.first, places[row]);
    product.sold += units;
  }
  const late = [...products.values()].filter(({ first, sold }) => sold > 0 && first >= FEWEST_BEFORE_LAUNCH);
  late.sort((a, b) => Number(a.firstBlank === 0) - Number(b.firstBlank === 0) || b.sold - a.sold);
  return late.at(0)?.name;
}

export function starter(guess: Guesser): string {
  const period = guess.take('period');
  const [store, category, named] = [guess.take('store'), guess.take('category'), guess.take('brand')];
  const product = guess.take('product') ?? named;
  const wide = product ? undefined : guess.unpivot('product', ['sales', 'price']);
  const sales = guess.take('sales');
  const price = guess.price(sales);
  const marketing = [...guess.takeAll('promotion'), ...guess.takeAll('media')];
  const instruments = typeof price === 'object' ? [price, ...marketing] : marketing;
  const texts = (column: ColumnProfile | undefined): string[] => (column ? guess.textsOf(column.name) : []);
  const launch = likeliestLaunch(texts(period), texts(product), texts(sales));
  const item = wide ? 'product' : product && writeName(product.name);
  const levers = 'each product’s own price, promotions and advertising';
  const rows = [
    ...(wide ? [wide] : []),
    setting('period', period, 'the date or number of each period'),
    setting('product', item, 'include the rivals'),
    named
      ? setting('brand', named, 'products of the launch’s brand count as your own')
      : setting('brand', item, 'name a column of brands, or no other product counts as your own'),
    optionalSetting('category', category, 'the product’s category'),
    setting('sales', sales, 'units sold'),
    typeof price === 'string'
      ? setting('instruments', `[${[price, ...marketing.map(({ name }) => writeName(name))].join(', ')}]`, levers)
      : listSetting('instruments', instruments, levers, { optional: true }),
    ...(store ? [`aggregate = "sum" # adds up the rows of each ${writeName(store.name)}`] : []),
  ];
  return `data ${guess.file} {
${rows.join('\n')}
}

launch {
${setting('products', `[${writeText(launch ?? 'CHOOSE A PRODUCT')}]`, 'the new product, or the items launched together')}
}
`;
}
