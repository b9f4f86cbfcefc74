// See hill.ts. `addresses` has those of the values and adjoints of each of these, in this order.
import { both, plus, total } from '../../numerics/kernels/lanes.as';
import { adjointsOf, at, get, put, valuesOf } from '../../numerics/kernels/vector.as';

const EXPOSURE = 0;
const PER_HALF = 1;
const BEND = 2;
const RESULT = 3;

// V8 builds a vector constant anew at each use, which costs more than loading it.
const ONE = memory.data<f64>([1]);

function fourth(x: v128): v128 {
  const squared = f64x2.mul(x, x);
  return f64x2.mul(squared, squared);
}

function curve(z: v128, bend: v128, one: v128): v128 {
  const top = f64x2.mul(z, inline.always(fourth(plus(one, bend, z))));
  return f64x2.div(top, f64x2.add(top, inline.always(fourth(f64x2.add(bend, z)))));
}

export function hill(regions: i32, columns: i32, periods: i32, addresses: usize): void {
  const one = both(ONE, 0);
  let x = valuesOf(addresses, EXPOSURE);
  let out = valuesOf(addresses, RESULT);
  for (let series = 0; series < regions * columns; series++) {
    const perHalf = both(valuesOf(addresses, PER_HALF), series % columns);
    const bend = both(valuesOf(addresses, BEND), series % columns);
    for (const end = at(x, periods & ~1); x < end; x += 16, out += 16)
      v128.store(out, inline.always(curve(f64x2.mul(v128.load(x), perHalf), bend, one)));
    if (!(periods & 1)) continue;
    v128.store64_lane(out, inline.always(curve(f64x2.mul(v128.load64_zero(x), perHalf), bend, one)), 0);
    x += 8;
    out += 8;
  }
}

export function hillReverse(regions: i32, columns: i32, periods: i32, addresses: usize): void {
  const one = both(ONE, 0);
  const xs = valuesOf(addresses, EXPOSURE);
  const byXs = adjointsOf(addresses, EXPOSURE);
  const adjoints = adjointsOf(addresses, RESULT);
  for (let series = 0; series < regions * columns; series++) {
    const column = series % columns;
    const perHalf = both(valuesOf(addresses, PER_HALF), column);
    const c = get(valuesOf(addresses, BEND), column);
    const bend = f64x2.splat(c);
    const steepening = f64x2.splat(4 * (c * c - 1));
    let byPerHalf = f64x2.splat(0);
    let byBend = byPerHalf;
    const end = at(0, (series + 1) * periods);
    for (let k = at(0, series * periods); k < end; k += 16) {
      // An odd last period has an adjoint of zero beside it, which adds nothing to the sums.
      const whole = k + 8 < end;
      const x = whole ? v128.load(xs + k) : v128.load64_zero(xs + k);
      const adjoint = whole ? v128.load(adjoints + k) : v128.load64_zero(adjoints + k);
      const z = f64x2.mul(x, perHalf);
      const above = plus(one, bend, z);
      const below = f64x2.add(bend, z);
      const sum = plus(inline.always(fourth(below)), z, inline.always(fourth(above)));
      const product = f64x2.mul(above, below);
      const cube = f64x2.mul(f64x2.mul(product, product), f64x2.mul(product, adjoint));
      const common = f64x2.div(cube, f64x2.mul(sum, sum));
      const byZ = f64x2.mul(common, plus(product, steepening, z));
      if (whole) v128.store(byXs + k, plus(v128.load(byXs + k), byZ, perHalf));
      else v128.store64_lane(byXs + k, plus(v128.load64_zero(byXs + k), byZ, perHalf), 0);
      byPerHalf = plus(byPerHalf, byZ, x);
      byBend = plus(byBend, f64x2.mul(common, z), f64x2.sub(f64x2.mul(z, z), one));
    }
    put(adjointsOf(addresses, PER_HALF), column, get(adjointsOf(addresses, PER_HALF), column) + total(byPerHalf));
    put(adjointsOf(addresses, BEND), column, get(adjointsOf(addresses, BEND), column) + 4 * total(byBend));
  }
}
