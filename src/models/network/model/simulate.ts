// A grocery chain with known links. It is made in levels, as real data are, and not from the fitted model's equations.
import { Random } from '../../../numerics/random';
import type { Simulation } from '../../../fitting/kind';

const STORES = ['Central', 'Harbour', 'Northgate', 'Riverside', 'Westfield'];
const WEEKS = 130;
const WARM_UP = 20;
const FIRST_MONDAY = Date.UTC(2023, 0, 2);
const WEEK = 7 * 24 * 3600 * 1000;

/** `elasticity` and `lift` are those of a category's own price and promotion, in the same week. `margin` is at the usual price. */
const CATEGORIES = [
  { name: 'Beer', units: 900, price: 8.5, elasticity: -1.6, lift: 0.5, margin: 0.25 },
  { name: 'Cereal', units: 1100, price: 3.8, elasticity: -1.4, lift: 0.6, margin: 0.35 },
  { name: 'Coffee', units: 500, price: 6.9, elasticity: -1.8, lift: 0.6, margin: 0.45 },
  { name: 'Juice', units: 1000, price: 2.9, elasticity: -1.7, lift: 0.5, margin: 0.35 },
  { name: 'Milk', units: 2600, price: 1.6, elasticity: -0.7, lift: 0.2, margin: 0.2 },
  { name: 'Snacks', units: 1700, price: 2.4, elasticity: -1.3, lift: 0.6, margin: 0.45 },
  { name: 'Soft drinks', units: 2200, price: 1.9, elasticity: -1.9, lift: 0.7, margin: 0.3 },
  { name: 'Tea', units: 350, price: 3.2, elasticity: -1.2, lift: 0.4, margin: 0.45 },
];

/** The change in log sales of `to` for each unit of log price, promotion or log sales of `from` a week before. */
const LINKS = [
  { variable: 'price', from: 'Beer', to: 'Snacks', effect: -1.1 },
  { variable: 'price', from: 'Coffee', to: 'Tea', effect: 1.2 },
  { variable: 'price', from: 'Soft drinks', to: 'Juice', effect: 1.3 },
  { variable: 'price', from: 'Soft drinks', to: 'Snacks', effect: -1.1 },
  { variable: 'promotion', from: 'Coffee', to: 'Milk', effect: 0.6 },
  { variable: 'promotion', from: 'Snacks', to: 'Beer', effect: 0.9 },
  { variable: 'promotion', from: 'Juice', to: 'Soft drinks', effect: -1 },
  { variable: 'sales', from: 'Cereal', to: 'Milk', effect: 0.45 },
] as const;

/** Elasticities of the sales of `to` to the price of `from`, in the same week. */
const SAME_WEEK = [
  { from: 'Beer', to: 'Snacks', effect: -0.6 },
  { from: 'Cereal', to: 'Milk', effect: -0.4 },
  { from: 'Coffee', to: 'Tea', effect: 0.7 },
  { from: 'Juice', to: 'Soft drinks', effect: 0.5 },
  { from: 'Soft drinks', to: 'Juice', effect: 0.8 },
] as const;

/** The share of a price's effect that is paid back a week later, as shoppers use up what they stocked. */
const PAYBACK = 0.25;

const SPEC = `# Simulated data: ${CATEGORIES.length} categories in ${STORES.length} stores over ${WEEKS} weeks, with ${SAME_WEEK.length} links planted within the week and ${LINKS.length} a week later.
model network "Which grocery categories move which? (simulated)"

data "grocery.csv" {
  period    = week
  store     = store
  category  = category
  sales     = units
  price     = price
  promotion = promoted # the share of the category's items on promotion
  cost      = cost
}

scenario "Beer fortnight" {
  category    = "Beer"
  priceChange = -0.1
  promotion   = 0.2 # a further 20% of its items
  periods     = 2
}

estimate { bootstrap = 200 }
`;

/** A category's week, as distances from its usual log price, promotion and log sales. `demand` is what none explains. */
type Week = Record<'price' | 'promotion' | 'sales' | 'demand', number>;

const USUAL_PROMOTION = 0.3;

function nextWeek(last: readonly Week[], random: Random): Week[] {
  const footfall = 0.025 * random.normal();
  const placeOf = (name: string): number => CATEGORIES.findIndex((category) => category.name === name);
  const offers = last.map((before) => {
    const push = random.normal();
    const drawn = 0.6 * before.promotion + 0.08 * push;
    const promotion = Math.min(Math.max(drawn, -USUAL_PROMOTION), 1 - USUAL_PROMOTION);
    // Promoted weeks tend to be cheaper.
    return { promotion, price: 0.6 * before.price + 0.05 * random.normal() - 0.015 * push };
  });
  return CATEGORIES.map(({ name, elasticity, lift }, i) => {
    const { price, promotion } = offers[i];
    const demand = 0.7 * last[i].demand + footfall + 0.04 * random.normal();
    let sales = elasticity * (price - PAYBACK * last[i].price) + lift * promotion + demand;
    for (const { from, to, effect } of SAME_WEEK) if (to === name) sales += effect * offers[placeOf(from)].price;
    for (const { variable, from, to, effect } of LINKS)
      if (to === name) sales += effect * last[placeOf(from)][variable];
    return { price, promotion, sales, demand };
  });
}

export function simulate(seed: number): Simulation {
  const lines = ['store,week,category,units,price,promoted,cost'];
  for (const store of STORES) {
    const random = new Random(seed, 'network', store);
    const size = 0.7 + 0.6 * random.uniform();
    let state = CATEGORIES.map((): Week => ({ price: 0, promotion: 0, sales: 0, demand: 0 }));
    for (let week = -WARM_UP; week < WEEKS; week++) {
      state = nextWeek(state, random);
      if (week < 0) continue;
      const date = new Date(FIRST_MONDAY + week * WEEK).toISOString().slice(0, 10);
      CATEGORIES.forEach((category, i) => {
        const units = Math.round(size * category.units * Math.exp(state[i].sales));
        const price = (category.price * Math.exp(state[i].price)).toFixed(2);
        const promoted = (USUAL_PROMOTION + state[i].promotion).toFixed(2);
        const cost = (category.price * (1 - category.margin)).toFixed(2);
        lines.push([store, date, category.name, units, price, promoted, cost].join(','));
      });
    }
  }
  const own = CATEGORIES.map(({ name, elasticity }) => ({ from: name, to: name, effect: elasticity }));
  return {
    spec: SPEC,
    files: { 'grocery.csv': `${lines.join('\n')}\n` },
    truth: { links: LINKS, elasticities: [...own, ...SAME_WEEK] },
  };
}
