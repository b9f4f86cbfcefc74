import { mostDraws } from '../../../fitting/posterior/chains';
import type { Footprint } from '../../../fitting/kind';
import { MOST_NEIGHBOURS } from '../model/columns';
import type { MarketProblem } from '../model/market';
import { periodWidth } from './period-draws';
import { MOST_DETAIL } from './posterior';

/** Seasons, onsets and the market's shapes, in an equation's two regressions. */
const OTHER_COLUMNS = 80;
/** Recorded quantities of a product, besides its instruments', events' and correlations. */
const OTHER_QUANTITIES = 16;
/** The tables that have a row for each product and period. */
const BYTES_A_PERIOD = 300;

/** Counts as though every product had all the neighbours that it may. */
export function footprint({ market, estimate }: MarketProblem): Footprint {
  const { products, periods, instruments, controls, events } = market;
  const count = products.length;
  const terms = 2 * instruments.length * Math.min(count, 1 + MOST_NEIGHBOURS) + controls.length + 2 * events.length;
  const cells = count * periods.length;
  return {
    result:
      8 * mostDraws(estimate) * count * (terms + OTHER_QUANTITIES + count / 2) +
      BYTES_A_PERIOD * cells +
      8 * MOST_DETAIL,
    // A column is held in the model and in the filter, for the main fit and for one check.
    // Each period's sources are held for every draw, and not saved. A run has at least two threads to count them in.
    thread: 2 * 2 * 8 * cells * (terms + count + OTHER_COLUMNS) + 4 * mostDraws(estimate) * periodWidth(market),
    advice: 'Use fewer draws, chains, series or instruments.',
  };
}
