// The work that more than one row measures.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/numerics/random';
import { paperMarket, specOf } from '../models/cannibalization/markets';
import { coefficientsOf, drawStores } from '../models/network/processes';
import { fileOf, shopSpec } from '../models/network/shops';
import { scratch } from '../support/cli';
import { sharedPath } from '../support/shared';
import type { Spec } from './ours/job';

/** The spec with these settings in its `estimate` block. */
export function estimating({ text, path }: Spec, settings: string): Spec {
  const block = /^estimate\s*\{/m;
  return {
    path,
    text: block.test(text) ? text.replace(block, `$& ${settings}\n`) : `${text}\nestimate { ${settings} }\n`,
  };
}

export function realSpec(name: string): Spec {
  const path = sharedPath(`specs/${name}.mspec`);
  return { path, text: readFileSync(path, 'utf8') };
}

export const specWith = (text: string, files: Readonly<Record<string, string>>): Spec => ({
  text,
  path: join(scratch({ ...files, 'bench.mspec': text }), 'bench.mspec'),
});

/** By default, the size of the market in van Heerde et al. (2010). */
export function launchSpec({ count = 11, weeks = 290, launch = 76 } = {}) {
  const { csv } = paperMarket(new Random(1, 'speed'), true, { count, weeks, launch });
  return specWith(specOf('[price, advertising]'), { 'sales.csv': csv });
}

/** The size of the market in Gelper et al. (2016). Every third category's sales follow the next one's price. */
export function storesSpec(stores = 15, count = 17) {
  const truth = coefficientsOf(3 * count, (to, from) =>
    to === from || (to < count && to % 3 === 0 && from === count + ((to + 1) % count)) ? 0.4 : 0,
  );
  const rows = drawStores(truth, stores, 77, new Random(1), 0.5).flatMap((series, store) =>
    series.slice(0, count).flatMap((sales, k) =>
      Array.from(sales, (value, t) => {
        const [price, flag] = [series[count + k][t], series[2 * count + k][t]];
        const units = 100 * Math.exp(value - price);
        return { store, week: t + 1, category: `c${k}`, units, price: Math.exp(price / 2), flag };
      }),
    ),
  );
  return specWith(shopSpec({ estimate: '' }), fileOf(rows));
}
