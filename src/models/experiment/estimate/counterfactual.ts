// What a cell's regions would have sold without the test, and how sure that is.
import type { Random } from '../../../numerics/random';
import { mean, sum } from '../../../numerics/statistics';
import { comparisonOf, impliedWeights, poolOf } from '../model/comparison';
import { deviationsOf } from '../model/deviations';
import { equationOf, gridOf } from '../model/equation';
import { fitOf, forecastsOf, type Window } from '../model/likelihood';
import { KNOWN, SHUT, type Cell, type Panel } from '../model/problem';
import { calibrationOf, earlierStretches, gapOf, placebosOf, trackRecordOf, windowOf } from './placebos';
import type { Calibration, Gap, Stretch, TrackRecord } from './placebos';
import { averaged, posteriorOf } from './pooled-prior';

const [OWN_STRETCHES, SHARED_STRETCHES] = [8, 3];

/** The totals from the test's start to the end of some period. */
export interface Total {
  /** Sales that are not known are taken to have had the same lift as the rest. */
  readonly actual: number;
  readonly expected: number;
  /** The standard error of the log of `expected`, calibrated. */
  readonly error: number;
}

export interface Counterfactual {
  /** For each period of the panel, of the sales that are known. NaN where none are. */
  readonly actual: Float64Array;
  readonly expected: Float64Array;
  /** For each period from the test's start on. */
  readonly errors: Float64Array;
  readonly totals: readonly Total[];
  readonly degrees: number;
  /** Of each control. */
  readonly weights: Float64Array;
  readonly calibration: Calibration;
  readonly record: TrackRecord;
  /** Pretended tests, with calibrated errors: in other regions at the real dates, and in these at earlier ones. */
  readonly elsewhere: readonly (Gap & { readonly group: readonly number[] })[];
  readonly earlier: readonly (Gap & Stretch)[];
  /** The last few periods before the test, and those after the cool-down. */
  readonly lead: Gap & Stretch;
  readonly after?: Gap & Stretch;
}

/** In each period: the sales that are known, and the shares of the group's likely sales that are known and not shut. */
function coverOf({ tested, index, status }: Panel): Record<'actual' | 'known' | 'open', Float64Array> {
  const [actual, known, open] = [0, 1, 2].map(() => new Float64Array(index.length));
  for (let t = 0; t < index.length; t++) {
    // Usual sizes, since a known region's sales hold the lift and an unknown one's likely sales do not.
    const whole = sum(tested.map(({ size }) => size));
    for (const one of status[t] === SHUT ? [] : tested) {
      if (one.status[t] !== SHUT) open[t] += one.size / whole;
      if (one.status[t] !== KNOWN || status[t] !== KNOWN) continue;
      known[t] += one.size / whole;
      actual[t] += one.sales[t];
    }
  }
  return { actual, known, open };
}

/** A total of sales is above what the mean of their logs implies. By how much, in past stretches of this length. */
function jensenGap(residuals: Float64Array, length: number): number {
  const known = residuals.filter((value) => !Number.isNaN(value));
  const step = Math.min(length, known.length);
  const gaps = Array.from({ length: Math.floor(known.length / step) }, (_, k) => {
    const part = known.subarray(known.length - (k + 1) * step, known.length - k * step);
    return Math.log(mean(part.map(Math.exp))) - mean(part);
  });
  return mean(gaps);
}

