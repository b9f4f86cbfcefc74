// A grocery chain with known links. It is made in levels, as real data are, and not from the fitted model's equations.
import { Random } from '../../numerics/random';
import type { Simulation } from '../kind';

const STORES = ['Central', 'Harbour', 'Northgate', 'Riverside', 'Westfield'];
const WEEKS = 130;
const WARM_UP = 20;
const FIRST_MONDAY = Date.UTC(2023, 0, 2);
const WEEK = 7 * 24 * 3600 * 1000;

/** `elasticity` and `lift` are those of a category's own price and promotion, in the same week. */
const CATEGORIES = [
  { name: 'Beer', units: 900, price: 8.5, elasticity: -1.6, lift: 0.5 },
  { name: 'Cereal', units: 1100, price: 3.8, elasticity: -1.4, lift: 0.6 },
  { name: 'Coffee', units: 500, price: 6.9, elasticity: -1.8, lift: 0.6 },
  { name: 'Juice', units: 1000, price: 2.9, elasticity: -1.7, lift: 0.5 },
  { name: 'Milk', units: 2600, price: 1.6, elasticity: -0.7, lift: 0.2 },
  { name: 'Snacks', units: 1700, price: 2.4, elasticity: -1.3, lift: 0.6 },
  { name: 'Soft drinks', units: 2200, price: 1.9, elasticity: -1.9, lift: 0.7 },
  { name: 'Tea', units: 350, price: 3.2, elasticity: -1.2, lift: 0.4 },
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

const SPEC = `# Simulated data: ${CATEGORIES.length} categories in ${STORES.length} stores over ${WEEKS} weeks, with ${LINKS.length} links planted among them.
model network "Which grocery categories move which? (simulated)"

data "grocery.csv" {
  period    = week
  store     = store
  category  = category
  sales     = units
  price     = price
  promotion = promoted # the share of the category's items on promotion
}
`;

/** A category's week, as distances from its usual log price, promotion and log sales. `demand` is what none explains. */
type Week = Record<'price' | 'promotion' | 'sales' | 'demand', number>;

const USUAL_PROMOTION = 0.3;

function nextWeek(last: readonly Week[], random: Random): Week[] {
  const footfall = 0.025 * random.normal();
  return CATEGORIES.map(({ name, elasticity, lift }, i) => {
    const push = random.normal();
    const drawn = 0.6 * last[i].promotion + 0.08 * push;
    const promotion = Math.min(Math.max(drawn, -USUAL_PROMOTION), 1 - USUAL_PROMOTION);
    // Promoted weeks tend to be cheaper.
    const price = 0.6 * last[i].price + 0.05 * random.normal() - 0.015 * push;
    const demand = 0.7 * last[i].demand + footfall + 0.04 * random.normal();
    let sales = elasticity * price + lift * promotion + demand;
    for (const { variable, from, to, effect } of LINKS) {
      if (to === name) sales += effect * last[CATEGORIES.findIndex((other) => other.name === from)][variable];
    }
    return { price, promotion, sales, demand };
  });
}

export function simulate(seed: number): Simulation {
  const lines = ['store,week,category,units,price,promoted'];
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
        lines.push([store, date, category.name, units, price, promoted].join(','));
      });
    }
  }
  return { spec: SPEC, files: { 'grocery.csv': `${lines.join('\n')}\n` }, truth: { links: LINKS } };
}
