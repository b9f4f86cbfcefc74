import { optionalSetting, setting, type Guesser } from '../guesser';

/** A file of several products is taken for past launches, and any other for one product's sales so far. */
export function starter(guess: Guesser): string {
  const period = guess.take('period');
  const product = guess.take('product', 'brand');
  const market = guess.take('store');
  const share = guess.take('share');
  const rows = [
    ...(product ? [setting('product', product, 'it has rows only while it is on the market')] : []),
    setting('period', period, 'the date or number of each period'),
    ...(share
      ? [optionalSetting('market', market, 'the region'), setting('share', share, 'of the potential market')]
      : [setting('sales', guess.take('sales'), 'units sold')]),
    setting('advertising', guess.take('media'), 'the spend over all markets'),
    ...(market && !share ? ['aggregate = "sum" # adds up the regions'] : []),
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
