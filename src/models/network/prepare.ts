import { refuse, warning } from '../../common/problem';
import { counted, listed, quoted } from '../../common/words';
import type { Labels } from '../../data/labels';
import type { PrepareContext } from '../kind';
import type { Prepared } from './fit';
import { type Panel, SALES } from './panel';
import type { Settings } from './schema';
import { FEWEST_PERIODS, type LeftOut, modelSeries } from './series';
import { type Measured, readVariables } from './variables';

/** Series times lags. A store's fit holds a few square matrices of this size, each of 128 MB. */
const MOST_REGRESSORS = 4000;

type Candidate = ReturnType<typeof modelSeries> & { readonly name: string };

export function prepare(settings: Settings, context: PrepareContext): Prepared {
  const { data, estimate } = settings;
  const { period, store, category } = data.values;
  const { lags, ownLagPenalty, prune } = estimate.values;
  const frame = context.frame(data, { keys: [store, category], period });
  const categories = frame.labels(category);
  const storeLabels = store ? frame.labels(store) : { names: ['all'], codes: new Int32Array(frame.rows) };
  const measured = readVariables(frame, settings, context);
  const variables = measured.map(({ variable }) => variable);

  const count = categories.names.length;
  if (count < 2) {
    const message = `A network needs at least two categories, but ${quoted(category.label)} has only ${quoted(categories.names[0])}. Name another column, or loosen where.`;
    refuse('too-few-categories', message, { span: category.span });
  }
  const most = Math.floor(MOST_REGRESSORS / (variables.length * lags.to));
  if (count > most) {
    const message = `${quoted(category.label)} has ${counted(count, 'category', 'categories')}, but at most ${most} fit with ${counted(variables.length, 'variable')} and ${counted(lags.to, 'lag')}. Use wider categories or fewer lags, or pick some with where.`;
    refuse('too-many-categories', message, { span: category.span });
  }

  const candidates = levelsByStore(frame.periods, storeLabels, categories, measured).map((levels, i) => ({
    name: storeLabels.names[i],
    ...modelSeries(levels, variables, lags.to),
  }));
  const { unit } = frame.calendar;
  const stores = usableStores(candidates, unit, settings, context);
  const panel = {
    categories: categories.names,
    variables,
    unit,
    stores: stores.map(({ name, series }) => ({ name, series })),
  };
  reportLeftOut(stores, panel, settings, context);
  const choices = Array.from({ length: lags.to - lags.from + 1 }, (_, i) => lags.from + i);
  return { panel, method: { lags: choices, ownLagPenalty, prune } };
}

/** By store, variable and category. Each run of periods that no store has takes one empty place on the timeline. */
function levelsByStore(
  periods: Int32Array,
  stores: Labels,
  categories: Labels,
  measured: readonly Measured[],
): Float64Array[][][] {
  const places = new Map<number, number>();
  let length = 0;
  for (const period of Int32Array.from(new Set(periods)).sort()) {
    if (length > 0 && !places.has(period - 1)) length++;
    places.set(period, length++);
  }
  const levels = stores.names.map(() =>
    measured.map(() => categories.names.map(() => new Float64Array(length).fill(NaN))),
  );
  periods.forEach((period, row) => {
    const place = places.get(period) ?? 0;
    measured.forEach(
      ({ values }, variable) => (levels[stores.codes[row]][variable][categories.codes[row]][place] = values[row]),
    );
  });
  return levels;
}

function usableStores(
  candidates: readonly Candidate[],
  unit: string,
  { data, estimate }: Settings,
  context: PrepareContext,
): Candidate[] {
  const usable = ({ series }: Candidate): boolean => series.filter(({ variable }) => variable === SALES).length >= 2;
  const lags = counted(estimate.values.lags.to, 'lag');
  const need = `A store needs two categories whose sales vary over at least ${counted(FEWEST_PERIODS, unit)}, not counting those that changes and ${lags} use up at the start and after each gap.`;
  const lost = candidates.filter((store) => !usable(store));
  if (lost.length === candidates.length) {
    const longest = Math.max(...candidates.map(({ periods }) => periods));
    if (longest >= FEWEST_PERIODS) {
      const message = `${need} Here sales are constant or missing in all categories but one at most. Check that sales, store and category name the right columns.`;
      refuse('too-few-categories', message, { span: data.spanOf('sales') });
    }
    const message = `${need} The most here is ${longest}. Add more history, or use fewer lags.`;
    refuse('too-few-periods', message, { span: data.spanOf('period') });
  }
  if (lost.length > 0) {
    const message = `Left out ${counted(lost.length, 'store')}: ${listed(lost.map(({ name }) => quoted(name)))}. ${need}`;
    context.report(warning('store-left-out', message, { span: data.spanOf('store') }));
  }
  return candidates.filter(usable);
}

function reportLeftOut(stores: readonly Candidate[], panel: Panel, { data }: Settings, context: PrepareContext): void {
  const reasons: Record<LeftOut['reason'], [code: string, cause: string, remedy: string]> = {
    constant: ['constant-series', 'for never changing', ''],
    missing: [
      'incomplete-series',
      `for lacking too many ${panel.unit}s`,
      ' Use where to keep the stores and periods that have them.',
    ],
  };
  for (const [reason, [code, cause, remedy]] of Object.entries(reasons)) {
    panel.variables.forEach(({ name, role }, variable) => {
      const counts = panel.categories.map(() => 0);
      for (const one of stores.flatMap(({ leftOut }) => leftOut)) {
        if (one.reason === reason && one.variable === variable) counts[one.category]++;
      }
      const names = panel.categories.flatMap((category, i) => {
        const where = stores.length > 1 ? ` (${counts[i]} of ${stores.length} stores)` : '';
        return counts[i] > 0 ? [quoted(category) + where] : [];
      });
      if (names.length === 0) return;
      const effect =
        stores.length > 1 ? 'A store shows no link with a series that it lacks.' : 'Its links cannot be found.';
      const message = `Left out ${name} of ${listed(names)}, ${cause}. ${effect}${remedy}`;
      context.report(warning(code, message, { span: data.spanOf(role) }));
    });
  }
}
