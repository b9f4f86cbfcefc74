import { knownValues } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import { mean, standardDeviation, sum } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { exposureNoun } from '../../../fitting/starter/media-names';
import { regionalLimits } from '../decide/regional-limits';
import type { Baseline, Campaign } from '../model/campaign';
import { hintAtRegions } from './hint-at-regions';
import { readControls } from './read-controls';
import { readExperiments } from './read-experiments';
import { readHolidays } from './read-holidays';
import { readPlan } from './read-plan';
import { readShare, salesAreMoney } from './read-prior';
import { readScenarios, readWindows } from './read-questions';
import { nationalSales, readRegions, refuseCurrencies, unitValues } from './read-regions';
import { readStructure } from './read-structure';
import { readThemes, type Themes } from './read-themes';
import type { Settings } from './schema';
import { FEWEST_PERIODS, Series } from './series';

const FEWEST_TO_COMPARE = 40;
/** In a year. With longer periods, waves can give each its own level. */
const FEWEST_FOR_PEAKS = 20;

export interface Prepared {
  readonly campaign: Campaign;
  readonly sampling: { readonly chains: number; readonly draws: number | undefined };
  readonly holdout: number;
  /** The periods from which such stretches are hidden, the latest first. */
  readonly origins: readonly number[];
  readonly sensitivity: boolean;
  readonly compare: boolean;
}

async function readBaseline(series: Series, { baseline }: Settings, context: PrepareContext): Promise<Baseline> {
  const { perYear, periods, calendar } = series;
  const { intercept, trend, season, harmonics, peaks = harmonics === undefined } = baseline.values;
  const span = baseline.spanOf('season');
  const length = typeof season === 'number' ? season : (perYear ?? 0);
  const weekdays = calendar.frequency === 'daily' && season !== false && periods >= 28;
  if (season === true && length < 2) {
    const advice = perYear
      ? 'Remove season.'
      : 'Give their number, as in season = 12, or set frequency in the data block.';
    refuse('no-season', `A yearly pattern needs a known number of periods in a year, and at least 2. ${advice}`, {
      span,
    });
  }
  const twice = length >= 2 && periods + 1 > 2 * length;
  if (season && !twice) {
    const message = `The data span under two years, so a yearly pattern is hard to tell from advertising, and the intervals will be wide. Add history, or use controls for the main holidays.`;
    context.report(warning('short-season', message, { span }));
  }
  return {
    ...{ intercept, trend, season: (season ?? twice) ? length : 0, harmonics, weekdays },
    possibleSeason: season === undefined && !twice && length >= 12 && periods >= length ? length : 0,
    peaks: peaks && length >= FEWEST_FOR_PEAKS && periods > length ? length : 0,
    holidays: await readHolidays(series, baseline.values.holidays),
  };
}

function readHoldout({ periods, perYear, calendar }: Series, sales: Float64Array, { estimate }: Settings): number {
  const { holdout, compare } = estimate.values;
  const before = (count: number): number => knownValues(sales.subarray(0, Math.max(0, periods - count))).length;
  if (compare && Math.min(before(0), (4 / 3) * before(Math.ceil(periods / 4))) < FEWEST_TO_COMPARE - 1) {
    const message = `Comparing forecasts 10 ${calendar.unit}s ahead needs sales in at least ${FEWEST_TO_COMPARE} of them. Remove compare, or add history.`;
    refuse('too-few-periods', message, { span: estimate.spanOf('compare') });
  }
  const usual = Math.min(Math.floor(periods / 8), perYear && perYear > 4 ? Math.round(perYear / 4) : Infinity);
  if (holdout === undefined)
    return usual >= 2 && before(usual) >= FEWEST_PERIODS && before(usual) < before(0) ? usual : 0;
  if (before(holdout) >= FEWEST_PERIODS) return before(holdout) < before(0) ? holdout : 0;
  const message = `That leaves ${counted(before(holdout), calendar.unit)} to fit, and the model needs ${FEWEST_PERIODS}. Hold out fewer.`;
  return refuse('too-few-periods', message, { span: estimate.spanOf('holdout') });
}

/** An earlier test must still have more than half of the data to learn from. */
function originsOf(
  { periods, sales, structure, regions }: Campaign,
  holdout: number,
  { estimate }: Settings,
): number[] {
  const { origins = structure.form && !regions ? 3 : 1 } = estimate.values;
  const known = (from: number, to: number): number =>
    knownValues(sales.subarray(Math.max(0, from), Math.max(0, to))).length;
  return Array.from({ length: holdout > 0 ? origins : 0 }, (_, k) => periods - (k + 1) * holdout).filter(
    (origin, k) =>
      k === 0 || (known(0, origin) >= Math.max(FEWEST_PERIODS, periods / 2) && known(origin, origin + holdout) > 0),
  );
}

