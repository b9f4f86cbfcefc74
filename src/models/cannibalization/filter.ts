// The Kalman filter and simulation smoother of one equation, with its four states (gap, base, level, slope) unrolled.
// The sampler spends most of its time here. Tests hold it to the general filter in src/inference.
import type { Random } from '../../numerics/random';
import type { Dynamics } from './dynamics';
import { type Equation, GRADUAL, IMMEDIATE } from './equation';
import type { Inputs } from './inputs';

export class Filter {
  /** For each period from the start: the four gains, and one over the innovation's standard deviation. Zeros if unseen. */
  readonly gains: Float64Array;
  /** From the last `draw`: the noise in the gap and in the base, and sales, which fill in what is unknown. */
  readonly gapNoise: Float64Array;
  readonly baseNoise: Float64Array;
  readonly sales: Float64Array;
  private readonly slopeNoise: Float64Array;
  private readonly scores: Float64Array;
  private readonly exposure: Float64Array;

  constructor(private readonly equation: Equation) {
    const { length } = equation.values;
    this.gains = new Float64Array(5 * (equation.end - equation.start));
    [this.gapNoise, this.baseNoise, this.sales, this.slopeNoise, this.scores] = [0, 1, 2, 3, 4].map(() => new Float64Array(length));
    this.exposure = equation.exposure ?? new Float64Array(length);
  }

  /**
   * Sets the gains, and gives the log likelihood (less its 2π) with the states and the two onset steps integrated out.
   * `inputs` holds everything else, and `variance` is that of the error.
   */
  run(dynamics: Dynamics, variance: number, inputs: Inputs): number {
    const { carry, persistence, pace, damping, drift, wobble, slope, varying } = dynamics;
    const { values, start, end, onset, prior, columns } = this.equation;
    const { gains, exposure } = this;
    const { sales: toSales, gap: toGap, target: toTarget, base: toBase } = inputs;
    const close = 1 - carry;
    // Letters name the states: the covariances, then the means, then what is left of each step after filtering.
    // prettier-ignore
    let gg = prior.noise ** 2, gb = 0, gl = 0, gs = 0, bb = dynamics.baseAtStart, bl = 0, bs = 0, ll = prior.level ** 2, ls = 0, ss = prior.slope ** 2,
      g = 0, b = 0, l = 0, s = 0,
      g1 = 0, b1 = 0, l1 = 0, s1 = 0,
      g2 = 0, b2 = 0, l2 = 0, s2 = 0,
      squares = 0, cross1 = 0, cross2 = 0, gram11 = 0, gram12 = 0, gram22 = 0, product = 1, logDeterminant = 0;
    for (let t = start, at = 0; t < end; t++, at += 5) {
      const after = t >= onset;
      const withBase = carry * gb + close * bb;
      const withSlope = carry * gs + close * bs;
      gg = carry * (carry * gg + close * gb) + close * withBase + variance + varying * exposure[t];
      gb = persistence * withBase;
      gl = carry * gl + close * bl + withSlope;
      gs = damping * withSlope;
      bb = persistence * persistence * bb + (after ? drift + wobble : drift);
      bl = persistence * (bl + bs);
      bs *= persistence * damping;
      ll += 2 * ls + ss;
      ls = damping * (ls + ss);
      ss = damping * damping * ss + slope;
      g = carry * g + close * (b + toTarget[t]) + toGap[t];
      b = persistence * b + pace * toBase[t];
      l += s;
      s *= damping;
      if (after) {
        g1 = carry * g1 + close * b1;
        b1 = persistence * b1 + pace;
        l1 += s1;
        s1 *= damping;
        g2 = carry * g2 + close * b2;
        b2 *= persistence;
        l2 += s2;
        s2 *= damping;
      }
      const error = values[t] - toSales[t] - g - l;
      if (Number.isNaN(error)) continue;

      // prettier-ignore
      const pg = gg + gl, pb = gb + bl, pl = gl + ll, ps = gs + ls, weight = 1 / (pg + pl),
        kg = pg * weight, kb = pb * weight, kl = pl * weight, ks = ps * weight;
      gg -= kg * pg;
      gb -= kg * pb;
      gl -= kg * pl;
      gs -= kg * ps;
      bb -= kb * pb;
      bl -= kb * pl;
      bs -= kb * ps;
      ll -= kl * pl;
      ls -= kl * ps;
      ss -= ks * ps;
      g += kg * error;
      b += kb * error;
      l += kl * error;
      s += ks * error;
      gains[at] = kg;
      gains[at + 1] = kb;
      gains[at + 2] = kl;
      gains[at + 3] = ks;
      gains[at + 4] = Math.sqrt(weight);
      squares += weight * error * error;
      // A logarithm for every period would cost as much as all the rest.
      product *= weight;
      if (product > 1e200 || product < 1e-200) {
        logDeterminant -= Math.log(product);
        product = 1;
      }
      if (!after) continue;
      const gradual = g1 + l1;
      const immediate = 1 + g2 + l2;
      g1 -= kg * gradual;
      b1 -= kb * gradual;
      l1 -= kl * gradual;
      s1 -= ks * gradual;
      g2 -= kg * immediate;
      b2 -= kb * immediate;
      l2 -= kl * immediate;
      s2 -= ks * immediate;
      cross1 += weight * gradual * error;
      cross2 += weight * immediate * error;
      gram11 += weight * gradual * gradual;
      gram12 += weight * gradual * immediate;
      gram22 += weight * immediate * immediate;
    }
    const prior1 = columns[GRADUAL].sd ** 2;
    const prior2 = columns[IMMEDIATE].sd ** 2;
    const pivot1 = 1 + prior1 * gram11;
    const overlap = (prior1 * gram12) / pivot1;
    const pivot2 = 1 + prior2 * (gram22 - overlap * gram12);
    squares -= (prior1 * cross1 ** 2) / pivot1 + (prior2 * (cross2 - overlap * cross1) ** 2) / pivot2;
    return -(logDeterminant + Math.log((pivot1 * pivot2) / product) + squares) / 2;
  }

