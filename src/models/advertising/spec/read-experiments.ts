// Reads the experiment blocks: their own figures, or those of a saved result.
import { problemOf, Refusal, refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';
import { rowOf } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import { recordsOf } from '../../../report/table';
import { type Experiment, type Stretch, type Theme, totalOver, unitFree } from '../model/campaign';
import { few, regionsNamed, stretchOf } from './read-questions';
import { findTheme, needCost, type Themes } from './read-themes';
import type { Settings } from './schema';
import type { Series } from './series';

type Block = Settings['experiment'][number];

interface Figures {
  readonly periods: { readonly from: Word; readonly to: Word };
  readonly regions?: readonly Word[];
  /** Of the spend that was tested, or that was held back. */
  readonly lift: number;
  readonly se: number;
  readonly spend?: number;
  readonly after: number;
}

/** Periods. */
const NEARBY = 3;
const OWN_KEYS = ['periods', 'regions', 'lift', 'se', 'spend', 'after'] as const;

async function savedFigures(series: Series, block: Block, path: Word, context: PrepareContext): Promise<Figures> {
  const { span } = path;
  const twice = OWN_KEYS.find((key) => key !== 'spend' && block.given(key));
  if (twice) refuse('conflicting-keys', `The result gives ${twice}. Remove it here.`, { span: block.spanOf(twice) });
  const { report } = await context.result(path).catch((thrown: unknown) => {
    const problem = problemOf(thrown);
    const advice = problem.code === 'missing-file' ? ' A result is saved when its spec is run: run that first.' : '';
    throw new Refusal({ ...problem, message: problem.message + advice });
  });
  const [tests, places] = ['tests', 'testRegions'].map((name) => {
    const table = report.tables.find((one) => one.name === name);
    const message = `${quoted(path.text)} holds no measured test. Name the result of an experiment spec with a test block.`;
    return table ? recordsOf(table) : refuse('wrong-result', message, { span });
  });
  const cells = tests.map(({ cell }) => String(cell));
  if (cells.length > 1 && !block.values.cell)
    refuse('missing-key', `That result has the tests ${listed(cells.map(quoted))}. Name one in cell.`, { span });
  const test = tests[block.values.cell ? indexNamed(cells, block.values.cell, 'test') : 0];
  if (
    test.verdict === 'withheld' ||
    typeof test.lift !== 'number' ||
    typeof test.error !== 'number' ||
    !(test.error > 0)
  )
    refuse(
      'wrong-result',
      `${quoted(path.text)} withholds its verdict, so it has nothing to add here. Remove this block.`,
      { span },
    );
  const spend = block.values.spend ?? (typeof test.spend === 'number' ? test.spend : undefined);
  if (!spend) {
    const message = `${quoted(path.text)} does not say how much spend changed. Give that here in spend, as a negative amount if the regions went dark.`;
    refuse('missing-key', message, { span });
  }
  const word = (text: unknown): Word => ({ text: String(text), span });
  const periods = { from: word(test.first), to: word(test.last) };
  const [last, end] = [periods.to, word(test.measuredTo)].map((one) => series.frame.periodNamed(one));
  const regions = places.filter(({ cell }) => cell === test.cell).map(({ region }) => word(region));
  return { periods, regions, lift: Math.sign(spend) * test.lift, se: test.error, spend, after: end - last };
}

function ownFigures(block: Block): Figures {
  const { periods, regions, lift, se, spend, after = 0 } = block.values;
  if (periods === undefined || lift === undefined || se === undefined) {
    const missing = (['periods', 'lift', 'se'] as const).filter((key) => !block.given(key));
    return refuse('missing-key', `An experiment needs ${listed(missing)}, or a saved result = "….mfit".`, {
      span: block.span,
    });
  }
  if (spend === 0)
    refuse('out-of-range', 'A test changes spend. Give how much, or remove spend.', { span: block.spanOf('spend') });
  // Spend that is held back loses sales, and people write that loss with either sign.
  return { periods, regions, lift: spend && spend < 0 ? Math.abs(lift) : lift, se, spend, after };
}

/** Whether spend in the test's periods is below that on both sides of them by about what was tested. */
function showsDip({ periods }: Series, { spend }: Theme, { from, to }: Stretch, tested: number): boolean {
  const sides = [spend.subarray(Math.max(0, from - NEARBY), from), spend.subarray(to, Math.min(periods, to + NEARBY))];
  const during = sum(spend.subarray(from, to));
  return sides.every((side) => side.length > 0 && side.every((one) => one * (to - from) - during > tested / 3));
}

/** `unitValue` turns a lift in units into revenue. */
function experimentOf(series: Series, themes: Themes, block: Block, figures: Figures, unitValue: number): Experiment {
  const { spend, after } = figures;
  const spanOf = (key: (typeof OWN_KEYS)[number]): Word['span'] => block.spanOf(block.given(key) ? key : 'result');
  const theme = findTheme(themes, block.values.theme);
  const own = themes.themes[theme];
  const stretch = stretchOf(series, figures.periods);
  if (spend !== undefined) needCost(own, 'spend', spanOf('spend'));
  if (figures.regions && !own.byRegion && spend === undefined)
    refuse('missing-key', 'This model has no regions, so it needs the spend that was tested in those. Add spend.', {
      span: spanOf('regions'),
    });
  const dips = spend !== undefined && spend > 0 && !block.values.result && showsDip(series, own, stretch, spend);
  const regions =
    figures.regions && own.byRegion
      ? regionsNamed(series, figures.regions, spanOf('regions'))
      : (figures.regions ?? dips)
        ? 'unknown'
        : undefined;
  if (dips) {
    const message = `Spend on ${quoted(own.label)} dips in these periods, so the test is taken to have switched it off in a part of the market.`;
    series.frame.report(warning('went-dark', message, { span: spanOf('spend') }));
  }
  const within = (cells: Float64Array | undefined, national: Float64Array): number =>
    cells && typeof regions === 'object'
      ? sum(
          regions.map((g) => totalOver(rowOf(cells, g, series.length), rowOf(series.rows, g, series.length), stretch)),
        )
      : totalOver(national, series.counted, stretch);
  const spent = within(own.byRegion?.spend, own.spend);
  if (stretch.to + after > series.periods) {
    const message = `The data end ${counted(series.periods - stretch.to, series.calendar.unit)} after the test. Add the later ones, or count fewer periods after it.`;
    refuse('out-of-range', message, { span: spanOf('after') });
  }
  const found = {
    name: block.label.text,
    ...stretch,
    theme,
    regions,
    until: stretch.to + after,
    lift: unitValue * figures.lift,
    se: unitValue * figures.se,
  } as const;
  // Regions that show next to none of the spend went without it.
  if (spend !== undefined && (spend < 0 || dips || (typeof regions === 'object' && spent < spend / 4))) {
    const aired = totalOver(own.exposure, series.counted, { from: 0, to: series.periods });
    return {
      ...found,
      lift: spend > 0 ? Math.abs(found.lift) : found.lift,
      tested: 0,
      withheld: (Math.abs(spend) * aired) / own.spent,
    };
  }
  if (within(own.byRegion?.exposure, own.exposure) === 0) {
    const message = `${quoted(own.label)} did not air in these periods. Check the ${series.noun} and the periods or, if the test went dark, give the spend that it held back as a negative spend.`;
    refuse('no-spend', message, { span: spanOf('periods') });
  }
  if (spend !== undefined && spend > 1.001 * spent) {
    const message = `spend is more than the ${formatNumber(spent)} that ${quoted(own.label)} cost in these periods. Give the part of that which was tested.`;
    refuse('out-of-range', message, { span: spanOf('spend') });
  }
  return { ...found, tested: spend === undefined || spend > 0.999 * spent ? 1 : unitFree(spend / spent) };
}

export async function readExperiments(
  series: Series,
  themes: Themes,
  settings: Settings,
  context: PrepareContext,
  unitValue = 1,
): Promise<Experiment[]> {
  const found = [];
  for (const block of few(settings.experiment)) {
    const { result } = block.values;
    const figures = result ? await savedFigures(series, block, result, context) : ownFigures(block);
    found.push(experimentOf(series, themes, block, figures, unitValue));
  }
  return found;
}
