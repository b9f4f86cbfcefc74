import { inNaturalOrder } from '../../../common/natural-order';
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { takeMeasure, takeWide } from '../../../fitting/starter/guess-measures';
import { periodLines, takePeriod, timesOf, type GuessedPeriod } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { isFlag, isNumbers, isText } from '../../../fitting/starter/roles';
import { listSetting, oneOf, optionalSetting, setting } from '../../../fitting/starter/starter-lines';
import { writeText } from '../../../language/write';
import { flagged, shifted, type Grid, type Sign } from './find-test';

const GROUPS = /^(?:test|tested|treated|treatment|group|cell|arm|variant|holdout|assignment|exposed|experiment)$/;
const SPEND = /^(?:spend|spends|cost|costs|budget|investment|adspend)$/;
const TREATED = /^(?:1|true|yes|y|t|test|tested|treated|treatment|exposed)$/i;
const UNTREATED = /^(?:0|false|no|n|c|control|comparison|bau)$/i;
const MOST_FIGURES = 10_000_000;

const says = ({ name }: ColumnProfile, words: RegExp): boolean => wordsIn(name).some((word) => words.test(word));

/** The file's rows by region and period. */
interface Layout {
  readonly regions: readonly string[];
  readonly periods: readonly string[];
  gridOf(column: ColumnProfile): Grid;
}

function layoutOf(guess: Guesser, period: GuessedPeriod, region: ColumnProfile): Layout | undefined {
  if (period.columns.length !== 1) return undefined;
  const [times, labels, texts] = [timesOf(guess, period), guess.textsOf(region), guess.textsOf(period.columns[0])];
  const periods = [...new Map(times.map((time, row) => [time, texts[row]]))].filter(([time]) => !Number.isNaN(time));
  periods.sort((a, b) => a[0] - b[0]);
  const regions = inNaturalOrder(new Set(labels.filter(Boolean)));
  if (regions.length < 2 || regions.length * periods.length > MOST_FIGURES) return undefined;
  const [columnOf, rowOf] = [
    new Map(periods.map(([time], t) => [time, t])),
    new Map(regions.map((name, i) => [name, i])),
  ];
  return {
    regions,
    periods: periods.map(([, text]) => text),
    gridOf(column) {
      const grid = regions.map(() => new Float64Array(periods.length).fill(NaN));
      guess.numbersOf(column).forEach((value, row) => {
        const [i, t] = [rowOf.get(labels[row]), columnOf.get(times[row])];
        if (i !== undefined && t !== undefined) grid[i][t] = (grid[i][t] || 0) + (value || 0);
      });
      return grid;
    },
  };
}

const PLAN = `# To plan a test, run this as it is.
design {
lift = 0.05 # the lift to be seen four times in five; negative when going dark
# roi = 2 # the sales that you expect from each 1 spent; gives a budget
}

# To measure one, say where and when it ran.
# test {
#   regions = ["…"]
#   periods = "…".."…"
# }
`;

function testBlock(guess: Guesser, layout?: Layout, sign?: Sign, group?: ColumnProfile): string {
  const values = group ? [...new Set(guess.textsOf(group))].filter((value) => value && !UNTREATED.test(value)) : [];
  const treated = values.filter((value) => TREATED.test(value));
  const named = treated.length === 1 && values.length === 1;
  if (!(layout && sign) && values.length === 0) return PLAN;
  const where =
    layout && sign && !named
      ? listSetting(
          'regions',
          sign.regions.map((i) => writeText(layout.regions[i])),
          'where the file shows a change',
        )
      : setting('group', oneOf(values.map(writeText)), 'the regions that were treated');
  const [first, last] =
    layout && sign ? [layout.periods[sign.first], layout.periods[sign.last]] : ['FIRST PERIOD', 'LAST PERIOD'];
  return `test {
${where}
${setting('periods', `${writeText(first)}..${writeText(last)}`, 'when they were treated')}
# cooldown = 2 # optional: later periods to count too, if the effect lingers
}
`;
}

export function starter(guess: Guesser): string {
  const period = takePeriod(guess);
  const [group] = guess.free(
    (column) =>
      says(column, GROUPS) && (column.distinct ?? Infinity) <= 12 && (isFlag(column) || column.distinct !== 1),
  );
  guess.takeWhere((column) => column === group);
  const region = guess.take('store', 'market') ?? guess.takeWhere((column) => column === guess.free(isText)[0]).at(0);
  const wide = region ? undefined : takeWide(guess, 'region', ['revenue', 'sales', 'units']);
  const spends = wide
    ? []
    : guess.free((column) => isNumbers(column) && (says(column, SPEND) || guess.ranked('media').includes(column)));
  const named = spends.filter((column) => says(column, SPEND));
  guess.takeWhere((column) => named.includes(column));
  const sales =
    wide?.roles.get('sales') ?? takeMeasure(guess, 'revenue', 'sales', 'units')?.text ?? oneOf(guess.free(isNumbers));

  const layout = region && layoutOf(guess, period, region);
  const shifts = (named.length > 0 ? named : spends).flatMap((column) => {
    const sign = layout && shifted(layout.gridOf(column));
    return sign ? [{ column, sign }] : [];
  });
  const sign = (layout && group?.type === 'number' ? flagged(layout.gridOf(group)) : undefined) ?? shifts.at(0)?.sign;
  const blocks = testBlock(guess, layout, sign, group);
  const spend = oneOf(shifts.length > 0 ? shifts.map(({ column }) => column) : blocks === PLAN ? [] : named);
  const rows = [
    ...(wide?.lines ?? []),
    ...periodLines(period, region),
    setting('region', wide ? 'region' : region, 'the region, city or store'),
    setting('sales', sales, 'what the test is meant to move'),
    optionalSetting('spend', spend, 'the spend that was changed; gives the return'),
    ...(group && blocks.includes('\ngroup =') ? [setting('group', group, 'the group that a region was put in')] : []),
    ...(region && period.text && guess.repeat(...period.columns, region)
      ? ['aggregate = "sum" # a region has several rows in a period']
      : []),
  ];
  return `data ${guess.file} {\n${rows.join('\n')}\n}\n\n${blocks}`;
}
