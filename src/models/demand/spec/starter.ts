import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { asFlag, asTerm, isLevels, perUnit, takeUnitsAndPrice } from '../../../fitting/starter/guess-measures';
import { periodLines, takePeriod } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { isNumbers, rankOf, ROLES } from '../../../fitting/starter/roles';
import { listSetting, optionalSetting, setting, textOf, unsure } from '../../../fitting/starter/starter-lines';

const CODES = ['id', 'ids', 'code', 'no', 'nr'];
/** The words in the name of a unit's whole cost, as against that of one input. */
const WHOLE_COST = [
  'cost',
  'costs',
  'cogs',
  'unit',
  'per',
  'of',
  'goods',
  'sold',
  'variable',
  'marginal',
  'our',
  'own',
];

export function starter(guess: Guesser): string {
  const first = guess.take('market');
  const time = takePeriod(guess);
  // A column that names a city and its quarter together gives way to the city.
  const crossed = time.text && guess.distinct(first, ...time.columns) === guess.distinct(first);
  const place = crossed ? (guess.take('market') ?? first) : first;
  const [market, period] = place ? [place, time] : [time.columns.at(0), undefined];
  const markets = [market, ...time.columns];
  const makers = guess.takeAll('brand');
  const brand = makers.find(({ name }) => wordsIn(name).includes('brand'));
  const named = guess.take('product', 'alternative') ?? brand;
  const firm = [...makers.filter((column) => column !== brand), brand].find((column) => column !== named);
  const share = guess.take('share');
  const { sales, price } = takeUnitsAndPrice(guess);
  const amounts = share
    ? [setting('share', share, 'of all potential sales, so a market’s sum to less than 1')]
    : [
        setting('sales', sales?.text, 'units sold'),
        setting(
          'marketSize',
          guess.take('size'),
          'the most units that a market could buy in a period; a number will do',
        ),
      ];
  // Instruments for a supply equation move demand, so they are the opposite of what is needed.
  guess.passOver(
    guess.ranked('instrument').filter(({ name }) => wordsIn(name).includes('supply')),
    'for a supply equation, which this model lacks',
  );
  const given = guess.takeAll('instrument');
  const costs = guess.takeAll('cost', isNumbers);
  const perUnitOf = (cost: ColumnProfile): string => perUnit(guess, cost, sales, market, named);
  const unitCost = costs.find(({ name }) => wordsIn(name).every((word) => WHOLE_COST.includes(word)));
  // A cost that is blank for rivals cannot be an instrument.
  const instruments = [
    ...given,
    ...costs.filter((cost) => cost !== unitCost || !guess.numbersOf(cost).some(Number.isNaN)).map(perUnitOf),
  ];
  const advertising = guess.takeAll('media');
  const promotions = guess.takeAll('promotion').map(asFlag);
  const rest = [...guess.takeRest(), ...guess.takeWhere(isLevels)];
  const codes = rest.filter(({ name }) => wordsIn(name).some((word) => CODES.includes(word)));
  const product = named ?? codes.find((one) => guess.distinct(...markets, one) === guess.rows);
  guess.passOver(codes, 'a code, and no measure');

  // An effect for each value would leave nothing to learn from where most are seen only once.
  const repeats = (...columns: (ColumnProfile | undefined)[]): boolean =>
    columns.some(Boolean) && guess.distinct(...columns) < guess.rows / 2;
  const absorbed = repeats(product)
    ? [
        ...[product, market].flatMap((column) => (column && repeats(column) ? [textOf(column)] : [])),
        ...(place && time.text && repeats(...time.columns) ? [time.columns.map(textOf).join(' * ')] : []),
      ]
    : [];
  const measures = rest.filter((one) => !codes.includes(one));
  // Without an effect for each product, only its characteristics can say why it sells.
  const characteristics = measures.filter((one) => !repeats(product) && guess.variesWithin(one, ...markets));
  const changing = measures.filter(
    (one) =>
      repeats(product) && [[product], [market], time.columns].every((effect) => guess.variesWithin(one, ...effect)),
  );
  guess.passOver(
    measures.filter((one) => repeats(product) && !changing.includes(one)),
    'the effects in absorb cover it',
  );
  const terms = [
    ...promotions,
    ...advertising.map((column) => `log(1 + ${textOf(column)})`),
    ...characteristics.map((column) => asTerm(guess, column)),
    ...changing.map((column) =>
      column.type === 'text' || rankOf(ROLES.control, column.name) !== undefined
        ? asTerm(guess, column)
        : unsure(column),
    ),
  ];
  const data = [
    setting('market', place ?? time.text, 'the place in which products compete'),
    ...(period?.text
      ? periodLines(period)
      : [optionalSetting('period', undefined, 'the date or number of each period')]),
    setting('product', product, 'what is sold'),
    optionalSetting('firm', firm, 'who sets its price'),
    ...amounts,
    setting('price', price, 'of a unit'),
    optionalSetting('cost', unitCost && perUnitOf(unitCost), 'of a unit, to find the best prices; blank for rivals'),
    listSetting('instruments', instruments, 'they move prices but not demand, as input costs do', { optional: true }),
  ];
  return `data ${guess.file} {
${data.join('\n')}
}

utility {
${listSetting('terms', terms, 'what else makes a product attractive', { optional: true })}
absorb = [${absorbed.join(', ')}] # each value gets an effect of its own
}
`;
}
