// Reads the data that deals are worked out from.
import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import type { Frame } from '../../../language/frame';
import { stackRows } from '../../../numerics/dense';
import type { Assortment } from '../model/deal-model';
import { leversOf, SALES, type StorePanel } from '../model/panel';
import { AFTER, type Records } from '../model/shelf/records';
import { baselineOf } from './baselines';
import { PanelGrid, periodsOf } from './grid';
import type { Settings } from './schema';
import { readSeason } from './season';
import type { Rows } from './variables';

/** A year, where the periods' length is unknown. */
const WEEKS = 52;

export interface ShelfSource extends Rows {
  readonly grid: PanelGrid;
  /** By variable, store and category, in the units of the data. */
  readonly figures: readonly (readonly (readonly Float64Array[])[])[];
  /** Those of the grid that are modelled. */
  readonly stores: readonly number[];
  /** Each has a value for every row of the frame. */
  readonly variables: readonly Float64Array[];
  readonly controls: readonly Float64Array[];
}

export const yearOf = ({ calendar }: Frame): number => Math.max(4, Math.round(calendar.perYear ?? WEEKS));

export function readAssortment(
  { frame, grid, figures, stores }: ShelfSource,
  panel: StorePanel,
  costValues: Float64Array | undefined,
  settings: Settings,
): Assortment {
  const { price } = settings.data.values;
  const levers = leversOf(panel);
  const costs = costValues && grid.spread(costValues);
  const brands = readBrands(frame, grid, settings);
  const categories = panel.categories.map((name, category) => {
    const inStores = stores.map((store) => {
      const values = levers.map((variable) => figures[variable][store][category]);
      return {
        sales: figures[SALES][store][category],
        price: price && values[0],
        promotions: values.slice(price ? 1 : 0),
        cost: costs?.[store][category],
      };
    });
    return { name, brand: brands?.[category], ...baselineOf(inStores, yearOf(frame)) };
  });
  return {
    unit: panel.unit,
    hasCost: costs !== undefined,
    levers: levers.map((variable) => {
      const { name, role, rise } = panel.variables[variable];
      return { name, role: role === 'price' ? role : 'promotion', rise };
    }),
    categories,
  };
}

function readBrands(frame: Frame, { categories }: PanelGrid, { data }: Settings): string[] | undefined {
  const { brand } = data.values;
  if (!brand) return undefined;
  const { names, codes } = frame.labels(brand);
  const brands: string[] = [];
  codes.forEach((code, row) => {
    const category = categories.codes[row];
    if ((brands[category] ??= names[code]) === names[code]) return;
    const message = `${quoted(categories.names[category])} belongs to both ${quoted(brands[category])} and ${quoted(names[code])}. Give each one brand.`;
    refuse('mixed-labels', message, { span: brand.span, place: frame.placeOf(row) });
  });
  return brands;
}

const run = (from: number, end: number): number[] => Array.from({ length: end - from }, (_, i) => from + i);

/** `ahead` is how many periods are to come. */
export function readRecords(
  source: ShelfSource,
  panel: StorePanel,
  costs: Readonly<Partial<Record<'cost' | 'supplierCost' | 'funding', Float64Array>>>,
  ahead: number,
  settings: Settings,
): Records {
  const { frame, planFrom, variables } = source;
  // Also those that are too short or too patchy for a network, as their sales count in every total.
  const stores = [...source.grid.stores.names.keys()];
  const { price, regularPrice } = settings.data.values;
  // No effect lasts longer than this, so a longer gap needs no more places.
  const past = periodsOf(frame, planFrom, (from, end) => run(from, Math.min(end, from + AFTER)));
  const grid = new PanelGrid(frame, source.grid.stores, source.grid.categories, [
    ...past,
    ...run(planFrom, planFrom + ahead + AFTER),
  ]);
  const byItem = (values: Float64Array, storeWide = false): Float64Array[] => {
    const spread = grid.spread(values, storeWide);
    return spread[0].map((_, item) => stackRows(stores.map((store) => spread[store][item])));
  };
  const [sales, ...levers] = [SALES, ...leversOf(panel)].map((variable) => byItem(variables[variable]));
  const regular = regularPrice && byItem(frame.numbers(regularPrice, { sign: 'not-negative' }));
  const [cost, made, funded] = [costs.cost, costs.supplierCost, costs.funding].map(
    (values) => values && byItem(values),
  );
  const planned = grid.stores.names.map(() => new Set<number>());
  let planEnd = planFrom;
  frame.periods.forEach((period, row) => {
    if (period < planFrom) return;
    planned[grid.stores.codes[row]].add(grid.categories.codes[row]);
    planEnd = Math.max(planEnd, period + 1);
  });
  return {
    stores: stores.length,
    labels: grid.timeline,
    periods: grid.trend,
    past: past.length,
    planned: planEnd - planFrom,
    year: yearOf(frame),
    items: sales.map((own, item) => ({
      sales: own,
      price: price && levers[0][item],
      regularPrice: regular?.[item],
      promotions: levers.slice(price ? 1 : 0).map((lever) => lever[item]),
      cost: cost?.[item],
      funding: funded?.[item],
      supplierCost: made?.[item],
      planned: stores.map((store) => planned[store].has(item)),
    })),
    controls: source.controls.map((values) => byItem(values, true)[0]),
    season: readSeason(source.grid.trend, frame.calendar, settings, grid.trend),
  };
}
