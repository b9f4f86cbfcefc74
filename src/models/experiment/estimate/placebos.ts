// Pretended tests, in untested regions and at earlier dates. They show how far the model's own errors can be trusted.
import { chiSquareTail, fTail } from '../../../numerics/distributions';
import type { Random } from '../../../numerics/random';
import { mean, median, sum } from '../../../numerics/statistics';
import { comparisonOf, type Pool } from '../model/comparison';
import { deviationsOf } from '../model/deviations';
import { equationOf, gridOf, type Equation } from '../model/equation';
import { forecastsOf, type Forecasts, type Window } from '../model/likelihood';
import { FEWEST_BEFORE, KNOWN, type Panel } from '../model/problem';
import { averaged, pooledPrior } from './pooled-prior';

const MOST_GROUPS = 30;
/** What the model's own error counts for, and the most that other dates do, in pretended tests at the real dates. */
const [MODEL_WEIGHT, OTHER_DATES_WEIGHT] = [6, 25];
/** The same for the untested regions, in pretended tests of the tested ones. */
const OTHER_REGIONS_WEIGHT = 4;
/** Pretended tests may narrow an interval this far. Only a better model could earn more. */
const LEAST_SCALE = 0.75;

/** Periods `from` up to `to`, forecast from those before `origin`. */
export interface Stretch {
  readonly origin: number;
  readonly from: number;
  readonly to: number;
}

/** The lift that a pretended test finds, in logs, and the model's standard error. Both are NaN without data. */
export interface Gap {
  readonly gap: number;
  readonly error: number;
}

export interface Placebos {
  /** Places among the controls. */
  readonly groups: readonly (readonly number[])[];
  /** How many independent tests they amount to. */
  readonly count: number;
  readonly prior: Float64Array;
  /** By stretch, and then by group. */
  readonly gaps: readonly (readonly Gap[])[];
}

/** The model's standard error times `scale` goes with Student's t on `degrees`. */
export interface Calibration {
  readonly scale: number;
  readonly degrees: number;
}

const scoresOf = (gaps: readonly Gap[]): number[] => gaps.map(({ gap, error }) => gap / error).filter(Number.isFinite);

/** Back to back, the latest first, while enough is left before them to fit on. */
export function earlierStretches(history: number, length: number, most: number): Stretch[] {
  const least = Math.max(FEWEST_BEFORE - 2, Math.ceil(history / 3));
  const step = Math.min(length, history - least);
  return Array.from({ length: Math.min(most, Math.floor((history - least) / step)) }, (_, k) => {
    const origin = history - (k + 1) * step;
    return { origin, from: origin, to: origin + step };
  });
}

/** Each period weighs as much as it sells. */
export function windowOf({ index, status }: Panel, target: Float64Array, { origin, from, to }: Stretch): Window {
  const weights = index
    .slice(origin, to)
    .map((level, j) =>
      origin + j < from || status[origin + j] !== KNOWN || Number.isNaN(target[origin + j]) ? 0 : level,
    );
  const total = sum(weights) || 1;
  return { origin, weights: weights.map((weight) => weight / total) };
}

export function gapOf(
  prior: Float64Array,
  { target }: Equation,
  { origin, weights }: Window,
  forecasts: Forecasts,
): Gap {
  let before = 0;
  for (let t = 0; t < origin; t++) if (!Number.isNaN(target[t])) before++;
  if (sum(weights) === 0 || before < FEWEST_BEFORE - 2) return { gap: NaN, error: NaN };
  const { mean: expected, error } = averaged(prior, forecasts);
  const actual = weights.reduce((total, weight, j) => total + (weight > 0 ? weight * target[origin + j] : 0), 0);
  return { gap: actual - expected, error };
}

/** Groups of controls that are like the tested one in number and, as far as there is a choice, in size. */
function groupsLike({ controls }: Panel, sizes: readonly number[], random: Random): number[][] {
  const count = Math.min(sizes.length, Math.floor(controls.length / 2));
  const logs = controls.map(({ size }) => Math.log(size));
  const nearest = (size: number): number[] =>
    [...logs.keys()].sort((a, b) => Math.abs(logs[a] - Math.log(size)) - Math.abs(logs[b] - Math.log(size)));
  if (count === 0) return [];
  if (count === 1)
    return nearest(sum(sizes))
      .slice(0, MOST_GROUPS)
      .map((i) => [i]);
  const candidates = nearest(median(sizes)).slice(0, Math.max(2 * MOST_GROUPS, 6 * count));
  const groups: number[][] = [];
  while (groups.length < MOST_GROUPS) {
    const left = [...candidates];
    while (left.length >= count && groups.length < MOST_GROUPS)
      groups.push(Array.from({ length: count }, () => left.splice(random.integer(left.length), 1)[0]));
  }
  return [...new Map(groups.map((group) => [group.sort((a, b) => a - b).join(), group])).values()];
}

