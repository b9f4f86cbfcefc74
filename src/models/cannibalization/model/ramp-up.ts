// How fast the launch's own sales build up. What it takes from others is likely to build up at the same pace.
import { sum } from '../../../numerics/statistics';
import { horizonOf, type LaunchMarket } from './market';

/** The share of its level that a rise has reached, so many periods after the first. */
export const arrivedBy = (periods: number, riseTime: number): number => -Math.expm1(-(periods + 1) / riseTime);

/** By least squares over the first year. It is next to nothing for a launch that starts at its peak. */
export function riseTimeOf(market: LaunchMarket): number {
  const horizon = horizonOf(market);
  const items = market.products.filter(({ role }) => role === 'launch');
  const sold = Array.from({ length: horizon }, (_, k) =>
    sum(items.map(({ sales, onSale }) => (onSale[market.launch + k] ? sales[market.launch + k] : 0))),
  );
  const seen = [...sold.keys()].filter((k) => !Number.isNaN(sold[k]));
  let best = { time: 0.1, explained: 0 };
  for (let time = 0.1; time < horizon / 2; time *= 1.15) {
    const explained =
      sum(seen.map((k) => sold[k] * arrivedBy(k, time))) ** 2 / sum(seen.map((k) => arrivedBy(k, time) ** 2));
    if (explained > best.explained) best = { time, explained };
  }
  return best.time;
}