function basisOf({ calendar, periods, year, repeat, frame }: Series, { first }: Themes): string {
  if (
    frame.numbers(first, { amount: true }).some((value, row) => frame.periods[row] >= periods && !Number.isNaN(value))
  )
    return 'the spend in the rows with no sales yet';
  return repeat === year && year > 1
    ? `the same ${calendar.unit}s last year`
    : `the last ${counted(repeat, calendar.unit)} again`;
}

function spentIn(themes: Campaign['themes']): string | undefined {
  const nouns = themes
    .filter(({ paid }) => paid)
    .map(({ name, spend, exposure }) =>
      spend.every((value, t) => value === exposure[t]) ? exposureNoun(name) : undefined,
    );
  return new Set(nouns).size === 1 ? nouns[0] : undefined;
}

export async function prepare(settings: Settings, context: PrepareContext): Promise<Prepared> {
  const { data, estimate, noise, dynamics } = settings;
  const { period, region, price, spend = [], organic } = data.values;
  const frame = context.frame(data, {
    keys: [region],
    period,
    sales: data.values.sales,
    levels: [price, ...data.values.controls],
    efforts: [...data.values.themes, ...spend, ...organic],
    doubtful: 'blank',
  });
  const series = new Series(frame, settings);
  const { periods, horizon, calendar } = series;
  refuseCurrencies(series, settings);
  const worth = unitValues(series, settings);
  const inMoney = (cells: Float64Array): Float64Array => cells.map((value, cell) => value * worth[cell]);
  const sized = readRegions(series, inMoney(series.sales), settings);
  const found = readThemes(series, sized, settings, context);
  const { themes, leftOut, order } = found;
  const { controls, instruments, sales: units } = readControls(series, sized, themes, settings, context);
  const regions = sized && { ...sized, sales: series.past(inMoney(units)) };
  const sales = (regions ? nationalSales(series, regions, inMoney(units)) : inMoney(units)).slice(0, periods);
  const revenuePerUnit = data.values.revenuePerUnit && sum(knownValues(inMoney(units))) / sum(knownValues(units));
  const seen = knownValues(sales);
  const scale = regions
    ? sum(series.eachRegion(inMoney(series.sales)).map((own) => mean(knownValues(own))))
    : mean(seen);
  if (!(scale > 0 && standardDeviation(seen) > 1e-9 * scale)) {
    const fault = scale > 0 ? 'never changes' : 'is not above zero on average';
    refuse('unusable-sales', `${quoted(data.values.sales.label)} ${fault}. Name a column of units or revenue sold.`, {
      span: data.spanOf('sales'),
    });
  }
  if (knownValues(units).length < 2 * (controls.length + 3 * themes.length)) {
    const message = `${counted(seen.length, calendar.unit)} are few for ${counted(themes.length, series.noun)} and ${counted(controls.length, 'control')}, so the answer will lean on the priors. Add history, or use fewer.`;
    context.report(warning('few-periods', message, { span: data.spanOf('period') }));
  }
  const structure = readStructure(series, found, settings, context);
  const addedUp = hintAtRegions(series, settings, !structure.form, context);
  const baseline = await readBaseline(series, settings, context);
  const share = readShare(settings, themes, mean(seen) * sum(series.counted));
  const campaign: Campaign = {
    periods,
    horizon,
    labels: Array.from({ length: periods + horizon }, (_, period) => calendar.labelOf(period)),
    unit: calendar.unit,
    perYear: series.perYear,
    year: series.year,
    basis: basisOf(series, found),
    salesLabel: revenuePerUnit ? 'revenue' : data.values.sales.label,
    salesAreMoney: salesAreMoney(settings) ?? (share.byReturn === true && !settings.prior.given('roi')),
    spentIn: spentIn(themes),
    noun: series.noun,
    addedUp,
    revenuePerUnit,
    regions,
    sales,
    counted: series.counted,
    scale,
    themes,
    leftOut,
    order,
    controls,
    instruments,
    rivals: data.values.rivals && series.total(series.advertising(data.values.rivals)),
    baseline,
    noise: noise.values,
    structure,
    fixedUnit: dynamics.values.unit,
    share,
    experiments: await readExperiments(series, found, settings, context, revenuePerUnit),
    ...readWindows(series, settings),
    scenarios: readScenarios(series, found, settings, context),
    plan: readPlan(series, found, settings, context, revenuePerUnit),
  };
  if (regions && campaign.plan && !regionalLimits(campaign, campaign.plan)) {
    const message = `No plan meets the bounds on the regions, the ${series.noun}s and the total together. Widen one of them, or raise maxChange.`;
    refuse('impossible-plan', message, { span: settings.region.at(0)?.span ?? settings.plan?.span });
  }
  const { chains, draws, sensitivity, compare } = estimate.values;
  const holdout = readHoldout(series, sales, settings);
  return {
    campaign,
    sampling: { chains, draws },
    holdout,
    origins: originsOf(campaign, holdout, settings),
    sensitivity,
    compare,
  };
}
