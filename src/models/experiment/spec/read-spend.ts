// The change in a cell's spend, against what it would have spent, and whether the column bears out the spec.
import { listed } from '../../../common/words';
import { mean, median, standardDeviation, sum } from '../../../numerics/statistics';
import type { Panel, Series } from '../model/problem';
import type { Built } from './panel';
import type { Sales } from './read-sales';

export interface SpendChange {
  /** Undefined where it is no more than spend varies anyway. */
  readonly spend?: number;
  readonly spendDoubt?: string;
}

const sizeOf = (members: readonly Series[]): number => sum(members.map(({ size }) => size));

/** A blank is no spend where the column has nothing else to say so, and otherwise the region's spend beside it. */
function filled(rows: readonly Float64Array[]): (region: number) => Float64Array {
  const writesZero = rows.some((row) => row.includes(0));
  return (region) => {
    const row = rows[region].slice();
    for (let t = 0; t < row.length; t++)
      if (Number.isNaN(row[t])) row[t] = writesZero && t > 0 && rows[region][t + 1] > 0 ? row[t - 1] : 0;
    return row;
  };
}

/** In each period, a group's spend less what it would have been had it followed the others'. */
function changesOf(
  own: Float64Array,
  others: Float64Array,
  share: number,
  { history }: Panel,
  periods: number,
): Float64Array {
  const from = Math.max(0, history - Math.max(4 * periods, 52));
  const [before, theirs] = [own, others].map((row) => mean(row.subarray(from, history)));
  // A new campaign has no past to scale by, and would have been shared out as sales are.
  const running = theirs > 0.2 * mean(others.subarray(history, history + periods)) && theirs > 0;
  return own.map(
    (spent, t) => spent - (running ? (before * others[t]) / theirs : before + share * (others[t] - theirs)),
  );
}

export function spendChange(data: Sales, { panel, first }: Built, periods: number): SpendChange {
  if (!data.spend) return {};
  const { tested, controls, history, labels } = panel;
  const rowOf = filled(data.spend);
  const rows = new Map(
    [...tested, ...controls].map((one) => [one, rowOf(one.region).subarray(first, first + labels.length)]),
  );
  function totalOf(members: readonly Series[]): Float64Array {
    const total = new Float64Array(labels.length);
    for (const one of members) rows.get(one)?.forEach((spent, t) => (total[t] += spent));
    return total;
  }
  const [own, others] = [totalOf(tested), totalOf(controls)];
  const changeIn = (members: readonly Series[]): Float64Array =>
    changesOf(totalOf(members), others, sizeOf(members) / sizeOf(controls), panel, periods);
  const during = (values: Float64Array): number => sum(values.subarray(history, history + periods));
  const noiseOf = (values: Float64Array): number => median(values.subarray(0, history).map(Math.abs)) / 0.6745;
  const changes = changeIn(tested);
  const [spend, noise] = [during(changes), noiseOf(changes)];
  if (Math.abs(spend) <= Math.max(4 * noise * Math.sqrt(periods), 0.02 * Math.abs(during(own)))) return {};

  const usual = spend / periods;
  const isChanged = (t: number): boolean => changes[t] / usual > 0.5 && Math.abs(changes[t]) > 4 * noise;
  let [from, to] = [history, history + periods];
  while (from > 0 && isChanged(from - 1)) from--;
  while (to < changes.length && isChanged(to)) to++;
  if (from < history || to > history + periods) {
    const spendDoubt = `Spend in the tested regions was changed from ${labels[from]} to ${labels[to - 1]}, which is longer than the spec’s periods. Correct them.`;
    return { spend, spendDoubt };
  }
  // A control whose spend moved as the tested regions' did, for its size, was treated too.
  const moves = controls.map((one) => {
    const change = changeIn([one]);
    const isClear = Math.abs(during(change)) > 6 * standardDeviation(change.subarray(0, history)) * Math.sqrt(periods);
    return { alike: during(change) / one.size / (spend / sizeOf(tested)), isClear };
  });
  const typical = median(moves.map(({ alike }) => alike));
  const far = Math.max(0.25, 6 * median(moves.map(({ alike }) => Math.abs(alike - typical))));
  const treated = controls.filter((_, i) => moves[i].isClear && moves[i].alike - typical > far);
  if (treated.length === 0) return { spend };
  const names = listed(treated.map(({ region }) => data.names[region]));
  return {
    spend,
    spendDoubt: `Spend changed in ${names} as it did in the tested regions. Add them to the test, or exclude them from the comparison.`,
  };
}
