import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { perUnit, takeControls, takePromotions, takeWide } from '../../../fitting/starter/guess-measures';
import { type GuessedPeriod, periodLines, takePeriod } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { isWhole } from '../../../fitting/starter/roles';
import { listSetting, oneOf, optionalSetting, setting, textOf } from '../../../fitting/starter/starter-lines';
import { fundingOf, takeDealCost } from './guess-costs';
import { takeCostFromMargin } from './guess-margin';
import { takeOffers, takeSupports } from './guess-offers';
import { onDealOr, takeDealPrice, takeUnitsAndPricePaid } from './guess-price';
import { madeLong, type MadeLong } from './guess-wide';
import { AHEAD } from './schema';

const SHARE_OF_NEGATIVES = 0.25;

const isNumberedWeeks = ({ columns, lines }: GuessedPeriod): boolean =>
  lines.length === 0 && columns.length === 1 && isWhole(columns[0]) && wordsIn(columns[0].name).includes('week');

/** `regular_price` beside `price`, as its name says. */
function takeRegularPrice(guess: Guesser): ColumnProfile | undefined {
  const named = guess.ranked('regularPrice').filter(({ name }) => wordsIn(name).includes('price'));
  const hasOther = guess.ranked('price').some((column) => !named.includes(column));
  return guess.takeWhere((column) => hasOther && column === named[0]).at(0);
}

/** For `deals`, the items are the finest that the file has. */
function dataBlockOf(guess: Guesser, deals: boolean, long?: MadeLong): { text: string; hasCost: boolean } {
  const period = takePeriod(guess);
  const store = guess.take('store');
  guess.passOver(
    guess.free(({ type, distinct, blank }) => type === 'text' && distinct === 1 && blank === 0),
    'the same in every row',
  );
  const category = deals ? guess.take('product', 'category', 'brand') : guess.take('category', 'product', 'brand');
  const isLong = long ?? (category && guess.repeat(...period.columns, store));
  const stacked = isLong ? undefined : madeLong(guess);
  if (stacked) return dataBlockOf(stacked.guess, deals, stacked);
  // What is left has a column of sales for each item, and nothing else about it.
  const wide = category
    ? undefined
    : takeWide(guess, 'category', ['units', 'revenue', 'sales', 'price', 'promotion', 'cost']);
  const combined = category && period.text && guess.repeat(...period.columns, store, category);
  const brand = combined ? undefined : guess.take('brand');
  const dealPrice = wide ? undefined : takeDealPrice(guess);
  const [funding, regularPrice] = deals && !wide ? [guess.take('funding'), takeRegularPrice(guess)] : [];
  const offers = wide ? undefined : takeOffers(guess);
  const paid = wide ? {} : takeUnitsAndPricePaid(guess, dealPrice, offers, [store, category]);
  const { sales, price, advice } = paid;
  const dealCost = deals && price ? takeDealCost(guess) : undefined;
  const promotions = wide
    ? []
    : [...takePromotions(guess, period, store, category), ...takeSupports(guess, store, category)];
  const costs = price ? guess.take('cost') : undefined;
  const withShelf = { ...paid, shelf: paid.shelf ?? (regularPrice && textOf(regularPrice)) };
  const fromMargin = costs ? undefined : takeCostFromMargin(guess, withShelf, [store, category]);
  const usualCost = costs ? perUnit(guess, costs, sales, store, category) : fromMargin?.text;
  // A lower cost on deal and funding may be the same money.
  const cost =
    usualCost && dealCost ? oneOf([onDealOr(dealCost, usualCost), ...(funding ? [usualCost] : [])]) : usualCost;
  const controls = takeControls(guess, period, store);
  if (combined) guess.passOver([...guess.ranked('product'), ...guess.ranked('brand')], 'its rows are added up');
  const data = [
    ...(long?.lines() ?? wide?.lines ?? []),
    ...periodLines(period, store, category),
    ...(deals && isNumberedWeeks(period) ? ['frequency = "weekly" # allows for seasons'] : []),
    optionalSetting(
      'store',
      store,
      deals ? 'each has its own level and regular prices' : 'each gets a model of its own',
    ),
    setting(
      'category',
      wide ? 'category' : category,
      `${deals ? 'what goes on deal' : 'the points of the network'}: categories, brands or products`,
    ),
    setting('sales', wide?.roles.get('sales') ?? sales?.text, 'units sold'),
    optionalSetting('price', price, advice ?? 'gives elasticities, and what a deal would do'),
    listSetting('promotion', promotions, 'a flag, or the share of items on deal', { optional: true }),
    optionalSetting('cost', cost, fromMargin?.note ?? 'of a unit; gives a deal’s profit'),
    ...(regularPrice ? [setting('regularPrice', regularPrice, 'without a deal')] : []),
    ...(deals
      ? [
          optionalSetting(
            'funding',
            usualCost && funding && fundingOf(guess, funding, withShelf, usualCost, [store, category]),
            'what the supplier pays for a unit sold on deal',
          ),
        ]
      : []),
    ...(brand ? [setting('brand', brand, 'gives a deal’s effect on the brand’s other items')] : []),
    listSetting('controls', controls, 'what moves all categories from outside, such as holidays', { optional: true }),
    ...(combined ? ['aggregate = "sum" # a category has several rows in a period'] : []),
  ];
  const changes =
    sales && guess.numbersOf(sales.column).filter((value) => value < 0).length > SHARE_OF_NEGATIVES * guess.rows;
  const estimate =
    '\nestimate {\ntransform = "none" # sales are often negative, so they seem to be changes already\n}\n';
  return {
    text: `data ${guess.file} {\n${data.join('\n')}\n}\n${changes && !deals ? estimate : ''}`,
    hasCost: Boolean(cost),
  };
}

export const starter = (guess: Guesser): string => dataBlockOf(guess, false).text;

export function promotionsStarter(guess: Guesser): string {
  const { text, hasCost } = dataBlockOf(guess, true);
  const calendar = [
    'calendar {',
    `periods = ${AHEAD}`,
    'gap = 2 # the fewest periods between two deals on an item',
    '# deals = … # optional: the most for each item',
    '# budget = … # optional: for discounts and fixed costs, less funding',
    '}',
  ];
  return [
    text,
    'review {\nfixedCost = 0 # what it costs to run one deal\n}\n',
    `outlook { periods = ${AHEAD} } # under the plan in any later rows with blank sales, or else last year’s deals\n`,
    hasCost
      ? `${calendar.join('\n')}\n`
      : `# With a cost, calendar { periods = ${AHEAD} } finds the most profitable deals.\n`,
    'estimate { bootstrap = 0; holdout = 0 } # skips the bands and tests of the lagged network, which deals do not use\n',
  ].join('\n');
}
