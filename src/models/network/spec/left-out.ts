// Says which stores and series cannot be modelled.
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { FEWEST_PERIODS, SALES, type StorePanel, WHOLE_STORE } from '../model/panel';
import type { Settings } from './schema';
import type { DroppedSeries, modelSeries } from './series';

type CandidateStore = ReturnType<typeof modelSeries> & { readonly name: string };

export function usableStores<T extends CandidateStore>(
  candidates: readonly T[],
  unit: string,
  { data, estimate }: Settings,
  context: PrepareContext,
): T[] {
  const usable = ({ series }: CandidateStore): boolean =>
    series.filter(({ variable }) => variable === SALES).length >= 2;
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
    const message = `The networks leave out ${counted(lost.length, 'store')}: ${listed(lost.map(({ name }) => quoted(name)))}. ${need}`;
    context.report(warning('store-left-out', message, { span: data.spanOf('store') }));
  }
  return candidates.filter(usable);
}

export function reportLeftOut(
  stores: readonly CandidateStore[],
  panel: StorePanel,
  { data }: Settings,
  context: PrepareContext,
): void {
  const reasons: Record<DroppedSeries['reason'], [code: string, cause: string, remedy: string]> = {
    constant: ['constant-series', 'for never changing', ''],
    absent: [
      'absent-series',
      `for a long absence, so that the others keep their ${panel.unit}s`,
      ' To see it, use where to keep the periods that have it.',
    ],
    missing: [
      'incomplete-series',
      `for lacking too many ${panel.unit}s`,
      ' Use where to keep the stores and periods that have them.',
    ],
  };
  for (const [reason, [code, cause, remedy]] of Object.entries(reasons)) {
    panel.variables.forEach(({ name, role, storeWide }, variable) => {
      const places = storeWide ? ['the whole store'] : panel.categories.map(quoted);
      const counts = places.map(() => 0);
      for (const one of stores.flatMap(({ leftOut }) => leftOut)) {
        if (one.reason === reason && one.variable === variable)
          counts[one.category === WHOLE_STORE ? 0 : one.category]++;
      }
      const names = places.flatMap((place, i) => {
        const where = stores.length > 1 ? ` (${counts[i]} of ${stores.length} stores)` : '';
        return counts[i] > 0 ? [place + where] : [];
      });
      if (names.length === 0) return;
      const effect =
        stores.length > 1 ? 'A store shows no link with a series that it lacks.' : 'Its links cannot be found.';
      const message = `Left out ${name} of ${listed(names)}, ${cause}. ${effect}${remedy}`;
      context.report(warning(code, message, { span: data.spanOf(role) }));
    });
  }
}
