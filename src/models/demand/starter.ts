import type { ColumnProfile } from '../../data/profile';
import { writeName } from '../../language/write';
import { listSetting, optionalSetting, setting, type Guesser } from '../guesser';
import { wordsIn } from '../roles';

export function starter(guess: Guesser): string {
  const place = guess.take('market');
  const time = guess.take('period');
  const [market, period] = place ? [place, time] : [time, undefined];
  const makers = guess.takeAll('brand');
  const brand = makers.find(({ name }) => wordsIn(name).includes('brand'));
  const product = guess.take('product', 'alternative') ?? brand;
  const firm = [...makers.filter((column) => column !== brand), brand].find((column) => column !== product);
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
  const instruments = [...guess.takeAll('instrument'), ...guess.takeAll('cost')];

  // An effect for each value would leave nothing to learn from where most are seen only once.
  const repeats = (column: ColumnProfile | undefined): boolean => {
    const texts = column ? guess.textsOf(column.name) : [];
    return new Set(texts).size < texts.length / 2;
  };
  const absorbed = [product, market, period].filter(repeats).map((column) => writeName(column?.name ?? ''));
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
${listSetting('terms', guess.takeAll('promotion'), 'what else makes a product attractive', { optional: true })}
absorb = [${absorbed.join(', ')}] # each value gets an effect of its own
}
`;
}
