import { takeMeasure, withoutTotals } from '../../../fitting/starter/guess-measures';
import { periodLines, takePeriod } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { exposureUnit } from '../../../fitting/starter/media-names';
import { optionalSetting, setting, textOf } from '../../../fitting/starter/starter-lines';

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
}
${product ? '' : goodwill}
costs {
# fixed = … # the cost of each period on the market
}
`;
}
