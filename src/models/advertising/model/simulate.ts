// A brand with four channels, one of them useless. It is written out on its own, and shares no code with the model.
import { Random } from '../../../numerics/random';
import type { Simulation } from '../../../fitting/kind';

const WEEKS = 156;
const WARM_UP = 40;
const FIRST_MONDAY = Date.UTC(2023, 0, 2);
const WEEK = 7 * 24 * 3600 * 1000;

/** `start` and `stop` are the weekly chances that a flight begins and ends; `lift` is the sales that ln(1 + A / unit) brings at once. */
const CHANNELS = [
  { name: 'tv', usual: 30_000, swing: 0.35, start: 0.18, stop: 0.25, unit: 25_000, carryover: 0.7, lift: 36_000 },
  { name: 'search', usual: 9000, swing: 0.55, start: 1, stop: 0, unit: 6000, carryover: 0.15, lift: 38_000 },
  { name: 'social', usual: 7000, swing: 0.5, start: 0.4, stop: 0.2, unit: 12_000, carryover: 0.4, lift: 42_000 },
  { name: 'print', usual: 12_000, swing: 0.3, start: 0.2, stop: 0.45, unit: 12_000, carryover: 0.5, lift: 0 },
];

const SPEC = `# Simulated data: ${WEEKS} weeks of a brand's revenue and its spend in four channels. Print has no effect at all.
model advertising "What does each channel bring? (simulated)"

data "brand.csv" {
  period   = week
  sales    = revenue
  channels = [tv, search, social, print]
  controls = [price, holiday]
}

# The next quarter, on the budget of the same weeks last year.
plan {
  periods = 13
  margin  = 0.4
}

scenario "No print" {
  channels    = "print"
  spendChange = -1
}
`;

export function simulate(seed: number): Simulation {
  const random = new Random(seed, 'advertising');
  const lines = [`week,revenue,${CHANNELS.map(({ name }) => name).join(',')},price,holiday`];
  // `stock` is all of a channel's effect, and `own` the part that its spend in the data's weeks brings.
  const channels = CHANNELS.map((channel) => ({ ...channel, on: true, stock: 0, own: 0, contribution: 0 }));
  let [drift, discount] = [0, 0];
  for (let week = -WARM_UP; week < WEEKS; week++) {
    drift = 0.6 * drift + 6000 * random.normal();
    discount = 0.7 * discount + 0.12 * random.normal();
    const price = Number((9.9 - discount).toFixed(2));
    const holiday = Number([46, 50].includes(week % 52));
    const angle = (2 * Math.PI * week * 7) / 365.25;
    const baseline = 520_000 + 250 * week + 35_000 * Math.cos(angle) + 12_000 * Math.sin(2 * angle) + drift;
    let revenue = baseline - 70_000 * (price - 9.9) + 90_000 * holiday + 11_000 * random.normal();
    const spends = channels.map((channel) => {
      channel.on = random.uniform() < (channel.on ? 1 - channel.stop : channel.start);
      const spend = channel.on ? Math.round(channel.usual * Math.exp(channel.swing * random.normal())) : 0;
      const added = channel.lift * Math.log1p(spend / channel.unit);
      revenue += channel.stock = channel.carryover * channel.stock + added;
      if (week >= 0) channel.contribution += channel.own = channel.carryover * channel.own + added;
      return spend;
    });
    const date = new Date(FIRST_MONDAY + week * WEEK).toISOString().slice(0, 10);
    if (week >= 0) lines.push([date, Math.round(revenue), ...spends, price.toFixed(2), holiday].join(','));
  }
  const themes = channels.map(({ name, contribution, carryover, unit }) => ({
    theme: name,
    contribution,
    carryover,
    unit,
  }));
  return {
    spec: SPEC,
    files: { 'brand.csv': `${lines.join('\n')}\n` },
    truth: { themes, price: -70_000, holiday: 90_000 },
  };
}
