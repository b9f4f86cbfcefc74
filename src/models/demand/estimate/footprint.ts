import { sum } from '../../../numerics/statistics';
import type { Footprint } from '../../../fitting/kind';
import { copiesOf } from '../model/integration';
import type { PreparedDemand } from '../spec/prepare';

/** The size of one row of the tables while it is an object, and of the tables of pairs at their largest. */
const [ROW_BYTES, PAIRS_BYTES] = [400, 1e7];

export function footprint({
  markets,
  design,
  tastes,
  agents,
  integration,
  moreDraws = integration.draws,
  names,
  scenarios,
}: PreparedDemand): Footprint {
  const rows = design.regressors[0].values.length;
  const widest = markets.reduce((most, { shares }) => Math.max(most, shares.length), 0);
  const consumers = agents.map(
    (one) => one.weights.length * copiesOf(one, { ...integration, draws: moreDraws, finer: true }),
  );
  const most = consumers.reduce((largest, count) => Math.max(largest, count), 0);
  const columns = 3 * (design.basis.length + design.regressors.length) + 5 * tastes.length + 20;
  const market = 8 * widest * (most + widest);
  return {
    result: ROW_BYTES * (rows + 3 * scenarios.length * names.products.length) + PAIRS_BYTES,
    thread: 8 * (rows * columns + 2 * sum(consumers) * (tastes.length + 1) + market),
    advice: 'Use fewer markets, periods, instruments or draws.',
  };
}
