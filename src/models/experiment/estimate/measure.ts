// A cell's lift, and whatever speaks against taking it at its word.
import type { Task } from '../../../fitting/kind';
import { effectOf, isClear, marginOf, type Effect, type Precision } from '../model/effect';
import type { Cell } from '../model/problem';
import { counterfactualOf, type Counterfactual } from './counterfactual';

/** In standard errors. Sales have heavy tails, so these are well past what a normal curve would ask for. */
const [POOR_RECORD, EARLY_GAP, SPIKE] = [2.5, 4, 6];

export interface Measurement extends Effect, Counterfactual {
  readonly precision: Precision;
  /** The comparison missed these regions' past by too much for the lift to stand out. */
  readonly poorFit: boolean;
  /** They parted from it just before the test. */
  readonly partedEarly: boolean;
  /** The period that alone gives most of the lift, if one does. */
  readonly spike?: number;
  readonly verdict: 'lift' | 'drop' | 'unclear' | 'withheld';
}

function spikeOf(
  { panel: { history } }: Cell,
  { actual, expected, errors }: Counterfactual,
  span: number,
  lift: number,
): number | undefined {
  if (span < 5) return undefined;
  const found = errors.subarray(0, span).findIndex((error, j) => {
    const [sold, usual] = [actual[history + j], expected[history + j]];
    return (sold - usual) / lift > 0.5 && Math.abs(Math.log(Math.max(sold / usual, 0.01))) > SPIKE * error;
  });
  return found < 0 ? undefined : history + found;
}

export const measure: Task<undefined, Cell, Measurement> = {
  name: 'experiment.measure',
  run(_, cell, random) {
    const found = counterfactualOf(cell, random);
    const { totals, degrees, record, earlier, lead } = found;
    const span = cell.periods + cell.cooldown;
    const { actual, expected, error } = totals[span - 1];
    const precision = { error, degrees };
    const effect = effectOf(actual, expected, marginOf(precision));
    const worst = Math.max(...earlier.map(({ gap }) => Math.abs(gap) || 0));
    const poorFit =
      record.chance < 0.001 && record.miss > POOR_RECORD && Math.abs(Math.log(actual / expected)) < 2 * worst;
    const partedEarly = Math.abs(lead.gap) > EARLY_GAP * lead.error;
    const spike = isClear(effect.lift) ? spikeOf(cell, found, span, effect.lift.estimate) : undefined;
    const withheld =
      poorFit || partedEarly || spike !== undefined || cell.spendDoubt !== undefined || cell.uneven.length > 0;
    const verdict = withheld ? 'withheld' : effect.lift.lower > 0 ? 'lift' : effect.lift.upper < 0 ? 'drop' : 'unclear';
    return { ...found, ...effect, precision, poorFit, partedEarly, spike, verdict };
  },
};
