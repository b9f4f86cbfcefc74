// Settles which inputs are given and which are estimated, and finds what is missing.
import { error, refuse, type Span, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import { LENGTHS } from '../../../data/calendar';
import { mean, sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import type { PrepareContext } from '../../../fitting/kind';
import { refuseManyScenarios } from '../../../fitting/scenario-limit';
import type { Changes } from '../decide/changes';
import { meanCarryover, UNSATURATED } from '../model/inputs';
import { shareAt } from '../model/market';
import type { FreeParameter, ScalarInput } from '../model/parameters';
import type { FirmModel } from '../model/past-products';
import type { StatedBelief } from '../model/sales-scale';
import { readStated } from './belief';
import { type DemandLink, readDemand } from './demand';
import { type OwnProduct, readOwnProduct } from './own-product';
import { type ProductRows, readRows } from './rows';
import type { Settings } from './schema';

export interface LaunchProblem {
  /** What is to be estimated holds a placeholder. */
  readonly given: FirmModel;
  readonly free: readonly FreeParameter[];
  readonly freeLocalNoise: boolean;
  readonly belief: StatedBelief;
  readonly own: OwnProduct;
  /** The steady advertising that sales assume. */
  readonly support?: number;
  readonly opportunities?: StatedBelief;
  readonly demand?: DemandLink;
  readonly past?: ProductRows;
  readonly history?: ProductRows;
  readonly researchCost?: number;
  readonly periods: number;
  readonly unit: string;
  readonly failureCap: number;
  readonly scenarios: readonly { readonly name: string; readonly changes: Changes }[];
}

const MOST_NOVELTY = 52;
/** Over all past products, of which each period adds to the time of a fit; and of a product's own history. */
const [MOST_PAST_PERIODS, MOST_OWN_PERIODS] = [50_000, 5000];
const ROWS_PER_PARAMETER = 4;
const QUARTERLY_DISCOUNT = 0.975;

function discountFor(unit: string): number {
  const length = Object.values(LENGTHS).find((one) => one.unit === unit) ?? LENGTHS.quarterly;
  return QUARTERLY_DISCOUNT ** (length.days / LENGTHS.quarterly.days);
}

function unitOf({ outlook, history }: Settings, units: readonly (string | undefined)[]): string {
  const known = [...new Set([outlook.values.unit, ...units])].filter((unit) => unit && unit !== 'period');
  if (known.length > 1) {
    const message = `The spec mixes periods of a ${known[0]} and a ${known[1]}. Use one length for all data, with frequency and aggregate.`;
    refuse('mixed-periods', message, {
      span: outlook.given('unit') ? outlook.spanOf('unit') : (history ?? outlook).span,
    });
  }
  return known[0] ?? 'period';
}

function refuseLonger({ series }: ProductRows, most: number, span?: Span): void {
  const count = sum(series.map(({ periods }) => periods.length));
  if (count <= most) return;
  const message = `There are ${counted(count, 'period')} of products, and at most ${formatNumber(most)} fit. Use longer periods, or fewer products.`;
  refuse('too-many-periods', message, { span });
}

function checkPast(
  past: ProductRows,
  given: FirmModel,
  free: readonly FreeParameter[],
  span: Span,
  link: DemandLink | undefined,
  context: PrepareContext,
): void {
  const periods = past.series.flatMap((one) => one.periods);
  if (periods.length < ROWS_PER_PARAMETER * free.length) {
    const message = `${counted(periods.length, 'period')} of products cannot tell ${counted(free.length, 'input')}. Add products, or give more of the inputs in the spec.`;
    refuse('too-few-rows', message, { span });
  }
  if (past.series.every((one) => new Set(one.periods.map(({ values }) => mean(values))).size === 1))
    refuse(
      'constant-demand',
      'No product’s demand changes over time, so nothing can be learnt from it. Check the column.',
      { span },
    );
  if (given.noise === 0)
    refuse('out-of-range', 'Past demand cannot be fitted with no noise. Raise or remove the market’s noise.', { span });
  const spent = sum(periods.map(({ advertising }) => advertising));
  if (past.earned !== undefined && spent > given.size * past.earned) {
    const message = `Past advertising is ${formatNumber(spent / (given.size * past.earned), 2)} times the profit in the demand result. It is added up over markets: if each row has the spend over all markets, divide it by their number. Check size too.`;
    context.report(warning('advertising-exceeds-profit', message, { span }));
  }
  if (link) return;
  const shares = periods.map(({ values }) =>
    mean(past.measure === 'shock' ? values.map((one) => shareAt(given, one)) : values),
  );
  const ratio = spent / (given.size * given.margin * sum(shares));
  if (ratio > 3) {
    const message = `Past advertising is ${formatNumber(ratio, 2)} times the profit that size and margin give. Check that they are in the same money.`;
    context.report(warning('advertising-exceeds-profit', message, { span }));
  }
}

export async function prepare(settings: Settings, context: PrepareContext): Promise<LaunchProblem> {
  const { market, goodwill, costs, data, estimate, outlook } = settings;
  const need = ({ name, span }: { name: string; span: Span }, key: string, advice: string): number => {
    context.report(error('missing-key', `The ${name} block needs ${key} = …. ${advice}`, { span }));
    return NaN;
  };
  if (data && estimate.values.fromDemand)
    refuse('conflicting-keys', 'Past launches come from the data block or from the demand result. Remove one.', {
      span: estimate.spanOf('fromDemand'),
    });
  refuseManyScenarios(settings.scenario);
  const { link, rows } = await readDemand(settings, context);
  const size =
    market.values.size ??
    link?.typical.size ??
    need(market, 'size', 'It is what could be sold in a period if everyone bought.');
  const margin = link ? 1 : (market.values.margin ?? need(market, 'margin', 'It is the profit on a unit sold.'));
  const past = data ? readRows(data, size, context) : rows;
  const history = settings.history && readRows(settings.history, size, context);
  const pastSpan = data?.span ?? estimate.spanOf('fromDemand');
  if (past) refuseLonger(past, MOST_PAST_PERIODS, pastSpan);
  if (history) refuseLonger(history, MOST_OWN_PERIODS, settings.history?.span);
  const belief = readStated(settings.belief, size);
  const unit = unitOf(settings, [past?.unit, history?.unit, link?.typical.unit]);

  const launches = past?.series.filter(({ age }) => age !== null) ?? [];
  const pastPeriods = past?.series.flatMap(({ periods }) => periods) ?? [];
  const advertised = pastPeriods.some(({ advertising }) => advertising > 0);
  const free: FreeParameter[] = [];
  /** A free input is given 0.5, which is within the range of every one. */
  const either = (
    name: ScalarInput,
    given: number | undefined,
    estimable: boolean,
    otherwise: () => number,
  ): number => {
    if (given !== undefined || !estimable) return given ?? otherwise();
    free.push(name);
    return 0.5;
  };
  const orData = past ? 'The past data cannot tell it.' : 'Or add a data block of past launches, to estimate it.';
  const own = goodwill.values;
  const inert = own.elasticity === 0 || (!advertised && Object.values(own).every((one) => one === undefined));
  const ofGoodwill = (name: ScalarInput, given: number | undefined, otherwise?: number): number =>
    either(name, given, advertised && !inert, () => otherwise ?? (inert ? 0.5 : need(goodwill, name, orData)));

  const novelAges = Array.from({ length: estimate.values.noveltyPeriods }, (_, age) => age);
  const seen = (age: number): boolean => launches.some((one) => one.age === 0 && one.periods.length > age);
  const novelty = market.values.novelty ? [] : novelAges.filter(seen);
  const byMarket = [...pastPeriods, ...(past ? [] : (history?.series[0].periods ?? []))].map(
    ({ values }) => values.length,
  );
  const markets = link?.typical.markets ?? (byMarket.length > 0 ? mean(byMarket) : 1);
  const given: FirmModel = {
    size,
    margin,
    count: market.values.count ?? Math.max(1, Math.round(markets)),
    effectiveness: ofGoodwill('effectiveness', own.effectiveness),
    saturation: ofGoodwill('saturation', own.saturation, UNSATURATED),
    elasticity: ofGoodwill('elasticity', inert ? 0 : own.elasticity),
    carryover: ofGoodwill('carryover', own.carryover),
    goodwillNoise: ofGoodwill('goodwillNoise', own.noise, 0),
    noise: either('noise', market.values.noise, past !== undefined, () =>
      need(market, 'noise', `It is about the sd of log sales from period to period. ${orData}`),
    ),
    localNoise: market.values.localNoise ?? 0,
    novelty: market.values.novelty ?? novelty.map(() => 0),
    fixed: either('fixed', costs.values.fixed, launches.length > 0, () =>
      need(costs, 'fixed', `It is the cost of a period on the market. ${orData}`),
    ),
    entry: costs.values.entry,
    discount: costs.values.discount ?? discountFor(unit),
    sd: either('sd', belief.sd, launches.length > 0, () =>
      belief.mean === undefined
        ? 0
        : need(settings.belief, 'sd', 'It is the doubt about the quality: about the sd of log sales.'),
    ),
    advertisingError: either('advertisingError', estimate.values.advertisingError, advertised && !inert, () => 0.1),
  };
  free.push(...novelty);
  if (!belief.shares && belief.mean === undefined && launches.length === 0)
    need(settings.belief, 'sales', 'It is a likely range, such as 5..20. Or give share, or mean and sd.');

  if (!free.includes('carryover') && !free.includes('goodwillNoise') && meanCarryover(given) >= 1) {
    const message = `With this noise, goodwill would grow by itself: on average ${formatNumber(meanCarryover(given))} of it is left a period later. Lower carryover, which is the median, or noise.`;
    refuse('growing-goodwill', message, { span: goodwill.spanOf(goodwill.given('carryover') ? 'carryover' : 'noise') });
  }
  if (given.novelty.length > MOST_NOVELTY)
    refuse('out-of-range', `novelty takes at most ${MOST_NOVELTY} ages. Shorten the list.`, {
      span: market.spanOf('novelty'),
    });
  if (!link && !free.includes('fixed') && given.fixed >= size * margin) {
    const message = `The fixed cost is more than the ${formatNumber(size * margin)} that the whole market would earn. Check that it is in the money of margin.`;
    context.report(warning('never-profitable', message, { span: costs.spanOf('fixed') }));
  }
  if (!costs.given('discount') && unit === 'period') {
    const message = `Periods are taken to be quarters, with a discount of ${QUARTERLY_DISCOUNT}. Give discount, or unit in an outlook block.`;
    context.report(warning('assumed-discount', message, { span: costs.span }));
  }
  if (past && free.length > 0 && size > 0) checkPast(past, given, free, pastSpan, link, context);
  const opportunities = settings.opportunities && readStated(settings.opportunities, size);
  const age = history?.series[0].periods.length ?? 0;
  const product = await readOwnProduct(settings, margin, age, unit, context);

  const scenarios = settings.scenario.filter(({ label, values }) => {
    if ((values.life ?? Infinity) > age) return true;
    const message = `${quoted(label.text)} is skipped, as its life is already over here.`;
    context.report(warning('scenario-skipped', message, { span: label.span }));
    return false;
  });

  return {
    given,
    own: product,
    free,
    freeLocalNoise: !market.given('localNoise') && pastPeriods.some(({ values }) => values.length > 1),
    belief,
    support: settings.belief.values.advertising,
    opportunities,
    demand: link,
    past,
    history,
    researchCost: settings.research?.values.cost,
    periods: Math.min(outlook.values.periods, (product.life ?? Infinity) - age),
    unit,
    failureCap: outlook.values.failureCap,
    scenarios: scenarios.map(({ label, values }) => ({ name: label.text, changes: values })),
  };
}
