// Gradients by finite differences, to check exact ones and to stand in for them.
import type { Objective } from '../../src/optimisation/bfgs';

type Plain = (point: Float64Array) => number;

/** By central differences; one-sided where the function is undefined on the other side. */
export function numericGradient(value: Plain, point: Float64Array, step = 6e-6): Float64Array {
  return point.map((_, i) => {
    const [[above, high], [below, low]] = [step, -step].map((by) => {
      const moved = point.with(i, point[i] + by * Math.max(Math.abs(point[i]), 1));
      const found = value(moved);
      return Number.isFinite(found) ? [moved[i], found] : [point[i], value(point)];
    });
    return (high - low) / (above - below);
  });
}

/** Lets `minimise` work on a function that has no gradient, for 2n further evaluations each time. */
export function withNumericGradient(value: Plain, step?: number): Objective {
  return (point, gradient) => {
    const found = value(point);
    if (Number.isFinite(found)) gradient.set(numericGradient(value, point, step));
    return found;
  };
}
