// Today's decision, read from a solved programme.
import { bisect } from '../../../optimisation/bisection';
import { minimiseBetween } from '../../../optimisation/brent';
import { addedGoodwill } from '../model/inputs';
import { placeOn, pointAt } from '../model/programme/axis';
import { Stencil } from '../model/programme/goodwill-grid';
import type { Programme } from '../model/programme/solve';

/** Where the product may stand today. A launch has one such point, with no goodwill. All are equally likely. */
export type StartPoints = readonly { readonly mean: number; readonly goodwill: number }[];

export interface AdvertisingChoice {
  /** Of going ahead, less the entry cost. It may be negative. */
  readonly value: number;
  readonly advertising: number;
  /** The best of the other peaks of value against advertising, if there is one. */
  readonly runnerUp?: { readonly value: number; readonly advertising: number };
}

const stencil = new Stencil();

export function meanOf(start: StartPoints): number {
  return start.reduce((sum, { mean }) => sum + mean, 0) / start.length;
}

/** The parabola through the rows at and above a belief, which so never reaches back across the kink at break-even. */
function actionValueAt({ beliefs, grid, actionValue, inputs }: Programme, mean: number, funded: number): number {
  const place = placeOn(beliefs, mean);
  const row = Math.min(place | 0, beliefs.count - 3);
  stencil.at(grid.added, addedGoodwill(inputs, funded));
  const first = stencil.of(actionValue, row * grid.count);
  const second = stencil.of(actionValue, (row + 1) * grid.count);
  const third = stencil.of(actionValue, (row + 2) * grid.count);
  const t = place - row;
  return first + t * (second - first + ((t - 1) * (third - 2 * second + first)) / 2);
}

/** `shift` moves the belief. */
export function choose(programme: Programme, start: StartPoints, shift = 0): AdvertisingChoice {
  const { effectiveness, entry } = programme.inputs;
  const valueWith = (advertising: number): number => {
    let sum = 0;
    for (const { mean, goodwill } of start)
      sum += actionValueAt(programme, mean + shift, goodwill + effectiveness * advertising);
    return sum / start.length - advertising - entry;
  };
  const spends = programme.grid.funded.map((funded) => funded / effectiveness);
  const values = spends.map(valueWith);
  const peaks: { value: number; advertising: number }[] = [];
  values.forEach((value, j) => {
    if (values[j - 1] >= value || values[j + 1] > value) return;
    const [low, high] = [spends[Math.max(j - 1, 0)], spends[Math.min(j + 1, spends.length - 1)]];
    const best = minimiseBetween((spend) => -valueWith(spend), low, high, { tolerance: 1e-4 * (high - low) });
    peaks.push({ value: -best.value, advertising: best.point });
  });
  const [best, runnerUp] = peaks.sort((a, b) => b.value - a.value);
  return { ...best, runnerUp };
}

/** The mean belief at which going ahead is worth `level`; infinite if it is worth more, or less, at any belief. */
export function threshold(programme: Programme, start: StartPoints, level = 0): number {
  const { beliefs, inputs } = programme;
  const mean = meanOf(start);
  const surplus = (belief: number): number => choose(programme, start, belief - mean).value - level;
  const [low, high] = [beliefs.from, pointAt(beliefs, beliefs.count - 1)];
  if (inputs.fixed + inputs.entry + level <= 0 || surplus(low) > 0) return -Infinity;
  return surplus(high) > 0 ? bisect(surplus, low, high, 24) : Infinity;
}
