// A chain whose deals have known effects, as a spec and a file.
import { Random } from '../../../src/numerics/random';

export const SHOP = {
  names: ['A', 'B', 'C', 'D'],
  units: [1000, 500, 800, 300],
  price: 2,
  cost: 1.2,
  /** `elasticities[to][from]` */
  elasticities: [
    [-2.5, 0.4, 0, 0],
    [0.8, -2, 0, 0],
    [-0.5, 0, -1.5, 0],
    [0, 0, 0, -3],
  ],
  lift: 0.3,
  /** The elasticity to a category's own price a week before. */
  dip: 0.6,
};

/** Deals are the chain's, and so is most of the noise. `change` may alter a row, or return false to leave it out. */
export function shopRows(seed, { stores = 3, weeks = 104, change = (_row): unknown => true } = {}) {
  const random = new Random(seed, 'shop');
  const rows: any[] = [];
  let before = SHOP.names.map(() => 0);
  let demand = SHOP.names.map(() => 0);
  for (let week = 1; week <= weeks; week++) {
    const cuts = SHOP.names.map(() => (random.uniform() < 0.25 ? Math.log(0.9 - 0.2 * random.uniform()) : 0));
    const flags = cuts.map((cut) => Number(random.uniform() < (cut < 0 ? 0.5 : 0.05)));
    const footfall = 0.05 * random.normal();
    demand = demand.map((level) => 0.4 * level + footfall + 0.05 * random.normal());
    for (let store = 1; store <= stores; store++) {
      SHOP.names.forEach((category, k) => {
        const fromPrices = cuts.reduce((total, cut, j) => total + SHOP.elasticities[k][j] * cut, SHOP.dip * before[k]);
        const units = SHOP.units[k] * Math.exp(fromPrices + SHOP.lift * flags[k] + demand[k] + 0.03 * random.normal());
        const price = SHOP.price * Math.exp(cuts[k]);
        const row = {
          store,
          week,
          category,
          units,
          price,
          flag: flags[k],
          cost: SHOP.cost,
          brand: k < 2 ? 'Ours' : category,
        };
        if (change(row) !== false) rows.push(row);
      });
    }
    before = cuts;
  }
  return rows;
}

/** Seventeen categories that move only themselves. With a `season`, each peaks in its own week, and has more deals then. */
export function unlinkedRows(seed, { stores, weeks, season = 0 }: any) {
  const random = new Random(seed, 'unlinked');
  const categories = Array.from({ length: 17 }, () => ({
    peak: random.uniform(),
    size: season * random.uniform(),
    demand: 0,
  }));
  return Array.from({ length: weeks }, (_, t) => {
    const footfall = 0.02 * random.normal();
    return categories.flatMap((one, k) => {
      const wave = one.size * Math.cos(2 * Math.PI * (t / 52.18 - one.peak));
      const cut = random.uniform() < 0.25 + wave / 2 ? -0.1 - 0.2 * random.uniform() : 0;
      const flag = Number(random.uniform() < (cut < 0 ? 0.5 : 0.05));
      one.demand = 0.3 * one.demand + footfall + 0.03 * random.normal();
      return Array.from({ length: stores }, (_, store) => {
        const units = 100 * Math.exp(wave - 2 * cut + 0.3 * flag + one.demand + 0.04 * random.normal());
        return { store, week: t + 1, category: `c${k}`, units, price: Math.exp(cut), flag };
      });
    });
  }).flat();
}

export const SUBSTITUTES = { size: 12, own: -2.5, cross: 0.15 };

/**
 * Too many brands to weigh each one's past. All are weak substitutes, within the week only. Demand persists, and a price
 * `repeats` last week's with that chance.
 */
