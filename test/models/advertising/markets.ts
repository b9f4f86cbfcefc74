// Markets of many forms, with a known truth. They share no code with the model, and only `own` has a form that it can take exactly.
import { Random } from '../../../src/numerics/random';
import { mean, sum } from '../../../src/numerics/statistics';
import type { Spending } from './campaigns';
import type { Row } from './support';

export interface Truth {
  curve?: 'log' | 'tanh' | 'root' | 's-shaped' | 'straight';
  /** The curve acts on each week's spend, and not on what has carried over. */
  saturatesFirst?: boolean;
  latePeak?: boolean;
  /** It multiplies baseline, effects and noise, and spend follows it. */
  multiplyingSeason?: boolean;
  /** Unmarked one-off weeks, and sharp yearly peaks. */
  spikes?: boolean;
}

export const FORMS: Record<string, Truth> = {
  'log, then carry-over': { curve: 'log', saturatesFirst: true },
  'carry-over, then concave': { curve: 'tanh' },
  'S-shaped': { curve: 's-shaped' },
  straight: { curve: 'straight' },
  'late peak': { curve: 'root', latePeak: true },
  'season multiplies': { curve: 'tanh', multiplyingSeason: true },
  'spikes and peaks': { curve: 'log', spikes: true },
  'all at once': { curve: 's-shaped', latePeak: true, multiplyingSeason: true, spikes: true },
};

const LEAD_IN = 20;
export const dateOf = (week: number) => new Date(Date.UTC(2021, 0, 4 + 7 * week)).toISOString().slice(0, 10);

/** Gives the effect of some spends, at no particular scale. `usual` is the spend of a week on air. */
export function responseOf({ curve = 'tanh', saturatesFirst, latePeak }: Truth, usual: number, random: Random) {
  const between = (low: number, high: number) => low + (high - low) * random.uniform();
  const [kept, peak, half, power] = [between(0.1, 0.75), between(1, 3), between(0.4, 1.4) * usual, between(1.6, 3)];
  const [unit, root] = [usual * Math.exp(between(-1.2, 1.2)), between(0.5, 0.9)];
  const raw = Array.from({ length: latePeak ? 13 : 40 }, (_, lag) =>
    latePeak ? (0.4 + 0.6 * kept) ** ((lag - peak) ** 2) : kept ** lag,
  );
  const weights = raw.map((weight) => weight / sum(raw));
  const carried = (values: number[]) =>
    values.map((_, t) => weights.reduce((total, weight, lag) => total + weight * (values[t - lag] ?? 0), 0));
  const saturate = {
    log: (x: number) => Math.log1p(x / unit),
    tanh: (x: number) => Math.tanh(x / (2 * half)),
    root: (x: number) => (x + usual / 20) ** root - (usual / 20) ** root,
    's-shaped': (x: number) => x ** power / (x ** power + half ** power),
    straight: (x: number) => x,
  }[curve];
  return (spends: number[]) => (saturatesFirst ? carried(spends.map(saturate)) : carried(spends).map(saturate));
}

/** Weekly revenue. a0 is always on, the others come in flights, and the last does nothing. */
export function market(seed: number, truth: Truth, { weeks = 156, themes = 4 } = {}) {
  const random = new Random(seed, 'market');
  const between = (low: number, high: number) => low + (high - low) * random.uniform();
  const all = Array.from({ length: LEAD_IN + weeks }, (_, k) => k - LEAD_IN);
  const [swing, phase] = [truth.multiplyingSeason ? between(0.15, 0.3) : between(0.03, 0.1), between(0, 6.28)];
  const season = all.map(
    (t) => swing * (Math.sin((2 * Math.PI * t) / 52.18 + phase) + 0.35 * Math.sin((4 * Math.PI * t) / 52.18)),
  );
  const factors = season.map((one) => (truth.multiplyingSeason ? 1 + one : 1));
  const channels = Array.from({ length: themes }, (_, i) => {
    const usual = (between(2e4, 7e4) * 4) / themes;
    const [start, stop, scatter] = [between(0.15, 0.4), between(0.15, 0.35), between(0.25, 0.5)];
    let on = true;
    const spends = all.map((_, k) => {
      on = i === 0 || random.uniform() < (on ? 1 - stop : start * factors[k] ** 2);
      return on ? Math.round(usual * factors[k] * Math.exp(scatter * random.normal())) : 0;
    });
    const shapeOf = responseOf(truth, usual, random);
    const totalOf = (amounts: number[]) =>
      sum(shapeOf(amounts).map((effect, k) => (k < LEAD_IN ? 0 : effect * factors[k])));
    const none = totalOf(spends.map((spend, k) => (k < LEAD_IN ? spend : 0)));
    const roi = i === themes - 1 ? 0 : Math.exp(between(Math.log(0.8), Math.log(5)));
    const size = (roi * sum(spends.slice(LEAD_IN))) / (totalOf(spends) - none);
    return {
      spends,
      effects: shapeOf(spends).map((effect) => size * effect),
      brought: (amounts: number[]) => size * (totalOf(amounts) - none),
    };
  });
  const [growth, noise, peakWeek] = [between(-300, 1200), between(1.5e4, 3.5e4), random.integer(48)];
  let [drift, price] = [0, 0];
  const rows = all.map((t, k): Row => {
    drift = 0.8 * drift + 0.3 * noise * random.normal();
    price = 0.6 * price + random.normal();
    const peak = truth.spikes && [peakWeek, peakWeek + 3].includes(Math.floor((t + 52.18) % 52.18)) ? 3e5 : 0;
    const spike = truth.spikes && random.uniform() < 0.03 ? between(1.5e5, 4e5) : 0;
    const level =
      1e6 +
      growth * t -
      1.5e4 * price +
      drift +
      peak +
      sum(channels.map(({ effects }) => effects[k])) +
      noise * random.normal();
    return {
      t: dateOf(t),
      y: Math.round((truth.multiplyingSeason ? level * factors[k] : level + 1e6 * season[k]) + spike),
      x: Number(price.toFixed(3)),
      ...Object.fromEntries(channels.map(({ spends }, i) => [`a${i}`, spends[k]])),
    };
  });
  const contributions = channels.map(({ spends, brought }) => brought(spends));
  const gain = (spendOf: Spending) =>
    sum(
      channels.map(({ spends, brought }, i) =>
        brought(spends.map((spend, k) => (k < LEAD_IN ? spend : spendOf(spend, i, k - LEAD_IN)))),
      ),
    ) - sum(contributions);
  return { rows: rows.slice(LEAD_IN), gain, contributions };
}

