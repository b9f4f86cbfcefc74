// The test blocks, as cells with the regions and periods that each is measured on.
import { refuse, warning, type Span } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { Word } from '../../../language/tree';
import { writeText } from '../../../language/write';
import { sum } from '../../../numerics/statistics';
import { FEWEST_BEFORE, KNOWN, SHUT, UNKNOWN, type Cell, type Panel } from '../model/problem';
import { panelOf, type Built } from './panel';
import type { Sales } from './read-sales';
import { spendChange } from './read-spend';
import { MOST_PERIODS, type Settings, type TestBlock } from './schema';

const MOST_CELLS = 20;

export interface Test {
  readonly block: TestBlock;
  readonly name: string;
  readonly regions: readonly number[];
  /** Its first period, and the one after its last. They may lie beyond the data. */
  readonly start: number;
  readonly end: number;
}

export const namesOf = ({ names }: Sales, regions: readonly number[]): string =>
  listed(regions.map((i) => quoted(names[i])));

const countedTo = ({ block, end }: Test): number => end + block.values.cooldown;

function testOf(block: TestBlock, data: Sales): Test {
  const { periods, cooldown } = block.values;
  if (block.given('regions') && block.given('group'))
    refuse('contradiction', 'A test takes regions or a group. Remove one.', { span: block.spanOf('group') });
  const regions = data.regionsOf(block.values) ?? [];
  if (regions.length === 0) {
    const message = 'A test needs its regions. Add regions = ["…"], or a group.';
    refuse('missing-key', message, { span: block.spanOf('regions') });
  }
  const [start, last] = [periods.from, periods.to].map((word) => data.frame.periodNamed(word));
  const span = block.spanOf('periods');
  if (last < start) refuse('out-of-range', 'The test ends before it starts. Put the first period first.', { span });
  if (last + 1 + cooldown - start > MOST_PERIODS) {
    const message = `With its cool-down, the test has ${counted(last + 1 + cooldown - start, data.calendar.unit)}, past the limit of ${MOST_PERIODS}. Shorten it, or combine the data into longer periods with frequency.`;
    refuse('too-large', message, { span });
  }
  const { unit } = data.calendar;
  const dated = data.calendar.labelOf(start);
  // Rows may be dated by a week's last day, and nothing in the data says so.
  if (unit === 'week' && /^\d{4}-\d\d-\d\d$/.test(periods.from.text) && dated !== periods.from.text) {
    const message = `No week is dated ${periods.from.text}, so the test is taken to cover the whole weeks dated ${dated} to ${data.calendar.labelOf(last)}. If those are not its first and last rows, write their dates.`;
    data.frame.report(warning('part-of-period', message, { span }));
  }
  return { block, name: block.label.text || 'Test', regions, start, end: last + 1 };
}

export function readTests({ test: blocks }: Settings, data: Sales): Test[] {
  if (blocks.length > MOST_CELLS) {
    const message = `There are ${blocks.length} test blocks, past the limit of ${MOST_CELLS}. Put the rest in another spec.`;
    refuse('too-large', message, { span: blocks[MOST_CELLS].span });
  }
  const tests = data.frame.readEach(blocks, (block) => testOf(block, data));
  tests.forEach((test, i) => {
    for (const other of tests.slice(0, i)) {
      const { span } = test.block;
      if (other.name === test.name)
        refuse('repeated-name', 'Give each test a name of its own: test "More search" { … }.', { span });
      const both = test.regions.filter((region) => other.regions.includes(region));
      if (both.length === 0 || test.start >= countedTo(other) || other.start >= countedTo(test)) continue;
      const message = `${quoted(other.name)} also tests ${namesOf(data, both)} at that time, so the two effects cannot be told apart. Give such regions a test block of their own.`;
      refuse('overlapping-tests', message, { span });
    }
  });
  return tests;
}

