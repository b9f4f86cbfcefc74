// Sums of series. ../series.ts lays them out.
import { both, plus } from '../../../../numerics/kernels/lanes.as';
import { at, get } from '../../../../numerics/kernels/vector.as';

export { dotRows } from '../../../../numerics/kernels/vector.as';
export { fillNormal, startStream } from './normal.as';

/** target += Σ weight k · row k. Rows are `stride` long, a multiple of 8. One with no weight costs nothing. */
export function addRows(target: usize, weights: usize, rows: usize, count: i32, stride: i32): void {
  const down = at(0, stride);
  // Two rows at a time, which reads and writes the target half as often.
  for (let k = 0; k < count; k++) {
    if (get(weights, k) === 0) continue;
    const first = at(rows, k * stride);
    const a = both(weights, k);
    do k++;
    while (k < count && get(weights, k) === 0);
    const second = k < count ? at(rows, k * stride) : first;
    const b = k < count ? both(weights, k) : f64x2.splat(0);
    for (let to = target, x = first, y = second; to < target + down; to += 64, x += 64, y += 64) {
      v128.store(to, plus(plus(v128.load(to), a, v128.load(x)), b, v128.load(y)));
      v128.store(to, plus(plus(v128.load(to, 16), a, v128.load(x, 16)), b, v128.load(y, 16)), 16);
      v128.store(to, plus(plus(v128.load(to, 32), a, v128.load(x, 32)), b, v128.load(y, 32)), 32);
      v128.store(to, plus(plus(v128.load(to, 48), a, v128.load(x, 48)), b, v128.load(y, 48)), 48);
    }
  }
}
