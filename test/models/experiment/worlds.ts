// Regions' sales with no test in them. Nothing here is shared with the estimator, or with the kind's own simulator.
import { Random } from '../../../src/numerics/random';

export interface Setting {
  readonly regions: number;
  readonly tested: number;
  readonly before: number;
  readonly during: number;
  readonly weekly?: boolean;
  /** By region, the tested ones first, and then by period. NaN where there is no row. */
  sales(random: Random, regions: number, periods: number): number[][];
}

const times = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));

function autoregression(length: number, memory: number, shock: () => number) {
  let value = memory < 1 ? shock() / Math.sqrt(1 - memory ** 2) : 0;
  return times(length, () => (value = memory * value + shock()));
}

const weekday = (t: number, swing: number, shift = 0) => 1 + swing * Math.sin((2 * Math.PI * t) / 7 + shift);

/** The design of Recast's comparison of tools. */
function recast(random: Random, regions: number, periods: number) {
  return times(regions, () => {
    const size = Math.exp(0.6 * random.normal() - 0.18);
    const noise = autoregression(periods, 0.3, () => 0.2 * Math.sqrt(size) * random.normal());
    return noise.map((value, t) => 4000 * size * Math.exp(0.001 * t + value) * weekday(t, 0.1));
  });
}

/** Regions load unequally on three slow factors, and each may drift by itself. */
const factors = (drift: number) => (random: Random, regions: number, periods: number) => {
  const shared = times(3, () => autoregression(periods, 0.97, () => 0.02 * random.normal()));
  return times(regions, () => {
    const size = 4000 * Math.exp(0.6 * random.normal());
    const loadings = shared.map(() => 1 + 0.7 * random.normal());
    const noise = autoregression(periods, 0.3, () => 0.06 * random.normal());
    const own = autoregression(periods, 1, () => drift * random.normal());
    const common = (t: number) => loadings.reduce((total, loading, k) => total + loading * shared[k][t], 0);
    return noise.map((value, t) => size * Math.exp(common(t) + own[t] + value) * weekday(t, 0.1));
  });
};

function poisson(random: Random, mean: number) {
  if (mean > 60) return Math.max(0, Math.round(mean + Math.sqrt(mean) * random.normal()));
  let count = 0;
  for (let time = -Math.log(random.uniform()); time < mean; time -= Math.log(random.uniform())) count++;
  return count;
}

/** Small counts with zeros and missing days. Each store has its own weekdays, and shares its district's weather. */
function stores(random: Random, regions: number, periods: number) {
  const districts = times(8, () => autoregression(periods, 0.7, () => 0.08 * random.normal()));
  return times(regions, () => {
    const size = 6 * Math.exp(0.9 * random.normal());
    const [swing, shift, weather] = [0.4 * random.uniform(), random.normal(), districts[random.integer(8)]];
    const own = autoregression(periods, 0.95, () => 0.03 * random.normal());
    return own.map((value, t) => {
      const mean = size * weekday(t, swing, shift) * Math.exp(value + weather[t]) * (random.gamma(12) / 12);
      return random.uniform() < 0.02 ? NaN : poisson(random, mean);
    });
  });
}

/** Weeks, with seasons that differ in size and timing, trends, heavy tails, local promotions and lasting steps. */
function seasons(random: Random, regions: number, periods: number) {
  const start = random.integer(52);
  return times(regions, () => {
    const size = Math.exp(random.normal());
    const [swing, shift, peak] = [0.15 + 0.06 * random.normal(), 0.4 * random.normal(), 0.3 + 0.1 * random.normal()];
    const trend = 0.001 * random.normal();
    const shock = () => (0.03 * size ** -0.3 * random.normal()) / Math.sqrt(random.gamma(2) / 2);
    const steps = autoregression(periods, 1, () => (random.uniform() < 0.02 ? 0.05 * random.normal() : 0));
    return autoregression(periods, 0.4, shock).map((value, t) => {
      const season = swing * Math.sin((2 * Math.PI * (t + start)) / 52.18 + shift) + ((t + start) % 52 > 49 ? peak : 0);
      return (
        50_000 * size * (1 + season) * Math.exp(trend * t + steps[t] + value + (random.uniform() < 0.04 ? 0.15 : 0))
      );
    });
  });
}

export const SETTINGS = {
  recast: { regions: 21, tested: 1, before: 90, during: 15, sales: recast },
  short: { regions: 21, tested: 1, before: 30, during: 15, sales: recast },
  factors: { regions: 40, tested: 5, before: 150, during: 28, sales: factors(0) },
  drift: { regions: 40, tested: 5, before: 150, during: 28, sales: factors(0.005) },
  stores: { regions: 60, tested: 30, before: 84, during: 28, sales: stores },
  seasons: { regions: 25, tested: 3, before: 104, during: 8, weekly: true, sales: seasons },
} satisfies Record<string, Setting>;

export const dateOf = (t: number, weekly = false) =>
  new Date(Date.UTC(2023, 0, 2 + (weekly ? 7 : 1) * t)).toISOString().slice(0, 10);

export const nameOf = (region: number) => `R${region + 1}`;

export const salesOf = (setting: Setting, seed: number, periods = setting.before + setting.during) =>
  setting.sales(new Random(seed, 'world'), setting.regions, periods);

/** The sales with some regions' multiplied over some periods, and what that added. */
export function lifted(sales: number[][], regions: number[], from: number, to: number, lift: number) {
  const treats = (region: number, t: number) => regions.includes(region) && t >= from && t < to;
  const base = sales.flatMap((row, region) => row.filter((value, t) => treats(region, t) && !Number.isNaN(value)));
  const mean = base.reduce((total, value) => total + value, 0) / base.length;
  return {
    sales: sales.map((row, region) => row.map((value, t) => (treats(region, t) ? value * (1 + lift) : value))),
    added: lift * mean * regions.length * (to - from),
  };
}

/** `more` gives further columns. */
export function csvOf(
  sales: number[][],
  weekly = false,
  more: Record<string, (region: number, t: number) => unknown> = {},
) {
  const dates = sales[0].map((_, t) => dateOf(t, weekly));
  const rows = sales.flatMap((row, region) =>
    row.flatMap((value, t) =>
      Number.isNaN(value)
        ? []
        : [
            [
              dates[t],
              nameOf(region),
              Math.round(100 * value) / 100,
              ...Object.values(more).map((cell) => cell(region, t)),
            ].join(),
          ],
    ),
  );
  return [['date', 'region', 'sales', ...Object.keys(more)].join(), ...rows].join('\n');
}

export const specOf = (blocks: string, data = '') =>
  `model experiment\ndata "sales.csv" { period = date; region = region; sales = sales; ${data} }\n${blocks}\n`;

export const testOf = (regions: number[], from: number, to: number, { weekly = false, more = '', name = '' } = {}) =>
  `test ${name && `"${name}"`} { regions = ${JSON.stringify(regions.map(nameOf))}; periods = "${dateOf(from, weekly)}".."${dateOf(to - 1, weekly)}"; ${more} }`;

export const firstOf = (count: number) => times(count, (i) => i);
