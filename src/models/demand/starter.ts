import { wordsIn } from '../../common/words';
import type { ColumnProfile } from '../../data/profile';
import { writeName } from '../../language/write';
import { listSetting, optionalSetting, setting, type Guesser } from '../guesser';

const CODES = ['id', 'ids', 'code', 'no', 'nr'];

export function starter(guess: Guesser): string {
  /** How many different rows there are, going by these columns alone. */
  const distinct = (...columns: (ColumnProfile | undefined)[]): number => guess.groupedBy(...columns).length;
  const first = guess.take('market');
  const time = guess.take('period');
  // A column that names a city and its quarter together gives way to the city.
  const place = time && distinct(first, time) === distinct(first) ? (guess.take('market') ?? first) : first;
  const [market, period] = place ? [place, time] : [time, undefined];
  const makers = guess.takeAll('brand');
  const brand = makers.find(({ name }) => wordsIn(name).includes('brand'));
  const named = guess.take('product', 'alternative') ?? brand;
  const firm = [...makers.filter((column) => column !== brand), brand].find((column) => column !== named);
  const share = guess.take('share');
  const sales = share ? undefined : guess.take('sales');
  const price = guess.price(sales);
  const amounts = share
    ? [setting('share', share, 'of all potential sales, so a market’s sum to less than 1')]
    : [
        setting('sales', sales, 'units sold'),
        setting(
          'marketSize',
          guess.take('size'),
          'the most units that a market could buy in a period; a number will do',
        ),
      ];
  // Instruments for a supply equation move demand, so they are the opposite of what is needed.
  const instruments = [...guess.takeAll('instrument'), ...guess.takeAll('cost')].filter(
    ({ name }) => !wordsIn(name).includes('supply'),
  );
  const promotions = guess.takeAll('promotion');
  const rest = guess.takeRest();
  const codes = rest.filter(({ name }) => wordsIn(name).some((word) => CODES.includes(word)));
  const product = named ?? codes.find((one) => distinct(market, period, one) === guess.textsOf(one.name).length);

  // An effect for each value would leave nothing to learn from where most are seen only once.
  const repeats = (column: ColumnProfile | undefined): boolean =>
    column !== undefined && distinct(column) < guess.textsOf(column.name).length / 2;
  // Without an effect for each product, only its characteristics can say why it sells.
  const characteristics = rest.filter(
    (one) => !repeats(product) && !codes.includes(one) && distinct(market, period, one) > distinct(market, period),
  );
  const absorbed = (repeats(product) ? [product, market, period] : [])
    .filter(repeats)
    .map((column) => writeName(column?.name ?? ''));
  const data = [
    setting('market', market, 'the place in which products compete'),
    optionalSetting('period', period, 'the date or number of each period'),
    setting('product', product, 'what is sold'),
    optionalSetting('firm', firm, 'who sets its price'),
    ...amounts,
    setting('price', price, 'of a unit'),
    listSetting('instruments', instruments, 'they move prices but not demand, as input costs do', { optional: true }),
  ];
  return `data ${guess.file} {
${data.join('\n')}
}

utility {
${listSetting('terms', [...promotions, ...characteristics], 'what else makes a product attractive', { optional: true })}
absorb = [${absorbed.join(', ')}] # each value gets an effect of its own
}
`;
}
