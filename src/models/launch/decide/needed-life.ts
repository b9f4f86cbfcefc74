// With no life given, a product may sell for ever. This finds out whether the decision rests on that.
import { MOST_LIFE } from '../model/inputs';
import { type Outlook, paybackOf } from './outlook';
import { type Situation, valueIn } from './situation';

export interface NeededLife {
  /** The fewest periods from today with which going ahead pays. Undefined beyond the longest that is solved for. */
  readonly periods?: number;
  /** Of going ahead, if life ends with the periods reported. It is not above zero. */
  readonly valueWithin: number;
}

/** Undefined where there is a life, or going ahead does not pay anyway, or pays within the periods reported. */
export function neededLifeOf(situation: Situation, outlook: Outlook): NeededLife | undefined {
  const { inputs, periods } = situation;
  const payback = paybackOf(outlook);
  if (inputs.life !== undefined || !(outlook.value > 0) || (payback ?? Infinity) <= periods) return undefined;
  const valueWith = (life: number, fineness?: number): number =>
    valueIn({ ...situation, inputs: { ...inputs, life } }, fineness);
  const valueWithin = valueWith(periods, 1);
  if (valueWithin > 0) return undefined;
  // A longer life is never worth less, as the product can be scrapped. The payback time is about long enough.
  let [short, long] = [periods, payback ?? Math.min(2 * outlook.cumulative.length, MOST_LIFE)];
  for (let step = 1; !(valueWith(long) > 0); step *= 3) {
    if (long === MOST_LIFE) return { valueWithin };
    [short, long] = [long, Math.min(long + step, MOST_LIFE)];
  }
  for (let step = 1; long - short > 1; step *= 3) {
    const life = Math.max(long - step, (short + long) >> 1);
    if (valueWith(life) > 0) long = life;
    else short = life;
  }
  return { periods: long, valueWithin };
}