export const REGIONAL_DATA = 'region = region; themes = [search, social, tv]';

/**
 * Regions of unequal size, whose noise has memory. Search is always on and social comes in flights; both follow national demand,
 * which no column shows. TV is national, and its cost is on every region's row. `dark` switches search off.
 */
export function regionalMarket(
  seed: number,
  { regions = 20, weeks = 104, truth = {} as Truth, dark = (_region: number, _week: number): boolean => false } = {},
) {
  const random = new Random(seed, 'regional market');
  const between = (low: number, high: number) => low + (high - low) * random.uniform();
  const all = Array.from({ length: LEAD_IN + weeks }, (_, k) => k - LEAD_IN);
  let [demand, airing] = [0, false];
  const demands = all.map(
    (t) => (demand = 0.7 * demand + 0.04 * random.normal()) + 0.08 * Math.sin((2 * Math.PI * t) / 52.18),
  );
  const tv = all.map(() => {
    airing = random.uniform() < (airing ? 0.7 : 0.2);
    return airing ? Math.round(1.5e5 * Math.exp(0.3 * random.normal())) : 0;
  });
  const raw = Array.from({ length: regions }, () => Math.exp(0.8 * random.normal()));
  const sizes = raw.map((one) => one / sum(raw));
  const [usuals, scatter] = [[6e4, 1.2e5, 1.5e5], between(0.01, 0.03)];
  const shapes = usuals.map((usual) => responseOf(truth, usual, random));
  const returns = usuals.map(() => between(1.2, 4));
  const places = sizes.map((size, g) => {
    let on = random.uniform() < 0.5;
    const habits = [0, 1].map(() => Math.exp(0.2 * random.normal()));
    // Spend is per head, as if the whole market had it.
    const spends = [
      demands.map(
        (level, k) => Number(!dark(g, all[k])) * usuals[0] * habits[0] * Math.exp(3 * level + 0.25 * random.normal()),
      ),
      demands.map((level) => {
        on = random.uniform() < (on ? 0.7 : 0.25 + level);
        return on ? usuals[1] * habits[1] * Math.exp(2 * level + 0.3 * random.normal()) : 0;
      }),
      tv,
    ];
    const strengths = usuals.map(() => size * Math.exp(0.25 * random.normal()));
    const effectsOf = (amounts: number[][]) =>
      amounts.map((own, i) => shapes[i](own).map((effect) => strengths[i] * effect));
    const before = effectsOf(spends.map((own) => own.map((spend, k) => (k < LEAD_IN ? spend : 0))));
    const brought = (amounts: number[][]) =>
      effectsOf(amounts).map((own, i) => sum(own.slice(LEAD_IN)) - sum(before[i].slice(LEAD_IN)));
    return { size, spends, effects: effectsOf(spends), brought };
  });
  const contributions = returns.map(
    (roi, i) => roi * sum(places.map(({ size, spends }) => size * sum(spends[i].slice(LEAD_IN)))),
  );
  const scales = contributions.map((whole, i) => whole / sum(places.map(({ brought, spends }) => brought(spends)[i])));
  const rows = places.flatMap(({ size, spends, effects }, g) => {
    const [level, noise] = [Math.exp(0.15 * random.normal()), scatter * (size / mean(sizes)) ** -0.4];
    let memory = 0;
    const own = all.map((t, k): Row => {
      memory = 0.7 * memory + 0.7 * noise * random.normal();
      const baseline = 3e6 * size * level * (1 + demands[k] + memory + noise * random.normal());
      return {
        ...{ t: dateOf(t), region: `R${g + 1}`, population: Math.round(1e7 * size) },
        y: Math.round(baseline + sum(effects.map((one, i) => scales[i] * one[k]))),
        ...{ search: Math.round(size * spends[0][k]), social: Math.round(size * spends[1][k]), tv: tv[k] },
      };
    });
    return own.slice(LEAD_IN);
  });
  const byRegion = places.map(({ brought, spends }) => brought(spends).map((one, i) => scales[i] * one));
  return { rows, contributions, returns, byRegion };
}

/** The text of examples/advertising/regions.csv, and each channel's true return. */
export function regionalExample() {
  const names = ['North', 'North-east', 'North-west', 'Midlands', 'East', 'West', 'South', 'Capital'];
  const dark = (g: number, week: number) =>
    ['Capital', 'Midlands', 'West'].includes(names[g]) && week >= 86 && week < 94;
  const { rows, returns } = regionalMarket(2, { regions: names.length, dark });
  const lines = rows.map(({ t, region, population, y, search, social, tv }) =>
    [t, names[Number(String(region).slice(1)) - 1], population, y, search, social, tv].join(','),
  );
  return { text: `week,region,population,revenue,search,social,tv\n${lines.join('\n')}\n`, returns };
}
