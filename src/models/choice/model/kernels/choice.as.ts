// A choice model's log density and its gradient, in one pass over groups of households: from the population's parameters
// to each household's, through its likelihood, and back. It is exact in f64. In f32 it gives only the gradient, faster.
import { integer, lane, read, total, write } from '../../../../numerics/kernels/lanes.as';
import { betas, demographicCount, demographics, normals, population, scores, totals, work } from './arrays.as';
import { linkCount, linkFactors, links, shiftCount, shifts, signCount, signs, varyingCount, width } from './arrays.as';
import { entries, entryCount, entrySlopes, entryValues } from './arrays.as';
import { logLikelihood } from './logit.as';
import { backward, forward } from './random-effects.as';
import { all, clear, each, expOf, increase, isDouble, plus } from './simd.as';

export * from './arrays.as';

function demographicOf(group: i32, shift: i32): v128 {
  return read(demographics, group * demographicCount + integer(shifts, 2 * shift + 1));
}

function expect<T>(group: i32, own: usize): void {
  for (let k = 0; k < width; k++) write(own, k, each<T>(population, k));
  for (let i = 0; i < shiftCount; i++)
    increase<T>(own, integer(shifts, 2 * i), v128.mul<T>(each<T>(population, width + i), demographicOf(group, i)));
}

function collect<T>(group: i32, slopes: usize): void {
  for (let k = 0; k < width; k++) increase<T>(totals, k, read(slopes, k));
  for (let i = 0; i < shiftCount; i++)
    increase<T>(totals, width + i, v128.mul<T>(read(slopes, integer(shifts, 2 * i)), demographicOf(group, i)));
}

function sourceOf<T>(own: usize, column: i32): v128 {
  return column < 0 ? all<T>(1) : read(own, column);
}

function mapTastes<T>(own: usize, tastes: usize): void {
  const count = entryCount,
    list = entries,
    values = entryValues;
  for (let i = 0; i < count; i++)
    increase<T>(
      tastes,
      integer(list, 2 * i),
      v128.mul<T>(each<T>(values, i), sourceOf<T>(own, integer(list, 2 * i + 1))),
    );
}

/** Carries slopes in the tastes back to the coefficients that were mapped to them, and to the map. */
function mapSlopes<T>(own: usize, slopes: usize, copy: usize): void {
  const count = entryCount,
    list = entries,
    values = entryValues,
    sums = entrySlopes;
  for (let k = 0; k < width; k++) write(copy, k, read(slopes, k));
  for (let i = 0; i < count; i++) {
    const slope = read(copy, integer(list, 2 * i)),
      column = integer(list, 2 * i + 1);
    if (column >= 0) increase<T>(slopes, column, v128.mul<T>(each<T>(values, i), slope));
    increase<T>(sums, i, v128.mul<T>(sourceOf<T>(own, column), slope));
  }
}

/** The log likelihood at these coefficients, and unless `slopes` is 0 its slopes in them. */
function score<T>(group: i32, own: usize, slopes: usize): v128 {
  const changed = signCount + entryCount > 0;
  const tastes = changed ? lane(work, 2 * varyingCount) : own,
    nestScores = lane(work, 2 * varyingCount + width);
  if (changed) for (let k = 0; k < width; k++) write(tastes, k, read(own, k));
  mapTastes<T>(own, tastes);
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
  if (entryCount > 0) mapSlopes<T>(own, slopes, tastes);
  for (let i = 0; i < linkCount; i++)
    increase<T>(
      slopes,
      integer(links, 2 * i),
      v128.mul<T>(each<T>(linkFactors, i), read(nestScores, integer(links, 2 * i + 1))),
    );
  return value;
}

function loadNormals<T>(group: i32, z: usize): void {
  for (let i = 0; i < varyingCount; i++) {
    if (isDouble<T>()) write(z, i, read(normals, group * varyingCount + i));
    else {
      const low = f32x4.demote_f64x2_zero(read(normals, 2 * group * varyingCount + i)),
        high = f32x4.demote_f64x2_zero(read(normals, (2 * group + 1) * varyingCount + i));
      write(z, i, v128.shuffle<f64>(low, high, 0, 2));
    }
  }
}

function storeSlopes<T>(group: i32, slopes: usize): void {
  for (let i = 0; i < varyingCount; i++) {
    const slope = read(slopes, i);
    if (isDouble<T>()) write(normals, group * varyingCount + i, slope);
    else {
      write(normals, 2 * group * varyingCount + i, f64x2.promote_low_f32x4(slope));
      write(
        normals,
        (2 * group + 1) * varyingCount + i,
        f64x2.promote_low_f32x4(v128.shuffle<f64>(slope, slope, 1, 1)),
      );
    }
  }
}

// How far a sweep goes.
const BETAS = 0,
  SLOPES = 2;

function sweepGroups<T>(from: i32, to: i32, depth: i32, effects: bool): v128 {
  const differ = varyingCount > 0 && effects;
  const z = work,
    zSlopes = lane(work, varyingCount),
    form = lane(totals, width + shiftCount);
  clear(totals, width + shiftCount + 1 + varyingCount * varyingCount);
  clear(entrySlopes, entryCount);
  let value = all<T>(0);
  for (let group = from; group < to; group++) {
    // Those in single precision are never read, so all groups share one place, which stays in the cache.
    const own = lane(betas, isDouble<T>() ? group * width : 0),
      slopes = lane(scores, isDouble<T>() ? group * width : 0);
    expect<T>(group, own);
    if (differ) {
      loadNormals<T>(group, z);
      value = v128.add<T>(value, forward<T>(group, z, own, form));
    }
    if (depth === BETAS) continue;
    value = v128.add<T>(value, score<T>(group, own, depth === SLOPES ? slopes : 0));
    if (depth !== SLOPES) continue;
    if (differ) {
      backward<T>(group, slopes, zSlopes, lane(form, 1));
      storeSlopes<T>(group, zSlopes);
    }
    collect<T>(group, slopes);
  }
  return plus<T>(value, all<T>(-0.5), read(form, 0));
}

/**
 * Sets the household coefficients; at depth 1 also gives Σ (log likelihood + log|C⁻¹| − ½e′Λe); at depth 2 also fills the totals, and
 * overwrites z with the slopes in it. Without `effects`, each household is at its mean.
 */
export function sweep(from: i32, to: i32, depth: i32, effects: bool): f64 {
  return total(sweepGroups<f64>(from, to, depth, effects));
}

export function singleSweep(groups: i32): void {
  sweepGroups<f32>(0, groups, SLOPES, true);
}

/** The log likelihood and the scores at the household coefficients as they stand. */
export function evaluate(groups: i32): f64 {
  let sum = f64x2.splat(0);
  for (let group = 0; group < groups; group++)
    sum = f64x2.add(sum, score<f64>(group, lane(betas, group * width), lane(scores, group * width)));
  return total(sum);
}
