// Standard normal numbers in bulk, by the ziggurat method (Marsaglia and Tsang 2000) on a SplitMix64 stream.
import { get, put } from '../../../../numerics/kernels/vector.as';

// In halves, as tools that read this file as TypeScript would round a longer number.
const STRIDE: u64 = ((<u64>0x9e3779b9) << 32) | (<u64>0x7f4a7c15);
const MIX_1: u64 = ((<u64>0xbf58476d) << 32) | (<u64>0x1ce4e5b9);
const MIX_2: u64 = ((<u64>0x94d049bb) << 32) | (<u64>0x133111eb);
let stream: u64 = 0;

function nextWord(): u64 {
  let word = (stream += STRIDE);
  word = (word ^ (word >> 30)) * MIX_1;
  word = (word ^ (word >> 27)) * MIX_2;
  return word ^ (word >> 31);
}

/** Above 0, and up to 1. */
function uniform(): f64 {
  return (<f64>(<i64>(nextWord() >> 12)) + 1) * f64.EPSILON;
}

function bell(x: f64): f64 {
  return Math.exp((-x * x) / 2);
}

const LAYERS = 128;
/** Where the tail starts, and the area of each layer. */
const TAIL = 3.442619855899;
const AREA = 9.91256303526217e-3;
/** From the bottom layer, which stands for the tail too, to the bell's peak. */
const WIDTHS = memory.data(8 * (LAYERS + 1), 8);
put(WIDTHS, 0, AREA / bell(TAIL));
put(WIDTHS, 1, TAIL);
for (let i = 1; i + 1 < LAYERS; i++)
  put(WIDTHS, i + 1, sqrt(-2 * Math.log(AREA / get(WIDTHS, i) + bell(get(WIDTHS, i)))));

/** For a point that the layer above does not cover. NaN if it lies outside the bell. */
function atEdge(x: f64, layer: i32): f64 {
  if (layer > 0) {
    const floor = bell(get(WIDTHS, layer));
    return floor + uniform() * (bell(get(WIDTHS, layer + 1)) - floor) < bell(x) ? x : NaN;
  }
  while (true) {
    const beyond = -Math.log(uniform()) / TAIL;
    if (-2 * Math.log(uniform()) > beyond * beyond) return copysign(TAIL + beyond, x);
  }
}

/** `seed` is uniform. */
export function startStream(seed: f64): void {
  stream = reinterpret<u64>(seed) * MIX_1;
}

export function fillNormal(target: usize, count: i32): void {
  for (let i = 0; i < count;) {
    const word = inline.always(nextWord());
    const layer = (<i32>word) & (LAYERS - 1);
    let x = <f64>((<i64>word) >> 11) * f64.EPSILON * get(WIDTHS, layer);
    if (abs(x) >= get(WIDTHS, layer + 1)) {
      x = atEdge(x, layer);
      if (isNaN(x)) continue;
    }
    put(target, i++, x);
  }
}
