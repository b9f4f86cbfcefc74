// A step along a descent direction that meets the strong Wolfe conditions (Nocedal and Wright 2006, section 3.5).

/** The function at a distance along the line. The value is not finite where the function is undefined. */
export interface LinePoint {
  readonly step: number;
  readonly value: number;
  readonly slope: number;
}

const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;
const ROUNDING = 1e-13;
const MOST_TRIALS = 40;

/** The minimum of the cubic through two trials, kept away from both ends. */
function cubicStep(low: LinePoint, high: LinePoint): number {
  const width = high.step - low.step;
  if (!Number.isFinite(high.value)) return low.step + width / 4;
  const bend = low.slope + high.slope - (3 * (high.value - low.value)) / width;
  const root = Math.sign(width) * Math.sqrt(bend * bend - low.slope * high.slope);
  const fraction = 1 - (high.slope + root - bend) / (high.slope - low.slope + 2 * root);
  return low.step + width * (Number.isFinite(fraction) ? Math.min(0.9, Math.max(0.05, fraction)) : 0.5);
}

/** Failing the conditions, the lowest trial; undefined where nothing lay below the origin. */
export function searchLine<T extends LinePoint>(
  evaluate: (step: number) => T,
  origin: T,
  first: number,
  longest: number,
): T | undefined {
  // Near a minimum the fall is lost in rounding, while the slope can still be trusted (Hager and Zhang 2005).
  const noise = ROUNDING * Math.abs(origin.value);
  let low = origin;
  let high: T | undefined;
  let step = Math.min(first, longest);
  for (let count = 0; count < MOST_TRIALS; count++) {
    const trial = evaluate(step);
    const ceiling = Math.min(origin.value + SUFFICIENT_DECREASE * step * origin.slope, low.value) + noise;
    if (!(trial.value <= ceiling)) high = trial;
    else {
      if (Math.abs(trial.slope) <= -CURVATURE * origin.slope) return trial;
      if (trial.slope * (high ? high.step - step : 1) >= 0) high = low;
      low = trial;
    }
    if (high ? Math.abs(high.step - low.step) <= 1e-6 * low.step : step >= longest) break;
    step = high ? cubicStep(low, high) : Math.min(4 * step, longest);
  }
  return low.value < origin.value - noise ? low : undefined;
}