  /** Draws all the noise, given the data (Durbin and Koopman 2002). It needs the gains of `run`, and all the inputs. */
  draw(dynamics: Dynamics, variance: number, inputs: Inputs, random: Random): void {
    const { carry, persistence, pace, damping, drift, wobble, slope, varying, baseAtStart } = dynamics;
    const { values, start, end, onset, prior } = this.equation;
    const { gains, exposure, gapNoise, baseNoise, slopeNoise, scores, sales } = this;
    const close = 1 - carry;
    const startSds = [prior.noise, Math.sqrt(baseAtStart), prior.level, prior.slope];
    const first = startSds.map((sd) => sd * random.normal());
    const slopeSd = Math.sqrt(slope);

    let [g, b, l, s] = first;
    for (let t = start, at = 0; t < end; t++, at += 5) {
      gapNoise[t] = Math.sqrt(variance + varying * exposure[t]) * random.normal();
      baseNoise[t] = Math.sqrt(t >= onset ? drift + wobble : drift) * random.normal();
      slopeNoise[t] = slope > 0 ? slopeSd * random.normal() : 0;
      g = carry * g + close * (b + inputs.target[t]) + inputs.gap[t] + gapNoise[t];
      b = persistence * b + pace * inputs.base[t] + baseNoise[t];
      l += s;
      s = damping * s + slopeNoise[t];
      const error = gains[at + 4] > 0 ? values[t] - inputs.sales[t] - g - l : 0;
      scores[t] = error * gains[at + 4] * gains[at + 4];
      g += gains[at] * error;
      b += gains[at + 1] * error;
      l += gains[at + 2] * error;
      s += gains[at + 3] * error;
    }

    g = b = l = s = 0;
    for (let t = end - 1, at = gains.length - 5; t >= start; t--, at -= 5) {
      const pull = scores[t] - gains[at] * g - gains[at + 1] * b - gains[at + 2] * l - gains[at + 3] * s;
      g += pull;
      l += pull;
      gapNoise[t] += (variance + varying * exposure[t]) * g;
      baseNoise[t] += (t >= onset ? drift + wobble : drift) * b;
      slopeNoise[t] += slope * s;
      b = close * g + persistence * b;
      g *= carry;
      s = l + damping * s;
    }

    g = first[0] + startSds[0] ** 2 * g;
    b = first[1] + startSds[1] ** 2 * b;
    l = first[2] + startSds[2] ** 2 * l;
    s = first[3] + startSds[3] ** 2 * s;
    for (let t = start; t < end; t++) {
      g = carry * g + close * (b + inputs.target[t]) + inputs.gap[t] + gapNoise[t];
      b = persistence * b + pace * inputs.base[t] + baseNoise[t];
      l += s;
      s = damping * s + slopeNoise[t];
      sales[t] = inputs.sales[t] + g + l;
    }
  }
}

/** One of two independent normal terms, given their sum. */
export function drawPart(total: number, own: number, other: number, random: Random): number {
  if (other === 0) return total;
  const share = own / (own + other);
  return share * total + Math.sqrt(share * other) * random.normal();
}