/** The regions that may be compared with, before any that are tested are taken out. */
export function comparable({ comparison }: Settings, data: Sales): { all: number[]; excluded: number[] } {
  const excluded = data.regionsOf({ regions: comparison.values.exclude }) ?? [];
  const all = data.regionsOf(comparison.values) ?? [...data.names.keys()];
  return { all: all.filter((region) => !excluded.includes(region)), excluded };
}

/** Refuses a panel that nothing can be learnt from, and says what it lacks. */
export function checkPanel(data: Sales, { panel, patchy, upset }: Built, span: Span): void {
  const { unit } = data.calendar;
  if (panel.controls.length === 0) {
    const cause =
      patchy.length > 0 ? `${namesOf(data, patchy)} lack sales in too many ${unit}s` : 'all are tested or excluded';
    refuse('no-comparison', `No region is left to compare with: ${cause}. Add untested regions to the data.`, { span });
  }
  const known = panel.status.subarray(0, panel.history).filter((state) => state === KNOWN).length;
  if (known < FEWEST_BEFORE) {
    const message = `The regions have sales for ${counted(known, unit)} before the test, and at least ${FEWEST_BEFORE} are needed. Add earlier data, or correct the periods.`;
    refuse('too-few-periods', message, { span });
  }
  const leftOut = (code: string, regions: readonly number[], reason: string): void => {
    if (regions.length > 0)
      data.frame.report(warning(code, `Left ${namesOf(data, regions)} out of the comparison: ${reason}.`, { span }));
  };
  leftOut('patchy-region', patchy, `sales are missing or zero in too many ${unit}s`);
  leftOut('upset-region', upset, 'sales stepped during the test, far more than in any other untested region');
}

/** The share of the tested regions' usual sales that has this status, over some periods in which the others traded. */
function shareWith({ tested, status }: Panel, wanted: number, from: number, to: number): number {
  const open = [...status.keys()].slice(from, to).filter((t) => status[t] !== SHUT);
  const has = (own: Uint8Array): number =>
    open.filter((t) => (status[t] === KNOWN ? own[t] : UNKNOWN) === wanted).length;
  return sum(tested.map((one) => one.size * has(one.status))) / sum(tested.map(({ size }) => size * open.length));
}

function checkTested(data: Sales, panel: Panel, counts: number, { block }: Test): void {
  const { history, tested, status } = panel;
  const { unit } = data.calendar;
  const span = block.spanOf(block.given('regions') ? 'regions' : 'group');
  const known = (own: Uint8Array): number =>
    own.subarray(0, history).filter((one, t) => one === KNOWN && status[t] === KNOWN).length;
  const fresh = tested
    .filter((one) => !(one.size > 0) || known(one.status) < FEWEST_BEFORE)
    .map(({ region }) => region);
  if (fresh.length > 0) {
    const message = `There are fewer than ${FEWEST_BEFORE} ${unit}s of sales before the test in ${namesOf(data, fresh)}, so what would have been sold there is not known. Leave them out with where.`;
    refuse('too-few-periods', message, { span });
  }
  const [seen, shut] = [KNOWN, SHUT].map((state) => shareWith(panel, state, history, history + counts));
  if (!(seen >= 0.3)) {
    const message = `Most sales of the tested regions are missing or zero during the test, or those of the others are. Complete the data, or correct the periods.`;
    refuse('no-test-sales', message, { span: block.spanOf('periods') });
  }
  const gaps = (state: number): number[] =>
    tested
      .filter((one) =>
        one.status.subarray(history, history + counts).some((own, j) => own === state && status[history + j] !== SHUT),
      )
      .map(({ region }) => region);
  if (gaps(UNKNOWN).length > 0) {
    const message = `Sales are missing for some ${unit}s of the test in ${namesOf(data, gaps(UNKNOWN))}. Those are taken to have had the same lift as the rest.`;
    data.frame.report(warning('missing-sales', message, { span }));
  }
  if (shut > 0) {
    const message = `Little or nothing was sold on some ${unit}s of the test in ${namesOf(data, gaps(SHUT))}. That is read as a closure, and not as an effect of the test.`;
    data.frame.report(warning('closed-periods', message, { span }));
  }
}

