// Which advertising is bought for all regions at once. Where the rows could mean more than one thing, the user is asked.
import { type Fix, refuse, settingFix, type Whereabouts, warning } from '../../../common/problem';
import { counted, listed, quoted, wordsIn } from '../../../common/words';
import { columnsNamed } from '../../../data/table';
import { columnsIn } from '../../../language/tree';
import type { Term } from '../../../language/value-types';
import { writeText } from '../../../language/write';
import { mean, median, sum } from '../../../numerics/statistics';
import type { Medium } from './read-media';
import { type Repeats, repeatsOf, showsSplit } from './repeats';
import type { Settings } from './schema';
import type { Series } from './series';

const NATIONAL_WORDS = ['national', 'tv', 'television', 'cinema', 'sponsorship'];
/** Of a region's sales. More is seldom spent on one channel for that region alone. */
const HEAVY = 0.12;

type Block = Settings['theme'][number];
type Reading = NonNullable<Block['values']['national']>;

/** One channel's rows. Each of the repeats is absent where the regions have figures of their own. */
interface Rows {
  readonly series: Series;
  readonly medium: Medium;
  readonly block?: Block;
  readonly exposure: Float64Array;
  readonly costs?: Repeats;
  readonly exposures?: Repeats;
}

const soundsNational = ({ label }: Term): boolean => wordsIn(label).some((word) => NATIONAL_WORDS.includes(word));

const totalsOf = (series: Series, cells: Float64Array): number[] =>
  series.eachRegion(cells.map((value, cell) => (series.rows[cell] && value) || 0)).map(sum);

/** By period, from the regions that are present. */
function largestOf(series: Series, cells: Float64Array): Float64Array {
  return new Float64Array(series.length).map((_, t) =>
    Math.max(0, ...series.regions.map((_, g) => (series.isPresent(g, t) ? cells[g * series.length + t] : 0))),
  );
}

/** A fix for each reading. A setting can be added only to the block that is marked. */
function offering({ series, medium: { term }, block }: Rows, readings: readonly [string, Reading][]): Whereabouts {
  const fixes = readings.map(([meaning, reading]): Fix => {
    const setting = `national = ${JSON.stringify(reading)}`;
    const added = `${series.noun} ${writeText(term.label)} { ${setting} }`;
    return block ? settingFix(setting, meaning) : { title: `${meaning}: add ${added}`, change: { block: added } };
  });
  return { span: block?.span ?? term.span, fixes };
}

const COST_READINGS: [string, Reading][] = [
  ['It is the nation’s cost, split evenly', 'split'],
  ['Each region spent that much', false],
];

/** A national campaign is often booked to the head office's region. */
function askIfBooked(rows: Rows): void {
  const { series, medium, exposure } = rows;
  const aired = totalsOf(series, exposure);
  const g = aired.findIndex((own) => own > 0.99 * sum(aired));
  if (g < 0) return;
  const heavy = totalsOf(series, medium.spend)[g] > HEAVY * totalsOf(series, series.sales)[g];
  if (!heavy && !soundsNational(medium.term)) return;
  const message = `${quoted(medium.term.label)} is only on the rows of ${quoted(series.regions[g])}. In its ${series.noun} block, set national to true if it airs everywhere and is booked there, or to false if it airs only there.`;
  const readings: [string, Reading][] = [
    ['It airs everywhere', true],
    ['It airs only there', false],
  ];
  refuse('booked-in-one-region', message, offering(rows, readings));
}

