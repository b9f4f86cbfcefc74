// Lays a frame's rows out as a series for each product.
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { Frame } from '../../../language/frame';
import { type Regressor, usableTerms } from '../../../language/usable-terms';
import { type Term, wrapFix } from '../../../language/value-types';
import type { PrepareContext } from '../../../fitting/kind';
import type { MarketProduct, Presence } from '../model/market';
import { presenceOf } from './presence';
import type { Settings } from './schema';

const MOST_TERMS = { instrument: 8, control: 30 };
const MOST_CELLS = 5_000_000;

export interface ProductSeries extends Pick<MarketProduct, 'name' | 'brand' | 'category' | 'instruments' | 'controls'> {
  /** Undefined if it never sold. */
  readonly presence: Presence | undefined;
  readonly margins: Float64Array;
}

function readTerms(
  frame: Frame,
  terms: readonly Term[],
  role: keyof typeof MOST_TERMS,
  context: PrepareContext,
): Regressor[] {
  const all =
    role === 'control' ? [...frame.dummies(terms), ...frame.longMonths(), ...frame.coverage()] : frame.dummies(terms);
  const most = MOST_TERMS[role];
  if (all.length > most) {
    const message = `There are ${counted(all.length, role)}, but at most ${most} can be told apart. Add some up, or leave some out.`;
    refuse('too-many-terms', message, { span: all[most].span });
  }
  const read = all.map((term) => {
    const isPrice = term.expr.kind === 'column' && /(^|[^a-z])price$/i.test(term.label);
    return { term, values: frame.numbers(term, { sign: isPrice ? 'not-negative' : undefined }) };
  });
  return usableTerms(read, { role, intercept: true, remedy: 'drop', report: (problem) => context.report(problem) });
}

/** The one label that each product has in a column. */
function labelsByProduct(frame: Frame, product: Term, term: Term | undefined): string[] {
  const products = frame.labels(product);
  if (!term) return products.names.map(() => '');
  const { names, codes } = frame.labels(term);
  const found: string[] = [];
  products.codes.forEach((code, row) => {
    const name = names[codes[row]];
    if ((found[code] ??= name) === name) return;
    const message = `${quoted(products.names[code])} has two values of ${quoted(term.label)}: ${quoted(found[code])} and ${quoted(name)}. Give each product one, or give the two products different names.`;
    refuse('mixed-labels', message, { span: term.span, place: frame.placeOf(row) });
  });
  return found;
}

export function readProducts(
  frame: Frame,
  { data }: Settings,
  context: PrepareContext,
): { listings: ProductSeries[]; instruments: Term[]; controls: Term[] } {
  const { product, brand, category, sales, margin } = data.values;
  const { names, codes } = frame.labels(product);
  const { periods } = frame;
  const { length, unit } = frame.calendar;
  if (names.length * length > MOST_CELLS) {
    const message = `${counted(names.length, 'product')} over ${counted(length, unit)} are too many. Keep the categories near the launch with where, or name a column of product groups.`;
    refuse('too-many-products', message, { span: product.span });
  }
  const byProduct = (values: Float64Array): Float64Array[] => {
    const series = names.map(() => new Float64Array(length).fill(NaN));
    values.forEach((value, row) => (series[codes[row]][periods[row]] = value));
    return series;
  };
  const units = frame.numbers(sales, { amount: true });
  const negative = units.findIndex((value) => value < 0);
  if (negative >= 0) {
    const rows = counted(units.filter((value) => value < 0).length, 'row');
    const message = `${quoted(sales.label)} is negative in ${rows} (here ${units[negative]}), which count as zero. If they are returns, correct the file to take them off the ${unit} of the sale.`;
    context.report(warning('negative-value', message, { span: sales.span, place: frame.placeOf(negative) }));
  }
  const sold = byProduct(units.map((value) => Math.max(0, value)));
  const rows = names.map(() => new Uint8Array(length));
  periods.forEach((period, row) => (rows[codes[row]][period] = 1));

  const instruments = readTerms(frame, data.values.instruments, 'instrument', context);
  const controls = readTerms(frame, data.values.controls, 'control', context);
  const [brands, categories] = [brand, category].map((term) => labelsByProduct(frame, product, term));
  const [instrumentSeries, controlSeries] = [instruments, controls].map((terms) =>
    terms.map(({ values }) => byProduct(values)),
  );
  const margins = byProduct(margin ? frame.numbers(margin) : new Float64Array(0));
  const listings = names.map((name, i) => ({
    name,
    brand: brands[i],
    category: categories[i],
    presence: presenceOf(sold[i], rows[i]),
    instruments: instrumentSeries.map((series) => series[i]),
    controls: controlSeries.map((series) => series[i]),
    margins: margins[i],
  }));

  const allSeries = [...instrumentSeries, ...controlSeries];
  [...instruments, ...controls].forEach(({ term }, k) => {
    const patchy = names.filter((_, i) => {
      const values = allSeries[k][i].filter((_, t) => sold[i][t] > 0);
      return values.some(Number.isNaN) && !values.every(Number.isNaN);
    });
    if (patchy.length === 0) return;
    const message = `${quoted(term.label)} is blank in some ${unit}s with sales of ${listed(patchy.map(quoted))}, and counts there as the product’s average. Write fill(${term.name}, 0) if a blank means none.`;
    context.report(warning('blank-value', message, { span: term.span, fixes: [wrapFix(term, 'fill', ', 0')] }));
  });
  return { listings, instruments: instruments.map(({ term }) => term), controls: controls.map(({ term }) => term) };
}
