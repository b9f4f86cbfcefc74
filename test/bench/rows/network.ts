import { Random } from '../../../src/numerics/random';
import { drawSeries, LAGS, paperDesign } from '../../models/network/processes';
import { all, describeCall, type Line, within } from '../line';
import { bestOfTurns, ours, peer } from '../meter';

export function network(): Line[] {
  const input = { series: drawSeries(paperDesign(50), 77, new Random(1), 0.3), lags: LAGS, errorPenalty: 0.2 };
  const { same } = ours('network', input);
  const [own, theirs] = bestOfTurns(
    () => ours('network', input),
    () => peer('glmnet.R', { ...input, same }),
  );
  return [
    {
      work: `Sparse VAR, 50 series by 77 weeks, ${LAGS} lags`,
      ours: describeCall(own),
      against: `glmnet and glasso: ${describeCall(theirs)}`,
      figure: theirs.seconds / own.seconds,
      target: { least: 3 },
      check: all(
        within(1e-5, 'lasso', own.lasso, theirs.lasso),
        within(1e-5, 'graphical lasso', own.precision, theirs.precision),
      ),
    },
  ];
}
