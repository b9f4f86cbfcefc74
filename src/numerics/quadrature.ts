// Nodes and weights for expectations over standard normal variables.
import { normalQuantile } from './distributions';
import type { Random } from './random';

/** The expectation of f is about Σ weights[i]·f(node i). The weights sum to 1. */
export interface Rule {
  /** A row for each node, with a column for each dimension. */
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** The orthonormal Hermite polynomials at x: the sum of squares below `degree`, and how many roots lie above x. */
function hermiteAt(x: number, degree: number): { squares: number; above: number } {
  let [before, value, squares, above] = [0, 1, 0, 0];
  for (let k = 0; k < degree; k++) {
    squares += value * value;
    const next = (x * value - Math.sqrt(k) * before) / Math.sqrt(k + 1);
    if (next < 0 !== value < 0) above++;
    [before, value] = [value, next];
  }
  return { squares, above };
}

/** One standard normal, exact for polynomials of degree below 2·count. Nodes rise; `count` is at most 200. */
export function gaussHermite(count: number): Rule {
  const nodes = new Float64Array(count);
  for (let root = 0; root < count >> 1; root++) {
    // The polynomials are a Sturm sequence, so bisection cannot settle on the wrong root.
    let [low, high] = [0, 2 * Math.sqrt(count)];
    for (let step = 0; step < 62; step++) {
      const middle = (low + high) / 2;
      if (hermiteAt(middle, count).above > root) low = middle;
      else high = middle;
    }
    nodes[root] = -high;
    nodes[count - 1 - root] = high;
  }
  return { nodes, weights: nodes.map((node) => 1 / hermiteAt(node, count).squares) };
}

/** Independent standard normals on a grid of `count` Gauss-Hermite nodes a side. */
export function productRule(count: number, dimensions: number): Rule {
  const side = gaussHermite(count);
  const weights = new Float64Array(count ** dimensions).fill(1);
  const nodes = new Float64Array(weights.length * dimensions);
  for (let node = 0; node < weights.length; node++) {
    for (let k = 0, rest = node; k < dimensions; k++, rest = Math.floor(rest / count)) {
      nodes[node * dimensions + k] = side.nodes[rest % count];
      weights[node] *= side.weights[rest % count];
    }
  }
  return { nodes, weights };
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let next = 2; primes.length < count; next++) if (primes.every((prime) => next % prime !== 0)) primes.push(next);
  return primes;
}

function digitPermutation(base: number, random: Random): Int32Array {
  const digits = new Int32Array(base);
  for (let digit = 1; digit < base; digit++) {
    const place = random.integer(digit + 1);
    digits[digit] = digits[place];
    digits[place] = digit;
  }
  return digits;
}

/**
 * Halton points with their digits scrambled (Owen 2017), a row for each. Each is uniform on the open unit cube, and
 * together they fill it more evenly than random points do.
 */
export function haltonPoints(count: number, dimensions: number, random: Random): Float64Array {
  const points = new Float64Array(count * dimensions);
  firstPrimes(dimensions).forEach((base, k) => {
    let place = 1;
    for (; place < count; place *= base) {
      const digits = digitPermutation(base, random);
      for (let i = 0; i < count; i++)
        points[i * dimensions + k] += digits[Math.floor(i / place) % base] / (place * base);
    }
    // Each point now has a cell of its own, and goes anywhere in it.
    for (let at = k; at < points.length; at += dimensions)
      points[at] = Math.min(points[at] + random.uniform() / place, 1 - Number.EPSILON);
  });
  return points;
}

/** Independent standard normals at `count` quasi-random points of equal weight. */
export function quasiRandomRule(count: number, dimensions: number, random: Random): Rule {
  return {
    nodes: haltonPoints(count, dimensions, random).map(normalQuantile),
    weights: new Float64Array(count).fill(1 / count),
  };
}
