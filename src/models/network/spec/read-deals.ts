// Reads what deals are worked out from, and the spec's scenarios.
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { type Frame, indexNamed } from '../../../language/frame';
import type { PrepareContext } from '../../../fitting/kind';
import type { Assortment, Deal } from '../model/deal-model';
import { isModelled, leversOf, SALES, type StorePanel } from '../model/panel';
import { dealCautions } from '../report/deal-findings';
import { baselineOf } from './baselines';
import type { PanelGrid } from './grid';
import type { Settings } from './schema';

/** A year, where the periods' length is unknown. */
const WEEKS = 52;

interface DealData {
  readonly frame: Frame;
  readonly grid: PanelGrid;
  /** By variable, store and category, in the units of the data. */
  readonly figures: readonly (readonly (readonly Float64Array[])[])[];
  /** Those of the grid that are modelled. */
  readonly stores: readonly number[];
}

/** There is none without a price or a promotion, or where sales are not in logs. */
export function readAssortment(
  { frame, grid, figures, stores }: DealData,
  panel: StorePanel,
  settings: Settings,
): Assortment | undefined {
  const { cost, price } = settings.data.values;
  if (cost && !price)
    refuse('missing-price', 'A cost gives a profit only beside a price. Name the price column too.', {
      span: cost.span,
    });
  const levers = leversOf(panel);
  if (levers.length === 0 || !panel.variables[SALES].logged) return undefined;
  const costs = cost && grid.spread(frame.numbers(cost, { sign: 'not-negative', filled: true }));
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
    return {
      name,
      brand: brands?.[category],
      ...baselineOf(inStores, Math.max(4, Math.round(frame.calendar.perYear ?? WEEKS))),
    };
  });
  return {
    unit: panel.unit,
    hasCost: cost !== undefined,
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

export function readDeals(
  assortment: Assortment | undefined,
  panel: StorePanel,
  { scenario }: Settings,
  context: PrepareContext,
): Deal[] {
  return scenario.map((block, position) => {
    const { label, values, span } = block;
    if (!assortment) {
      const message = panel.variables[SALES].logged
        ? 'A deal needs a price or a promotion. Name one in data.'
        : 'A deal needs sales and prices in their own units, of which logs are taken. Remove transform = "none".';
      refuse('no-deals', message, { span });
    }
    if (scenario.findIndex((other) => other.label.text === label.text) < position)
      refuse('duplicate-scenario', `Two scenarios are called ${quoted(label.text)}. Rename one.`, { span: label.span });
    const category = indexNamed(panel.categories, values.category, 'category');
    const promotions = assortment.levers.filter(({ role }) => role === 'promotion').map(({ name }) => name);
    const hasPrice = promotions.length < assortment.levers.length;
    if (values.priceChange !== 0 && !hasPrice)
      refuse('missing-price', 'The data have no price to change. Name its column in data.', {
        span: block.spanOf('priceChange'),
      });
    if (values.promotion && values.promotion.length !== promotions.length) {
      const message =
        promotions.length === 0
          ? 'The data have no promotion. Name its column in data.'
          : `Give ${counted(promotions.length, 'number')} here, for ${listed(promotions)}.`;
      refuse('wrong-promotions', message, { span: block.spanOf('promotion') });
    }
    const changes = [...(hasPrice ? [values.priceChange] : []), ...(values.promotion ?? promotions.map(() => 0))];
    if (changes.every((change) => change === 0))
      context.report(
        warning('empty-scenario', 'This deal changes nothing. Give a priceChange or a promotion.', { span }),
      );
    const needed = [SALES, ...leversOf(panel).filter((_, lever) => changes[lever] !== 0)];
    const absent = needed.find((variable) => !isModelled(panel, variable, category));
    if (absent !== undefined) {
      const message = `The ${panel.variables[absent].name} of ${quoted(panel.categories[category])} is left out of the model, so this deal’s effect is unknown. Choose another category, or change something else.`;
      refuse('unknown-effect', message, { span: values.category.span });
    }
    const deal = { name: label.text, category, changes, periods: values.periods };
    for (const caution of dealCautions(assortment, deal)) context.report(warning('beyond-data', caution, { span }));
    return deal;
  });
}
