// Reads the blocks that name periods or themes: windows and scenarios.
import { attempt, refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';
import { isMovable, type Scenario, type Stretch, totalOver, type Window } from '../model/campaign';
import { findNamed, findTheme, needCost, type Themes } from './read-themes';
import type { Settings } from './schema';
import type { Series } from './series';

const MOST_BLOCKS = 30;

export function stretchOf({ frame, periods, calendar }: Series, ends: { from: Word; to: Word }): Stretch {
  const [from, last] = [ends.from, ends.to].map((word) => {
    const period = frame.periodNamed(word);
    if (period >= 0 && period < periods) return period;
    const message = `${quoted(word.text)} is outside the data, which run from ${calendar.labelOf(0)} to ${calendar.labelOf(periods - 1)}. Choose a period among them.`;
    return refuse('out-of-range', message, { span: word.span });
  });
  if (last < from) refuse('out-of-range', 'A range goes from early to late. Swap its ends.', { span: ends.from.span });
  return { from, to: last + 1 };
}

export function few<T extends { name: string; span: Word['span'] }>(blocks: readonly T[]): readonly T[] {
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

/** By their places. */
export function regionsNamed({ regions }: Series, words: readonly Word[], span: Word['span']): number[] {
  if (regions.length === 0)
    refuse('missing-key', 'This needs a model with regions. Name their column in the data block’s region.', { span });
  return [...new Set(words.map((word) => indexNamed(regions, word, 'region')))];
}

/** Whether a group lacks what a scenario names. That is no fault of the spec, so the group keeps its result. */
function isSkipped(
  series: Series,
  found: Themes,
  block: Settings['scenario'][number],
  context: PrepareContext,
): boolean {
  if (context.group === undefined) return false;
  const { themes = [], regions = [] } = block.values;
  const lacking = [
    ...themes.filter((word) => findNamed([...found.themes, ...found.leftOut], word, found.noun) >= found.themes.length),
    ...regions.filter((word) => attempt([], () => indexNamed(series.regions, word, 'region')) === undefined),
  ];
  if (lacking.length === 0) return false;
  const message = `Skipped the scenario ${quoted(block.label.text)}: this group’s data say nothing of ${listed(lacking.map(({ text }) => quoted(text)))}.`;
  context.report(warning('scenario-skipped', message, { span: lacking[0].span }));
  return true;
}

export function readScenarios(series: Series, themes: Themes, settings: Settings, context: PrepareContext): Scenario[] {
  const asked = settings.scenario.filter((block) => !isSkipped(series, themes, block, context));
  return asked.map((block) => {
    const { spendChange } = block.values;
    const regions = block.values.regions && regionsNamed(series, block.values.regions, block.spanOf('regions'));
    const targets =
      block.values.themes?.map((word) => findTheme(themes, word)) ??
      [...themes.themes.keys()].filter(
        (i) => isMovable(themes.themes[i]) && !(regions && themes.themes[i].byRegion?.national),
      );
    for (const i of targets.length > 0 ? targets : [0])
      needCost(themes.themes[i], 'A scenario', block.spanOf('themes'));
    const national = targets.map((i) => themes.themes[i]).find(({ byRegion }) => byRegion?.national);
    if (regions && national) {
      const message = `${quoted(national.label)} is bought for all regions at once. Take it out of this scenario, or remove regions.`;
      refuse('conflicting-keys', message, { span: block.spanOf('regions') });
    }
    if (new Set(targets).size < targets.length)
      refuse('duplicate-term', `A ${series.noun} is named twice here. Remove one.`, { span: block.spanOf('themes') });
    if (spendChange.length !== 1 && spendChange.length !== targets.length) {
      const message = `spendChange has ${counted(spendChange.length, 'number')} for ${counted(targets.length, series.noun)}. Give one number, or one for each.`;
      refuse('wrong-count', message, { span: block.spanOf('spendChange') });
    }
    const changes = themes.themes.map(() => 0);
    targets.forEach((theme, i) => (changes[theme] = spendChange[i % spendChange.length]));
    return { name: block.label.text, changes, regions };
  });
}
