// From the real line to the values that a parameter may take.
import { add, exp, log, logistic, multiply, type Operand, operation, subtract, sum, type Tensor } from '../autodiff';
import { clamp, logit } from '../common/numbers';
import type { Link } from './links';

export type Constraint = (free: Tensor) => Tensor;

export const UNBOUNDED: Constraint = (free) => free;

export const POSITIVE: Constraint = exp;

export const UNIT_INTERVAL: Constraint = logistic;

export function above(lower: Operand): Constraint {
  return (free) => add(lower, exp(free));
}

/** Either end may depend on other parameters. */
export function between(lower: Operand, upper: Operand): Constraint {
  return (free) => add(lower, multiply(subtract(upper, lower), logistic(free)));
}

/** Above a bound, and below another if there is one. */
export function within([lower, upper]: readonly [number, number?]): Constraint {
  if (upper === undefined) return lower === 0 ? POSITIVE : above(lower);
  return lower === 0 && upper === 1 ? UNIT_INTERVAL : between(lower, upper);
}

/** What `within` is given for a value. One on a bound is taken to be just inside it. */
export function unbounded([lower, upper]: readonly [number, number?], value: number): number {
  return upper === undefined
    ? Math.log(value - lower)
    : logit(clamp((value - lower) / (upper - lower), 1e-4, 1 - 1e-4));
}

/** Unbounded, in multiples of something that may depend on other parameters. */
export function inUnitsOf(unit: Operand): Constraint {
  return (free) => multiply(unit, free);
}

/** A constraint under a prior on the values themselves, whose density must allow for the change of variables. */
export interface Bijection {
  apply(coordinates: Tensor): { readonly value: Tensor; readonly logJacobian: Tensor };
  /** Needed only to draw from the prior. */
  coordinatesOf?(values: Float64Array): Float64Array;
}

/** Each element through its own link, in units of its knee. */
export function throughLinks(links: readonly Link[], knees: readonly number[]): Bijection {
  return {
    apply(x) {
      const linked = links.map(() => ({ value: NaN, slope: NaN, logSlopeSlope: NaN }));
      const value = operation(x.shape, [x], (y) => ({
        forward: [
          () => {
            for (let i = 0; i < links.length; i++) {
              links[i].apply(x.value[i], linked[i]);
              y.value[i] = knees[i] * linked[i].value;
            }
          },
        ],
        backward: [
          () => {
            for (let i = 0; i < links.length; i++) x.adjoint[i] += y.adjoint[i] * knees[i] * linked[i].slope;
          },
        ],
      }));
      // It reads what the value's pass has left, so that must come first.
      const slope = operation(x.shape, [x, value], (y) => ({
        forward: [
          () => {
            for (let i = 0; i < links.length; i++) y.value[i] = knees[i] * linked[i].slope;
          },
        ],
        backward: [
          () => {
            for (let i = 0; i < links.length; i++) x.adjoint[i] += y.adjoint[i] * y.value[i] * linked[i].logSlopeSlope;
          },
        ],
      }));
      return { value, logJacobian: sum(log(slope)) };
    },
    coordinatesOf: (values) => values.map((value, i) => links[i].coordinateOf(value / knees[i])),
  };
}
