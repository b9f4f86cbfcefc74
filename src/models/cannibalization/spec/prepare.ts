import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { type Frame, indexNamed } from '../../../language/frame';
import { correlation } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { stepAt } from '../model/columns';
import {
  FEWEST_BEFORE_LAUNCH,
  isMeasured,
  isOwn,
  known,
  type LaunchMarket,
  type MarketProblem,
  type MarketProduct,
  meanKnown,
  periodName,
  type Presence,
  type ProductRole,
  usualWindow,
  windowOf,
} from '../model/market';
import { foundEvents, readEvents, warnOfRivalSteps } from './events';
import { poolProducts } from './pool-products';
import { throughLastBlanks, trimmed } from './presence';
import { type ProductSeries, readProducts } from './read-products';
import type { Settings } from './schema';

const FEWEST_AFTER = 3;
const MOST_PERIODS = 2000;
const MANY_BLANKS = 0.1;
const YEAR_BY_NAME = { day: 365, week: 52, month: 12, quarter: 4 };

type Sold = ProductSeries & { readonly presence: Presence };

/** Numbered periods have no calendar, but their column's name may say what they are. Otherwise they count as weeks. */
function yearOf({ calendar }: Frame, { data }: Settings): { year: number; unit: string; sure: boolean } {
  if (calendar.perYear) return { year: calendar.perYear, unit: calendar.unit, sure: true };
  const named = Object.entries(YEAR_BY_NAME).find(([unit]) => data.values.period.label.toLowerCase().includes(unit));
  const byOnes = calendar.valueOf(1) - calendar.valueOf(0) === 1;
  return named && byOnes
    ? { year: named[1], unit: named[0], sure: true }
    : { year: 52, unit: calendar.unit, sure: false };
}

function findLaunch(
  frame: Frame,
  listings: readonly ProductSeries[],
  { launch }: Settings,
  unit: string,
): { items: Sold[]; period: number } {
  const names = listings.map(({ name }) => name);
  const { length } = frame.calendar;
  const named = launch.values.products.map((word) => {
    const listing = listings[indexNamed(names, word, 'product')];
    if (listing.presence) return listing as Sold;
    return refuse('no-sales', `${quoted(listing.name)} has no sales in the data. Check the name, and any where.`, word);
  });
  if (named.length === 0) refuse('missing-key', 'Name at least one new product.', { span: launch.spanOf('products') });
  const firstSale = Math.min(...named.map(({ presence }) => presence.sales.findIndex((value) => value > 0)));
  const period = launch.values.period ? frame.periodNamed(launch.values.period) : firstSale;
  const span = launch.spanOf(launch.values.period ? 'period' : 'products');
  const when = `The launch is in ${frame.calendar.labelOf(period)}`;
  if (period < FEWEST_BEFORE_LAUNCH) {
    const message = `${when}, with ${counted(Math.max(0, period), unit)} of data before it. At least ${FEWEST_BEFORE_LAUNCH} are needed to show how the other products were selling, and a year is better. Add earlier data, or check that the product is the new one.`;
    refuse('too-few-periods', message, { span });
  }
  const after = Math.max(...named.map(({ presence }) => known(presence.sales, period).length));
  if (after < FEWEST_AFTER) {
    const message = `${when}, and has ${counted(after, unit)} of sales by ${frame.calendar.labelOf(length - 1)}, where the data end. At least ${FEWEST_AFTER} are needed. Add later data, or correct the launch.`;
    refuse('too-few-periods', message, { span });
  }
  const spent = named.find(({ presence }) => !known(presence.sales, period).some((value) => value > 0));
  if (spent)
    refuse('no-sales', `${when}, but ${quoted(spent.name)} has no sales from then on. Correct one or the other.`, {
      span,
    });
  return { items: [...new Set(named)], period };
}

/** `after` is how many periods the data have from the launch on. */
function readWindow(
  { launch }: Settings,
  after: number,
  { year, unit }: ReturnType<typeof yearOf>,
  context: PrepareContext,
): Pick<LaunchMarket, 'window' | 'skipped'> {
  const { window: given = usualWindow(year, after) } = launch.values;
  const { from, to } = typeof given === 'number' ? { from: 1, to: given } : given;
  const [only, span] = [`The data have only ${counted(after, unit)} from the launch on`, launch.spanOf('window')];
  if (from > after)
    refuse('out-of-range', `${only}, and the window starts after them. It counts from the launch, which is 1.`, {
      span,
    });
  if (to > after) context.report(warning('short-window', `${only}, so the window ends with them.`, { span }));
  return { window: Math.min(to, after), skipped: from - 1 };
}