/** A 0 beside a national figure may be a region that was left out of the campaign, or a row that was not filled in. */
function askOfZeros(rows: Rows): void {
  const { series, medium, costs, exposures } = rows;
  const zeros = exposures?.zeros ?? [];
  // A row that has its cost was filled in, so its lack of exposure is meant.
  if (zeros.every((cell) => medium.spend[cell] > 0)) return;
  const regions = [...new Set(zeros.map((cell) => quoted(series.regions[Math.floor(cell / series.length)])))];
  const message = `${quoted(medium.term.label)} is the same in the regions, as a national figure is, but 0 on ${counted(zeros.length, 'row')} of ${listed(regions, { most: 3 })}. In its ${series.noun} block, set national to true if it aired there too, or to "partial" if it did not${costs ? '; to "split" if the rows are shares of its cost, or to false if each region spent that much' : ''}.`;
  const readings: [string, Reading][] = [
    ['It aired there too', true],
    ['It did not air there', 'partial'],
    ...(costs ? COST_READINGS : []),
  ];
  refuse('national-zeros', message, { ...offering(rows, readings), place: series.placeOf(zeros[0]) });
}

function isJoined({ frame }: Series, { expr }: Term): boolean {
  const columns = columnsIn(expr).flatMap(({ name }) => columnsNamed(frame.table.columns, name));
  return columns.some((column) => frame.firstFileRows.some((row) => column.placeOf(row).file !== frame.file));
}

/** Whether a cost is more like the other channels' when its rows are added up than when it counts once. */
function isLikeShares({ series, medium: { spend } }: Rows, { sets }: Repeats, media: readonly Medium[]): boolean {
  // Shares would not come out round every time.
  if (sets.every(([cell]) => spend[cell] % 100 === 0)) return false;
  const others = media.filter((other) => other.cost && !repeatsOf(series, other.spend));
  const usual = median(others.map((other) => sum(totalsOf(series, other.spend))));
  const once = sum(sets.map(([cell]) => spend[cell]));
  return once * Math.sqrt(mean(sets.map(({ length }) => length))) < usual;
}

/** What the rows show by themselves. */
function readingOf(rows: Rows, media: readonly Medium[]): Reading {
  const { series, medium, costs, exposures } = rows;
  const { cost, spend } = medium;
  if (!costs && !exposures) {
    askIfBooked(rows);
    return false;
  }
  if (costs && showsSplit(spend, costs)) return 'split';
  askOfZeros(rows);
  if (!costs || !cost || isJoined(series, cost)) return 'partial';
  const opening = `${quoted(cost.label)} is the same in the regions`;
  const others = `"split" if the rows are shares of the nation’s cost, or to false if each region spent that much`;
  if (isLikeShares(rows, costs, media)) {
    const message = `${opening}, and small for a national cost. In its ${series.noun} block, set national to true if each row has the whole cost, to ${others}.`;
    refuse('national-or-split', message, offering(rows, [['Each row has the whole cost', true], ...COST_READINGS]));
  }
  const message = `${opening}, as a national cost is, so it counts once. In its ${series.noun} block, set national to ${others}.`;
  series.frame.report(warning('repeated-value', message, offering(rows, COST_READINGS)));
  return 'partial';
}

/** Each is absent where the regions have their own. The cost is by period, and the exposure by cell. */
export function nationalOf(
  series: Series,
  medium: Medium,
  media: readonly Medium[],
  exposure: Float64Array,
  block?: Block,
): { cost?: Float64Array; exposure?: Float64Array } {
  const { term, spend } = medium;
  const given = block?.values.national;
  const [costs, exposures] = [spend, exposure].map((cells) =>
    repeatsOf(series, cells, (given ?? soundsNational(term)) ? 0 : undefined),
  );
  const reading = given ?? readingOf({ series, medium, block, exposure, costs, exposures }, media);
  if (!reading) return {};
  // Where nothing repeats, each row has a part of the whole.
  const everywhere = exposures ? largestOf(series, exposure) : costs ? undefined : series.total(exposure);
  const isLeftOut = (cell: number): boolean =>
    reading !== true &&
    exposure[cell] === 0 &&
    series.isPresent(Math.floor(cell / series.length), cell % series.length);
  return {
    cost: costs && reading !== 'split' ? largestOf(series, spend) : (costs ?? given) ? series.total(spend) : undefined,
    exposure: everywhere && exposure.map((_, cell) => (isLeftOut(cell) ? 0 : everywhere[cell % series.length])),
  };
}
