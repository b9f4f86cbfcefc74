// Simulated markets with a known truth: the paper's own equations in units, and markets with life cycles.
import { dayOf, isoDate } from '../../../src/data/days';
import { simulateMarket, truthOf } from '../../../src/models/cannibalization/model/simulate';
import { Random } from '../../../src/numerics/random';

const between = (random: Random, low: number, high: number) => low + (high - low) * random.uniform();

/** The new product, then one of each source, then more rivals. */
const catalogue = (count: number) =>
  Array.from({ length: count }, (_, j) => ({
    name: j === 0 ? 'New' : `P${j}`,
    brand: [0, 1, 3].includes(j) ? 'Own' : `Rival ${j === 4 ? 2 : j}`,
    category: [3, 4].includes(j) || j > 6 ? 'Far' : 'Near',
  }));

export const specOf = (instruments = '[price]', more = '') => `model cannibalization "Test"
data "sales.csv" { period = week; product = product; brand = brand; category = category; sales = units; instruments = ${instruments} }
launch { products = ["New"] }
${more}`;

/** Shares of the launch's sales, of which the products supply 40 to 90% in all. */
function suppliesOf(random: Random, count: number, takes: boolean) {
  const weights = Array.from({ length: count }, (_, j) => (j === 0 ? 0 : random.gamma(j < 3 ? 3 : 1.2)));
  const scale = takes ? between(random, 0.4, 0.9) / weights.reduce((a, b) => a + b) : 0;
  return weights.map((weight) => weight * scale);
}

/** A third of the products fade, by 20 to 60% a year. */
export function lifeCycleMarket(random: Random, takes: boolean, dates = {}) {
  const supplies = suppliesOf(random, 6, takes);
  const products = catalogue(6).map((about, j) => ({
    ...about,
    units: j === 0 ? 250 : between(random, 150, 500),
    growth: j > 0 && random.uniform() < 1 / 3 ? -between(random, 0.22, 0.9) : 0.08 * random.normal(),
    price: between(random, 2, 6),
    supplies: supplies[j],
  }));
  const launch = 70 + random.integer(60);
  const design = {
    launch,
    weeks: launch + 40 + random.integer(30),
    products,
    rise: between(random, 1, 12),
    season: between(random, 0, 0.25),
    noise: between(random, 0.04, 0.12),
    drift: between(random, 0.01, 0.1),
    marketDrift: between(random, 0, 0.06),
  };
  return simulateMarket({ ...design, ...dates }, random);
}

/** Equations 2 to 4 of van Heerde et al. (2010), with a price and advertising. */
export function paperMarket(random: Random, takes: boolean, { count = 6, weeks = 160, launch = 90, drift = 1 } = {}) {
  const supplies = suppliesOf(random, count, takes);
  const shared = between(random, 0.1, 0.5);
  const products = catalogue(count).map((about, j) => {
    const level = j === 0 ? 235 : between(random, 150, 450);
    const persistence = between(random, 0.6, 0.95);
    const noise = level * between(random, 0.03, 0.08);
    const final = j === 0 ? level : -Math.min(0.6 * level, 235 * supplies[j]);
    return {
      ...about,
      level,
      persistence,
      noise,
      final,
      carry: between(random, 0.1, 0.6),
      drift: drift * noise * between(random, 0.05, 0.35),
      effectDrift: Math.abs(final) * (1 - persistence) * between(random, 0, 0.3),
      // Units for one standard deviation of price and of advertising.
      shortRun: [-0.08 * level, 0.02 * level],
      longRun: [-0.05 * level, 0.04 * level],
      now: { x: [0, 0], sales: j === 0 ? 0 : level, base: 0, effect: 0, change: 0 },
    };
  });
  const changes = products.map(() => 0);
  const lines = ['week,product,brand,category,units,price,advertising'];
  for (let t = -30; t < weeks; t++) {
    const common = random.normal();
    const lasts = products.map(({ now }) => now.x);
    products.forEach(
      ({ now }, j) => (now.x = now.x.map((x) => (j === 0 && t < launch ? 0 : 0.6 * x + 0.8 * random.normal()))),
    );
    products.forEach((product, j) => {
      const { now, carry, persistence, level, shortRun, longRun } = product;
      if (j === 0 && t < launch) return;
      let sales = carry * now.sales + (1 - carry) * ((j === 0 ? 0 : level) + now.base + now.effect);
      for (const k of [0, 1]) sales += shortRun[k] * (now.x[k] - lasts[j][k]) + (1 - carry) * longRun[k] * lasts[j][k];
      products.forEach((other, i) => {
        if (i > 0 && i !== j && other.category === product.category)
          sales += 0.01 * level * (other.now.x[0] - carry * lasts[i][0]);
      });
      const pulse = t === launch ? 0.3 * product.final : 0;
      now.sales =
        sales + pulse + product.noise * (Math.sqrt(shared) * common + Math.sqrt(1 - shared) * random.normal());
      now.change = carry * now.change + (1 - carry) * now.effect + pulse;
      now.base = persistence * now.base + product.drift * random.normal();
      if (t >= launch)
        now.effect =
          persistence * now.effect + (1 - persistence) * product.final + product.effectDrift * random.normal();
      const sold = Math.max(j === 0 ? 1 : 0, Math.round(now.sales));
      if (t >= launch && t < launch + 52) changes[j] += (j === 0 ? sold : now.change) / 52;
      const instruments = [(10 + 0.5 * now.x[0]).toFixed(3), (100 + 20 * now.x[1]).toFixed(1)];
      if (t >= 0)
        lines.push(
          [
            isoDate(dayOf(2020, 1, 6) + 7 * t),
            product.name,
            product.brand,
            product.category,
            sold,
            ...instruments,
          ].join(','),
        );
    });
  }
  return { csv: `${lines.join('\n')}\n`, truth: truthOf(products, changes, 52), products };
}

