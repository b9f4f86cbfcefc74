// Reads the blocks that name periods or themes: windows, experiments and scenarios.
import { refuse } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { Word } from '../../../language/tree';
import { formatNumber } from '../../../report/format';
import { type Experiment, type Scenario, type Stretch, totalOver, unitFree, type Window } from '../model/campaign';
import { findTheme, needCost, type Themes } from './read-themes';
import type { Settings } from './schema';
import type { Series } from './series';

const MOST_BLOCKS = 30;

function stretchOf({ frame, periods, calendar }: Series, ends: { from: Word; to: Word }): Stretch {
  const [from, last] = [ends.from, ends.to].map((word) => {
    const period = frame.periodNamed(word);
    if (period >= 0 && period < periods) return period;
    const message = `${quoted(word.text)} is outside the data, which run from ${calendar.labelOf(0)} to ${calendar.labelOf(periods - 1)}. Choose a period among them.`;
    return refuse('out-of-range', message, { span: word.span });
  });
  if (last < from) refuse('out-of-range', 'A range goes from early to late. Swap its ends.', { span: ends.from.span });
  return { from, to: last + 1 };
}

function few<T extends { name: string; span: Word['span'] }>(blocks: readonly T[]): readonly T[] {
  const extra = blocks.at(MOST_BLOCKS);
  if (extra)
    refuse('wrong-count', `A spec takes at most ${MOST_BLOCKS} ${extra.name} blocks. Remove some.`, {
      span: extra.span,
    });
  return blocks;
}

export function readWindows(series: Series, settings: Settings): { windows: Window[]; comparable: boolean } {
  const { periods, calendar } = series;
  const named = (from: number, length: number): Window => ({
    name: [...new Set([from, from + length - 1])].map((period) => calendar.labelOf(period)).join(' to '),
    from,
    to: from + length,
  });
  // With under two years, the last periods are set against the same ones a year earlier, as far as those go.
  const seasonal = series.year !== undefined && periods >= 1.25 * series.year;
  const gap = seasonal ? series.repeat : Math.min(12, Math.floor(periods / 2));
  const length = Math.min(gap, periods - gap);
  const pair = [named(periods - length, length), named(periods - length - gap, length)];
  const comparable = pair.every((window) => totalOver(series.counted, series.counted, window) > 0);
  const own = few(settings.window).map(({ label, values }) => ({
    name: label.text,
    ...stretchOf(series, values.periods),
  }));
  // Advertising before the first sales is neither paid for nor credited here.
  const all = { name: 'All the data', from: series.counted.indexOf(1), to: periods };
  return { windows: [all, ...(comparable ? pair : []), ...own], comparable };
}

export function readExperiments(series: Series, themes: Themes, settings: Settings): Experiment[] {
  return few(settings.experiment).map((block) => {
    const { lift, se, spend, after } = block.values;
    const theme = findTheme(themes, block.values.theme);
    const stretch = stretchOf(series, block.values.periods);
    const { label, exposure, spend: costs } = themes.themes[theme];
    if (spend !== undefined) needCost(themes.themes[theme], 'spend', block.spanOf('spend'));
    const spent = totalOver(costs, series.counted, stretch);
    if (totalOver(exposure, series.counted, stretch) === 0)
      refuse('no-spend', `${quoted(label)} did not air in these periods. Check the theme and the periods.`, {
        span: block.spanOf('periods'),
      });
    if (spend !== undefined && spend > 1.001 * spent) {
      const message = `spend is more than the ${formatNumber(spent)} that ${quoted(label)} cost in these periods. Give the part of that which was tested.`;
      refuse('out-of-range', message, { span: block.spanOf('spend') });
    }
    if (stretch.to + after > series.periods) {
      const message = `The data end ${counted(series.periods - stretch.to, series.calendar.unit)} after the test. Add the later ones, or lower after.`;
      refuse('out-of-range', message, { span: block.spanOf('after') });
    }
    const tested = spend === undefined || spend > 0.999 * spent ? 1 : unitFree(spend / spent);
    return { name: block.label.text, ...stretch, theme, tested, until: stretch.to + after, lift, se };
  });
}

export function readScenarios(themes: Themes, settings: Settings): Scenario[] {
  return settings.scenario.map((block) => {
    const { spendChange } = block.values;
    const targets =
      block.values.themes?.map((word) => findTheme(themes, word)) ??
      [...themes.themes.keys()].filter((i) => themes.themes[i].paid);
    for (const i of targets.length > 0 ? targets : [0])
      needCost(themes.themes[i], 'A scenario', block.spanOf('themes'));
    if (new Set(targets).size < targets.length)
      refuse('duplicate-term', 'A theme is named twice here. Remove one.', { span: block.spanOf('themes') });
    if (spendChange.length !== 1 && spendChange.length !== targets.length) {
      const message = `spendChange has ${counted(spendChange.length, 'number')} for ${counted(targets.length, 'theme')}. Give one number, or one for each.`;
      refuse('wrong-count', message, { span: block.spanOf('spendChange') });
    }
    const changes = themes.themes.map(() => 0);
    targets.forEach((theme, i) => (changes[theme] = spendChange[i % spendChange.length]));
    return { name: block.label.text, changes };
  });
}
