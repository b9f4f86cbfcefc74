// Reads the themes, and what the spec says of each.
import { Refusal, refuse, warning } from '../../../common/problem';
import { listed, quoted, wordsIn } from '../../../common/words';
import { misspelt } from '../../../language/misspelt';
import type { Word } from '../../../language/tree';
import type { Range, Term } from '../../../language/value-types';
import { writeText } from '../../../language/write';
import { correlation, mean, sum } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import {
  ALIKE,
  type LeftOut,
  exposureByRegion,
  type Named,
  type Noun,
  type Regions,
  type Theme,
  totalOver,
} from '../model/campaign';
import { mediaOf } from './read-media';
import { advertisingOf } from './read-regions';
import type { Settings } from './schema';
import type { Series } from './series';

type ThemeBlock = Settings['theme'][number];

export interface Themes {
  readonly noun: Noun;
  readonly themes: Theme[];
  readonly leftOut: LeftOut[];
  readonly order: string[];
  /** The column that gives the first theme's spend, or its exposure if it has none. */
  readonly first: Term;
  /** The block of each of `themes`, if it has one. */
  readonly blocks: (ThemeBlock | undefined)[];
}

/** Spaces do not count, so that an expression need not be typed as the formatter writes it. `fill(tv, 0)` is also "tv". */
export function findNamed(all: readonly Named[], word: Word, what: string): number {
  const tight = (text: string): string => text.replace(/\s+/g, '');
  const bare = (text: string): string => text.replace(/^(?:fill|sum|mean|number)\(`?(.*?)`?(?:, .*)?\)$/, '$1');
  const exact = all.findIndex(({ name, label }) => word.text === name || word.text === label);
  const loose = all.findIndex(({ label }) => tight(label) === tight(word.text));
  const found = [exact, loose].find((place) => place >= 0) ?? all.findIndex(({ label }) => bare(label) === word.text);
  if (found >= 0) return found;
  const labels = all.map(({ label }) => label);
  throw new Refusal(misspelt('unknown-value', `There is no ${what} ${quoted(word.text)}.`, word, labels, writeText));
}

/** Among the themes that are fitted. */
export function findTheme({ themes, leftOut, noun }: Themes, word: Word): number {
  const found = findNamed([...themes, ...leftOut], word, noun);
  if (found < themes.length) return found;
  const message = `${quoted(word.text)} ${leftOut[found - themes.length].reason}, so its effect is unknown. Leave it out here.`;
  return refuse('unknown-effect', message, { span: word.span });
}

/** For a setting that is about money. */
export function needCost({ label, paid }: Pick<Theme, 'label' | 'paid'>, what: string, span: Word['span']): void {
  if (!paid)
    refuse('no-cost', `${what} needs the cost of ${quoted(label)}, and none is given. Name it in spend.`, { span });
}

export function needWidth(value: Range | undefined, key: string, span: Word['span'], example: string): void {
  if (value && value.to <= value.from * 1.001)
    refuse('out-of-range', `${key} takes a range that says how sure you are, such as ${example}.`, { span });
}

/** Of advertising that is someone else's. */
const THEIRS = ['competitor', 'competitors', 'competition', 'competitive', 'rival', 'rivals', 'sister'];

function checkBlock(block: ThemeBlock, noun: Noun): void {
  const { roi, halfLife, negative, pinned, budget } = block.values;
  needWidth(roi, 'roi', block.spanOf('roi'), '1..6');
  needWidth(halfLife, 'halfLife', block.spanOf('halfLife'), '1..4');
  if (roi && negative)
    refuse('conflicting-keys', 'roi says that the effect is not negative. Remove roi or negative.', {
      span: block.spanOf('negative'),
    });
  if (pinned && budget)
    refuse('conflicting-keys', `A pinned ${noun} keeps its current spend. Remove pinned or budget.`, {
      span: block.spanOf('budget'),
    });
}

