// Stocks of exposures on calendar time: stock[t] = carryover·stock[t − 1] + exposure[t] (Liu et al. 2015, section 3).
import { refuse, type Span, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { inferCalendar } from '../../../data/calendar';
import type { DateOrder } from '../../../data/periods';
import { spellingKey } from '../../../data/screening/spellings';
import type { Frame } from '../../../language/frame';
import { columnsIn } from '../../../language/tree';
import type { Term } from '../../../language/value-types';
import type { PrepareContext } from '../../../fitting/kind';
import { occasionCount, occasionsOf, range, someOccasions } from '../model/occasions';
import { timesIn } from './grouped';
import type { ChoiceData } from './read-choices';
import type { ChoiceSettings } from './schema';

export interface Stock {
  readonly name: string;
  /** The carry-overs to choose from, rising. */
  readonly grid: readonly number[];
  /** The period that they are for: "day". */
  readonly unit: string;
  /** From the first exposure to the first occasion that is used. */
  readonly history: number;
  /** Makes it a column of the data, with this carry-over. A primed one starts at the level that its mean exposure keeps up. */
  define(carryover: number, primed?: boolean): void;
}

interface ExposureSource {
  readonly frame: Frame;
  readonly values: {
    readonly period?: Term;
    readonly household?: Term;
    readonly alternative?: Term;
    readonly dates?: DateOrder;
  };
}

/** Each row's day or number. */
function timesOf({ frame, values }: ExposureSource, span: Span): { dated: boolean; times: Float64Array } {
  const { period, dates } = values;
  if (!period)
    refuse('missing-key', 'A stock needs to know when each occasion was. Add period = … to the data block.', { span });
  return timesIn(frame, period, dates);
}

/** For the rows of both files, a number that is equal where household and alternative are; NaN where the data lack it. */
function seriesOf(data: ExposureSource, source: ExposureSource, span: Span, context: PrepareContext): Float64Array[] {
  const series = [data, source].map(({ frame }) => new Float64Array(frame.rows));
  for (const role of ['household', 'alternative'] as const) {
    const [ours, theirs] = [data.values[role], source.values[role]];
    if (!theirs) continue;
    if (!ours)
      refuse('missing-key', 'The exposures are by household, so the data block needs household = … too.', { span });
    const [known, given] = [data.frame.labels(ours), source.frame.labels(theirs)];
    // An exact spelling comes last, and so wins.
    const places = new Map(
      [spellingKey, String].flatMap((keyOf) => known.names.map((name, code) => [keyOf(name), code] as const)),
    );
    const matched = given.names.map((name) => places.get(name) ?? places.get(spellingKey(name)) ?? NaN);
    const strangers = given.names.filter((_, code) => Number.isNaN(matched[code])).map(quoted);
    const found = `${quoted(data.frame.file)} has no ${role} ${listed(strangers, { most: 4, last: 'or' })}`;
    if (strangers.length === matched.length)
      refuse('no-match', `${found}. Spell them alike in both files.`, { span: theirs.span });
    if (strangers.length > 0)
      context.report(warning('no-match', `${found}. Their exposures are not used.`, { span: theirs.span }));
    series[0] = series[0].map((key, row) => key * known.names.length + known.codes[row]);
    series[1] = series[1].map((key, row) => key * known.names.length + matched[given.codes[row]]);
  }
  return series;
}

/** In the data, each of a period's occasions repeats that period's exposure. `rows` are in order of series and period. */
function oncePerPeriod(
  frame: Frame,
  exposure: Term,
  rows: readonly number[],
  { series, periods, amounts }: Record<'series' | 'periods' | 'amounts', Float64Array>,
): number[] {
  return rows.filter((row, i) => {
    const last = rows[i - 1];
    if (i === 0 || series[row] !== series[last] || periods[row] !== periods[last]) return true;
    if (amounts[row] === amounts[last]) return false;
    const message = `${quoted(exposure.label)} is ${amounts[row]} here and ${amounts[last]} on line ${frame.placeOf(last).line}, in the same period. In the data it must be the whole period’s exposure. To add such rows up, read the file in an exposures block.`;
    return refuse('mixed-exposures', message, { span: exposure.span, place: frame.placeOf(row) });
  });
}

/** The stocks, each defined with its middle carry-over, and the choices without the occasions that only warm them up. */
export function readStocks(
  choices: ChoiceData,
  settings: ChoiceSettings,
  context: PrepareContext,
): { stocks: Stock[]; choices: ChoiceData } {
  const { frame, occasions, rows } = choices;
  const data: ExposureSource = { frame, values: settings.data.values };
  const files = settings.exposures.map((block): ExposureSource => {
    const { household, alternative, period } = block.values;
    return {
      frame: context.frame(block, { keys: [household, alternative, period], repeats: true }),
      values: block.values,
    };
  });
  if (files.length > 0 && settings.stock.length === 0)
    context.report(
      warning('unused-block', 'No stock block uses these exposures. Add one, and name it among the terms.', {
        span: settings.exposures[0].span,
      }),
    );
  const early = new Uint8Array(occasionCount(occasions));

  const found = settings.stock.map((block) => {
    const { exposure, carryover, warmUp } = block.values;
    const name = block.label.text;
    const source = [...files, data].find((one) =>
      columnsIn(exposure.expr).every((column) => one.frame.has(column.name)),
    );
    if (!source)
      refuse('unknown-column', `No one file has all the columns of ${exposure.name}.`, { span: exposure.span });
    if (frame.has(name))
      refuse('duplicate-column', `The data have a column ${quoted(name)} already. Give the stock another name.`, {
        span: block.label.span,
      });
    if (carryover.length === 0 || carryover.length > 200)
      refuse('out-of-range', 'carryover takes from 1 to 200 values.', { span: block.spanOf('carryover') });
    const amounts = source.frame.numbers(exposure, { filled: true, sign: 'not-negative' });
    const both = [data, source].map((one) => timesOf(one, block.span));
    if (both[0].dated !== both[1].dated)
      refuse('not-a-period', 'One file has dates and the other has numbered periods. Write them alike, or set dates.', {
        span: source.values.period?.span,
      });
    const calendar = inferCalendar(
      [...Float64Array.from(new Set(both.flatMap(({ times }) => [...new Set(times)]))).sort()],
      both[0].dated,
    );
    const [ours, theirs] = both.map(({ times }) => times.map((time) => calendar.periodOf(time)));
    const series = seriesOf(data, source, block.span, context);
    const first = theirs.reduce((a, b) => Math.min(a, b));
    early.forEach((_, t) => (early[t] ||= Number(warmUp > 0 && ours[rows[occasions.starts[t]]] < first + warmUp)));
    if (!early.includes(0))
      refuse('too-few-periods', `A warm-up of ${counted(warmUp, calendar.unit)} leaves no occasion. Shorten it.`, {
        span: block.spanOf('warmUp'),
      });

    const [asked, given] = [ours, theirs].map((periods, i) =>
      range(0, periods.length)
        .filter((row) => !Number.isNaN(series[i][row]))
        .sort((a, b) => series[i][a] - series[i][b] || periods[a] - periods[b] || (i ? amounts[a] - amounts[b] : 0)),
    );
    const seen =
      source === data ? oncePerPeriod(frame, exposure, given, { series: series[1], periods: theirs, amounts }) : given;
    const means = new Map<number, number>();
    const opening = ours.reduce((a, b) => Math.min(a, b), first);
    const length = theirs.reduce((a, b) => Math.max(a, b)) - opening + 1;
    for (const row of seen) means.set(series[1][row], (means.get(series[1][row]) ?? 0) + amounts[row] / length);
    function define(rate: number, primed = false): void {
      const values = new Float64Array(frame.rows);
      let [next, level, period, key] = [0, 0, 0, -1];
      for (const row of asked) {
        if (series[0][row] !== key) [level, period, key] = [0, -Infinity, series[0][row]];
        for (; next < seen.length && (series[1][seen[next]] - key || theirs[seen[next]] - ours[row]) <= 0; next++) {
          if (series[1][seen[next]] !== key) continue;
          level = (level && level * rate ** (theirs[seen[next]] - period)) + amounts[seen[next]];
          period = theirs[seen[next]];
        }
        values[row] = level && level * rate ** (ours[row] - period);
        if (primed) values[row] += ((means.get(key) ?? 0) * rate ** (ours[row] - opening + 1)) / (1 - rate);
      }
      frame.define(name, values);
    }
    const grid = [...new Set(carryover)].sort((a, b) => a - b);
    define(grid[grid.length >> 1]);
    return { name, grid, unit: calendar.unit, define, since: (t: number) => ours[rows[occasions.starts[t]]] - first };
  });

  const used = range(0, early.length).filter((t) => !early[t]);
  const stocks = found.map(({ since, ...stock }) => ({
    ...stock,
    history: used.reduce((least, t) => Math.min(least, since(t)), Infinity),
  }));
  if (used.length === early.length) return { stocks, choices };
  const kept = range(0, occasions.householdStarts.length - 1).map((h) =>
    occasionsOf(occasions, h).filter((t) => !early[t]),
  );
  const { values, ...fewer } = someOccasions(
    { ...occasions, values: [Float64Array.from(rows)] },
    kept.filter(({ length }) => length > 0),
  );
  const households = choices.households?.filter((_, h) => kept[h].length > 0);
  return {
    stocks,
    choices: { ...choices, households, rows: Int32Array.from(values[0]), occasions: { ...fewer, values: [] } },
  };
}