export function counterfactualOf({ panel, periods, cooldown }: Cell, random: Random): Counterfactual {
  const { history, index, cycle, tested } = panel;
  const [span, ahead] = [periods + cooldown, index.length - history];
  const [pool, grid] = [poolOf(panel), gridOf(panel)];
  const now = { origin: history, from: history, to: history + span };
  const past = earlierStretches(history, span, OWN_STRETCHES);
  const [lead] = earlierStretches(history, Math.min(span, cycle > 1 ? cycle : 2), 1);
  const after = { origin: history, from: now.to, to: Math.min(index.length, now.to + Math.ceil(periods / 2)) };
  const sizes = tested.map(({ size }) => size);
  const placebos = placebosOf(pool, sizes, [now, lead, after, ...past.slice(0, SHARED_STRETCHES)], random);
  const { prior, count } = placebos;
  const [nowGaps, leadGaps, afterGaps, ...pastGaps] = placebos.gaps;

  const comparison = comparisonOf(pool);
  const { values, linear, size, weekdays } = deviationsOf(tested, panel);
  const equation = equationOf(panel, values, comparison);
  const windows = [lead, after, ...past].map((stretch) => windowOf(panel, equation.target, stretch));
  const [leadGap, afterGap, ...ownGaps] = forecastsOf(equation, grid, windows).map((forecasts, s) =>
    gapOf(prior, equation, windows[s], forecasts),
  );
  const calibration = calibrationOf(nowGaps, pastGaps, count);
  const usual = calibrationOf([], pastGaps, count);
  const record = trackRecordOf(ownGaps, usual);
  const scale = calibration.scale * record.widening;

  const single = Array.from({ length: ahead }, (_, j): Window => {
    return { origin: history, weights: new Float64Array(j + 1).fill(1, j) };
  });
  const singles = forecastsOf(equation, grid, single);
  const posterior = posteriorOf(prior, singles[0].logLikelihoods);
  const path = singles.map((forecasts) => averaged(prior, forecasts, posterior));
  const fit = fitOf(equation, grid, posterior.indexOf(Math.max(...posterior)), history);
  const residuals = fit.explained.map((part, t) => equation.target[t] - part);
  const excess = linear ? 0 : jensenGap(residuals, span);
  const ratios = index.map((_, t) => {
    const own = t < history ? fit.explained[t] + fit.drift[t] : path[t - history].mean;
    const deviation = comparison.mean[t] + weekdays[t % cycle] + own;
    return linear ? Math.max(0.01, 1 + deviation) : Math.exp(deviation + excess);
  });
  const whole = ratios.map((ratio, t) => size * index[t] * ratio);
  const { actual, known, open } = coverOf(panel);
  const expected = whole.map((value, t) => value * known[t]);

  const upTo = (series: Float64Array, j: number): number => sum(series.subarray(history, history + j + 1));
  const cumulative = path.map((_, j): Window => {
    const total = upTo(expected, j) || 1;
    const weights = expected.slice(history, history + j + 1);
    return { origin: history, weights: weights.map((value, k) => value / total / (linear ? ratios[history + k] : 1)) };
  });
  const [trading, seen] = [
    whole.map((value, t) => value * open[t]),
    whole.map((value, t) => (known[t] > 0 ? value : 0)),
  ];
  const totals = forecastsOf(equation, grid, cumulative).map((forecasts, j): Total => {
    const [part, all] = [upTo(expected, j), upTo(trading, j)];
    // A part of the group is noisier than the whole.
    const error = scale * averaged(prior, forecasts, posterior).error * Math.sqrt(upTo(seen, j) / part);
    return { actual: (upTo(actual, j) * all) / part, expected: all, error };
  });

  const scaled = ({ gap, error }: Gap, by: number): Gap => ({ gap, error: error * by });
  const beside = (own: Gap, others: readonly Gap[]): Gap => scaled(own, calibrationOf(others, [], count).scale);
  return {
    actual: actual.map((value, t) => (known[t] > 0 ? value : NaN)),
    expected: expected.map((value, t) => (known[t] > 0 ? value : NaN)),
    errors: Float64Array.from(path, ({ error }, j) => (scale * error) / (linear ? ratios[history + j] : 1)),
    totals,
    degrees: calibration.degrees,
    weights: impliedWeights(comparison, fit.coefficients.subarray(1)),
    calibration,
    record,
    elsewhere: nowGaps.map((gap, g) => ({ ...scaled(gap, calibration.scale), group: placebos.groups[g] })),
    earlier: ownGaps.map((gap, s) => ({ ...scaled(gap, usual.scale), ...past[s] })),
    lead: { ...beside(leadGap, leadGaps), ...lead },
    after: Number.isNaN(afterGap.gap)
      ? undefined
      : { ...scaled(beside(afterGap, afterGaps), record.widening), ...after },
  };
}
