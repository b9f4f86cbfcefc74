import type { Footprint } from '../../../fitting/kind';
import { BLOCKS, slotOf } from '../model/deal-model';
import { selectsEffects } from '../model/method';
import { leversOf, readingOrder } from '../model/panel';
import type { NetworkProblem } from '../model/problem';
import { idsOf } from '../model/sample';
import { MOST_PAIRED } from '../model/shelf/response';
import { CURVE, MOST_CURVES } from './bootstrap/curves';

/** In a table of responses or of coefficients. */
const ROW_BYTES = 70;
/** A pair's curves in a batch of resamples, and their tails. */
const BATCH_BYTES = 4000;

export function footprint({ model: { panel, method, pool }, bootstrap }: NetworkProblem): Footprint {
  const stores = panel.stores.length;
  const categories = panel.categories.length;
  const series = idsOf(panel, [...panel.stores.keys()]).length;
  const lags = Math.max(...method.lags);
  const pairs = readingOrder(panel).length * categories ** 2;
  const curves = Math.min(pairs, MOST_CURVES);
  const levers = leversOf(panel).length;
  const rows = stores * panel.timeline.length;

  const coefficients = stores * series * lags * (selectsEffects(method.estimator) ? Math.min(series, 5) : series);
  const regressions = levers > 0 ? 4 * categories ** 2 * (1 + BLOCKS) * slotOf(Math.min(lags, 3), levers, 0) : 0;
  // The shelf's equations keep a few dozen columns for each category, and one equation's in full.
  const shelf = levers > 0 ? 8 * rows * (categories * (45 + 12 * levers) + 2 * (8 + 3 * levers) * MOST_PAIRED) : 0;
  // The data and the fits, the few square matrices of one fit, and the copies of one regression's columns.
  const shared = 8 * (4 * rows * series + stores * series ** 2 * (lags + 2));
  const fitting = 8 * 12 * series * lags * (series * lags + (pool ? rows : panel.timeline.length) / 2);
  const regressing = levers > 0 ? 8 * 9 * rows * Math.min(levers * categories + 150, rows) : 0;
  return {
    result: ROW_BYTES * (CURVE * curves + pairs + coefficients + 2 * categories * panel.timeline.length) + regressions,
    thread: shared + Math.max(fitting + (bootstrap > 0 ? BATCH_BYTES * curves : 0), regressing, shelf),
    advice: 'Use fewer categories, stores or lags.',
  };
}
