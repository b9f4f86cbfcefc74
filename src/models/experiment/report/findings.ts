// A measured test in sentences.
import { counted, listed, quoted } from '../../../common/words';
import { tTail } from '../../../numerics/distributions';
import { formatInterval, formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { HeadlineFigure } from '../../../report/report';
import type { Measurement } from '../estimate/measure';
import { detectableLift } from '../model/effect';
import type { Cell, Names } from '../model/problem';
import { chanceOf, changeOf, returnsOf, type Words } from './words';

const MOST_FIGURES = 4;

export interface Measured {
  readonly names: Names;
  readonly words: Words;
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

export const unevenNames = ({ names, words, cell }: Measured): string =>
  listed(cell.uneven.map((region) => words.name(names.regions[region])));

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

const whenOf = ({ names, cell }: Measured): string =>
  `${names.unit === 'day' ? '' : `in the ${names.unit}s `}from ${labelAt(cell, 0)} to ${labelAt(cell, cell.periods + cell.cooldown - 1)}`;

const subjectOf = (measured: Measured): string =>
  `${measured.words.sales} in ${placeOf(testedNames(measured).map(measured.words.name))}`;

const gapOf = ({ found }: Measured): string => formatInterval(found.relative, changeOf);

/** Undefined without a margin, or a verdict. */
function paymentOf({ cell, found }: Measured): 'pays' | 'does not pay' | 'unclear' | undefined {
  const profit = found.verdict === 'withheld' ? undefined : returnsOf(found, cell)?.profit;
  return profit && (profit.lower > 0 ? 'pays' : profit.upper < 0 ? 'does not pay' : 'unclear');
}

function payFinding(measured: Measured): string[] {
  const { cell, found, words } = measured;
  const [payment, { spend = 0, margin = NaN }] = [paymentOf(measured), cell];
  if (!payment) return [];
  const what = spend > 0 ? `the added spend of ${words.money(spend)}` : `the ${words.money(-spend)} that was held back`;
  const { error, degrees } = found.precision;
  const { actual, expected } = found.totals[cell.periods + cell.cooldown - 1];
  // Expected sales at which the lift just covers the spend.
  const even = actual - spend / margin;
  const below = even > 0 ? tTail(Math.log(expected / even) / error, degrees) : 0;
  const sure = `the chance of a profit is ${chanceOf(spend > 0 ? below : 1 - below)}`;
  return [
    payment === 'unclear' ? `It is not clear whether ${what} pays: ${sure}.` : `T${what.slice(1)} ${payment}: ${sure}.`,
  ];
}

function liftFinding(measured: Measured): string {
  const { cell, found, words } = measured;
  const { lift, relative, verdict, precision } = found;
  const [subject, when] = [subjectOf(measured), whenOf(measured)];
  if (verdict === 'withheld')
    return `No verdict, because ${doubtOf(measured)}. The gap in ${subject} ${when} was ${gapOf(measured)}, but it cannot be put down to the test.`;
  if (verdict === 'unclear') {
    const [sign, change] = (cell.spend ?? 1) < 0 ? [-1, 'drop'] : [1, 'lift'];
    const size = Math.abs(detectableLift(precision, sign));
    const seen = `${formatPercent(size)}, or ${words.sold(size * (lift.estimate / relative.estimate || 0))}`;
    return `No clear ${change} in ${subject} ${when}. This test would show a ${change} of ${seen}, four times in five; a smaller one may well be there.`;
  }
  return `The test clearly ${verdict === 'lift' ? 'raised' : 'lowered'} ${subject} ${when}, against what the other regions imply.`;
}

const interimOf = ({ names, cell }: Measured): string =>
  cell.periods < cell.planned
    ? `So far, the data have ${cell.periods} of the test’s ${counted(cell.planned, names.unit)}; stopping at a good reading overstates a lift. `
    : '';

/** With its figures, for the head of the tab. */
function inFull(measured: Measured): string {
  const { cell, found, words, prefix } = measured;
  if (found.verdict === 'withheld') return prefix + interimOf(measured) + liftFinding(measured);
  const { roi, cost, profit } = returnsOf(found, cell) ?? {};
  const spend = cell.spend ?? 0;
  const spent = `${words.money(Math.abs(spend))} ${spend > 0 ? 'of added spend returned' : 'that was held back would have returned'}`;
  const sentences = [
    `${prefix}${interimOf(measured)}${liftFinding(measured)}`,
    `The gap was ${gapOf(measured)}, or ${formatInterval(found.lift, words.sold)}.`,
    roi &&
      `The ${spent} ${formatInterval(roi)} for each 1${cost ? `, so each 1 of ${words.sales} cost ${formatInterval(cost, words.money)}` : ''}.`,
    profit && `Its profit is ${formatInterval(profit, words.money)}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

/** A withheld gap is no lift, so it has other labels, and no return. */
function figuresOf({ cell, found, words, prefix }: Measured): HeadlineFigure[] {
  const withheld = found.verdict === 'withheld';
  const [name, { roi, profit }] = [withheld ? 'Unexplained gap' : 'Lift', (!withheld && returnsOf(found, cell)) || {}];
  const figures: (HeadlineFigure | undefined)[] = [
    { label: `${prefix}${name}`, ...found.relative, format: 'percent', signed: true },
    { label: `${prefix}${name} in ${words.sales}`, ...found.lift, format: words.format, signed: true },
    roi && { label: `${prefix}Return for each 1 spent`, ...roi, format: 'number' },
    profit && { label: `${prefix}Profit from the spend`, ...profit, format: 'money', signed: true },
  ];
  return figures.filter((figure) => figure !== undefined);
}

const OUTCOMES = { lift: 'a clear lift', drop: 'a clear drop', unclear: 'no clear change', withheld: 'no verdict' };

/** Cells with the same outcome share a sentence. */
function cellsInBrief(all: readonly Measured[]): string {
  const sentences = (outcomeOf: (one: Measured) => string | undefined): string[] =>
    [...new Set(all.map(outcomeOf))].flatMap((outcome) => {
      const cells = all.filter((one) => outcomeOf(one) === outcome).map(({ cell }) => quoted(cell.name));
      return outcome ? [`${outcome} ${listed(cells, { most: 4 })}.`] : [];
    });
  const payments = { pays: 'The spend pays in', 'does not pay': 'The spend does not pay in', unclear: undefined };
  return [
    ...(all.some(({ cell }) => cell.periods < cell.planned)
      ? ['The test is not over, and stopping at a good reading overstates a lift.']
      : []),
    ...sentences(({ found }) => `There is ${OUTCOMES[found.verdict]} in`),
    ...sentences((one) => payments[paymentOf(one) ?? 'unclear']),
  ].join(' ');
}

export function openingOf(all: readonly Measured[]): Part {
  const [first] = all;
  const [lead, ...rest] = [...payFinding(first), liftFinding(first)];
  return {
    headline: all.length === 1 ? figuresOf(first) : all.slice(0, MOST_FIGURES).map((one) => figuresOf(one)[0]),
    decisions: all.flatMap((one) => {
      const payment = paymentOf(one);
      const own = { subject: one.cell.name, verdict: OUTCOMES[one.found.verdict].replace(/^a /, '') };
      return [own, ...(payment ? [{ subject: `${one.prefix}Spend`, verdict: payment }] : [])];
    }),
    findings: all.length === 1 ? [interimOf(first) + lead, ...rest] : [cellsInBrief(all)],
    sections: [{ title: 'Effect', items: all.map((one) => ({ type: 'text', text: inFull(one) })) }],
  };
}
