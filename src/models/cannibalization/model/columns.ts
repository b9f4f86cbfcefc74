// The regressors of a product's equation, with their priors.
import { mean, standardDeviation } from '../../../numerics/statistics';
import type { EquationColumn, InstrumentResponse } from './equation';
import { known, type LaunchMarket, type MarketProduct, meanKnown } from './market';
import { type Scale, unitsPerStep } from './scale';
import { wavesOf } from './seasons';

/** Instruments of more products than this add cost and noise, and next to nothing else. */
export const MOST_NEIGHBOURS = 12;
/** On the log scale, a prior wider than this would put weight on absurd sales. */
const WIDEST_STEP = 1.5;

/** What the columns of one product are built from. */
export interface ProductContext {
  readonly market: LaunchMarket;
  readonly product: MarketProduct;
  readonly scale: Scale;
  readonly values: Float64Array;
  /** The prior standard deviation of an effect that may be as large as anything in the series. */
  readonly wide: number;
  /** How many periods the launch's own sales take to rise. */
  readonly riseTime: number;
}

export const stepAt = (period: number, length: number): Float64Array => new Float64Array(length).fill(1, period);

export const pulseAt = (period: number, length: number): Float64Array =>
  new Float64Array(length).fill(1, period, period + 1);

/** A change of so many units, near a period, as a step on the model's scale. */
export function stepFor({ product, scale, market }: ProductContext, units: number, period: number): number {
  const near = meanKnown(product.sales, period, period + Math.max(4, Math.round(market.year)));
  const share = units / unitsPerStep(scale, near || meanKnown(product.sales));
  return scale.proportional ? Math.min(WIDEST_STEP, Math.log1p(share)) : share;
}

const varies = (values: Float64Array, seen: Float64Array): boolean => {
  const used = values.filter((_, t) => !Number.isNaN(seen[t]));
  return used.some((value) => value !== used[0]);
};

/** Centred over the periods on sale, and zero wherever it is unknown or the product is absent. */
function standardised(
  raw: Float64Array,
  { onSale }: MarketProduct,
): { values: Float64Array; mean: number; sd: number; partial: boolean } | undefined {
  const present = raw.map((value, t) => (onSale[t] ? value : NaN));
  const seen = known(present);
  const [centre, sd] = [mean(seen), standardDeviation(seen)];
  if (!(sd > 1e-9 * Math.abs(centre))) return undefined;
  return {
    values: present.map((value) => (value - centre) / sd || 0),
    mean: centre,
    sd,
    partial: seen.length < raw.length,
  };
}

/** Own instruments, those of the category, and those of the brand elsewhere. */
export function responsesOf({ market, product, values, wide }: ProductContext): {
  responses: InstrumentResponse[];
  exposure: Float64Array | undefined;
} {
  const rank = (other: MarketProduct): number =>
    other === product ? 3 : other.role === 'launch' ? 2 : 1 - 1 / (1 + meanKnown(other.sales));
  const neighbours = market.products
    .filter(({ brand, category }) => brand === product.brand || category === product.category)
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, 1 + MOST_NEIGHBOURS);
  const responses: InstrumentResponse[] = [];
  const exposure = new Float64Array(values.length);
  const patchy = values.some(Number.isNaN);
  let varying = 0;
  for (const other of neighbours) {
    const from = market.products.indexOf(other);
    other.instruments.forEach((raw, instrument) => {
      const x = standardised(raw, other);
      if (!x || !varies(x.values, values)) return;
      const lagged = x.values.map((_, t) => x.values[t - 1] ?? 0);
      const prior = other === product ? { sd: wide } : { sd: 1, shrunk: 'cross' as const };
      const about = { ...prior, ofLaunch: other.role === 'launch' };
      const shortRun: EquationColumn = { ...about, route: 'sales', values: x.values };
      const later: EquationColumn = { ...about, route: 'target', values: lagged };
      responses.push({ instrument, from, shortRun, later, mean: x.mean, sd: x.sd });
      if (!patchy && !x.partial) return;
      varying++;
      x.values.forEach((value, t) => (exposure[t] += (value - lagged[t]) ** 2 + lagged[t] ** 2));
    });
  }
  return { responses, exposure: varying > 0 ? exposure.map((value) => value / varying) : undefined };
}

export function controlColumns({ market, product, values, wide }: ProductContext): EquationColumn[] {
  return product.controls.flatMap((raw, k): EquationColumn[] => {
    const x = standardised(raw, product);
    const name = `control[${market.controls[k]}, ${product.name}]`;
    // The column keeps the control's own units, so that its coefficient is per unit.
    return x && varies(x.values, values)
      ? [{ route: 'gap', values: x.values.map((value) => value * x.sd), sd: wide / x.sd, name }]
      : [];
  });
}

export function eventColumns(subject: ProductContext): EquationColumn[] {
  const { market, product, values, wide } = subject;
  return market.events.flatMap(({ name: event, lasting, active, products, size }): EquationColumn[] => {
    const struck =
      products.includes(product.name) ||
      market.products.filter(({ name }) => products.includes(name)).length > market.products.length / 2;
    if (!varies(active, values) || !(lasting || struck)) return [];
    const name = `event[${event}, ${product.name}]`;
    if (!lasting) return [{ route: 'gap', values: active, sd: Math.max(1, wide), name }];
    const shared = (market.prior.effect * (size ?? 0)) / Math.sqrt(Math.max(1, market.products.length / 4));
    const sd =
      size === undefined ? Math.max(0.5, wide) * (struck ? 1 : 0.2) : stepFor(subject, shared, active.indexOf(1));
    const gradual: EquationColumn = { route: 'base', values: active, sd, name };
    return market.baseline.proportional
      ? [gradual, { route: 'sales', values: active, sd: struck ? sd : sd / 2, name }]
      : [gradual];
  });
}

/** In years from the launch: the stretch over which growth is taken to change at a steady rate. */
const BEND = { from: -2.5, to: 2 };

/** A life cycle's steady change in growth, by the year squared. A damped trend alone expects every decline to ease. */
export function bendColumn({ market: { year, launch }, values }: ProductContext): EquationColumn {
  const from = Math.max(0, launch + BEND.from * year);
  const span = (launch - from) / year + BEND.to;
  const bent = values.map((_, t) => {
    const years = Math.max(0, (t - from) / year);
    return years < span ? years ** 2 / 2 : span * (years - span / 2);
  });
  return { route: 'sales', values: bent, sd: 1, shrunk: 'bend' };
}

export function seasonColumns(
  { market, values, wide }: ProductContext,
  peaks: Float64Array | undefined,
): EquationColumn[] {
  const { length } = values;
  const yearly = market.baseline.season ? wavesOf(market.year, length) : [];
  const weekly = market.unit === 'day' ? wavesOf(7, length) : [];
  return [
    ...(peaks ? [{ route: 'sales' as const, values: peaks, sd: 1 }] : []),
    ...weekly.map((wave): EquationColumn => ({ route: 'sales', values: wave.values, sd: wide })),
    ...yearly.map(({ harmonic, values }, k): EquationColumn => ({
      route: 'sales',
      values,
      sd: 1 / harmonic,
      shrunk: 'season',
      wave: k,
    })),
  ];
}
