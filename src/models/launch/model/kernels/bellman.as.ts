// The Bellman equation on a grid, with a row for each belief and a column for each goodwill. An action value is this
// period's profit less the fixed cost, plus the discounted value of the next, at a node's added goodwill.
import { exp, integer, log, plus } from '../../../../numerics/kernels/lanes.as';
import { addScaled, at, clear, dotRows, get, put } from '../../../../numerics/kernels/vector.as';
import { combine, convolve, factor, solve } from './value-grid.as';

const MOST_STEPS = 60;
/** On the edge of exit, full steps can cycle between keeping and scrapping. After these, a reversal halves them. */
const FULL_STEPS = 4;

/** How many of the first nodes goodwill can fade to. */
let reached: i32;
let width: i32, saturation: f64, effectiveness: f64, fixed: f64, tolerance: f64;
// ../programme/workspace.ts sets these by name, and says what they hold.
export let added: usize, costs: usize, middles: usize, transition: usize;
export let value: usize, convolved: usize, actionValue: usize, staying: usize, targets: usize, weights: usize;
export let settled: usize, settledAction: usize, settledStaying: usize, targetNodes: usize;
export let scrapRows: usize, advertiseRows: usize;
export let byColumn: usize, chancesBelow: usize, costsBelow: usize, perCost: usize, cubics: usize;
export let next: usize, change: usize, groups: usize, chosen: usize, system: usize, unknowns: usize;

/** Loads the problem that has been written to `added`, `costs`, `middles` and `transition`. */
export function loadProblem(
  nodes: i32,
  saturationAt: f64,
  goodwillPerCost: f64,
  fixedCost: f64,
  closeEnough: f64,
): void {
  width = nodes;
  saturation = saturationAt;
  effectiveness = goodwillPerCost;
  fixed = fixedCost;
  tolerance = closeEnough;
  groupCount = -1;
  reached = 0;
  clear(settled, width);
  clear(chancesBelow, width);
  clear(costsBelow, width);
  for (let k = 0; k < width; k++) {
    put(perCost, k, k === 0 ? 0 : 1 / (get(costs, k) - get(costs, k - 1)));
    for (let j = 0, cell = k * width; j < width; j++, cell++) {
      const chance = get(transition, j * width + k);
      put(byColumn, cell, chance);
      if (chance !== 0) reached = k + 1;
      put(chancesBelow, cell + width, get(chancesBelow, cell) + chance);
      put(costsBelow, cell + width, get(costsBelow, cell) + chance * get(costs, k));
    }
    for (let own = 0; k + 4 <= width && own < 4; own++) {
      let product: f64 = 1;
      for (let other = 0; other < 4; other++) if (other !== own) product *= get(added, k + own) - get(added, k + other);
      put(cubics, 4 * k + own, 1 / product);
    }
  }
}

/**
 * Adds a row's discounted expectation after goodwill has faded. At low goodwill the product is scrapped, or topped up to
 * one target, so V there is zero or a constant plus the cost of that goodwill. Running sums serve for those nodes.
 */
function addExpected(out: usize, row: usize): void {
  const count = width;
  const cost = costs;
  const base = get(row, 0);
  let k = 1;
  if (base === 0) while (k < count && get(row, k) === 0) k++;
  else {
    while (k < count && abs(get(row, k) - get(cost, k) - base) <= 1e-14 * get(row, k)) k++;
    const bases = f64x2.splat(base);
    const chances = at(chancesBelow, k * count);
    const spared = at(costsBelow, k * count);
    for (let j: usize = 0; j < at(0, count); j += 16)
      v128.store(out + j, plus(f64x2.add(v128.load(out + j), v128.load(spared + j)), bases, v128.load(chances + j)));
  }
  if (k < reached) combine(out, at(row, k), reached - k, at(byColumn, k * count), count);
}

let peakPlace: f64, peakFunded: f64;

/** The action value less its cost where the return on a unit of money, `returned` up to node j, passes 1. */
function peakNear(action: usize, j: i32, returned: f64, returnAbove: f64): f64 {
  // The return is nearly a power of goodwill, so its passage through 1 is found in logarithms.
  let share: f64 = 0;
  if (returnAbove > 0) {
    const logs = inline.always(log(f64x2(returned, returned / returnAbove)));
    share = f64x2.extract_lane(logs, 0) / f64x2.extract_lane(logs, 1);
  }
  const top = lessOne(get(middles, j) + share * (get(middles, min(j + 1, width - 1)) - get(middles, j)));
  const cell = top > get(added, j) ? j : j - 1;
  peakFunded = top <= saturation ? top : saturation + lessOne(top - saturation);
  peakPlace = <f64>cell + (top - get(added, cell)) / (get(added, cell + 1) - get(added, cell));
  const first = max(0, min(cell - 1, width - 4));
  const a = top - get(added, first);
  const b = top - get(added, first + 1);
  const c = top - get(added, first + 2);
  const d = top - get(added, first + 3);
  const scales = at(cubics, 4 * first);
  const values = at(action, first);
  const low = b * get(scales, 0) * get(values, 0) + a * get(scales, 1) * get(values, 1);
  const high = d * get(scales, 2) * get(values, 2) + c * get(scales, 3) * get(values, 3);
  return c * d * low + a * b * high - peakFunded / effectiveness;
}

