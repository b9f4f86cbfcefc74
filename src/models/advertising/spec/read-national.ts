// Which advertising is bought for all regions at once.
import { type Fix, refuse, warning } from '../../../common/problem';
import { quoted, wordsIn } from '../../../common/words';
import { isSharedOut } from '../../../language/screening/repeated-values';
import { writeText } from '../../../language/write';
import { mean, sum } from '../../../numerics/statistics';
import type { Medium } from './read-media';
import type { Settings } from './schema';
import type { Series } from './series';

const NEARLY_ALL = 0.95;
const NATIONAL_WORDS = ['national', 'tv', 'television', 'cinema', 'sponsorship'];
/** Of a region's sales. More is seldom spent on one channel for that region alone. */
const HEAVY = 0.12;

/** The cells of each period that have an amount, if most regions have one and nearly always it is the same. */
function repeatsOf(series: Series, cells: Float64Array): number[][] | undefined {
  const present = Array.from(series.counted, (_, t) =>
    series.regions.map((_, g) => g * series.length + t).filter((cell) => series.rows[cell] === 1),
  );
  const sets = present
    .map((all) => ({ all, set: all.filter((cell) => cells[cell] > 0) }))
    .filter(({ all, set }) => all.length > 1 && set.length > 0);
  const alike = sets
    .map(({ set }) => set)
    .filter(
      (set) => set.length > 1 && set.every((cell) => Math.abs(cells[cell] - cells[set[0]]) <= 1e-9 * cells[cell]),
    );
  const reach = mean(sets.map(({ all, set }) => set.length / all.length));
  // A few regions with one steady budget each are no national campaign.
  const isWide = reach >= NEARLY_ALL || (reach > 0.5 && new Set(alike.map(([cell]) => cells[cell])).size >= 5);
  return isWide && alike.length >= NEARLY_ALL * sets.length ? alike : undefined;
}

/** By period, from the regions that are present. */
function largestOf(series: Series, cells: Float64Array): Float64Array {
  return new Float64Array(series.length).map((_, t) =>
    Math.max(0, ...series.regions.map((_, g) => (series.isPresent(g, t) ? cells[g * series.length + t] : 0))),
  );
}

/** A national campaign is often booked to the head office's region. Only the user knows. */
function askIfBooked(series: Series, { term, cost, spend }: Medium, exposure: Float64Array, hasBlock: boolean): void {
  const totalsOf = (cells: Float64Array): number[] =>
    series.eachRegion(cells.map((value, cell) => (series.rows[cell] && value) || 0)).map(sum);
  const aired = totalsOf(exposure);
  const g = aired.findIndex((own) => own > 0.99 * sum(aired));
  if (g < 0) return;
  const heavy = cost !== undefined && totalsOf(spend)[g] > HEAVY * totalsOf(series.sales)[g];
  if (!heavy && !wordsIn(term.label).some((word) => NATIONAL_WORDS.includes(word))) return;
  const fixes = [true, false].map((national): Fix => {
    const block = `theme ${writeText(term.label)} { national = ${national} }`;
    return { title: `It airs ${national ? 'everywhere' : 'only there'}: add ${block}`, change: { block } };
  });
  const message = `${quoted(term.label)} is only on the rows of ${quoted(series.regions[g])}. In its theme block, set national to true if it airs everywhere and is booked there, or to false if it airs only there.`;
  refuse('booked-in-one-region', message, { span: term.span, fixes: hasBlock ? [] : fixes });
}

/** Each is absent where the regions have their own. The cost is by period, and the exposure by cell. */
export function nationalOf(
  series: Series,
  medium: Medium,
  exposure: Float64Array,
  block?: Settings['theme'][number],
): { cost?: Float64Array; exposure?: Float64Array } {
  const { cost, spend } = medium;
  const given = block?.values.national;
  if (given === false) return {};
  const [costs, exposures] = [spend, exposure].map((cells) => repeatsOf(series, cells));
  if (!given && !costs && !exposures) askIfBooked(series, medium, exposure, block !== undefined);
  const once = costs && (given ?? !isSharedOut(spend, costs));
  if (once && cost && !given) {
    const message = `${quoted(cost.label)} is the same in the regions, as a national figure is, so it counts once. If each region spent that much, set national = false in its theme block.`;
    series.frame.report(warning('repeated-value', message, { span: cost.span }));
  }
  const everywhere = exposures ? largestOf(series, exposure) : given && series.total(exposure);
  return {
    cost: once ? largestOf(series, spend) : given && series.total(spend),
    // A region with a row of 0 was left out of the campaign.
    exposure:
      everywhere &&
      exposure.map((own, cell) =>
        exposures && series.isPresent(Math.floor(cell / series.length), cell % series.length)
          ? own
          : everywhere[cell % series.length],
      ),
  };
}
