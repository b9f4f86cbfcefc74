// The change in a cell's spend, against what it would have spent, and whether the column bears out the spec.
import { listed } from '../../../common/words';
import { mean, median, standardDeviation, sum } from '../../../numerics/statistics';
import type { Panel, Series } from '../model/problem';
import type { Built } from './panel';
import type { Sales } from './read-sales';
import { readingsOf, runsOf, type Readings } from './spend-blanks';

/** A doubt that moves the change by less than this share of it is let pass. */
const SLIGHT = 0.05;

export interface SpendChange {
  /** Undefined where it is no more than spend varies anyway. */
  readonly spend?: number;
  readonly spendDoubt?: string;
  /** Why the column does not settle the change, and what to do. */
  readonly unknown?: string;
}

const sizeOf = (members: readonly Series[]): number => sum(members.map(({ size }) => size));

/** The periods before the test that show what is usually spent. */
interface Baseline {
  readonly usual: readonly number[];
  /** The period from which spend was at another level right up to the test, if it was. */
  readonly stepped?: number;
}

const meanAt = (row: Float64Array, periods: readonly number[]): number => mean(periods.map((t) => row[t]));
const between = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, i) => from + i);

/** In each period, a group's spend less what it would have been had it followed the others'. */
function changesOf(
  own: Float64Array,
  others: Float64Array,
  share: number,
  usual: readonly number[],
  test: readonly number[],
): Float64Array {
  const [before, theirs] = [own, others].map((row) => meanAt(row, usual));
  // A new campaign has no past to scale by, and would have been shared out as sales are.
  const running = theirs > 0.2 * meanAt(others, test) && theirs > 0;
  return own.map(
    (spent, t) => spent - (running ? (before * others[t]) / theirs : before + share * (others[t] - theirs)),
  );
}

/** Leaves out a stretch or two, such as an earlier test, whose weeks were far from the rest. More are a habit. */
function baselineOf(
  changesFrom: (usual: readonly number[]) => Float64Array,
  { history, cycle }: Panel,
  test: readonly number[],
): Baseline {
  const count = Math.floor(Math.min(history, Math.max(4 * test.length, 52)) / cycle);
  const weeks = between(-count, 0).map((k) => between(history + k * cycle, history + (k + 1) * cycle));
  const changes = changesFrom(weeks.flat());
  const levels = weeks.map((week) => meanAt(changes, week));
  // One of the weeks, and never a level halfway between two.
  const middle = levels.toSorted((a, b) => a - b)[count >> 1];
  const gaps = levels.map((level) => Math.abs(level - middle));
  const far = Math.max((6 * median(gaps)) / 0.6745, 2 * SLIGHT * Math.abs(meanAt(changes, test) - middle));
  const runs = runsOf(count, (k) => gaps[k] > far);
  if (count < 4 || runs.length > 2) return { usual: weeks.flat() };
  const last = runs.at(-1);
  const usual = weeks.filter((_, k) => !(gaps[k] > far)).flat();
  // A week or two may be a burst, which says nothing of what was to follow.
  return {
    usual,
    stepped: last?.[1] === count && count - last[0] > (cycle > 1 ? 1 : 2) ? weeks[last[0]][0] : undefined,
  };
}

export function spendChange(data: Sales, { panel, first }: Built, periods: number): SpendChange {
  const { spend: column } = data;
  if (!column) return {};
  const { tested, controls, history, labels } = panel;
  const written = [...tested, ...controls].map(
    (one) => [one, column[one.region].subarray(first, first + labels.length)] as const,
  );
  const rows = readingsOf(new Map(written), panel, periods);
  function totalOf(members: readonly Series[], reading: keyof Readings): Float64Array {
    const total = new Float64Array(labels.length);
    for (const one of members) rows.get(one)?.[reading].forEach((spent, t) => (total[t] += spent));
    return total;
  }
  const test = between(history, history + periods);
  const own = totalOf(tested, 'none');
  const others = { none: totalOf(controls, 'none'), late: totalOf(controls, 'late') };
  const changesFrom = (usual: readonly number[], members = tested, reading: keyof Readings = 'none'): Float64Array =>
    changesOf(totalOf(members, reading), others[reading], sizeOf(members) / sizeOf(controls), usual, test);
  const { usual: baseline, stepped } = baselineOf(changesFrom, panel, test);
  const changeIn = (members: readonly Series[]): Float64Array => changesFrom(baseline, members);
  const during = (values: Float64Array): number => sum(values.subarray(history, history + periods));
  const noiseOf = (values: Float64Array): number => median(values.subarray(0, history).map(Math.abs)) / 0.6745;
  const changes = changeIn(tested);
  const [spend, noise] = [during(changes), noiseOf(changes)];
  const ifLate = during(changesFrom(baseline, tested, 'late'));
  if (Math.abs(ifLate - spend) > SLIGHT * Math.abs(spend)) {
    const blanks = test.filter((t) =>
      [...rows.values()].some(({ none, late }) => none[t] !== late[t] && none[t] === 0),
    );
    const when = listed(
      blanks.map((t) => labels[t]),
      { most: 3 },
    );
    return {
      unknown: `Spend is blank for part of the test (${when}), which may mean none or figures still to come. Fill it in, or write fill(…, 0) around the column if a blank means none`,
    };
  }
  if (Math.abs(spend) <= Math.max(4 * noise * Math.sqrt(periods), 0.02 * Math.abs(during(own)))) return {};

  const usual = spend / periods;
  const isChanged = (t: number): boolean => changes[t] / usual > 0.5 && Math.abs(changes[t]) > 4 * noise;
  let [from, to] = [history, history + periods];
  while (from > 0 && isChanged(from - 1)) from--;
  while (to < changes.length && isChanged(to)) to++;
  if (stepped !== undefined) {
    const further = during(changesFrom(between(stepped, history)));
    // Spend that stayed as it was from then on is a test that began early.
    if (from === history || further / spend > 0.25)
      return {
        unknown: `Spend in the tested regions had moved to another level by about ${labels[stepped]}, before the test, so what they would have spent is not known. Check the column and the periods`,
      };
  }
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
