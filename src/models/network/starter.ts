import { type Guesser, listSetting, optionalSetting, setting } from '../guesser';

const SHARE_OF_NEGATIVES = 0.25;

export function starter(guess: Guesser): string {
  const period = guess.take('period');
  const store = guess.take('store');
  const category = guess.take('category', 'product', 'brand');
  const wide = category ? undefined : guess.unpivot('category', ['sales', 'price', 'promotion', 'cost']);
  const brand = guess.take('brand');
  const sales = guess.take('sales', 'revenue');
  const price = guess.price(sales);
  const promotions = guess.takeAll('promotion');
  const cost = price ? guess.take('cost') : undefined;
  const combined = category && period && guess.groupedBy(period, store, category).some((rows) => rows.length > 1);
  const data = [
    ...(wide ? [wide] : []),
    setting('period', period, 'the date or number of each period'),
    optionalSetting('store', store, 'each gets a model of its own'),
    setting('category', wide ? 'category' : category, 'the points of the network: categories, brands or products'),
    setting('sales', sales, 'units sold'),
    optionalSetting('price', price, 'gives elasticities, and what a deal would do'),
    listSetting('promotion', promotions, 'a flag, or the share of items on deal', { optional: true }),
    optionalSetting('cost', cost, 'of a unit; gives a deal’s profit'),
    ...(brand && !combined ? [setting('brand', brand, 'gives a deal’s effect on the brand’s other items')] : []),
    optionalSetting('controls', undefined, 'what moves all categories from outside, such as holidays'),
    ...(combined ? ['aggregate = "sum" # a category has several rows in a period'] : []),
  ];
  const figures = sales && !wide ? guess.textsOf(sales.name) : [];
  const changes = figures.filter((text) => text.startsWith('-')).length > SHARE_OF_NEGATIVES * figures.length;
  const estimate =
    '\nestimate {\ntransform = "none" # sales are often negative, so they seem to be changes already\n}\n';
  return `data ${guess.file} {\n${data.join('\n')}\n}\n${changes ? estimate : ''}`;
}