/** The prior is learnt from the periods before the first stretch's origin. */
export function placebosOf(
  pool: Pool,
  sizes: readonly number[],
  stretches: readonly Stretch[],
  random: Random,
): Placebos {
  const { panel } = pool;
  const grid = gridOf(panel);
  const groups = groupsLike(panel, sizes, random);
  const fits = groups.map((group) => {
    const members = group.map((i) => panel.controls[i]);
    const equation = equationOf(panel, deviationsOf(members, panel).values, comparisonOf(pool, group));
    const windows = stretches.map((stretch) => windowOf(panel, equation.target, stretch));
    return { equation, windows, forecasts: forecastsOf(equation, grid, windows) };
  });
  const regions = new Set(groups.flat()).size;
  // Groups that share regions tell less than as many that do not.
  const apart = groups.flat().length === regions ? groups.length : 1 / (1 / groups.length + 0.6 / regions);
  const count = Math.min(apart, panel.controls.length - 1);
  const likelihoods = fits.map(({ forecasts }) => forecasts[0].logLikelihoods);
  const prior = pooledPrior(grid, likelihoods, count);
  const gaps = stretches.map((_, s) =>
    fits.map(({ equation, windows, forecasts }) => gapOf(prior, equation, windows[s], forecasts[s])),
  );
  return { groups, count, prior, gaps };
}

/** A region with an upheaval of its own says little about a 90% interval, so it counts as merely far out. */
function meanSquare(scores: readonly number[]): number {
  const most = 3.5 * Math.max(1, median(scores.map(Math.abs)) / 0.6745);
  return scores.length > 0 ? mean(scores.map((score) => Math.min(score * score, most * most))) : 1;
}

/** `now` are the gaps at the real dates, and `earlier` those of each other stretch. Each set amounts to `count` tests. */
export function calibrationOf(now: readonly Gap[], earlier: readonly (readonly Gap[])[], count: number): Calibration {
  const [present, past] = [scoresOf(now), scoresOf(earlier.flat())];
  const [own, others] = [present.length > 0 ? count : 0, past.length > 0 ? count * earlier.length : 0];
  const usual = (MODEL_WEIGHT + others * meanSquare(past)) / (MODEL_WEIGHT + others);
  const weight = Math.min(MODEL_WEIGHT + others, now.length > 0 ? OTHER_DATES_WEIGHT : Infinity);
  const square = meanSquare(present);
  // In a season when regions part more than they usually do, other dates are no guide.
  if (own >= 3 && fTail(square / usual, own, MODEL_WEIGHT + others) < 0.02)
    return { scale: Math.max(LEAST_SCALE, Math.sqrt(square)), degrees: own };
  const scale = Math.sqrt((weight * usual + own * square) / (weight + own));
  return { scale: Math.max(LEAST_SCALE, scale), degrees: weight + own };
}

/** How the tested regions' own pretended tests came out, against what the untested regions led one to expect. */
export interface TrackRecord {
  /** Their root mean square, in standard errors. */
  readonly miss: number;
  /** Of one so large, were the errors right. */
  readonly chance: number;
  /** What the interval is multiplied by. */
  readonly widening: number;
}

export function trackRecordOf(gaps: readonly Gap[], { scale }: Calibration): TrackRecord {
  const squares = scoresOf(gaps).map((score) => (score / scale) ** 2);
  if (squares.length === 0) return { miss: NaN, chance: 1, widening: 1 };
  const chance = chiSquareTail(sum(squares), squares.length);
  const blend = (OTHER_REGIONS_WEIGHT + sum(squares)) / (OTHER_REGIONS_WEIGHT + squares.length);
  return { miss: Math.sqrt(mean(squares)), chance, widening: chance < 0.05 ? Math.sqrt(blend) : 1 };
}

/** The degrees of freedom that a test will have, once so many pretended ones can be made at its dates. */
export const degreesToCome = ({ degrees }: Calibration, count: number): number =>
  Math.min(degrees, OTHER_DATES_WEIGHT) + count;
