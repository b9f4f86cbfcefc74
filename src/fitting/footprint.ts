// Whether a run can be held in memory.
import { describeBytes } from '../common/limits';
import { hasErrors, refuse } from '../common/problem';
import type { Ready } from './checking/check-spec';
import type { Footprint } from './kind';

/** Node and the bundle, in each thread. */
const THREAD_BYTES = 80 * 2 ** 20;
/** The tasks' outputs, the report made from them, its entries and the archive are all held at once. */
const COPIES_OF_A_RESULT = 4;

/**
 * As many of the wanted threads as `memory` has room for. Refuses a run that has no room for one. What the threads hold
 * is also kept within `sharedHeap`, but that refuses nothing: arrays of numbers lie outside the heap.
 */
export function threadsThatFit(
  { kind, prepared, grouping }: Ready,
  wanted: number,
  memory: number,
  sharedHeap = Infinity,
): number {
  const fits = grouping?.groups.filter(({ problems }) => !hasErrors(problems)) ?? [{ prepared }];
  const footprints = fits.flatMap((fit) => kind.footprint?.(fit.prepared) ?? []);
  const needs = (threads: number, { result, thread }: Footprint): number =>
    // With groups, one is under way for each thread, and one more.
    COPIES_OF_A_RESULT * result * Math.min(fits.length, threads + 1) + (threads + 1) * (THREAD_BYTES + thread);
  const largest = footprints.reduce((most, { thread }) => Math.max(most, thread), 0);
  let threads = Math.min(wanted, Math.max(1, Math.floor(sharedHeap / (THREAD_BYTES + largest)) - 1));
  for (const footprint of footprints) {
    while (threads > 1 && needs(threads, footprint) > memory) threads--;
    if (needs(threads, footprint) <= memory) continue;
    const [size, room] = [needs(threads, footprint), memory].map(describeBytes);
    refuse('too-large', `This run needs about ${size} of memory, and this machine has ${room}. ${footprint.advice}`);
  }
  return threads;
}
