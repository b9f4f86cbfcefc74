// Which regions to test, of a given number. They are chosen on the earlier part of the past only.
import type { Random } from '../../../numerics/random';
import { addScaled, dot } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import { comparisonOf, poolOf } from '../model/comparison';
import { semivariance } from '../model/deviations';
import type { Brief, Panel } from '../model/problem';

const CANDIDATES = 500;
/** A set's variance is weighed by its share of sales to these powers: the most precise set, and two that cost less. */
const THRIFTS = [0, 0.7, 1.5];
/** Past this share of sales, too little is left to compare with. */
const MOST_SHARE = 0.5;

/** How many of the past periods may choose the regions. The rest are kept to score them. */
export const choosingPeriods = ({ history }: Panel): number =>
  Math.max(Math.min(history, 6), Math.floor(0.6 * history));

function cutTo(panel: Panel, history: number): Panel {
  const { index, status, controls } = panel;
  return {
    ...panel,
    history,
    index: index.slice(0, history),
    status: status.slice(0, history),
    controls: controls.map((one) => ({
      ...one,
      sales: one.sales.slice(0, history),
      status: one.status.slice(0, history),
    })),
  };
}

/** What the others leave unexplained of each region, as means of blocks of periods, with its weight in the comparison. */
function residualsOf(panel: Panel): { residuals: Float64Array[]; weights: Float64Array } {
  const pool = poolOf(panel);
  const { mean: common, factors, weights } = comparisonOf(pool);
  // Among few regions, a factor is largely one region's own noise.
  const shared = factors.slice(0, Math.floor(pool.series.length / 8)).filter(({ strength }) => strength > 0.3);
  const block = panel.history >= 8 * panel.cycle ? panel.cycle : 1;
  const residuals = pool.series.map((series) => {
    const rest = series.map((value, t) => value - common[t]);
    for (const { values } of shared) addScaled(rest, -dot(rest, values) / dot(values, values), values);
    return Float64Array.from({ length: Math.floor(rest.length / block) }, (_, b) =>
      mean(rest.subarray(b * block, (b + 1) * block)),
    );
  });
  return { residuals, weights };
}

/** Sets of places among the panel's controls. */
export function shortlist({ panel, included, eligible }: Brief, count: number, random: Random): number[][] {
  const { residuals, weights } = residualsOf(cutTo(panel, choosingPeriods(panel)));
  const sizes = panel.controls.map(({ size }) => size);
  const whole = sum(sizes);
  const order = [...eligible];
  const candidates = Array.from({ length: count > included.length ? CANDIDATES : 1 }, (_, k) => {
    const free = count - included.length;
    for (let i = 0; i < free; i++) {
      const j = i + random.integer(order.length - i);
      [order[i], order[j]] = [order[j], order[i]];
    }
    const set = [...included, ...(free === 1 && k < eligible.length ? [eligible[k]] : order.slice(0, free))].sort(
      (a, b) => a - b,
    );
    const [size, taken] = [sum(set.map((i) => sizes[i])), sum(set.map((i) => weights[i]))];
    const gaps = new Float64Array(residuals[0].length);
    // The set also leaves the comparison, which moves that the other way.
    for (const i of set) addScaled(gaps, sizes[i] / size + weights[i] / (1 - taken), residuals[i]);
    return {
      set,
      share: size / whole,
      variance: semivariance(gaps, 1, gaps.length) + semivariance(gaps, 2, gaps.length),
    };
  });
  const least = Math.min(...candidates.map(({ share }) => share));
  const allowed = candidates.filter(({ share }) => share <= Math.max(MOST_SHARE, least));
  const best = THRIFTS.map((thrift) =>
    allowed.reduce((one, other) =>
      other.variance * other.share ** thrift < one.variance * one.share ** thrift ? other : one,
    ),
  );
  return [...new Map(best.map(({ set }) => [set.join(), set])).values()];
}