/** exp(x) − 1 */
function lessOne(x: f64): f64 {
  return f64x2.extract_lane(inline.always(exp(f64x2.splat(x))), 0) - 1;
}

function record(j: i32, stay: f64, place: f64, stays: usize, values: usize, tracked: bool): void {
  put(stays, j, stay);
  if (stay > 0) put(values, j, stay);
  else store<i64>(at(values, j), 0);
  if (tracked) put(targetNodes, j, stay > 0 ? place : -1);
}

/**
 * One belief's best advertising, and whether to stay. Only the cost of advertising depends on where goodwill starts, so it
 * is a running maximum from the top node down. That search is global, as it must be: there are several peaks. It gives
 * the funded goodwill at the highest peak, or NaN where no advertising pays at any goodwill.
 */
function maximise(action: usize, stays: usize, values: usize, tracked: bool): f64 {
  const cost = costs;
  const slopes = perCost;
  let best: f64 = -Infinity;
  let bestPlace: f64 = 0;
  let highest: f64 = -Infinity;
  let target: f64 = NaN;
  let returnAbove: f64 = 0;
  for (let j = width - 1; j >= 0; j--) {
    // The loop up to the next peak calls nothing, so that it keeps its registers.
    let returned: f64 = 0;
    for (; j > 0; j--) {
      returned = (get(action, j) - get(action, j - 1)) * get(slopes, j);
      if (returned > 1 && returnAbove <= 1) break;
      returnAbove = returned;
      const net = get(action, j) - get(cost, j);
      if (net >= best) {
        best = net;
        if (tracked) bestPlace = <f64>j;
      }
      inline.always(record(j, best + get(cost, j), bestPlace, stays, values, tracked));
    }
    const peak = j > 0 ? peakNear(action, j, returned, returnAbove) : -Infinity;
    if (peak > highest) {
      highest = peak;
      target = peakFunded;
    }
    if (peak > best && peakPlace > <f64>j) {
      best = peak;
      bestPlace = peakPlace;
    }
    if (get(action, j) - get(cost, j) >= best) {
      best = get(action, j) - get(cost, j);
      bestPlace = <f64>j;
    }
    inline.always(record(j, best + get(cost, j), bestPlace, stays, values, tracked));
    if (peak > best) {
      best = peak;
      bestPlace = peakPlace;
    }
    returnAbove = returned;
  }
  return target;
}

/** Sets `staying`, `value` and `targets` from `actionValue`. */
export function decide(rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const offset = at(0, row * width);
    put(targets, row, inline.always(maximise(actionValue + offset, staying + offset, value + offset, false)));
  }
}

/** Sets a column of `actionValue` to a period's profit less the fixed cost: a cubic in a table that has the beliefs' step. */
export function setFlow(column: i32, rows: i32, profits: usize, a: f64, b: f64, c: f64, d: f64): void {
  const down = at(0, width);
  const lost = f64x2.splat(-fixed);
  let cell = at(actionValue, column);
  // An odd last row spills into a spare one.
  for (const end = at(profits, rows); profits < end; profits += 16, cell += 2 * down) {
    const low = plus(plus(lost, f64x2.splat(a), v128.load(profits)), f64x2.splat(b), v128.load(profits, 8));
    const flow = plus(plus(low, f64x2.splat(c), v128.load(profits, 16)), f64x2.splat(d), v128.load(profits, 24));
    v128.store64_lane(cell, flow, 0);
    v128.store64_lane(cell + down, flow, 1);
  }
}

/** Adds the expectation of `value` to `actionValue`, where `weights` are those of a step in belief. */
export function addFuture(rows: i32, reach: i32): void {
  convolve(convolved, value, weights, reach, rows, width);
  for (let row = 0; row < rows; row++) addExpected(at(actionValue, row * width), at(convolved, row * width));
}

let groupCount: i32;

