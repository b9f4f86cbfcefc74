// What to do at one age, as three curves that are quick to look up.
import { clamp } from '../../../../common/numbers';
import { type EvenGrid, pointAt } from './axis';
import type { ProgrammeWorkspace } from './workspace';

export interface Policy {
  /** For each belief: the funded goodwill that advertising aims at. */
  readonly target: Float64Array;
  /** For each goodwill: the belief above which goodwill is topped up to the target. Little of it may be left to fade. */
  readonly advertiseAbove: Float64Array;
  /** For each goodwill: the belief below which the product is scrapped. */
  readonly scrapBelow: Float64Array;
}

/** A threshold that lies off the axis. It is finite so that it can be interpolated. */
const BEYOND = 1e6;

/** Carries the target smoothly on below the beliefs at which advertising pays, where a blurred threshold reaches. */
function continued(all: Float64Array): Float64Array {
  for (let row = all.length - 1; row >= 0; row--) {
    if (!Number.isNaN(all[row])) continue;
    const next = row + 2 < all.length ? all[row + 1] : 0;
    all[row] = next && clamp(((1 + next) * (1 + next)) / (1 + all[row + 2]) - 1, 0, next);
  }
  return all;
}

/** From the workspace's last decisions. */
export function policyOf(beliefs: EvenGrid, width: number, { floats, run }: ProgrammeWorkspace): Policy {
  run.findThresholds(beliefs.count);
  const [advertiseAbove, scrapBelow] = [floats.advertiseRows, floats.scrapRows].map((rows) => {
    const found = rows.slice(0, width);
    for (let j = 0; j < width; j++) found[j] = clamp(pointAt(beliefs, found[j]), -BEYOND, BEYOND);
    return found;
  });
  return { target: continued(floats.targets.slice(0, beliefs.count)), advertiseAbove, scrapBelow };
}
