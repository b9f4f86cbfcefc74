// The report of a measured test.
import { listed, quoted } from '../../../common/words';
import { sum } from '../../../numerics/statistics';
import type { FigureOf, Mark } from '../../../report/figures';
import { formatInterval, formatNumber, signed } from '../../../report/format';
import { boundHeadings, BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Naming } from '../../../report/naming';
import { merged, type Part } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { tableOf } from '../../../report/table';
import type { Measurement } from '../estimate/measure';
import type { Gap } from '../estimate/placebos';
import { detectableLift, effectOf, isClear, marginOf, standardErrorOf, type Interval } from '../model/effect';
import type { Cell, Names } from '../model/problem';
import { cellChecks } from './checks';
import { labelAt, openingOf, testedNames, type Measured } from './findings';
import { effectRows, effectsTable, returnsOf, wordsOf } from './words';

type All = readonly Measured[];

const MOST_WEIGHTS = 20;

const pickersOf = (all: All): Pick<FigureOf<'lines'>, 'pickers'> =>
  all.length > 1 ? { pickers: [{ column: 'cell', label: 'Cell' }] } : {};

function marksOf(all: All): Mark[] {
  const marks = all.flatMap(({ cell }): Mark[] => [
    { axis: 'x', at: labelAt(cell, 0), label: 'Start' },
    ...(cell.periods > 1 && cell.periods === cell.planned
      ? [{ axis: 'x', at: labelAt(cell, cell.periods - 1), label: 'End' } as const]
      : []),
  ]);
  const distinct = [...new Map(marks.map((mark) => [mark.at, mark])).values()];
  // One cell's dates would mislead in another's picture.
  return distinct.length * all.length === marks.length ? distinct : [];
}

function effects(all: All): Part {
  const rows = all.flatMap(({ cell, found }) => effectRows(cell.name, found, cell));
  const tests = tableOf(
    {
      name: 'tests',
      title: 'What was tested',
      caption: 'Spend and lift are changes. A detectable lift is seen four times in five.',
    },
    {
      cell: 'Cell',
      regions: 'Regions',
      first: 'From',
      last: 'To',
      measuredTo: 'Counted to',
      spend: ['Spend', 'number'],
      lift: ['Lift', 'number'],
      error: ['Standard error', 'number'],
      verdict: 'Verdict',
      detectableLift: ['Detectable lift', 'percent'],
    },
    all.map((measured) => {
      const { cell, found } = measured;
      return {
        cell: cell.name,
        regions: testedNames(measured).join(', '),
        first: labelAt(cell, 0),
        last: labelAt(cell, cell.periods - 1),
        measuredTo: labelAt(cell, cell.periods + cell.cooldown - 1),
        spend: cell.spend ?? null,
        lift: found.lift.estimate,
        error: standardErrorOf(found.lift),
        verdict: found.verdict,
        detectableLift: detectableLift(found.precision, (cell.spend ?? 1) < 0 ? -1 : 1),
      };
    }),
  );
  const regions = tableOf(
    { name: 'testRegions', title: 'Tested regions' },
    { cell: 'Cell', region: 'Region' },
    all.flatMap((measured) => testedNames(measured).map((region) => ({ cell: measured.cell.name, region }))),
  );
  const [{ cell, found }] = all;
  const one = { lift: found.lift.estimate, relative: found.relative.estimate, verdict: found.verdict };
  return {
    summary: {
      cells: all.length,
      ...(all.length === 1 && { ...one, roi: returnsOf(found, cell)?.roi.estimate ?? null }),
    },
    tables: [effectsTable('effects', rows), tests, regions],
    sections: [{ title: 'Effect', items: ['effects', 'tests'].map((table) => ({ type: 'table', table })) }],
  };
}

