// A choice model's log density and its gradient, in one pass over groups of households: from the population's parameters
// to each household's, through its likelihood, and back. It is exact in f64. In f32 it gives only the gradient, faster.
import { integer, lane, read, total, write } from '../../../../numerics/kernels/lanes.as';
import { logLikelihood } from './logit.as';
import { backward, forward } from './random-effects.as';
import { all, clear, each, expOf, increase, inner, isExact, plus } from './simd.as';

export { bindRows } from './logit.as';
export { bindNests } from './nested-logit.as';
export { bindEffects } from './random-effects.as';

let population: usize, demographics: usize, leanings: usize, scores: usize, normals: usize, sums: usize, work: usize;
let width: i32, traits: i32, varying: i32;
// Lists of pairs of integers: coefficient and demographic; coefficient and sign; nesting parameter and nest score.
let shifts: usize, signs: usize, links: usize, linkFactors: usize;
let shiftCount: i32, signCount: i32, linkCount: i32;

/**
 * `z` is in f64 and laid out for two seats, in either precision. `totals` gets the slopes in the population's parameters,
 * Σ ω·e′Λe, Σ z·(the slope in z), and the spread of `backward`.
 */
export function bindHouseholds(
  shared: usize,
  described: usize,
  own: usize,
  slopes: usize,
  z: usize,
  totals: usize,
  scratch: usize,
  householdWidth: i32,
  demographicCount: i32,
  varyingCount: i32,
): void {
  population = shared;
  demographics = described;
  leanings = own;
  scores = slopes;
  normals = z;
  sums = totals;
  work = scratch;
  width = householdWidth;
  traits = demographicCount;
  varying = varyingCount;
}

export function bindLists(
  shifted: usize,
  signed: usize,
  linked: usize,
  factors: usize,
  shiftedCount: i32,
  signedCount: i32,
  linkedCount: i32,
): void {
  shifts = shifted;
  signs = signed;
  links = linked;
  linkFactors = factors;
  shiftCount = shiftedCount;
  signCount = signedCount;
  linkCount = linkedCount;
}

function traitOf(group: i32, shift: i32): v128 {
  return read(demographics, group * traits + integer(shifts, 2 * shift + 1));
}

function expect<T>(group: i32, own: usize): void {
  for (let k = 0; k < width; k++) write(own, k, each<T>(population, k));
  for (let i = 0; i < shiftCount; i++)
    increase<T>(own, integer(shifts, 2 * i), v128.mul<T>(each<T>(population, width + i), traitOf(group, i)));
}

function collect<T>(group: i32, slopes: usize): void {
  for (let k = 0; k < width; k++) increase<T>(sums, k, read(slopes, k));
  for (let i = 0; i < shiftCount; i++)
    increase<T>(sums, width + i, v128.mul<T>(read(slopes, integer(shifts, 2 * i)), traitOf(group, i)));
}

/** The log likelihood at these leanings, and unless `slopes` is 0 its slopes in them. */
function score<T>(group: i32, own: usize, slopes: usize): v128 {
  const tastes = signCount > 0 ? lane(work, 2 * varying) : own,
    nestScores = lane(work, 2 * varying + width);
  if (signCount > 0) for (let k = 0; k < width; k++) write(tastes, k, read(own, k));
  for (let i = 0; i < signCount; i++) {
    const k = integer(signs, 2 * i);
    const size = expOf<T>(v128.pmin<T>(read(own, k), all<T>(40)));
    write(tastes, k, v128.mul<T>(size, all<T>(<f64>integer(signs, 2 * i + 1))));
  }
  const value = logLikelihood<T>(group, tastes, slopes, nestScores);
  if (!slopes) return value;
  for (let i = 0; i < signCount; i++) {
    const k = integer(signs, 2 * i);
    write(slopes, k, v128.mul<T>(read(slopes, k), read(tastes, k)));
  }
  for (let i = 0; i < linkCount; i++)
    increase<T>(
      slopes,
      integer(links, 2 * i),
      v128.mul<T>(each<T>(linkFactors, i), read(nestScores, integer(links, 2 * i + 1))),
    );
  return value;
}

function loadNormals<T>(group: i32, noise: v128, z: usize): void {
  for (let i = 0; i < varying; i++) {
    if (isExact<T>()) write(z, i, v128.mul<T>(noise, read(normals, group * varying + i)));
    else {
      const low = f32x4.demote_f64x2_zero(read(normals, 2 * group * varying + i)),
        high = f32x4.demote_f64x2_zero(read(normals, (2 * group + 1) * varying + i));
      write(z, i, v128.mul<T>(noise, v128.shuffle<f64>(low, high, 0, 2)));
    }
  }
}

function storeSlopes<T>(group: i32, noise: v128, slopes: usize): void {
  for (let i = 0; i < varying; i++) {
    const slope = v128.mul<T>(noise, read(slopes, i));
    if (isExact<T>()) write(normals, group * varying + i, slope);
    else {
      write(normals, 2 * group * varying + i, f64x2.promote_low_f32x4(slope));
      write(normals, (2 * group + 1) * varying + i, f64x2.promote_low_f32x4(v128.shuffle<f64>(slope, slope, 1, 1)));
    }
  }
}

// How far a sweep goes.
const LEANINGS = 0,
  SLOPES = 2;

function sweepGroups<T>(from: i32, to: i32, depth: i32, noiseFactor: f64): v128 {
  const noise = all<T>(noiseFactor),
    weight = all<T>(1 / (noiseFactor * noiseFactor));
  const differ = varying > 0 && noiseFactor > 0;
  const z = work,
    zSlopes = lane(work, varying),
    form = lane(sums, width + shiftCount);
  clear(sums, width + shiftCount + 2 + varying * varying);
  let value = all<T>(0);
  for (let group = from; group < to; group++) {
    // Nobody reads the rough ones, so all groups share one place, which stays in the cache.
    const own = lane(leanings, isExact<T>() ? group * width : 0),
      slopes = lane(scores, isExact<T>() ? group * width : 0);
    expect<T>(group, own);
    if (differ) {
      loadNormals<T>(group, noise, z);
      value = v128.add<T>(value, forward<T>(group, z, own, weight, form));
    }
    if (depth === LEANINGS) continue;
    value = v128.add<T>(value, score<T>(group, own, depth === SLOPES ? slopes : 0));
    if (depth !== SLOPES) continue;
    if (differ) {
      backward<T>(group, slopes, zSlopes, weight, lane(form, 2));
      increase<T>(form, 1, inner<T>(z, zSlopes, 0, varying));
      storeSlopes<T>(group, noise, zSlopes);
    }
    collect<T>(group, slopes);
  }
  return plus<T>(value, all<T>(-0.5), read(form, 0));
}

/**
 * Sets the leanings; at depth 1 also gives Σ (log likelihood + log|C⁻¹| − ½ω·e′Λe); at depth 2 also fills the totals, and
 * overwrites z with the slopes in it. z counts `noise` times, and ω = 1 / noise². With no noise there are no random effects.
 */
export function sweep(from: i32, to: i32, depth: i32, noise: f64): f64 {
  return total(sweepGroups<f64>(from, to, depth, noise));
}

export function roughSweep(groups: i32, noise: f64): void {
  sweepGroups<f32>(0, groups, SLOPES, noise);
}

/** The log likelihood and the scores at the leanings as they stand. */
export function evaluate(groups: i32): f64 {
  let sum = f64x2.splat(0);
  for (let group = 0; group < groups; group++)
    sum = f64x2.add(sum, score<f64>(group, lane(leanings, group * width), lane(scores, group * width)));
  return total(sum);
}
