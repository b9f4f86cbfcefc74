// The prior on each theme's share of sales. Themes with no prior of their own have one on their joint share, which is
// split as if their returns on spend were independent exponential draws.
import gammaln from '@stdlib/math-base-special-gammaln';
import type { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { type Campaign, unitFree } from '../campaign';
import { spendShares } from './model';

/** A 90% range is so many standard deviations either side. */
export const Z90 = 1.6448536269514722;
const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

interface Own {
  readonly kind: 'joint' | 'log-normal' | 'half-normal' | 'normal';
  /** A typical share. For the joint kind, `spread` is the theme's weight. */
  readonly typical: number;
  readonly spread: number;
}

export class SharePrior {
  readonly themes: readonly Own[];
  private readonly joint: number[];
  /** Of the joint share's Weibull distribution. */
  private readonly power: number;
  private readonly scale: number;
  private readonly constant: number;

  constructor(campaign: Campaign) {
    const { from, to } = campaign.share;
    const weights = spendShares(campaign);
    const sales = campaign.scale * sum(campaign.counted);
    this.power = Math.log(Math.log(0.05) / Math.log(0.95)) / Math.log(to / from);
    const whole = to / Math.log(20) ** (1 / this.power);
    this.themes = campaign.themes.map(({ roi, negative, spent }, i): Own => {
      if (negative) return { kind: 'normal', typical: 0, spread: (Math.max(weights[i], 0.1) * to) / Z90 };
      if (!roi) return { kind: 'joint', typical: 0.8 * whole * weights[i], spread: weights[i] };
      const top = unitFree((roi.to * spent) / sales);
      const width = unitFree(roi.to / roi.from);
      if (roi.from === 0) return { kind: 'half-normal', typical: top / 3, spread: top / 1.96 };
      return { kind: 'log-normal', typical: top / Math.sqrt(width), spread: Math.log(width) / (2 * Z90) };
    });
    this.joint = [...this.themes.keys()].filter((i) => this.themes[i].kind === 'joint');
    this.scale = whole * Math.min(1, sum(this.joint.map((i) => weights[i])));
    this.constant =
      Math.log(this.power) + gammaln(this.joint.length) - sum(this.joint.map((i) => Math.log(weights[i])));
  }

  /** Roughly. */
  standardDeviation(theme: number): number {
    const { kind, typical, spread } = this.themes[theme];
    return kind === 'normal' ? spread : kind === 'log-normal' ? typical * spread : 1.2 * typical;
  }

  /** Adds its derivatives to `slopes`. */
  logDensity(shares: Float64Array, slopes: Float64Array): number {
    const { joint, power, themes } = this;
    let [density, total, returns] = [0, 0, 0];
    for (let i = 0; i < themes.length; i++) {
      const { kind, typical, spread } = themes[i];
      if (kind === 'joint') {
        total += shares[i];
        returns += shares[i] / spread;
        continue;
      }
      const logged = kind === 'log-normal';
      const z = (logged ? Math.log(shares[i] / typical) : shares[i]) / spread;
      const width = logged ? shares[i] : kind === 'normal' ? 1 : 0.5;
      density -= (z * z) / 2 + LOG_ROOT_TWO_PI + Math.log(spread * width);
      slopes[i] -= logged ? (z / spread + 1) / shares[i] : z / spread;
    }
    if (joint.length === 0) return density;
    const hazard = (total / this.scale) ** power;
    for (const i of joint) slopes[i] += (power * (1 - hazard)) / total - joint.length / (returns * themes[i].spread);
    return density + this.constant + Math.log(hazard) - hazard - joint.length * Math.log(returns);
  }

  draw(random: Random): Float64Array {
    const shares = Float64Array.from(this.themes, ({ kind, typical, spread }) => {
      if (kind === 'joint') return -spread * Math.log(random.uniform());
      const z = spread * random.normal();
      return kind === 'log-normal' ? typical * Math.exp(z) : kind === 'normal' ? z : Math.abs(z);
    });
    const factor =
      (this.scale * (-Math.log(random.uniform())) ** (1 / this.power)) / sum(this.joint.map((i) => shares[i]));
    for (const i of this.joint) shares[i] *= factor;
    return shares;
  }
}