function paths(all: All): Part {
  const [{ names, words }] = all;
  const period = names.unit[0].toUpperCase() + names.unit.slice(1);
  const rows = all.flatMap(({ cell: { name, panel }, found: { actual, expected, errors, degrees } }) => {
    const { history, labels } = panel;
    const from = Math.max(0, history - Math.max(errors.length, 4 * panel.cycle, 26));
    const reach = marginOf({ error: 1, degrees });
    return labels.slice(from).map((label, j) => {
      const t = from + j;
      const spread = Math.exp(reach * errors[t - history]);
      return {
        cell: name,
        period: label,
        actual: actual[t],
        expected: expected[t],
        lower: expected[t] / spread,
        upper: expected[t] * spread,
      };
    });
  });
  const path = tableOf(
    { name: 'path', title: `Actual and expected ${words.sales} in the tested regions`, bulky: true },
    {
      cell: 'Cell',
      period,
      actual: ['Actual', 'number'],
      expected: ['Expected without the test', 'number'],
      ...boundHeadings(),
    },
    rows,
  );
  const cumulative = tableOf(
    { name: 'cumulative', title: 'The lift, added up since the start', bulky: true },
    { cell: 'Cell', period, ...intervalHeadings('Lift so far') },
    all.flatMap(({ cell, found: { totals, degrees } }) =>
      totals.map(({ actual, expected, error }, j) => ({
        cell: cell.name,
        period: labelAt(cell, j),
        ...effectOf(actual, expected, marginOf({ error, degrees })).lift,
      })),
    ),
  );
  const common = { type: 'lines', x: 'period', axis: words.sales, ...pickersOf(all) } as const;
  const marks = marksOf(all);
  return {
    tables: [path, cumulative],
    main: {
      ...common,
      title: path.title,
      caption: `The band is the 90% range of a single ${names.unit}. A lift too small to leave it can still be clear in the total.`,
      table: path.name,
      layers: [{ y: 'actual' }, { y: 'expected', ...BOUNDS, style: 'dashed' }],
      marks,
    },
    sections: [
      {
        title: 'Effect',
        items: [
          {
            ...common,
            title: cumulative.title,
            caption: 'It grows while the test has an effect, and then levels off. The band is the 90% interval.',
            table: cumulative.name,
            layers: [{ y: 'estimate', ...BOUNDS }],
            marks: [{ axis: 'y', at: 0, label: 'No lift' }, ...marks.slice(1)],
          },
        ],
      },
    ],
  };
}

function comparison(all: All): Part {
  const rows = all.flatMap(({ names, cell, found: { weights } }) =>
    cell.panel.controls
      .map(({ region }, i) => ({ cell: cell.name, region: names.regions[region], weight: weights[i] }))
      .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
      .map((row, place) => ({ ...row, leading: place < MOST_WEIGHTS })),
  );
  const table = tableOf(
    { name: 'weights', title: 'The regions that make up the comparison' },
    { cell: 'Cell', region: 'Region', weight: ['Weight', 'percent'], leading: 'Among the largest' },
    rows,
  );
  const caption = `How far the expected sales follow each region’s ups and downs. The weights add up to 100%; a negative one cancels a pattern that the tested regions lack. At most ${MOST_WEIGHTS} are drawn; the table has all.`;
  const figure = { title: table.title, caption, table: table.name, where: { leading: true }, ...pickersOf(all) };
  return {
    tables: [table],
    sections: [
      {
        title: 'Comparison',
        items: [
          { ...figure, type: 'bars', label: 'region', value: 'weight' },
          { type: 'table', table: table.name },
        ],
      },
    ],
  };
}