export function substituteRows(seed, { stores = 1, weeks = 104, persistence = 0.7, repeats = 0 } = {}) {
  const random = new Random(seed, 'crowd');
  let demand = new Array<number>(SUBSTITUTES.size).fill(0);
  const newCut = () => (random.uniform() < 0.25 ? Math.log(0.9 - 0.2 * random.uniform()) : 0);
  let cuts = demand.map(newCut);
  return Array.from({ length: weeks }, (_, t) => {
    cuts = cuts.map((cut) => (random.uniform() < repeats ? cut : newCut()));
    const all = cuts.reduce((total, cut) => total + cut);
    demand = demand.map((level) => persistence * level + 0.1 * random.normal());
    return cuts.flatMap((cut, k) => {
      const flag = Number(random.uniform() < (cut < 0 ? 0.5 : 0.05));
      const level = SUBSTITUTES.own * cut + SUBSTITUTES.cross * (all - cut) + 0.3 * flag + demand[k];
      return Array.from({ length: stores }, (_, store) => {
        const units = 100 * Math.exp(level + 0.04 * random.normal());
        return { store, week: t + 1, category: `c${k}`, units, price: Math.exp(cut), flag };
      });
    });
  }).flat();
}

/** The substitutes' cross elasticities, as shares of the truth. */
export function substituteRatios({ table }) {
  const { cross } = SUBSTITUTES;
  return table('elasticities')
    .filter(({ from, to }) => from !== to)
    .map(({ estimate, lower, upper }) => ({ ratio: estimate / cross, held: Number(lower <= cross && cross <= upper) }));
}

export const fileOf = (rows) => ({ 'd.csv': [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n') });

export const DEAL = 'scenario "Deal" { category = "A"; priceChange = -0.2; promotion = 1; periods = 2 }';

export const shopSpec = ({
  data = '',
  estimate = 'bootstrap = 0; holdout = 0',
  blocks = '',
} = {}) => `model network "Shop"
data "d.csv" { period = week; store = store; category = category; sales = units; price = price; promotion = flag; ${data} }
estimate { ${estimate} }
${blocks}`;

/** Each category's mean sales over the last year, had A run no deals. */
export function salesWithoutDeals(rows) {
  const own = new Map<string, any>(
    rows.flatMap((row) => (row.category === 'A' ? [[`${row.store} ${row.week}`, row]] : [])),
  );
  const cutOf = ({ store }, week) => Math.log((own.get(`${store} ${week}`)?.price ?? SHOP.price) / SHOP.price);
  const weeks = Math.min(52, rows.at(-1).week);
  const totals = SHOP.names.map(() => 0);
  for (const row of rows.filter(({ week }) => week > rows.at(-1).week - weeks)) {
    const k = SHOP.names.indexOf(row.category);
    const dealt = k === 0 ? SHOP.dip * cutOf(row, row.week - 1) + SHOP.lift * row.flag : 0;
    totals[k] += (row.units * Math.exp(-SHOP.elasticities[k][0] * cutOf(row, row.week) - dealt)) / weeks;
  }
  return totals;
}

/** What `DEAL` truly does, from those sales. */
export function trueDeal(sales: number[]) {
  const cut = Math.log(0.8);
  const during = sales[0] * (Math.expm1(-2.5 * cut + SHOP.lift) + Math.expm1((SHOP.dip - 2.5) * cut + SHOP.lift));
  const after = sales[0] * Math.expm1(SHOP.dip * cut);
  const [brand, rival] = [1, 2].map((k) => 2 * sales[k] * Math.expm1(SHOP.elasticities[k][0] * cut));
  return { during, after, brand, others: brand + rival, total: during + after + brand + rival };
}

/** Whether each interval of a shop's result holds the truth. */
export function shopCoverage({ table }) {
  const holds = ({ lower, upper }, truth) => Number(lower <= truth && truth <= upper);
  const place = (name) => SHOP.names.indexOf(name);
  return {
    elasticities: table('elasticities').map((row) => holds(row, SHOP.elasticities[place(row.to)][place(row.from)])),
    lifts: table('lifts').map((row) => holds(row, row.from === row.to ? Math.expm1(SHOP.lift) : 0)),
  };
}