function roleOf(listing: ProductSeries, items: readonly ProductSeries[]): ProductRole {
  if (items.includes(listing)) return 'launch';
  const shares = (key: 'brand' | 'category'): boolean => items.some((item) => item[key] === listing[key]);
  return `${shares('brand') ? 'own-brand' : 'rivals'}-${shares('category') ? 'same' : 'other'}-category`;
}

/** Weighted by sales in the window, as more is sold when the margin is cut. Failing that, its mean in all the data. */
function marginOf(margins: Float64Array, sales: Float64Array, span: [number, number]): number {
  const profits = margins.map((margin, t) => margin * sales[t]);
  const units = sales.map((sold, t) => (Number.isNaN(profits[t]) ? NaN : sold));
  const weighted = meanKnown(profits, ...span) / meanKnown(units, ...span);
  return Number.isFinite(weighted) ? weighted : meanKnown(margins);
}

/** Says which products are not counted in full, and why. */
function warnOfProducts(market: LaunchMarket, settings: Settings, context: PrepareContext): void {
  const { launch, unit } = market;
  const [from, to] = windowOf(market);
  const say = (code: string, test: (product: MarketProduct) => boolean, message: (names: string) => string): void => {
    const names = market.products.filter(test).map(({ name }) => quoted(name));
    if (names.length > 0) context.report(warning(code, message(listed(names)), { span: settings.launch.span }));
  };
  const inWindow = ({ onSale }: MarketProduct): boolean => onSale.subarray(from, to).includes(1);
  say(
    'not-measured',
    (product) => product.role !== 'launch' && inWindow(product) && !isMeasured(product, launch),
    (names) =>
      `What the launch took from ${names} cannot be measured, for want of sales on both sides of it. Any such loss counts as new demand.`,
  );
  say(
    'product-replaced',
    ({ replaced }) => replaced && !settings.launch.given('replaces'),
    (names) =>
      `Sales of ${names} stop as the launch comes, so the launch is charged with all that would have been sold. If that was coincidence, set replaces = [].`,
  );
  say(
    'product-left',
    ({ role, replaced, explained, end }) => role !== 'launch' && !replaced && !explained && end >= launch && end < to,
    (names) =>
      `Sales of ${names} stop by ${periodName(market, to - 1)}, and no loss is counted after they do. If the launch was the cause, list the product in replaces.`,
  );
  say(
    'off-sale',
    ({ onSale, start, end }) => onSale.subarray(start, end).includes(0),
    (names) =>
      `Sales of ${names} drop straight to zero and come back. Those ${unit}s count as off sale, and tell nothing about demand.`,
  );
  say(
    'blank-sales',
    (product) =>
      (product.role === 'launch' || isMeasured(product, launch)) &&
      product.sales.filter((sold, t) => t >= from && t < to && product.onSale[t] && Number.isNaN(sold)).length >
        MANY_BLANKS * (to - from),
    (names) =>
      `Sales of ${names} are blank in over a tenth of the window, and are estimated there. If a blank stands for low sales, the estimates are too high. If a product had gone, write 0.`,
  );
  if (settings.data.values.margin)
    say(
      'no-margin',
      ({ role, margin }) => (role === 'launch' || isOwn(role)) && Number.isNaN(margin),
      (names) => `There is no margin for ${names}, so the net profit is unknown. Fill it in for all your own products.`,
    );
}

function baselineOf(
  { baseline }: Settings,
  length: number,
  launch: number,
  { year, sure }: ReturnType<typeof yearOf>,
  context: PrepareContext,
): LaunchMarket['baseline'] {
  const proportional = baseline.values.form === 'proportional';
  const twoYears = length >= 2 * Math.floor(year);
  // A year before the launch shows every part of the season once.
  const learnable = twoYears || launch >= Math.floor(year);
  // Where it cannot be learnt, leaving it out would put its swing down to the launch.
  const season = (baseline.values.season ?? sure) && year >= 2;
  const span = baseline.spanOf('season');
  if (season && !sure) {
    const message =
      'The periods are only numbered, so a year is taken to be 52 of them. Set frequency in the data block to say what they are.';
    context.report(warning('unknown-frequency', message, { span }));
  }
  if (season && !learnable) {
    const message =
      'There is less than a year before the launch, so a season can hardly be told from it. The intervals allow for one. Add earlier data, or set season = false if sales have no season.';
    context.report(warning('short-season', message, { span }));
  }
  return { season, proportional, trend: baseline.values.trend && (proportional || baseline.given('trend')) };
}

