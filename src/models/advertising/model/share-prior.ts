// The prior on each theme's share of sales. Themes with no prior of their own have one on their joint share, which is
// split as if their returns on spend were independent exponential draws.
import gammaln from '@stdlib/math-base-special-gammaln';
import { add, constant, dot, log, multiply, selectColumns, sum as sumOf, type Tensor } from '../../../autodiff';
import { halfNormal, logLogistic, logNormal, normal, weibull } from '../../../components/distributions';
import type { Distribution } from '../../../components/parameters';
import type { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { type Campaign, sizesOf, unitFree } from './campaign';

/** A 90% range is so many standard deviations either side. */
export const Z90 = 1.6448536269514722;

/** Each theme's share of the spend, with a floor so that no prior rules out an effect. */
export function spendShares(campaign: Campaign): number[] {
  const sizes = sizesOf(campaign);
  return sizes.map((size) => Math.max(unitFree(size / sum(sizes)), 0.002));
}

interface Own {
  readonly kind: 'joint' | 'log-normal' | 'half-normal' | 'normal';
  /** A typical share. For the joint kind, `spread` is the theme's weight. */
  readonly typical: number;
  readonly spread: number;
}

const DENSITIES = {
  normal: (shares, _, spread) => normal(shares, 0, spread),
  'half-normal': (shares, _, spread) => halfNormal(shares, spread),
  'log-normal': (shares, typical, spread) => logNormal(shares, log(typical), spread),
} satisfies Record<string, (shares: Tensor, typical: Tensor, spread: Tensor) => Tensor>;

export class SharePrior implements Distribution {
  readonly themes: readonly Own[];
  private readonly joint: number[];
  /** Of the joint share's distribution: log-logistic where it follows from the cost, so that clear data can overrule it, or else Weibull. */
  readonly power: number;
  readonly scale: number;
  readonly byReturn: boolean;
  private readonly constant: number;

  constructor(campaign: Campaign) {
    const { from, to, byReturn = false } = campaign.share;
    const weights = spendShares(campaign);
    const sales = campaign.scale * sum(campaign.counted);
    this.byReturn = byReturn;
    this.power = Math.log(byReturn ? 19 * 19 : Math.log(0.05) / Math.log(0.95)) / Math.log(to / from);
    const whole = byReturn ? Math.sqrt(from * to) : to / Math.log(20) ** (1 / this.power);
    this.themes = campaign.themes.map(({ roi, negative, spent }, i): Own => {
      if (negative) return { kind: 'normal', typical: 0, spread: (Math.max(weights[i], 0.1) * to) / Z90 };
      if (!roi) return { kind: 'joint', typical: (byReturn ? 1 : 0.8) * whole * weights[i], spread: weights[i] };
      const top = unitFree((roi.to * spent) / sales);
      const width = unitFree(roi.to / roi.from);
      if (roi.from === 0) return { kind: 'half-normal', typical: top / 3, spread: top / 1.96 };
      return { kind: 'log-normal', typical: top / Math.sqrt(width), spread: Math.log(width) / (2 * Z90) };
    });
    this.joint = [...this.themes.keys()].filter((i) => this.themes[i].kind === 'joint');
    this.scale = whole * Math.min(1, sum(this.joint.map((i) => weights[i])));
    this.constant = gammaln(this.joint.length) - sum(this.joint.map((i) => Math.log(weights[i])));
  }

  /** Roughly. */
  standardDeviation(theme: number): number {
    const { kind, typical, spread } = this.themes[theme];
    return kind === 'normal' ? spread : kind === 'log-normal' ? typical * spread : 1.2 * typical;
  }

  /** Roughly the share that a theme passes one time in a hundred. */
  most(theme: number): number {
    return this.themes[theme].typical + 5 * this.standardDeviation(theme);
  }

  logDensity(shares: Tensor): Tensor {
    const terms = (Object.keys(DENSITIES) as (keyof typeof DENSITIES)[]).flatMap((kind) => {
      const own = this.themes.filter((theme) => theme.kind === kind);
      const [typical, spread] = (['typical', 'spread'] as const).map((key) => constant(own.map((theme) => theme[key])));
      const places = own.map((theme) => this.themes.indexOf(theme));
      return own.length > 0 ? [DENSITIES[kind](selectColumns(shares, places), typical, spread)] : [];
    });
    if (this.joint.length === 0) return add(...terms);
    const joint = selectColumns(shares, this.joint);
    const total = sumOf(joint);
    const returns = dot(joint, constant(this.joint.map((i) => 1 / this.themes[i].spread)));
    const split = add(log(total), multiply(log(returns), -this.joint.length), this.constant);
    return add(...terms, (this.byReturn ? logLogistic : weibull)(total, this.power, this.scale), split);
  }

  draw(random: Random, reach = 1): Float64Array {
    const shares = Float64Array.from(this.themes, ({ kind, typical, spread }) => {
      if (kind === 'joint') return -spread * Math.log(random.uniform());
      const z = spread * random.normal();
      return kind === 'log-normal' ? typical * Math.exp(z) : kind === 'normal' ? z : Math.abs(z);
    });
    const chance = random.uniform();
    const total = this.scale * (this.byReturn ? 1 / chance - 1 : -Math.log(chance)) ** (1 / this.power);
    const factor = total / sum(this.joint.map((i) => shares[i]));
    for (const i of this.joint) shares[i] *= factor;
    return shares.map((share, i) => reach * share + (1 - reach) * this.themes[i].typical);
  }
}