function placebos(all: All): Part {
  const rows = all.flatMap(({ names, words, cell, found }) => {
    const { labels, controls } = cell.panel;
    const row = (kind: string, test: string, { gap, error }: Gap): Interval & Record<'kind' | 'test', string> => ({
      kind,
      test,
      ...effectOf(Math.exp(gap), 1, marginOf({ error, degrees: found.degrees })).relative,
    });
    const regionsOf = (group: readonly number[]): string =>
      listed(
        group.map((i) => words.name(names.regions[controls[i].region])),
        { most: 3 },
      );
    const pretended = [
      ...found.earlier.map((one) => row('Earlier dates', `From ${labels[one.from]}`, one)),
      ...found.elsewhere.map((one, k) => row('Other regions', `${k + 1}. ${regionsOf(one.group)}`, one)),
    ];
    return [{ kind: 'The real test', test: 'The real test', ...found.relative }, ...pretended]
      .filter(({ estimate }) => Number.isFinite(estimate))
      .sort((a, b) => b.estimate - a.estimate)
      .map(({ estimate, ...rest }) => ({ cell: cell.name, gap: estimate, ...rest }));
  });
  const table = tableOf(
    { name: 'placebos', title: 'The real test among pretended ones' },
    {
      cell: 'Cell',
      kind: 'Kind',
      test: 'Test',
      gap: ['Gap from the comparison', 'percent'],
      ...boundHeadings('percent'),
    },
    rows,
  );
  const caption =
    'The same measurement where there was no test. A real effect stands apart from these, and about one in ten of their 90% intervals misses zero.';
  const figure = { title: table.title, caption, table: table.name, ...BOUNDS, reference: 0, ...pickersOf(all) };
  return {
    tables: [table],
    sections: [
      {
        title: 'Pretended tests',
        items: [{ ...figure, type: 'intervals', label: 'test', value: 'gap', series: 'kind' }],
      },
    ],
  };
}

/** The cells' errors are taken as independent. They share a comparison, which can only make their difference surer. */
function differences(all: All): Part {
  const sound = all.filter(({ found }) => found.verdict !== 'withheld');
  if (sound.length < 2) return {};
  const byReturn = sound.every(({ cell }) => cell.spend);
  const measure = byReturn ? 'roi' : 'relative';
  const scored = sound
    .map(({ cell, found }) => ({ name: cell.name, ...((byReturn && returnsOf(found, cell)?.roi) || found.relative) }))
    .sort((a, b) => b.estimate - a.estimate);
  const rows = scored.flatMap((one, i) =>
    scored.slice(i + 1).map((other) => {
      const estimate = one.estimate - other.estimate;
      const half = Math.sqrt(sum([one, other].map(({ lower, upper }) => ((upper - lower) / 2) ** 2)));
      return { cell: one.name, against: other.name, measure, estimate, lower: estimate - half, upper: estimate + half };
    }),
  );
  const headings = { cell: 'Cell', against: 'Against', measure: 'Measure', ...intervalHeadings('Difference') };
  const [top] = rows;
  const write = (gap: Interval): string =>
    byReturn
      ? `${formatInterval(gap, signed)} for each 1 spent`
      : `${formatInterval(gap, (value) => signed(100 * value, (points) => formatNumber(points, 2)))} points of lift`;
  const finding = `${quoted(top.cell)} is ${isClear(top) ? 'clearly' : 'not clearly'} ahead of ${sound.length > 2 ? 'the next, ' : ''}${quoted(top.against)}: ${write(top)}.`;
  const chance = sound.length > 3 ? ' Of cells with no effect, one in ten looks clear by chance.' : '';
  return {
    findings: [finding + chance],
    tables: [tableOf({ name: 'differences', title: 'Differences between cells' }, headings, rows)],
    sections: [{ title: 'Effect', items: [{ type: 'table', table: 'differences' }] }],
  };
}

export function measurementReport(
  names: Names,
  cells: readonly Cell[],
  measurements: readonly Measurement[],
  naming: Naming,
): Report {
  const words = wordsOf(names, naming);
  const all = cells.map((cell, c) => ({
    names,
    words,
    cell,
    found: measurements[c],
    prefix: cells.length > 1 ? `${cell.name}: ` : '',
  }));
  const topics = [paths, effects, differences, comparison, placebos].map((topic) => topic(all));
  const report = merged([openingOf(all), ...all.flatMap(cellChecks), ...topics]);
  // The effects lead, so that a comparison of groups or of runs opens with them.
  return { ...report, tables: report.tables.toSorted((a, b) => Number(a.bulky ?? false) - Number(b.bulky ?? false)) };
}