function settingsOf({ values }: TestBlock): Record<string, string> {
  const list = (words?: readonly Word[]): string | undefined =>
    words && `[${words.map(({ text }) => writeText(text)).join(', ')}]`;
  const texts = {
    regions: list(values.regions),
    group: list(values.group),
    periods: `${writeText(values.periods.from.text)}..${writeText(values.periods.to.text)}`,
    spend: values.spend?.toString(),
    margin: values.margin?.toString(),
  };
  return Object.fromEntries(Object.entries(texts).flatMap(([key, text]) => (text ? [[key, text]] : [])));
}

/** The sales without those that tests have changed, which are no guide to usual ones. */
function untouchedBy(tests: readonly Test[], data: Sales): Sales {
  const sales = data.sales.map((row, region) =>
    tests.reduce(
      (own, test) => (test.regions.includes(region) ? own.slice().fill(NaN, test.start, countedTo(test)) : own),
      row,
    ),
  );
  return { ...data, sales };
}

export function cellOf(test: Test, tests: readonly Test[], settings: Settings, data: Sales): Cell {
  const { block, name, regions, start } = test;
  const { length, unit } = data.calendar;
  const span = block.spanOf('periods');
  if (start < FEWEST_BEFORE) {
    const message = `The data start with ${data.calendar.labelOf(0)}, and at least ${FEWEST_BEFORE} ${unit}s are needed before the test. Add earlier data, or correct the periods.`;
    refuse('too-few-periods', message, { span });
  }
  const { all, excluded } = comparable(settings, data);
  const tested = regions.filter((region) => !excluded.includes(region));
  if (tested.length === 0)
    refuse('no-regions', 'All the regions of this test are excluded. Take them off that list.', { span: block.span });
  const [planned, counts] = [test.end - start, Math.min(length, countedTo(test)) - start];
  const periods = Math.min(planned, counts);
  const end = Math.min(length, start + Math.max(counts, Math.min(MOST_PERIODS, 2 * planned)));
  const others = tests.filter((other) => other !== test && other.start < end);
  const controls = all.filter((region) => ![test, ...others].some((one) => one.regions.includes(region)));
  const built = panelOf(untouchedBy(others, data), { tested, controls, start, counted: start + counts, end });
  checkPanel(data, built, block.span);
  checkTested(data, built.panel, counts, test);
  if (periods === planned && counts < countedTo(test) - start) {
    const message = `The data end after ${counted(counts - periods, unit)} of the cool-down, so only those are counted.`;
    data.frame.report(warning('short-cooldown', message, { span: block.spanOf('cooldown') }));
  }
  const found = spendChange(data, built, periods);
  const { spend: stated, margin } = block.values;
  // A sum for the whole test says nothing of how much has been spent so far.
  const spend = (periods === planned ? stated : undefined) ?? found.spend;
  if (spend === undefined && stated !== undefined) {
    const message = `The spend is for all ${counted(planned, unit)} of the test and the data have ${periods}, so there is no return to give yet.`;
    data.frame.report(warning('spend-unknown', message, { span: block.spanOf('spend') }));
  } else if (spend === undefined && found.unknown) {
    const message = `There is no return to give. ${found.unknown}, or give the change as spend in the test block.`;
    data.frame.report(warning('spend-unknown', message, { span: settings.data.spanOf('spend') }));
  } else if (spend === undefined && data.spend) {
    const message = `Spend in the tested regions changed no more than in the others, so there is no return to give. Check the column and the periods, or give the change as spend in the test block.`;
    data.frame.report(warning('spend-unchanged', message, { span: settings.data.spanOf('spend') }));
  }
  return {
    name,
    label: block.label.text,
    panel: built.panel,
    periods,
    planned,
    cooldown: counts - periods,
    spend,
    spendDoubt: found.spendDoubt,
    uneven: built.uneven,
    margin,
    settings: settingsOf(block),
  };
}