export function prepare(settings: Settings, context: PrepareContext): MarketProblem {
  const { data, launch: launchBlock, estimate } = settings;
  const frame = context.frame(data, {
    keys: [data.values.product],
    period: data.values.period,
    quietGaps: true,
    sales: data.values.sales,
    levels: [...data.values.instruments, ...data.values.controls],
    perUnit: [data.values.margin, ...data.values.instruments.filter(({ label }) => /price/i.test(label))],
    lifeCycles: true,
    events: settings.event.flatMap(({ values }) => values.period),
  });
  const { length } = frame.calendar;
  const calendar = yearOf(frame, settings);
  const { year, unit } = calendar;
  if (length > MOST_PERIODS) {
    const message = `The data span ${counted(length, unit)}, past the limit of ${counted(MOST_PERIODS, 'period')}. Make them longer with frequency and aggregate, or keep the years around the launch with where.`;
    refuse('too-many-periods', message, { span: data.spanOf('period') });
  }
  const { listings, instruments, controls } = readProducts(frame, settings, context);
  const names = listings.map(({ name }) => name);
  const { items, period: launch } = findLaunch(frame, listings, settings, unit);
  const { window, skipped } = readWindow(settings, length - launch, calendar, context);
  for (const { name, presence } of items) {
    if (!known(presence.sales, 0, launch).some((value) => value > 0)) continue;
    const message = `${quoted(name)} has sales before the launch period, which are left out. Remove period to date the launch from the first sale.`;
    context.report(warning('sales-before-launch', message, { span: launchBlock.spanOf('period') }));
  }

  const { events, withdrawn } = readEvents(frame, settings.event, names);
  const replaces = launchBlock.values.replaces?.map((word) => names[indexNamed(names, word, 'product')]);
  const month = Math.max(1, Math.round(year / 12));
  const all = listings.flatMap((listing): MarketProduct[] => {
    const { presence, margins, ...about } = listing;
    if (!presence) return [];
    const role = roleOf(listing, items);
    const gone = withdrawn.get(listing.name);
    // A product that has been blank for over a year has most likely gone.
    const mayBeOnSale = role === 'launch' || (length - presence.end <= year && !replaces?.includes(listing.name));
    const life = trimmed(
      mayBeOnSale ? throughLastBlanks(presence) : presence,
      role === 'launch' ? launch : 0,
      gone ?? length,
    );
    if (known(life.sales).length === 0) return [];
    const makesWay = isOwn(role) && life.left && gone === undefined && Math.abs(life.end - launch) <= month;
    const replaced = role !== 'launch' && life.end < length && (replaces?.includes(listing.name) ?? makesWay);
    const explained = replaces !== undefined || gone !== undefined;
    const margin = marginOf(margins, life.sales, windowOf({ launch, window, skipped }));
    return [{ ...about, ...life, left: life.left || gone !== undefined, role, replaced, explained, margin }];
  });
  const sold = new Set(all.map(({ name }) => name));
  const unsold = names.filter((name) => !sold.has(name));
  if (items.some(({ name }) => !sold.has(name)))
    refuse('no-sales', 'A new product is discontinued before it has sold. Correct the event’s period.', {
      span: launchBlock.span,
    });
  if (unsold.length > 0)
    context.report(
      warning('no-sales', `Left out ${listed(unsold.map(quoted))}, with no sales.`, { span: data.spanOf('sales') }),
    );
  if (!all.some((product) => isMeasured(product, launch))) {
    const message =
      'No other product has sales both before and after the launch, so there is nothing that it could be seen to take from. Add your other products and the rivals.';
    refuse('too-few-products', message, { span: data.spanOf('product') });
  }
  const { products, pooled } = poolProducts(all, estimate.values.series);
  if (pooled > 0) {
    const message = `To keep the model small, ${counted(pooled, 'product')} are added up by source, without their instruments. Raise series in the estimate block to see more of them one by one.`;
    context.report(warning('products-pooled', message, { span: data.spanOf('product') }));
  }

  events.push(...foundEvents(products, year));
  warnOfRivalSteps(events, launch, month, settings, context);
  controls.forEach((term, k) => {
    if (!products.some((one) => Math.abs(correlation(one.controls[k], stepAt(launch, length))) > 0.95)) return;
    const message = `The control ${quoted(term.label)} changes along with the launch, and will take some of its effect. Remove it, unless it is a separate cause.`;
    context.report(warning('confounded-launch', message, { span: term.span }));
  });
  const market: LaunchMarket = {
    periods: Array.from({ length }, (_, t) => frame.calendar.labelOf(t)),
    unit,
    year,
    launch,
    window,
    skipped,
    products,
    instruments: instruments.map(({ name, expr }) => ({
      name,
      logged: expr.kind === 'call' && expr.name.text === 'log',
    })),
    controls: controls.map(({ name }) => name),
    events,
    baseline: baselineOf(settings, length, launch, calendar, context),
    prior: settings.prior.values,
  };
  warnOfProducts(market, settings, context);
  const { count, leavingAnyway } = launchBlock.values;
  const hasMargins = data.values.margin !== undefined;
  return { market, count, leavingAnyway, hasMargins, estimate: estimate.values };
}
