// The equation of a group of regions, and the grid of its unknown variances.
//
//   deviation − comparison's mean = level + loadings · factors [+ slope · common level + trend [+ own season]]
//                                   + autoregressive noise + slow drift
import { mean } from '../../../numerics/statistics';
import { LEAST_VARIANCE, type Comparison } from './comparison';
import { semivariance } from './deviations';
import { KNOWN, type Panel } from './problem';

const MEMORIES = [0, 0.25, 0.45, 0.65, 0.85];
/** The variance of a loading, where a typical single region's is 1. A large group's is near 0. */
const SPREADS = [0.002, 0.04, 0.3, 2];
/** Prior standard deviations. The trend's is of the change over the whole history, in standard deviations of the noise. */
const [SLOPE, TREND, SEASON] = [0.3, 3, 0.05];
const HARMONICS = 3;

export interface Drift {
  /** Of its steps, as a multiple of the variance of the noise's. */
  readonly variance: number;
  /** 1 for a random walk. */
  readonly persistence: number;
}

/** A hypothesis is one of each, counted with `memories` slowest. */
export interface Grid {
  readonly memories: readonly number[];
  readonly drifts: readonly Drift[];
  readonly spreads: readonly number[];
  /** How many of the nested equations there are: 3 with a season, or else 2. */
  readonly forms: number;
}

export interface Equation {
  /** NaN where unknown. */
  readonly target: Float64Array;
  /** The level, the factors, and then the terms of the larger forms. */
  readonly columns: readonly Float64Array[];
  /** Each coefficient's prior variance over the noise's. A factor's is still to be multiplied by the spread. */
  readonly variances: Float64Array;
  /** How many columns each form has. */
  readonly ends: readonly number[];
}

export const shapeOf = ({ memories, drifts, spreads, forms }: Grid): number[] => [
  memories.length,
  drifts.length,
  spreads.length,
  forms,
];

const hasSeason = ({ history, perYear = Infinity }: Panel): boolean => perYear >= 12 && history >= 1.25 * perYear;

export function gridOf(panel: Panel): Grid {
  const drifts: Drift[] = [{ variance: 0, persistence: 1 }];
  // Down to a drift that adds little over the whole history.
  for (let variance = 4; variance > 4 / panel.history ** 2; variance /= 4) drifts.push({ variance, persistence: 1 });
  for (const variance of [0.04, 0.2]) drifts.push({ variance, persistence: 0.9 });
  return { memories: MEMORIES, drifts, spreads: SPREADS, forms: hasSeason(panel) ? 3 : 2 };
}

/**
 * The log of the untested regions' level, smoothed but for its peaks. Its noise is also in the target, with the other
 * sign, and would pull the slope down.
 */
function commonLevel({ index, status, cycle, history }: Panel, comparison: Comparison): Float64Array {
  const raw = index.map((level, t) => Math.log(level) + comparison.mean[t]);
  const [reach, noise] = [cycle > 1 ? 3 : 2, 3 * Math.sqrt(comparison.noise)];
  const smooth = raw.map((value, t) => {
    let total = 0;
    let count = 0;
    for (let s = Math.max(0, t - reach); s <= Math.min(raw.length - 1, t + reach); s++) {
      if (status[s] !== KNOWN) continue;
      total += raw[s];
      count++;
    }
    return count > 0 ? total / count : value;
  });
  // The weekly pattern is no peak: each group has its own.
  const gaps = raw.map((value, t) => (status[t] === KNOWN ? value - smooth[t] : 0));
  const usual = new Float64Array(cycle);
  gaps.forEach((gap, t) => (usual[t % cycle] += gap / Math.ceil((gaps.length - (t % cycle)) / cycle)));
  const centre = mean(smooth.subarray(0, history));
  return smooth.map((value, t) => {
    const gap = status[t] === KNOWN ? gaps[t] - usual[t % cycle] : 0;
    return value - centre + Math.sign(gap) * Math.max(0, Math.abs(gap) - noise);
  });
}

/** Every pretended test has the same. */
const seasonsOf = new WeakMap<Panel, Float64Array[]>();

function seasonColumns(panel: Panel): Float64Array[] {
  const { index, perYear = NaN } = panel;
  const columns =
    seasonsOf.get(panel) ??
    Array.from({ length: hasSeason(panel) ? 2 * HARMONICS : 0 }, (_, k) =>
      index.map((_, t) => Math.sin((2 * Math.PI * (1 + (k >> 1)) * t) / perYear + (k % 2) * (Math.PI / 2))),
    );
  seasonsOf.set(panel, columns);
  return columns;
}

export function equationOf(panel: Panel, deviations: Float64Array, comparison: Comparison): Equation {
  const { history } = panel;
  const { factors } = comparison;
  const target = deviations.map((value, t) => value - comparison.mean[t]);
  const noise = Math.max(LEAST_VARIANCE, semivariance(target, 1, history) || 0);
  const seasons = seasonColumns(panel);
  const columns = [
    target.map(() => 1),
    ...factors.map(({ values }) => values),
    commonLevel(panel, comparison),
    target.map((_, t) => t / history - 0.5),
    ...seasons,
  ];
  const variances = Float64Array.from([
    Infinity,
    ...factors.map(({ strength }) => strength / noise),
    SLOPE ** 2 / noise,
    TREND ** 2,
    ...seasons.map((_, k) => SEASON ** 2 / (1 + (k >> 1)) / noise),
  ]);
  const ends = [1 + factors.length, 3 + factors.length, ...(seasons.length > 0 ? [columns.length] : [])];
  return { target, columns, variances, ends };
}
