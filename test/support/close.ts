import assert from 'node:assert/strict';

/** An absolute distance, or one relative to the size of what is wanted, or the sum of both. */
export type Tolerance = number | { relative: number; absolute?: number };

/** For figures of any size, zero included. */
export const rounding = (size: number): Tolerance => ({ relative: size, absolute: size });

/** For two numbers, or two arrays of them. A missing value is close to nothing. */
export function assertClose(found: any, wanted: number | ArrayLike<number>, tolerance: Tolerance, what = '') {
  if (typeof wanted !== 'number') {
    assert.equal(found.length, wanted.length, `${what} has another length`);
    for (let i = 0; i < wanted.length; i++) assertClose(found[i], wanted[i], tolerance, `${what}[${i}]`);
    return;
  }
  const distance =
    typeof tolerance === 'number' ? tolerance : tolerance.relative * Math.abs(wanted) + (tolerance.absolute ?? 0);
  const gap = typeof found === 'number' ? Math.abs(found - wanted) : NaN;
  assert.ok(gap <= distance, `${what} ${found} is not within ${distance} of ${wanted}`.trim());
}

/** Both ends count. */
export function assertBetween(found: any, least: number, greatest: number, what = '') {
  assertClose(found, Math.min(Math.max(found, least), greatest), 0, `${what} (from ${least} to ${greatest})`);
}
