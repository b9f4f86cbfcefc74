// The design block, as the choices that a search may make.
import { refuse } from '../../../common/problem';
import { counted } from '../../../common/words';
import type { Range } from '../../../language/value-types';
import { FEWEST_BEFORE, type Brief, type Panel } from '../model/problem';
import { panelOf } from './panel';
import type { Sales } from './read-sales';
import { checkPanel, comparable, namesOf, type Test } from './read-tests';
import type { Settings } from './schema';

const [MOST_DURATIONS, MOST_COUNTS] = [5, 6];
const LENGTHS: Readonly<Record<string, Range>> = { day: { from: 14, to: 42 }, week: { from: 4, to: 12 } };
/** A later start would rest on a past that is out of date, and is more likely a slip. */
const MOST_WAIT = 400;

type Design = NonNullable<Settings['design']>;

/** Both ends and some between, which are whole weeks where the periods are days. */
function durationsIn({ from, to }: Range, cycle: number): number[] {
  const between = Array.from({ length: MOST_DURATIONS }, (_, k) => from + ((to - from) * k) / (MOST_DURATIONS - 1));
  const rounded = between.slice(1, -1).map((length) => cycle * Math.round(length / cycle));
  return [...new Set([from, ...rounded.filter((length) => length > from && length < to), to])];
}

function countsIn({ from, to }: Range): number[] {
  if (to - from < MOST_COUNTS) return Array.from({ length: to - from + 1 }, (_, k) => from + k);
  return [
    ...new Set(
      Array.from({ length: MOST_COUNTS }, (_, k) => Math.round(from * (to / from) ** (k / (MOST_COUNTS - 1)))),
    ),
  ];
}

/** A test is rehearsed on the last stretch of the past, which needs as much again before it. */
const longestIn = ({ history }: Panel): number => Math.min(Math.floor(history / 2), history - FEWEST_BEFORE);

function pastOf(settings: Settings, data: Sales, end: number, block: Pick<Design, 'span'>): Panel {
  const { all } = comparable(settings, data);
  const built = panelOf(data, { tested: [], controls: all, start: end, counted: end, end });
  checkPanel(data, built, block.span);
  return built.panel;
}

function placesOf(panel: Panel, regions: readonly number[], data: Sales, span: Design['span']): number[] {
  const places = regions.map((region) => panel.controls.findIndex((one) => one.region === region));
  const lacking = regions.filter((_, k) => places[k] < 0);
  if (lacking.length === 0) return places;
  const message = `${namesOf(data, lacking)} cannot be tested: the comparison leaves them out, or they have too few sales. Take them off this list.`;
  return refuse('untestable-region', message, { span });
}

function checkLength(panel: Panel, length: number, { calendar }: Sales, span: Design['span']): void {
  if (length <= longestIn(panel)) return;
  const message = `To plan ${counted(length, calendar.unit)}, cool-down included, the data need at least ${Math.max(2 * length, length + FEWEST_BEFORE)}, and they have ${panel.history}. Add earlier data, or plan a shorter test.`;
  refuse('too-few-periods', message, { span });
}

const datesFrom = ({ calendar }: Sales, start: number, length: number): string[] =>
  Array.from({ length }, (_, j) => calendar.labelOf(start + j));

function liftOf(design: Design): Pick<Brief, 'lift' | 'sign'> {
  const { from, to } = design.values.lift;
  const span = design.spanOf('lift');
  if (from * to <= 0) refuse('out-of-range', 'lift must be above zero or, when going dark, below it.', { span });
  if (from >= 1) refuse('out-of-range', `lift is a fraction. For ${from}%, write ${from / 100}.`, { span });
  return from > 0 ? { lift: { from, to }, sign: 1 } : { lift: { from: -to, to: -from }, sign: -1 };
}

