import { knownValues } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { LAGS } from '../../../components/adstock';
import { geometric } from '../../../components/adstock/geometric';
import { mean, standardDeviation } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import type { Baseline, Campaign, Structure } from '../model/campaign';
import { readControls } from './read-controls';
import { readPlan } from './read-plan';
import { readExperiments, readScenarios, readWindows } from './read-questions';
import { needWidth, readThemes, type Themes } from './read-themes';
import type { Settings } from './schema';
import { FEWEST_PERIODS, Series } from './series';

/** Themes squared times periods, for the models in which each theme's effect must be replayed with all the others. */
const MOST_WORK = 400_000;
const FEWEST_TO_COMPARE = 40;

export interface Prepared {
  readonly campaign: Campaign;
  readonly sampling: { readonly chains: number; readonly draws: number | undefined };
  readonly holdout: number;
  readonly sensitivity: boolean;
  readonly compare: boolean;
}

function readBaseline(
  { perYear, periods, calendar }: Series,
  { baseline }: Settings,
  context: PrepareContext,
): Baseline {
  const { intercept, trend, season, harmonics } = baseline.values;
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
  return { intercept, trend, season: (season ?? twice) ? length : 0, harmonics, weekdays };
}

function readStructure(
  series: Series,
  { themes, blocks }: Themes,
  settings: Settings,
  context: PrepareContext,
): Structure {
  const { dynamics, data, estimate } = settings;
  const { saturation: curve, adstock: lag, stock, forgetting, wearout, pooling, interaction } = dynamics.values;
  const dynamic = forgetting === 'dynamic';
  if (dynamic && stock === 'per-theme' && dynamics.given('stock')) {
    const message =
      'Dynamic forgetting acts on one shared goodwill. Write stock = "shared", or forgetting = "constant".';
    refuse('conflicting-keys', message, { span: dynamics.spanOf('stock') });
  }
  const shared = dynamic || stock === 'shared';
  const unused = (message: string, span: Settings['data']['span']): void =>
    context.report(warning('unused-setting', message, { span }));
  const alone = themes.length === 1;
  if (alone && (pooling !== 'none' || interaction))
    unused(
      'Pooling and interaction need two themes, so they are left out.',
      dynamics.spanOf(interaction ? 'interaction' : 'pooling'),
    );
  const forgets = dynamic || estimate.values.compare;
  if (data.values.rivals && !forgets)
    unused(
      'rivals act only on dynamic forgetting. Set forgetting = "dynamic", or move them to controls.',
      data.spanOf('rivals'),
    );
  for (const block of blocks) {
    if (block?.values.emotional && !forgets)
      unused('emotional acts only on dynamic forgetting. Set forgetting = "dynamic".', block.spanOf('emotional'));
    if (block?.values.halfLife && shared)
      unused('With a shared stock, no theme has a half-life of its own. Remove halfLife.', block.spanOf('halfLife'));
  }
  const restless = themes.filter(({ exposure }) => exposure.subarray(0, series.periods).every((value) => value > 0));
  if (wearout && restless.length > 0) {
    const message = `Wear-out is learnt from breaks, and there are none in ${listed(restless.map(({ label }) => quoted(label)))}. Quality there can only fall, which is hard to tell from a trend.`;
    context.report(warning('never-off-air', message, { span: dynamics.spanOf('wearout') }));
  }
  const follows = wearout || pooling !== 'none' || interaction || forgets;
  if (follows && themes.length ** 2 * series.periods > MOST_WORK) {
    const message = `Wear-out, pooling, interaction and dynamic forgetting would take hours for ${counted(themes.length, 'theme')} over ${counted(series.periods, series.calendar.unit)}. Add small themes together, or use longer periods.`;
    refuse('too-large', message, { span: dynamics.span });
  }
  if (lag && LAGS[lag] !== geometric && (follows || shared)) {
    const message = 'Bruce’s dynamics take only the geometric adstock. Remove adstock.';
    refuse('conflicting-keys', message, { span: dynamics.spanOf('adstock') });
  }
  const shapes = { ...(curve && { curve }), ...(lag && { lag }) };
  return { ...shapes, shared, dynamic, wearout, pooling: alone ? 'none' : pooling, interaction: interaction && !alone };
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

function basisOf({ calendar, periods, year, repeat, frame }: Series, { first }: Themes): string {
  if (
    frame.numbers(first, { amount: true }).some((value, row) => frame.periods[row] >= periods && !Number.isNaN(value))
  )
    return 'the spend in the rows with no sales yet';
  return repeat === year && year > 1
    ? `the same ${calendar.unit}s last year`
    : `the last ${counted(repeat, calendar.unit)} again`;
}

export function prepare(settings: Settings, context: PrepareContext): Prepared {
  const { data, estimate, prior, dynamics } = settings;
  const { period, price, spend = [], organic } = data.values;
  const frame = context.frame(data, {
    keys: [],
    period,
    sales: data.values.sales,
    levels: [price, ...data.values.controls],
    efforts: [...data.values.themes, ...spend, ...organic],
    doubtful: 'blank',
  });
  const series = new Series(frame, settings);
  const { periods, horizon, calendar } = series;
  const found = readThemes(series, settings, context);
  const { themes, leftOut, order } = found;
  const { controls, instruments, sales } = readControls(series, themes, settings, context);
  const seen = knownValues(sales);
  const scale = mean(seen);
  if (!(scale > 0 && standardDeviation(seen) > 1e-9 * scale)) {
    const fault = scale > 0 ? 'never changes' : 'is not above zero on average';
    refuse('unusable-sales', `${quoted(data.values.sales.label)} ${fault}. Name a column of units or revenue sold.`, {
      span: data.spanOf('sales'),
    });
  }
  if (seen.length < 2 * (controls.length + 3 * themes.length)) {
    const message = `${counted(seen.length, calendar.unit)} are few for ${counted(themes.length, 'theme')} and ${counted(controls.length, 'control')}, so the answer will lean on the priors. Add history, or use fewer.`;
    context.report(warning('few-periods', message, { span: data.spanOf('period') }));
  }
  const baseline = readBaseline(series, settings, context);
  needWidth(prior.values.share, 'share', prior.spanOf('share'), '0.05..0.3');
  const campaign: Campaign = {
    periods,
    horizon,
    labels: Array.from({ length: periods + horizon }, (_, period) => calendar.labelOf(period)),
    unit: calendar.unit,
    perYear: series.perYear,
    year: series.year,
    basis: basisOf(series, found),
    salesLabel: data.values.sales.label,
    sales,
    counted: series.counted,
    scale,
    themes,
    leftOut,
    order,
    controls,
    instruments,
    rivals: data.values.rivals && series.advertising(data.values.rivals),
    baseline,
    structure: readStructure(series, found, settings, context),
    fixedUnit: dynamics.values.unit,
    share: prior.values.share ?? (baseline.intercept ? { from: 0.03, to: 0.45 } : { from: 0.2, to: 1.3 }),
    experiments: readExperiments(series, found, settings),
    ...readWindows(series, settings),
    scenarios: readScenarios(found, settings),
    plan: readPlan(series, found, settings, context),
  };
  const { chains, draws, sensitivity, compare } = estimate.values;
  return { campaign, sampling: { chains, draws }, holdout: readHoldout(series, sales, settings), sensitivity, compare };
}
