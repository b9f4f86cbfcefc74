// A tail is the probability above a value. It is computed directly, because 1 − cdf is 0 far out.
import betainc from '@stdlib/math-base-special-betainc';
import erfc from '@stdlib/math-base-special-erfc';
import gammainc from '@stdlib/math-base-special-gammainc';
import inverseNormal from '@stdlib/stats-base-dists-normal-quantile';
import inverseT from '@stdlib/stats-base-dists-t-quantile';

export function normalTail(z: number): number {
  return erfc(z / Math.SQRT2) / 2;
}

export function normalCdf(z: number): number {
  return normalTail(-z);
}

export function normalQuantile(probability: number): number {
  return inverseNormal(probability, 0, 1);
}

export function tTail(t: number, degrees: number): number {
  const beyond = fTail(t * t, 1, degrees) / 2;
  return t > 0 ? beyond : 1 - beyond;
}

export function tQuantile(probability: number, degrees: number): number {
  return inverseT(probability, degrees);
}

export function chiSquareTail(value: number, degrees: number): number {
  if (value === Infinity) return 0;
  return value <= 0 ? 1 : gammainc(value / 2, degrees / 2, true, true);
}

export function chiSquareQuantile(probability: number, degrees: number): number {
  return invertTail((value) => chiSquareTail(value, degrees), probability);
}

export function fTail(value: number, numerator: number, denominator: number): number {
  return value <= 0 ? 1 : betainc(denominator / (denominator + numerator * value), denominator / 2, numerator / 2);
}

export function fQuantile(probability: number, numerator: number, denominator: number): number {
  return invertTail((value) => fTail(value, numerator, denominator), probability);
}

/** The quantile of a positive variable, by bisection on its logarithm. */
function invertTail(tail: (value: number) => number, probability: number): number {
  if (!(probability >= 0 && probability <= 1) || Number.isNaN(tail(1))) return NaN;
  if (probability === 0 || probability === 1) return probability === 0 ? 0 : Infinity;
  let low = -200;
  let high = 200;
  for (let step = 0; step < 64; step++) {
    const middle = (low + high) / 2;
    if (tail(Math.exp(middle)) > 1 - probability) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}

/** Half the width of a 90% interval, in standard errors. */
export const Z_90 = normalQuantile(0.95);