export function briefOf(design: Design, settings: Settings, data: Sales, label: string): Brief {
  const { values } = design;
  const { length, unit } = data.calendar;
  const start = values.start ? data.frame.periodNamed(values.start) : length;
  if (start < FEWEST_BEFORE || start > length + MOST_WAIT) {
    const message = `The test must start after the first ${FEWEST_BEFORE} ${unit}s of the data, and within ${MOST_WAIT} of their end. Correct start.`;
    refuse('out-of-range', message, { span: design.spanOf('start') });
  }
  const panel = pastOf(settings, data, Math.min(start, length), design);
  const { cooldown, budget, roi } = values;
  const usual = LENGTHS[unit] ?? { from: 2, to: 6 };
  const room = Math.max(1, longestIn(panel) - cooldown);
  const most = Math.min(usual.to, room < panel.cycle ? room : room - (room % panel.cycle));
  const periods = values.periods ?? { from: Math.min(usual.from, most), to: most };
  checkLength(panel, periods.to + cooldown, data, design.spanOf('periods'));

  const [wanted, barred] = [values.include, values.exclude].map((regions) => data.regionsOf({ regions }) ?? []);
  const both = wanted.filter((region) => barred.includes(region));
  if (both.length > 0) {
    const message = `Both include and exclude have ${namesOf(data, both)}. Keep one.`;
    refuse('contradiction', message, { span: design.spanOf('exclude') });
  }
  const included = placesOf(panel, wanted, data, design.spanOf('include'));
  const eligible = [...panel.controls.keys()].filter(
    (i) => !included.includes(i) && !barred.includes(panel.controls[i].region),
  );
  const all = panel.controls.length;
  // One region alone is at the mercy of any local event, and speaks for little of the market.
  const fewest = Math.max(1, Math.min(3, Math.ceil(all / 8), included.length + eligible.length));
  const asked = values.regions ?? { from: fewest, to: Math.max(included.length, Math.ceil(all / 3)) };
  const counts = {
    from: Math.max(asked.from, included.length),
    to: Math.min(asked.to, included.length + eligible.length, all - 1),
  };
  if (counts.from > counts.to) {
    const message = `No test can have that many regions: ${included.length} must be in it, ${eligible.length} more may be, and one of the ${all} must be left to compare with. Change regions, include or exclude.`;
    refuse('out-of-range', message, { span: design.spanOf('regions') });
  }
  return {
    panel,
    durations: durationsIn(periods, panel.cycle),
    counts: countsIn(counts),
    included,
    eligible,
    ...liftOf(design),
    budget,
    roi,
    cooldown,
    dates: datesFrom(data, start, periods.to),
    label,
  };
}

/** A test that is still to come, as a design with nothing left to choose. */
export function briefOfTest({ block, regions, start, end }: Test, settings: Settings, data: Sales): Brief {
  const { length, unit } = data.calendar;
  const span = block.spanOf('periods');
  if (start > length + MOST_WAIT) {
    const message = `The data end with ${data.calendar.labelOf(length - 1)}, over ${MOST_WAIT} ${unit}s before this test. Correct its periods, or add later data.`;
    refuse('out-of-range', message, { span });
  }
  const panel = pastOf(settings, data, length, block);
  const { cooldown, spend = 0 } = block.values;
  checkLength(panel, end - start + cooldown, data, span);
  const included = placesOf(panel, regions, data, block.spanOf('regions'));
  if (included.length === panel.controls.length)
    refuse('no-comparison', 'No region is left to compare with. Test fewer.', { span: block.spanOf('regions') });
  return {
    panel,
    durations: [end - start],
    counts: [included.length],
    included,
    eligible: [],
    lift: { from: 0.05, to: 0.05 },
    sign: spend < 0 ? -1 : 1,
    budget: spend === 0 ? undefined : { from: Math.abs(spend), to: Math.abs(spend) },
    cooldown,
    dates: datesFrom(data, start, end - start),
    label: block.label.text,
  };
}
