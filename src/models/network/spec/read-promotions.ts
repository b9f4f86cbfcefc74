// Reads what the spec asks about deals: the review, the outlook, the calendar and the scenarios.
import { clamp } from '../../../common/numbers';
import { refuse } from '../../../common/problem';
import { counted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { columnsIn, type Word } from '../../../language/tree';
import { median, thinned } from '../../../numerics/statistics';
import { formatInteger, formatPercent } from '../../../report/format';
import type { Assortment } from '../model/deal-model';
import { leversOf, SALES, type StorePanel } from '../model/panel';
import type { CalendarRequest, PromotionsProblem } from '../model/problem';
import type { DealTerms } from '../model/shelf/records';
import { priceNoise } from '../model/shelf/regular-price';
import { categoriesNamed } from './named';
import { checkMargins, checkPrices, readCosts, readFunding } from './read-costs';
import { oneForEach, promotionsIn, readDeals } from './read-deals';
import { readAssortment, readRecords, type ShelfSource, yearOf } from './read-shelf';
import { AHEAD, type Settings } from './schema';

const SMALLEST_CUT = { least: 0.05, most: 0.1 };
/** In standard deviations. */
const NOISE_IN_A_CUT = 2.5;
const SERIES_SAMPLED = 50;
/** Eight weeks, as a share of a year. */
const LONGEST_CUT = 8 / 52;
/** Categories × periods. */
const LARGEST_CALENDAR = 3000;

function checkColumns({ data }: Settings): void {
  const { price, cost, funding, supplierCost, regularPrice } = data.values;
  if (cost && !price)
    refuse('missing-price', 'A cost gives a profit only beside a price. Name the price column too.', {
      span: cost.span,
    });
  if (regularPrice && !price)
    refuse('missing-price', 'A regular price shows a deal only beside the price paid. Name the price column too.', {
      span: regularPrice.span,
    });
  const money = funding ?? supplierCost;
  if (money && !cost)
    refuse('missing-cost', 'This counts only in a profit. Name the cost column too.', { span: money.span });
}

/** A deal must stand out from the noise in the prices. */
function smallestCutIn({ figures }: ShelfSource, { levers }: Assortment): number {
  const noises = levers[0].role === 'price' ? thinned(figures[SALES + 1].flat(), SERIES_SAMPLED).map(priceNoise) : [0];
  return clamp(Math.round(100 * NOISE_IN_A_CUT * median(noises)) / 100, SMALLEST_CUT.least, SMALLEST_CUT.most);
}

function readTerms({ review }: Settings, assortment: Assortment, source: ShelfSource): DealTerms {
  const promotions = promotionsIn(assortment);
  const {
    smallestCut = smallestCutIn(source, assortment),
    longest,
    fixedCost = 0,
    supportCost = promotions.map(() => 0),
  } = review?.values ?? {};
  if (review && supportCost.length !== promotions.length)
    refuse('wrong-promotions', oneForEach(promotions), { span: review.spanOf('supportCost') });
  if (review && !assortment.hasCost && [fixedCost, ...supportCost].some(Boolean)) {
    const span = review.spanOf(fixedCost ? 'fixedCost' : 'supportCost');
    refuse('missing-cost', 'This counts only in a profit. Name the cost column in data.', { span });
  }
  return {
    smallestCut,
    longest: longest ?? Math.max(2, Math.round(LONGEST_CUT * yearOf(source.frame))),
    fixedCost,
    supportCosts: supportCost,
  };
}

function readCalendar(
  { calendar, review }: Settings,
  { hasCost, categories: all, unit }: Assortment,
  terms: DealTerms,
  context: PrepareContext,
): CalendarRequest | undefined {
  if (!calendar) return undefined;
  const { category, apart = [], ...values } = calendar.values;
  const { periods, length, depths } = values;
  if (!hasCost)
    refuse('missing-cost', 'A calendar is chosen for its profit. Name the price and the cost of a unit in data.', {
      span: calendar.span,
    });
  const names = all.map(({ name }) => name);
  const named = (words: readonly Word[]): number[] => categoriesNamed(context, names, words);
  const categories = category ? named(category) : [...names.keys()];
  // A plain list is one group.
  const lists = apart.every((group) => group.length === 1) && apart.length > 0 ? [apart.flat()] : apart;
  if (lists.some((words) => new Set(words.map(({ text }) => text)).size < 2))
    refuse('wrong-length', 'Name at least two categories that may not be on deal together.', {
      span: calendar.spanOf('apart'),
    });
  if (length && length.from > periods) {
    const message = `A deal of ${counted(length.from, unit)} does not fit in a calendar of ${periods}. Shorten it, or plan more periods.`;
    refuse('out-of-range', message, { span: calendar.spanOf('length') });
  }
  if (depths?.some((depth) => depth > 0 && depth < terms.smallestCut)) {
    const message = `A cut of under ${formatPercent(terms.smallestCut)} is no deal. Leave it out, or lower smallestCut in review.`;
    refuse('out-of-range', message, { span: calendar.spanOf('depths') });
  }
  if (categories.length * periods > LARGEST_CALENDAR) {
    const message = `Categories × periods come to ${formatInteger(categories.length * periods)}, past the limit of ${formatInteger(LARGEST_CALENDAR)} for a calendar. Plan fewer periods, or name some with category.`;
    refuse('too-large', message, { span: calendar.span });
  }
  const groups = lists.map(named).filter((group) => group.length > 1);
  return { ...values, categories, apart: groups, pricesSupport: review?.values.supportCost !== undefined };
}

export function readPromotions(
  source: ShelfSource,
  panel: StorePanel,
  settings: Settings,
  context: PrepareContext,
): PromotionsProblem | undefined {
  const { data, review, outlook, scenario } = settings;
  checkColumns(settings);
  const asked = review ?? outlook ?? settings.calendar;
  const { logged } = panel.variables[SALES];
  if (leversOf(panel).length === 0 || !logged) {
    const message = logged
      ? 'A deal needs a price or a promotion. Name one in data.'
      : 'A deal needs sales and prices in their own units, of which logs are taken. Remove transform = "none".';
    const block = scenario.at(0) ?? asked;
    return block && refuse('no-deals', message, { span: block.span });
  }
  const [cost, supplierCost] = [data.values.cost, data.values.supplierCost].map(
    (term) => term && readCosts(source, term, context),
  );
  const prices = source.variables[leversOf(panel)[0]];
  if (data.values.price && (asked ?? scenario.at(0))) checkPrices(source, data.values.price, prices);
  if (data.values.price && data.values.cost && cost) checkMargins(source, data.values.cost, cost, prices);
  const funding = data.values.funding && readFunding(source, data.values.funding, prices);
  const assortment = readAssortment(source, panel, cost, settings);
  const terms = readTerms(settings, assortment, source);
  const calendar = readCalendar(settings, assortment, terms, context);
  const ahead = outlook?.values.periods ?? AHEAD;
  const records = readRecords(
    source,
    panel,
    { cost, supplierCost, funding },
    Math.max(ahead, calendar?.periods ?? 0),
    settings,
  );
  const deals = readDeals(assortment, panel, settings, context);
  const promotions = source.frame.expand(data.values.promotion ?? []);
  const columns = promotions.map(({ expr, label }) => columnsIn(expr).at(0)?.name ?? label);
  const supports = new Set(columns).size === columns.length ? columns : promotions.map(({ label }) => label);
  return {
    assortment,
    records,
    terms,
    supports,
    deals,
    outlook: ahead,
    calendar,
    leads: asked !== undefined || records.planned > 0,
  };
}
