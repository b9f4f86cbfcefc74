import { sharedPath } from '../../support/shared';
import { all, describeCall, type Line, within } from '../line';
import { bestOfTurns, ours, peer } from '../meter';
import { estimating, realSpec } from '../specs';

/** The tastes of cereal-demand.mspec in its order: a characteristic, what it is multiplied by, and Nevo's start. */
const TASTES = [
  ['1', 'nodes0', 0.3302],
  ['prices', 'nodes1', 2.4526],
  ['sugar', 'nodes2', 0.0163],
  ['mushy', 'nodes3', 0.2441],
  ['1', 'income', 5.4819],
  ['1', 'age', 0.2037],
  ['prices', 'income', 15.8935],
  ['prices', 'income_squared', -1.2],
  ['prices', 'child', 2.6342],
  ['sugar', 'income', -0.2506],
  ['sugar', 'age', 0.0511],
  ['mushy', 'income', 1.265],
  ['mushy', 'age', -0.8091],
];

export function demand(): Line[] {
  const [characteristics, draws, start] = [0, 1, 2].map((k) => TASTES.map((taste) => taste[k]));
  const [products, agents] = ['products', 'agents'].map((name) => sharedPath(`data/demand/nevo-${name}.csv`));
  const [own, theirs] = bestOfTurns(
    () => ours('demand', estimating(realSpec('cereal-demand'), 'starts = 1')),
    () => peer('nevo.py', { products, agents, characteristics, draws, start }),
  );
  return [
    {
      work: 'Nevo’s demand, from his start',
      ours: describeCall(own),
      against: `NumPy baseline: ${describeCall(theirs)}`,
      figure: theirs.seconds / own.seconds,
      target: { least: 2 },
      check: all(
        within(1e-8, 'objective', [own.answer.objective], [theirs.answer.objective]),
        within(1e-4, 'estimates', own.answer.estimates, theirs.answer.estimates),
        within(1e-4, 'standard errors', own.answer.errors, theirs.answer.errors),
      ),
    },
  ];
}
