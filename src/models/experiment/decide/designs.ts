// How precisely each design would measure, from rehearsals of the measurement itself, and which design suits the brief.
import type { Task } from '../../../fitting/kind';
import { mean, sum } from '../../../numerics/statistics';
import {
  calibrationOf,
  degreesToCome,
  earlierStretches,
  gapOf,
  placebosOf,
  trackRecordOf,
  windowOf,
} from '../estimate/placebos';
import { averaged, posteriorOf } from '../estimate/pooled-prior';
import { comparisonOf, poolOf } from '../model/comparison';
import { deviationsOf } from '../model/deviations';
import { detectableLift, powerOf, type Precision } from '../model/effect';
import { equationOf, gridOf } from '../model/equation';
import { forecastsOf } from '../model/likelihood';
import { KNOWN, type Brief, type Panel, type Series } from '../model/problem';
import { shortlist } from './shortlist';

const REHEARSALS = 3;
/**
 * The best of many designs has also had the kindest estimate of its error. Without this allowance, a promised 80% came to
 * 73% in 160 simulated markets.
 */
const WINNERS_CURSE = 1.1;

export interface Design extends Precision {
  /** Places among the data's regions. */
  readonly regions: readonly number[];
  readonly periods: number;
  /** What they would sell over the test and its cool-down, at their recent rate, and their share of all sales. */
  readonly sales: number;
  readonly share: number;
  /** Pretended tests in these regions at the end of the past. */
  readonly rehearsals: readonly { from: number; to: number; gap: number; error: number }[];
}

function recentRate(members: readonly Series[], { history, cycle, status }: Panel, span: number): number {
  const length = Math.min(history, cycle * Math.ceil(Math.max(span, 4) / cycle));
  const periods = Array.from({ length }, (_, j) => history - 1 - j);
  return mean(periods.map((t) => sum(members.map(({ sales }) => (status[t] === KNOWN ? sales[t] : 0)))));
}

/** Each length is rehearsed on other dates, so one would win by luck. A local line through the log errors evens that out. */
function smoothed(designs: readonly Design[]): Design[] {
  return designs.map((one) => {
    const points = designs.map(({ periods, error }) => {
      const x = Math.log(periods / one.periods);
      return { x, y: Math.log(error), weight: Math.exp(-((x / Math.LN2) ** 2) / 2) };
    });
    const average = (valueOf: (point: (typeof points)[number]) => number): number =>
      sum(points.map((point) => point.weight * valueOf(point))) / sum(points.map(({ weight }) => weight));
    const [x, y] = [average((point) => point.x), average((point) => point.y)];
    const slope = average((point) => (point.x - x) * (point.y - y)) / (average((point) => (point.x - x) ** 2) + 0.01);
    return { ...one, error: Math.exp(y - slope * x) };
  });
}

/** Every design with this many regions. */
export const design: Task<Brief, number, Design[]> = {
  name: 'experiment.design',
  run(brief, count, random) {
    const { panel, durations, cooldown } = brief;
    const { history, controls } = panel;
    const [pool, grid] = [poolOf(panel), gridOf(panel)];
    const allowance = brief.eligible.length > 0 ? WINNERS_CURSE : 1;
    const sets = shortlist(brief, count, random);
    const byDuration = durations.map((periods) => earlierStretches(history, periods + cooldown, REHEARSALS));
    // The first asks for nothing but the likelihood of the whole past.
    const stretches = [{ origin: history, from: history, to: history }, ...byDuration.flat()];
    const typical = sets[Math.floor(sets.length / 2)].map((i) => controls[i].size);
    const { prior, gaps, count: tests } = placebosOf(pool, typical, stretches, random);
    return sets.flatMap((set) => {
      const members = set.map((i) => controls[i]);
      const { values, size } = deviationsOf(members, panel);
      const equation = equationOf(panel, values, comparisonOf(pool, set));
      const windows = stretches.map((stretch) => windowOf(panel, equation.target, stretch));
      const forecasts = forecastsOf(equation, grid, windows);
      const posterior = posteriorOf(prior, forecasts[0].logLikelihoods);
      const rough = durations.map((periods, d): Design => {
        const places = byDuration[d].map((stretch) => stretches.indexOf(stretch));
        const calibration = calibrationOf(
          [],
          places.map((s) => gaps[s]),
          tests,
        );
        const own = places.map((s) => gapOf(prior, equation, windows[s], forecasts[s]));
        const scale = allowance * calibration.scale * trackRecordOf(own, calibration).widening;
        const latest = places.find((_, k) => own[k].error > 0);
        return {
          regions: members.map(({ region }) => region).sort((a, b) => a - b),
          periods,
          error: latest === undefined ? Infinity : scale * averaged(prior, forecasts[latest], posterior).error,
          degrees: degreesToCome(calibration, Math.min(tests, controls.length - count - 1)),
          sales: (periods + cooldown) * recentRate(members, panel, periods + cooldown),
          share: size / sum(controls.map((one) => one.size)),
          rehearsals: own.map(({ gap, error }, k) => ({ ...byDuration[d][k], gap, error: calibration.scale * error })),
        };
      });
      return smoothed(rough.filter(({ error }) => error > 0 && error < Infinity));
    });
  },
};

type Aim = Pick<Brief, 'lift' | 'sign' | 'budget' | 'roi'>;

export interface Merits {
  /** With its sign. */
  readonly detectable: number;
  /** The size of that in sales. */
  readonly detectableSales: number;
  /** The lift that is aimed at or, if that is less, the one that the budget would buy. With its sign. */
  readonly aimed: number;
  readonly power: number;
  /** It can show a lift that the brief allows, within the budget. */
  readonly suffices: boolean;
}

export function meritsOf(one: Precision & Pick<Design, 'sales'>, { lift, sign, budget, roi }: Aim): Merits {
  const detectable = detectableLift(one, sign);
  const size = Math.abs(detectable);
  const most = Math.min(lift.to, budget && roi ? (budget.to * roi) / one.sales : Infinity);
  const aimed = sign * Math.min(most, Math.max(lift.from, size));
  return { detectable, detectableSales: size * one.sales, aimed, power: powerOf(one, aimed), suffices: size <= most };
}

/** First those that show the smallest lift asked for, the cheapest first. Then those that come nearest. */
export function ranked(designs: readonly Design[], aim: Aim): Design[] {
  const keyed = designs.map((one) => {
    const { detectable, detectableSales, power, suffices } = meritsOf(one, aim);
    const size = Math.abs(detectable);
    return { one, key: !suffices ? [2, -power] : size > aim.lift.from ? [1, size] : [0, detectableSales] };
  });
  return keyed.sort((a, b) => a.key[0] - b.key[0] || a.key[1] - b.key[1]).map(({ one }) => one);
}