function warnOfLikeness(themes: readonly Theme[], series: Series, { data }: Settings, context: PrepareContext): void {
  const span = data.spanOf('themes');
  const past = themes.map((theme) => series.past(exposureByRegion(theme)));
  const twins = themes.flatMap((one, i) =>
    themes
      .slice(0, i)
      .flatMap((other, j) =>
        correlation(past[i], past[j]) > ALIKE ? [`${quoted(other.label)} with ${quoted(one.label)}`] : [],
      ),
  );
  if (twins.length > 0) {
    const message = `Some ${series.noun}s rise and fall together: ${listed(twins)}. Only their joint effect can be found, and the prior splits it. If one holds the other, remove it; if not, add them together, or give one a roi.`;
    context.report(warning('collinear-themes', message, { span }));
  }
  const sorted = themes.filter(({ paid }) => paid).sort((a, b) => a.spent - b.spent);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  if (
    !data.values.spend &&
    sorted.length > 1 &&
    sorted.every(({ spend, exposure }) => spend === exposure) &&
    most.typical > 300 * least.typical
  ) {
    const message = `${quoted(most.label)} is hundreds of times ${quoted(least.label)}. The prior and the budget take all ${series.noun}s to be in one unit: if they are not, give their costs in spend.`;
    context.report(warning('mixed-units', message, { span }));
  }
}

export function readThemes(
  series: Series,
  regions: Regions | undefined,
  settings: Settings,
  context: PrepareContext,
): Themes {
  const { noun } = series;
  const media = mediaOf(series, settings);
  const terms = media.map(({ term }) => term);
  const blocks = new Map<number, ThemeBlock>();
  for (const block of settings.theme) {
    const index = findNamed(terms, block.label, noun);
    if (blocks.has(index))
      refuse('duplicate-block', `This ${noun} has a block already. Merge the two.`, { span: block.span });
    checkBlock(block, noun);
    for (const key of ['roi', 'budget'] as const)
      if (block.values[key])
        needCost({ label: terms[index].label, paid: Boolean(media[index].cost) }, key, block.spanOf(key));
    blocks.set(index, block);
  }
  const tested = settings.experiment.map(({ values }) => findNamed(terms, values.theme, noun));
  const found: Themes = {
    noun,
    themes: [],
    leftOut: [],
    order: terms.map(({ name }) => name),
    first: media[0].cost ?? terms[0],
    blocks: [],
  };
  media.forEach((medium, i) => {
    const { term, cost } = medium;
    const { name, label, span } = term;
    const block = blocks.get(i);
    const { exposure, spend, ...detail } = advertisingOf(series, regions, medium, media, block);
    const spent = totalOver(spend, series.counted, { from: 0, to: series.periods });
    const past = (detail.byRegion?.exposure ?? exposure).filter((_, cell) => series.rows[cell] === 1);
    const { roi, halfLife, emotional = false, delay, halfSaturation, slope } = block?.values ?? {};
    const named = wordsIn(label).some((word) => THEIRS.includes(word));
    const ours = block?.values.ours ?? (block?.values.budget !== undefined || !(block?.values.negative ?? named));
    const negative = block?.values.negative ?? (!ours && !roi);
    if (!ours && block?.values.ours === undefined) {
      const message = `${quoted(label)} is taken for someone else’s advertising, so it is in no total and no budget moves it. If it is yours, set ours = true in its ${noun} block.`;
      context.report(warning('not-ours', message, { span }));
    }
    const steady = past.every((value) => Math.abs(value - past[0]) <= 1e-9 * past[0]);
    if (sum(past) === 0) {
      found.leftOut.push({ name, label, spend, spent, reason: 'never airs' });
      context.report(
        warning('never-airs', `${quoted(label)} never airs, so it is left out. The data cannot say what it would do.`, {
          span,
        }),
      );
    } else if (steady && !roi && !tested.includes(i)) {
      found.leftOut.push({ name, label, spend, spent, reason: 'never varies' });
      const message = `${quoted(label)} never varies, so its effect cannot be told from the baseline, and it is left out. Give it a roi in a ${noun} block, or an experiment.`;
      context.report(warning('never-varies', message, { span }));
    } else if (cost && spent === 0) {
      const message = `${quoted(label)} airs, but ${quoted(cost.label)} is always 0. Move unpaid media from ${noun}s to organic.`;
      refuse('no-spend', message, { span: cost.span });
    } else {
      const typical = mean(past.filter((value) => value > 0));
      found.themes.push({
        name,
        label,
        spend,
        exposure,
        typical,
        spent,
        ...detail,
        paid: cost !== undefined,
        ours,
        given: { delay, halfSaturation, slope },
        roi,
        halfLife,
        negative,
        emotional,
      });
      found.blocks.push(block);
    }
  });
  if (found.themes.length === 0) {
    const reasons = listed(found.leftOut.map(({ label, reason }) => `${quoted(label)} ${reason}`));
    refuse('no-themes', `No ${noun}’s effect can be found: ${reasons}. Name columns that rise and fall.`, {
      span: settings.data.spanOf('themes'),
    });
  }
  warnOfLikeness(found.themes, series, settings, context);
  return found;
}
