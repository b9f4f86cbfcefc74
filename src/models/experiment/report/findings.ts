// A measured test in sentences.
import { counted, listed } from '../../../common/words';
import { formatInterval, formatNumber, formatPercent } from '../../../report/format';
import type { Measurement } from '../estimate/measure';
import { detectableLift, mapped, type Interval } from '../model/effect';
import type { Cell, Names } from '../model/problem';
import { changeOf, returnsOf } from './words';

export interface Measured {
  readonly names: Names;
  readonly cell: Cell;
  readonly found: Measurement;
  /** What a sentence about it starts with: its name, where there are several cells. */
  readonly prefix: string;
}

export const testedNames = ({ names, cell }: Measured): string[] =>
  cell.panel.tested.map(({ region }) => names.regions[region]);

/** Many names, or mere numbers, read better as a count. */
function placeOf(regions: readonly string[]): string {
  if (regions.length > 4) return `the ${regions.length} tested regions`;
  return (
    (regions.every((name) => /^\d+$/.test(name)) ? `region${regions.length > 1 ? 's' : ''} ` : '') + listed(regions)
  );
}

export const labelAt = ({ panel }: Cell, offset: number): string => panel.labels[panel.history + offset];

const sizeOf = (interval: Interval): Interval => mapped(interval, (value) => Math.sign(interval.estimate) * value);

export const unevenNames = ({ names, cell }: Measured): string =>
  listed(cell.uneven.map((region) => names.regions[region]));

function doubtOf(measured: Measured): string {
  const { cell, found } = measured;
  if (cell.spendDoubt) return 'the spend column does not match the test as the spec has it';
  if (cell.uneven.length > 0)
    return `something happened in ${unevenNames(measured)} that the other tested regions do not share`;
  if (found.spike !== undefined) return `most of the gap comes from ${cell.panel.labels[found.spike]} alone`;
  return found.partedEarly
    ? 'the tested regions parted from the others before the test began'
    : 'the other regions were a poor guide to the tested ones before the test';
}

function liftFinding(measured: Measured): string {
  const { names, cell, found } = measured;
  const { lift, relative, verdict, precision } = found;
  const when = `${names.unit === 'day' ? '' : `in the ${names.unit}s `}from ${labelAt(cell, 0)} to ${labelAt(cell, cell.periods + cell.cooldown - 1)}`;
  const subject = `${names.sales} in ${placeOf(testedNames(measured))}`;
  const gap = `${formatInterval(relative, changeOf)} against what the other regions imply`;
  if (verdict === 'withheld')
    return `No verdict, because ${doubtOf(measured)}. The gap in ${subject} ${when} was ${gap}, but it cannot be put down to the test.`;
  if (verdict === 'unclear') {
    const [sign, change] = (cell.spend ?? 1) < 0 ? [-1, 'drop'] : [1, 'lift'];
    const size = Math.abs(detectableLift(precision, sign));
    const seen = `${formatPercent(size)}, or ${formatNumber(size * (lift.estimate / relative.estimate || 0))}`;
    return `No clear ${change}: ${when}, the gap in ${subject} was ${gap}. This test would show a ${change} of ${seen}, four times in five; a smaller one may well be there.`;
  }
  const [verb, amount] = verdict === 'lift' ? ['raised', 'more'] : ['lowered', 'less'];
  return `The test ${verb} ${subject} by ${formatInterval(sizeOf(relative), formatPercent)} ${when}. That is ${formatInterval(sizeOf(lift))} ${amount} than the other regions imply.`;
}

function returnFinding({ names, cell, found }: Measured): string[] {
  const returns = returnsOf(found, cell);
  if (!returns || !cell.spend || found.verdict === 'withheld') return [];
  const { roi, cost, profit } = returns;
  const spend = `${formatNumber(Math.abs(cell.spend))} ${cell.spend > 0 ? 'of added spend returned' : 'that was held back would have returned'}`;
  const each = cost ? `, so each 1 of ${names.sales} cost ${formatInterval(cost)}` : '';
  const pays =
    profit &&
    (profit.lower > 0
      ? 'That spend pays'
      : profit.upper < 0
        ? 'That spend does not pay'
        : 'It is not clear whether that spend pays');
  const paid = profit ? ` ${pays}: its profit is ${formatInterval(profit)}.` : '';
  return [`The ${spend} ${formatInterval(roi)} for each 1${each}.${paid}`];
}

export function cellFindings(measured: Measured): string[] {
  const { names, cell, prefix } = measured;
  const interim =
    cell.periods < cell.planned
      ? `So far, the data have ${cell.periods} of the test’s ${counted(cell.planned, names.unit)}; stopping at a good reading overstates a lift. `
      : '';
  const sentences = [interim + liftFinding(measured), ...returnFinding(measured)];
  return prefix ? [prefix + sentences.join(' ')] : sentences;
}
