import { median, sum } from '../../../../numerics/statistics';
import type { Assortment } from '../../model/deal-model';
import type { History } from '../../model/shelf/history';
import type { Structure } from '../../model/shelf/parameters';
import type { DealTerms, Records } from '../../model/shelf/records';
import { dealRatio } from '../../model/shelf/regular-price';
import { MOST_PAIRED } from '../../model/shelf/response';

/** What the networks and the spec say of the pairs. `links` are the clear ones of both networks. */
export interface KnownPairs {
  readonly links: Structure['pairs'];
  readonly excluded: Structure['excluded'];
}

function sharesOf({ items, stores, span }: History): number[] {
  const levels = items.map(({ sales, dealt }) =>
    sum(
      Array.from({ length: stores }, (_, store) => {
        const own = sales.subarray(store * span, (store + 1) * span);
        const plain = own.filter((units, t) => units > 0 && !dealt[store * span + t]);
        return median(plain.length > 0 ? plain : own.filter((units) => units > 0)) || 0;
      }),
    ),
  );
  const total = sum(levels);
  return levels.map((level) => level / total);
}

export function structureOf(
  records: Records,
  history: History,
  { categories, levers }: Assortment,
  terms: DealTerms,
  { links, excluded }: KnownPairs,
): Structure {
  const items = [...categories.keys()];
  const lagged = new Map<number, boolean>();
  for (const link of links) {
    const key = link.from * items.length + link.to;
    lagged.set(key, link.lagged || (lagged.get(key) ?? false));
  }
  const pairs = items.flatMap((to) =>
    items.flatMap((from) => {
      const link = lagged.get(from * items.length + to);
      return from !== to && (items.length <= MOST_PAIRED || link !== undefined)
        ? [{ from, to, lagged: link ?? false }]
        : [];
    }),
  );
  return {
    shares: sharesOf(history),
    brands: categories.map(({ brand }, item) =>
      brand === undefined ? item : categories.findIndex((one) => one.brand === brand),
    ),
    nests: [],
    hasPrice: levers[0].role === 'price',
    promotions: history.scales.length,
    controls: records.controls.length,
    waves: records.season.length,
    dealBelow: Math.log(dealRatio(terms)),
    pairs,
    excluded,
  };
}
