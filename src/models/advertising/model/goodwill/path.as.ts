// Goodwill and qualities under given shocks. `out` has a series for each state and one for the rate of forgetting, each of which
// runs from before the first period to after the last. A page of `pages` holds one such state and its notes.
import { at, clear, get, put } from '../../../../numerics/kernels/vector.as';
import { Input, NOTES } from './inputs';
import {
  addAdjoint,
  addTo,
  advance,
  advanceReverse,
  periods,
  size,
  start,
  startReverse,
  stocks,
  stride,
  value,
} from './step.as';

export { advance, bind, start } from './step.as';

/** `work` has room for a Jacobian and two states. */
export function follow(pages: usize, work: usize, out: usize): void {
  const page = at(0, stride + NOTES);
  start(pages);
  for (let t = 0, state = pages; t <= periods; t++, state += page) {
    for (let k = 0; k < size; k++) put(out, k * (periods + 1) + t, get(state, k));
    if (t === periods) return;
    const next = state + page;
    advance(t, state, at(state, stride), next, at(work, 2 * stride));
    put(out, size * (periods + 1) + t, get(state, stride));
    addTo(next, 0, value(Input.levelShocks, t));
    for (let k = stocks; k < size; k++) addTo(next, k, value(Input.qualityShocks, (k - stocks) * periods + t));
  }
}

export function followReverse(pages: usize, work: usize, byOut: usize): void {
  let byState = work;
  let byNext = at(work, stride);
  clear(byState, stride);
  for (let t = periods; ; t--) {
    for (let k = 0; k < size; k++) addTo(byState, k, get(byOut, k * (periods + 1) + t));
    if (t === 0) return startReverse(byState);
    const spare = byNext;
    byNext = byState;
    byState = spare;
    addAdjoint(Input.levelShocks, t - 1, get(byNext, 0));
    for (let k = stocks; k < size; k++) addAdjoint(Input.qualityShocks, (k - stocks) * periods + t - 1, get(byNext, k));
    const state = at(pages, (t - 1) * (stride + NOTES));
    advanceReverse(t - 1, state, at(state, stride), byNext, get(byOut, size * (periods + 1) + t - 1), 0, 0, byState);
  }
}
