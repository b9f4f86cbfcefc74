import {
  perUnit,
  takeControls,
  takePromotions,
  takeUnitsAndPrice,
  takeWide,
} from '../../../fitting/starter/guess-measures';
import { periodLines, takePeriod } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { listSetting, optionalSetting, setting } from '../../../fitting/starter/starter-lines';

const SHARE_OF_NEGATIVES = 0.25;

export function starter(guess: Guesser): string {
  const period = takePeriod(guess);
  const store = guess.take('store');
  guess.passOver(
    guess.free(({ type, distinct, blank }) => type === 'text' && distinct === 1 && blank === 0),
    'the same in every row',
  );
  const category = guess.take('category', 'product', 'brand');
  const wide = category
    ? undefined
    : takeWide(guess, 'category', ['units', 'revenue', 'sales', 'price', 'promotion', 'cost']);
  const combined = category && period.text && guess.repeat(...period.columns, store, category);
  const brand = combined ? undefined : guess.take('brand');
  const { sales, price = wide?.roles.get('price') } = wide ? {} : takeUnitsAndPrice(guess);
  const promotions = wide ? [wide.roles.get('promotion') ?? []].flat() : takePromotions(guess, period, store, category);
  const costs = price ? guess.take('cost') : undefined;
  const cost = price && (wide?.roles.get('cost') ?? (costs && perUnit(guess, costs, sales, store, category)));
  const controls = takeControls(guess, period, store);
  if (combined) guess.passOver([...guess.ranked('product'), ...guess.ranked('brand')], 'its rows are added up');
  const data = [
    ...(wide?.lines ?? []),
    ...periodLines(period, store, category),
    optionalSetting('store', store, 'each gets a model of its own'),
    setting('category', wide ? 'category' : category, 'the points of the network: categories, brands or products'),
    setting('sales', wide?.roles.get('sales') ?? sales?.text, 'units sold'),
    optionalSetting('price', price, 'gives elasticities, and what a deal would do'),
    listSetting('promotion', promotions, 'a flag, or the share of items on deal', { optional: true }),
    optionalSetting('cost', cost, 'of a unit; gives a deal’s profit'),
    ...(brand ? [setting('brand', brand, 'gives a deal’s effect on the brand’s other items')] : []),
    listSetting('controls', controls, 'what moves all categories from outside, such as holidays', { optional: true }),
    ...(combined ? ['aggregate = "sum" # a category has several rows in a period'] : []),
  ];
  const changes =
    sales && guess.numbersOf(sales.column).filter((value) => value < 0).length > SHARE_OF_NEGATIVES * guess.rows;
  const estimate =
    '\nestimate {\ntransform = "none" # sales are often negative, so they seem to be changes already\n}\n';
  return `data ${guess.file} {\n${data.join('\n')}\n}\n${changes ? estimate : ''}`;
}
