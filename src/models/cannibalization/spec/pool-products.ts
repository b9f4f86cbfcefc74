// Adds the smallest products up, so that their losses are not taken for new demand and the model stays small.
import { sum } from '../../../numerics/statistics';
import { EXISTING_SOURCES, isOwn, known, type MarketProduct } from '../model/market';

/** The brand's own products come first for this share of the series. The largest rivals keep theirs, with their instruments. */
const OWN_PLACES = 2 / 3;

const volume = ({ sales }: MarketProduct): number => sum(known(sales));

/** A member's unknown period counts as its last known one: one blank must not blank the whole sum. */
function addUp(members: readonly MarketProduct[], name: string): MarketProduct {
  const [first] = members;
  const { length } = first.sales;
  const sales = new Float64Array(length);
  for (const member of members) {
    let [last] = known(member.sales);
    member.sales.forEach((value, t) => {
      if (!Number.isNaN(value)) last = value;
      if (member.onSale[t]) sales[t] += last;
    });
  }
  const unknown = (t: number): boolean => members.every((member) => Number.isNaN(member.sales[t]));
  const shared = (key: 'brand' | 'category'): string =>
    members.every((one) => one[key] === first[key]) ? first[key] : name;
  return {
    name,
    brand: shared('brand'),
    category: shared('category'),
    role: first.role,
    sales: sales.map((value, t) => (unknown(t) ? NaN : value)),
    onSale: first.onSale.map((_, t) => Number(members.some(({ onSale }) => onSale[t]))),
    start: members.reduce((least, { start }) => Math.min(least, start), length),
    end: members.reduce((most, { end }) => Math.max(most, end), 0),
    entered: members.every(({ entered }) => entered),
    left: members.every(({ left }) => left),
    replaced: false,
    explained: false,
    instruments: first.instruments.map((values) => values.map(() => NaN)),
    controls: first.controls,
    margin: sum(members.map((one) => one.margin * volume(one))) / sum(members.map(volume)),
  };
}

/** At most about `most` series. The launch's items are added up too if they would take over half of them. */
export function poolProducts(
  products: readonly MarketProduct[],
  most: number,
): { products: MarketProduct[]; pooled: number } {
  if (products.length <= most) return { products: [...products], pooled: 0 };
  const items = products.filter(({ role }) => role === 'launch');
  const launch = items.length > most / 2 ? [addUp(items, 'The launch')] : items;
  const others = products.filter(({ role }) => role !== 'launch');
  const roles = EXISTING_SOURCES.filter((role) => others.some((product) => product.role === role));
  const places = Math.max(0, most - launch.length - roles.length);
  const bySize = others.map((product) => ({ product, size: volume(product) })).sort((a, b) => b.size - a.size);
  const largest = bySize.map(({ product }) => product);
  const ranked = new Set([
    ...largest.filter(({ replaced }) => replaced),
    ...largest.filter(({ role }) => isOwn(role)).slice(0, Math.ceil(OWN_PLACES * places)),
    ...largest,
  ]);
  const small = [...ranked].slice(places);
  const groups = roles
    .map((role) => small.filter((product) => product.role === role))
    .filter(({ length }) => length > 1);
  const pooled = new Set(groups.flat());
  const rests = groups.map((members) => addUp(members, `Rest (${members[0].role.replaceAll('-', ' ')})`));
  return {
    products: [...launch, ...others.filter((product) => !pooled.has(product)), ...rests],
    pooled: pooled.size + (launch === items ? 0 : items.length),
  };
}