/** Log sales at so many lives from the peak. A Bass curve's fall speeds up at first, and then steadies. */
const CYCLES = { bell: (x: number) => -(x ** 2) / 2, bass: (x: number) => -2 * Math.log(Math.cosh(x)) };

/**
 * Shoppers who choose, in weekly or monthly counts of any size. Products rise and fall in bell curves, have promotions
 * that the data do not show, and lose buyers to a launch that builds up or opens with a rush.
 */
export function shopperMarket(random: Random, takes: boolean, curve: keyof typeof CYCLES = 'bell') {
  const year = random.uniform() < 0.5 ? 12 : 52;
  const launch = Math.round(year * between(random, 1.5, year === 12 ? 5 : 3));
  const length = launch + Math.round(year * between(random, 0.6, 1.5));
  const window = Math.min(year, length - launch);
  const size = 10 ** between(random, 1.7, 4.5);
  const [rise, rush] = [between(random, 0.01, 0.2), random.uniform() < 0.5 ? between(random, 0.5, 3) : 0];
  const [season, peak, appeal] = [between(random, 0, 0.2), between(random, 0, 0.8), between(random, 0.4, 1.2)];
  const products = catalogue(5 + random.integer(3)).map((about, j) => ({
    ...about,
    units: size * (j === 0 ? appeal : Math.exp(0.5 * random.normal())),
    // In years from the launch. A third of the products are past their peak.
    ...(j > 0 && random.uniform() < 1 / 3
      ? { top: -between(random, 0.5, 3), life: between(random, 1.5, 3) }
      : { top: 3 * random.normal(), life: between(random, 6, 12) }),
    closeness: takes && j > 0 ? appeal * between(random, 0, j < 3 ? 0.4 : 0.15) : 0,
    noise: between(random, 0.03, 0.1),
    wander: 0,
  }));
  const changes = products.map(() => 0);
  const lines = ['week,product,brand,category,units'];
  for (let t = 0; t < length; t++) {
    const age = (t - launch + 1) / year;
    const pull = t < launch ? 0 : -Math.expm1(-age / rise) * (1 + rush * Math.exp(-age / 0.15));
    const day = year === 12 ? dayOf(2018 + Math.floor(t / 12), 1 + (t % 12), 1) : dayOf(2018, 1, 1) + 7 * t;
    const date = isoDate(day);
    const traffic =
      season * Math.sin((2 * Math.PI * t) / year) + (date.slice(5, 7) === '12' ? peak : 0) + 0.03 * random.normal();
    products.forEach((product, j) => {
      const { units, top, life, closeness, noise } = product;
      product.wander = Math.exp(-2 / year) * product.wander + (0.08 / Math.sqrt(year)) * random.normal();
      const promotion = random.uniform() < 0.08 ? between(random, 0.1, 0.4) : 0;
      const cycle = CYCLES[curve]((age - top) / life) - CYCLES[curve](-top / life);
      const usual = units * Math.exp(cycle + traffic + product.wander + promotion + noise * random.normal());
      const expected = j === 0 ? usual * pull : usual / (1 + closeness * pull);
      const sold = Math.max(0, Math.round(expected + Math.sqrt(expected) * random.normal()));
      const counted = j === 0 && t === launch ? Math.max(1, sold) : sold;
      if (t >= launch && t < launch + window) changes[j] += (j === 0 ? counted : expected - usual) / window;
      lines.push([date, product.name, product.brand, product.category, counted].join(','));
    });
  }
  return { csv: `${lines.join('\n')}\n`, truth: truthOf(products, changes, window) };
}

/** Sixty numbered weeks. From week 41, New sells 100: 40 come from Old, 30 from Rival, and none from Far. */
export function smallMarket(
  change: (product: string, week: number, units: number, price: number) => number | '' = (_, __, units) => units,
) {
  const random = new Random(1, 'small');
  const products = [
    ['New', 'Us,Near', 0, 100],
    ['Old', 'Us,Near', 200, 160],
    ['Rival', 'Them,Near', 150, 120],
    ['Far', 'Them,Far', 120, 120],
  ] as const;
  const lines = ['week,product,brand,category,units,price'];
  for (let week = 1; week <= 60; week++) {
    for (const [name, labels, before, after] of products) {
      const units = Math.round((week > 40 ? after : before) * (1 + 0.02 * random.normal()));
      const price = Number((2 + 0.1 * random.normal()).toFixed(2));
      lines.push(`${week},${name},${labels},${change(name, week, units, price)},${price}`);
    }
  }
  return `${lines.join('\n')}\n`;
}

export const smallSpec = ({ data = '', launch = '', more = '' } = {}) => `model cannibalization "Small"
data "sales.csv" {
  period = week; product = product; brand = brand; category = category; sales = units
  ${data}
}
launch {
  products = ["New"]
  ${launch}
}
${more}`;
