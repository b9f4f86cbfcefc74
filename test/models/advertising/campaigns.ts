// Campaigns with a known truth, written from the paper's equations and sharing no code with the model.
import { Random } from '../../../src/numerics/random';
import { sum } from '../../../src/numerics/statistics';
import type { Row } from './support';

export interface Design {
  periods?: number;
  themes?: number;
  shared?: boolean;
  wearout?: boolean;
  pooling?: boolean;
  interaction?: boolean;
  dynamic?: boolean;
  /** The last theme does nothing. */
  useless?: boolean;
  noise?: number;
}

/** What a theme spends in a period, in place of its actual spend. */
export type Spending = (actual: number, theme: number, period: number) => number;

export const scaled =
  (theme: number, factor: number): Spending =>
  (spend, i) =>
    i === theme ? factor * spend : spend;

/** Columns t, y, x (a control), r (rivals) and a0, a1 and so on. Each seed draws other parameters too. */
export function campaign(seed: number, design: Design = {}) {
  const { periods = 114, themes = 3, wearout, pooling, interaction, dynamic, useless, noise = 25 } = design;
  const shared = design.shared ?? dynamic;
  const random = new Random(seed, 'campaign');
  const between = (low: number, high: number) => low + (high - low) * random.uniform();
  const common = between(0.5, 0.85);
  const truths = Array.from({ length: themes }, (_, i) => {
    const usual = between(40, 160);
    const unit = usual * Math.exp(between(-1.2, 1.2));
    const carryover = shared ? common : between(0.1, 0.8);
    const lift =
      useless && i === themes - 1 ? 0 : (between(150, 600) * (1 - carryover)) / themes / Math.log1p(usual / unit);
    const copy = wearout ? between(0.005, 0.06) : 0;
    const [start, stop] = [between(0.15, 0.5), between(0.1, 0.4)];
    const [repetition, pool, cross] = [
      wearout ? between(0, 0.03) : 0,
      pooling ? between(-0.003, 0.012) : 0,
      interaction ? between(-0.08, 0.02) : 0,
    ];
    return { usual, unit, carryover, lift, copy, repetition, pool, cross, start, stop };
  });
  const on = truths.map(() => random.uniform() < 0.5);
  const weeks = Array.from({ length: periods }, () => ({
    spends: truths.map(({ usual, start, stop }, i) => {
      on[i] = random.uniform() < (on[i] ? 1 - stop : start);
      return on[i] ? Math.round(usual * Math.exp(0.4 * random.normal())) : 0;
    }),
    rivals: Math.round(100 * random.uniform()),
    x: Number(random.normal().toFixed(3)),
    shock: 0.4 * noise * random.normal(),
    error: noise * random.normal(),
  }));

  function goodwill(spendOf: Spending) {
    let [stocks, qualities, drift] = [truths.map(() => 0), truths.map(() => 1), 0];
    return weeks.map(({ spends, rivals, shock }, t) => {
      const g = truths.map(({ unit }, i) => Math.log1p(spendOf(spends[i], i, t) / unit));
      const level = stocks.reduce((a, b) => a + b, drift);
      const push = dynamic ? -0.6 * Math.log(Math.max(level + 200, 1) / 400) + 0.3 * Math.log((rivals + 50) / 100) : 0;
      const rates = truths.map(({ carryover }) => 1 / (1 + (carryover / (1 - carryover)) * Math.exp(-push)));
      const others = (values: number[], i: number) =>
        values.reduce((sum, one, j) => sum + (j !== i && g[j] > 0 ? one : 0), 0);
      stocks = truths.map(
        ({ lift, cross }, i) => (1 - rates[i]) * stocks[i] + lift * qualities[i] * g[i] * (1 + cross * others(g, i)),
      );
      qualities = truths.map(({ copy, repetition, pool }, i) => {
        const q = qualities[i];
        return q - (copy + repetition * g[i]) * q + (g[i] === 0 ? rates[i] * (1 - q) : 0) + pool * others(qualities, i);
      });
      drift = (shared ? 1 - rates[0] : 0.6) * drift + shock;
      return stocks.reduce((a, b) => a + b, drift);
    });
  }
  const actual = goodwill((spend) => spend);
  const rows = weeks.map(({ spends, rivals, x, error }, t): Row => ({
    t: t + 1,
    y: Number((1000 + 0.5 * t + 30 * x + actual[t] + error).toFixed(2)),
    x,
    r: rivals,
    ...Object.fromEntries(spends.map((spend, i) => [`a${i}`, spend])),
  }));
  const gain = (spendOf: Spending) => sum(goodwill(spendOf)) - sum(actual);
  return { rows, truths, gain, contributions: truths.map((_, i) => -gain(scaled(i, 0))) };
}

export const DATA = 'themes = columns("a*"); controls = x';

export function dynamicsOf({ shared, dynamic, wearout, pooling, interaction }: Design, pools = 'per-theme') {
  const settings = [
    shared && 'stock = "shared"',
    dynamic && 'forgetting = "dynamic"',
    wearout && 'wearout = true',
    pooling && `pooling = "${pools}"`,
    interaction && 'interaction = true',
  ];
  return `dynamics { ${settings.filter(Boolean).join('; ')} }`;
}