/** I − β·P, where P moves goodwill under the last policy. Nodes with one target share a row of P, and so one unknown. */
function factorPolicy(): void {
  let count = 0;
  for (let j = 0; j < width; j++) {
    const node = get(targetNodes, j);
    if (node >= 0 && (j === 0 || node !== get(targetNodes, j - 1))) {
      const below = min(<i32>node, width - 2);
      const row = at(chosen, count++ * width);
      clear(row, width);
      addScaled(row, <f64>below + 1 - node, at(transition, below * width), width);
      addScaled(row, node - <f64>below, at(transition, (below + 1) * width), width);
    }
    store<i32>(groups + 4 * j, node < 0 ? -1 : count - 1);
  }
  for (let own = 0; own < count; own++) {
    const row = at(system, own * count);
    // A group's nodes are neighbours, so its sum stays in a register.
    for (let j = 0; j < width;) {
      const other = integer(groups, j);
      let total: f64 = 0;
      do total += get(chosen, own * width + j);
      while (++j < width && integer(groups, j) === other);
      if (other >= 0) put(row, other, (other === own ? 1 : 0) - total);
    }
  }
  factor(system, count);
  groupCount = count;
}

/**
 * Policy iteration from `settled`, where `flow` is a period's profit less the fixed cost, and it gives the target.
 * Neighbouring qualities have much the same policy, so the last factors serve until they stop helping.
 */
export function settle(flow: usize): f64 {
  const count = width;
  let target: f64 = NaN;
  let before: f64 = Infinity;
  let length: f64 = 1;
  let lastTotal: f64 = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    for (let j = 0; j < count; j += 2) v128.store(at(settledAction, j), v128.load(at(flow, j)));
    addExpected(settledAction, settled);
    target = inline.always(maximise(settledAction, settledStaying, next, true));
    let errors = f64x2.splat(0);
    for (let j = 0; j < count; j += 2) {
      const gap = f64x2.sub(v128.load(at(next, j)), v128.load(at(settled, j)));
      v128.store(at(change, j), gap);
      const scale = f64x2.add(v128.load(at(next, j)), f64x2.splat(fixed + 1e-300));
      errors = f64x2.pmax(errors, f64x2.div(f64x2.abs(gap), scale));
    }
    const error = max(f64x2.extract_lane(errors, 0), f64x2.extract_lane(errors, 1));
    if (error <= tolerance) break;
    if (groupCount < 0 || error > 0.1 * before) factorPolicy();
    before = error;
    dotRows(chosen, groupCount, count, count, change, unknowns);
    solve(system, unknowns, groupCount);
    let total: f64 = 0;
    for (let j = 0; j < count; j++) {
      const group = integer(groups, j);
      if (group >= 0) put(change, j, get(change, j) + get(unknowns, group));
      total += get(change, j);
    }
    length = step > FULL_STEPS && total * lastTotal < 0 ? length / 2 : min(1.2 * length, 1);
    lastTotal = total;
    addScaled(settled, length, change, count);
  }
  return target;
}

/**
 * Turns each row of `actionValue` from a period's flow into its stationary value. Better qualities go first: interpolation
 * across the kink at exit understates V, so just above break-even scrapping can confirm itself, and only a start from
 * above finds the true solution.
 */
export function settleRows(rows: i32): void {
  for (let row = rows - 1; row >= 0; row--) {
    const action = at(actionValue, row * width);
    const own = at(value, row * width);
    const above = at(own, width);
    // Well above break-even, V is smooth in quality.
    if (row + 3 < rows && get(above, 0) > 0.8 * get(above, width))
      for (let j = 0; j < width; j++)
        put(settled, j, 3 * (get(above, j) - get(above, width + j)) + get(above, 2 * width + j));
    settle(action);
    for (let j = 0; j < width; j += 2) {
      v128.store(at(action, j), v128.load(at(settledAction, j)));
      v128.store(at(own, j), v128.load(at(settled, j)));
    }
  }
  decide(rows);
}

/** What staying is worth or, for `advertising`, the best return on a unit of money, less that unit. */
function gain(advertising: bool, row: i32, node: i32): f64 {
  if (!advertising) return get(staying, row * width + node);
  const action = at(actionValue, row * width);
  let best: f64 = 0;
  for (let j = node + 1; j < width; j++) {
    const rise = get(action, j) - get(action, node);
    const cost = get(costs, j) - get(costs, node);
    if (rise > best * cost) best = rise / cost;
  }
  return best - 1;
}

/** For each goodwill, the fractional row above which `gain` is positive, or an infinity. More goodwill never raises it. */
function thresholds(out: usize, advertising: bool, rows: i32): void {
  let row = 0;
  let lowest: f64 = Infinity;
  while (row < rows && gain(advertising, row, 0) <= 0) row++;
  for (let node = 0; node < width; node++) {
    let below: f64 = 0;
    while (row > 0 && (below = gain(advertising, row - 1, node)) > 0) row--;
    const above = row > 0 && row < rows ? gain(advertising, row, node) : 0;
    if (above > 0) lowest = min(lowest, <f64>row - above / (above - below));
    put(out, node, row === 0 ? -Infinity : lowest);
  }
}

/** After `decide`, sets `scrapRows` and `advertiseRows`. */
export function findThresholds(rows: i32): void {
  thresholds(scrapRows, false, rows);
  thresholds(advertiseRows, true, rows);
}
