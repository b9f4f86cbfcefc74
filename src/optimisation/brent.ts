// Searches in one dimension, without derivatives.

export interface ScalarPoint {
  readonly point: number;
  readonly value: number;
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** The step from `best` to the vertex of the parabola through three points; NaN where they lie on a line. */
function toVertex(best: ScalarPoint, second: ScalarPoint, third: ScalarPoint): number {
  const [near, far] = [best.point - second.point, best.point - third.point];
  const [a, b] = [near * (best.value - third.value), far * (best.value - second.value)];
  return (near * a - far * b) / (2 * (b - a));
}

/**
 * The minimum between two bounds, which may be one of them. The best of `grid` equal steps is refined by parabolas and
 * golden sections (Brent 1973); use a finer grid where there may be several dips. NaN counts as Infinity.
 */
export function minimiseBetween(
  objective: (point: number) => number,
  lower: number,
  upper: number,
  { grid = 2, tolerance = 1e-8 * (upper - lower) }: { grid?: number; tolerance?: number } = {},
): ScalarPoint {
  const evaluate = (point: number): ScalarPoint => {
    const value = objective(point);
    return { point, value: Number.isNaN(value) ? Infinity : value };
  };
  const width = (upper - lower) / grid;
  const scan = Array.from({ length: grid + 1 }, (_, i) => evaluate(i === grid ? upper : lower + i * width));
  let best = scan.reduce((lowest, next) => (next.value < lowest.value ? next : lowest));
  let [low, high] = [Math.max(lower, best.point - width), Math.min(upper, best.point + width)];
  let [second, third] = [best, best];
  let [step, earlier] = [0, 0];
  for (let count = 0; count < 200; count++) {
    const [left, right] = [low - best.point, high - best.point];
    const wider = right > -left ? right : left;
    if (Math.abs(wider) <= 2 * tolerance) break;
    const vertex = toVertex(best, second, third);
    const trusted = Math.abs(vertex) < Math.abs(earlier) / 2 && vertex > left && vertex < right;
    [earlier, step] = trusted ? [step, vertex] : [wider, GOLDEN * wider];
    if (Math.abs(step) < tolerance) step = Math.sign(wider) * tolerance;
    const trial = evaluate(best.point + step);
    if (trial.value < best.value) {
      if (step > 0) low = best.point;
      else high = best.point;
      [best, second, third] = [trial, best, second];
    } else {
      if (step > 0) high = trial.point;
      else low = trial.point;
      if (trial.value <= second.value || second === best) [second, third] = [trial, second];
      else if (trial.value <= third.value || third === best || third === second) third = trial;
    }
  }
  return best;
}
