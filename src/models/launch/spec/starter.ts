import { takeMeasure, withoutTotals } from '../../../fitting/starter/guess-measures';
import { type GuessedPeriod, periodLines, takePeriod, timesOf } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { exposureUnit } from '../../../fitting/starter/media-names';
import { isDates } from '../../../fitting/starter/roles';
import { optionalSetting, setting, textOf } from '../../../fitting/starter/starter-lines';
import { MOST_LIFE } from '../model/inputs';

/** Five years more, or twenty periods where the file has no dates to say how long one is. */
function lifeFor(guess: Guesser, period: GuessedPeriod, age: number): number {
  const [first, second] = [...new Set(timesOf(guess, period))].sort((a, b) => a - b);
  const days = period.columns.length === 1 && isDates(period.columns[0]) ? second - first : NaN;
  const perYear = [52, 12, 4, 1].find((count) => days <= 400 / count) ?? 4;
  return Math.min(age + 5 * perYear, MOST_LIFE);
}

/** A file of several products is taken for past launches, and any other for one product's sales so far. */
export function starter(guess: Guesser): string {
  const period = takePeriod(guess);
  const market = guess.take('store');
  const product = guess.take('product', 'brand');
  const [share, shock] = [guess.take('share'), guess.take('shock')];
  const spends = withoutTotals(
    guess,
    guess.takeAll('media', ({ name }) => exposureUnit(name) === undefined),
  );
  const summed = market && !share && !shock;
  if (summed) guess.passOver([market], 'its rows are added up');
  const rows = [
    ...(product ? [setting('product', product, 'it has rows only while it is on the market')] : []),
    ...periodLines(period, product, market),
    ...(share || shock
      ? [
          optionalSetting('market', market, 'the region'),
          share
            ? setting('share', share, 'of the potential market')
            : setting('shock', shock, 'demand, as a logarithm'),
        ]
      : [setting('sales', takeMeasure(guess, 'units', 'sales')?.text, 'units sold')]),
    setting('advertising', spends.map(textOf).join(' + ') || undefined, 'the spend over all markets'),
    ...(summed ? ['aggregate = "sum" # adds up the regions'] : []),
  ];
  const life = lifeFor(guess, period, product ? 0 : period.text ? guess.distinct(...period.columns) : guess.rows);
  const unknown = product ? '' : '\n# noise = … # the sd of log sales from period to period';
  const goodwill = `
# Without this block, advertising is taken to do nothing.
# goodwill { effectiveness = …; elasticity = …; carryover = … }
`;
  return `${product ? 'data' : 'history'} ${guess.file} {
${rows.join('\n')}
}

belief {
# sales = 5..20 # the 90% range of sales per period that was expected before launch
}

market {
# size = … # what could be sold in a period if everyone bought
# margin = … # the profit on a unit sold${unknown}
# cannibalization = … # the part of its sales that your other products lose
life = ${life} # the most periods that it can be on sale, from its launch: a guess
}
${product ? '' : goodwill}
costs {
# fixed = … # the cost of each period on the market
}
`;
}
