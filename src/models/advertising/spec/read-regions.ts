// Regions: how large each is, and how their advertising and controls make up the nation's.
import { knownValues } from '../../../common/arrays';
import { refuse, settingFix } from '../../../common/problem';
import { listed, quoted, wordsIn } from '../../../common/words';
import { exposureUnit } from '../../../fitting/starter/media-names';
import { writeName } from '../../../language/write';
import { dot } from '../../../numerics/matrix';
import { mean, standardDeviation, sum } from '../../../numerics/statistics';
import { type Control, type Regions, type Theme, unitFree } from '../model/campaign';
import { isOftenZero } from '../model/regressors';
import { columnOf, type Medium } from './read-media';
import { nationalOf } from './read-national';
import type { Settings } from './schema';
import type { Series } from './series';

const sharesOf = (values: readonly number[]): Float64Array => Float64Array.from(values, (value) => value / sum(values));

/** By cell: what a unit of sales is worth, which is each region's average. */
export function unitValues(series: Series, { data }: Settings): Float64Array {
  const { revenuePerUnit = 1 } = data.values;
  if (typeof revenuePerUnit === 'number') return series.sales.map(() => revenuePerUnit);
  const values = series.read(revenuePerUnit, { sign: 'not-negative' });
  const units = series.eachRegion(series.sales);
  series.eachRegion(values).forEach((own, g) => {
    const weights = units[g].map((sold, t) => (sold > 0 && own[t] > 0 ? sold : 0));
    if (sum(weights) === 0) {
      const message = `${quoted(revenuePerUnit.label)} is never above zero beside sales${series.regions.length > 0 ? ` in ${quoted(series.regions[g])}` : ''}. Fill it in, or give one number.`;
      refuse('blank-value', message, { span: revenuePerUnit.span });
    }
    own.fill(sum(weights.map((weight, t) => weight && weight * own[t])) / sum(weights));
  });
  return values;
}

/** Regions that report in their own currencies cannot be added up, or share a return. */
export function refuseCurrencies({ frame }: Series, { data }: Settings): void {
  const { sales, region, aggregate } = data.values;
  const column = frame.table.columns.find(({ name }) =>
    /^(?:local )?(?:currency|ccy)(?: code)?$/.test(wordsIn(name).join(' ')),
  );
  const converted = sales.expr.kind !== 'column' || /\p{Sc}|usd|eur\b|gbp/iu.test(sales.label);
  if (!column || converted || !(region ?? aggregate)) return;
  const codes = new Set(
    frame.fileRows([...Array(frame.rows).keys()]).map((row) => column.text(row).trim().toUpperCase()),
  );
  codes.delete('');
  if (codes.size < 2) return;
  const message = `The rows are in ${listed([...codes].map(quoted))}, which cannot be added up. Multiply sales and spend by each row’s rate, or fit each currency alone. If they are converted already, write 1 * ${sales.name}.`;
  refuse('mixed-units', message, {
    span: sales.span,
    fixes: [settingFix(`by = ${writeName(column.name)}`, 'Fit each alone')],
  });
}

/** `sales` are by cell. */
export function readRegions(series: Series, sales: Float64Array, { data }: Settings): Regions | undefined {
  const { regions: names, open } = series;
  const { population, region } = data.values;
  if (population && !region)
    refuse('missing-key', 'population is the size of each region. Name their column in region.', {
      span: data.spanOf('population'),
    });
  if (names.length === 0) return undefined;
  const usual = (cells: Float64Array, what: string, span: Settings['data']['span']): number[] =>
    series.eachRegion(cells).map((own, g) => {
      const size = mean(knownValues(own));
      if (size > 0) return size;
      return refuse(
        'unusable-sales',
        `${quoted(names[g])} has no ${what} above zero. Correct the file, or leave it out with where.`,
        { span },
      );
    });
  const sizes = sharesOf(usual(sales, 'sales', data.spanOf('sales')));
  const heads = population ? sharesOf(usual(series.read(population), 'population', population.span)) : sizes;
  return {
    names,
    sizes: sizes.map(unitFree),
    heads: heads.map(unitFree),
    open,
    sales: series.past(sales),
    counted: series.past(series.rows),
  };
}

/** With `reach` or `frequency`: the exposure, and the frequency of each cell. */
function withFrequency(
  series: Series,
  exposure: Float64Array,
  block?: Settings['theme'][number],
): Pick<Theme, 'exposure' | 'frequency'> {
  const { reach, frequency } = block?.values ?? {};
  const people = reach && series.advertising(reach);
  const given = frequency && series.filled(series.read(frequency, { sign: 'not-negative' }));
  const times = given ?? people?.map((count, cell) => count && exposure[cell] / count);
  if (!block || !times) return { exposure };
  const seen = times.filter((one, cell) => one > 0 && series.rows[cell] === 1);
  if (!(standardDeviation(seen) > 0.01 * mean(seen))) {
    const message = 'The frequency hardly varies, so its effect cannot be found. Remove reach and frequency.';
    refuse('never-varies', message, { span: block.spanOf(frequency ? 'frequency' : 'reach') });
  }
  return { exposure: people ? people.map((count, cell) => count * times[cell]) : exposure, frequency: times };
}

/** A theme's series for the nation, and for each region. */
export function advertisingOf(
  series: Series,
  regions: Regions | undefined,
  medium: Medium,
  media: readonly Medium[],
  block?: Settings['theme'][number],
): Pick<Theme, 'exposure' | 'spend' | 'frequency' | 'byRegion'> {
  const { term, spend } = medium;
  const own = withFrequency(series, medium.exposure, block);
  if (!regions) return { ...own, spend };
  const { heads } = regions;
  const headOf = (cell: number): number => heads[Math.floor(cell / series.length)];
  const national = nationalOf(series, medium, media, own.exposure, block);
  // Rating points are per head already.
  const perHead = !own.frequency && exposureUnit(columnOf(term)) === 0;
  const exposure = national.exposure ?? own.exposure.map((value, cell) => (perHead ? value : value / headOf(cell)));
  const present = series.total(
    spend.map(() => 1),
    heads,
  );
  const reached = series.total(exposure.map(Math.sign), heads);
  const costs = spend.map((own, cell) => {
    const t = cell % series.length;
    if (!national.cost) return own;
    return (
      (national.cost[t] * headOf(cell) * (reached[t] > 0 ? Math.sign(exposure[cell]) : 1)) /
      (reached[t] || present[t] || 1)
    );
  });
  return {
    frequency: own.frequency,
    exposure: series.total(exposure, heads).map((value, t) => value / (present[t] || 1)),
    spend: series.total(costs),
    byRegion: { exposure, spend: costs, national: (national.cost ?? national.exposure) !== undefined },
  };
}

/** A control whose swings are in proportion to a region's size, as a count's are, is taken per unit of size. */
export function controlOf(
  series: Series,
  { sizes }: Regions,
  cells: Float64Array,
): Pick<Control, 'values' | 'departures' | 'oftenZero'> {
  const rows = series.eachRegion(series.rows);
  const known = series.eachRegion(cells).map((own, g) => own.filter((_, t) => rows[g][t] === 1));
  const varying = [...known.keys()].filter((g) => standardDeviation(known[g]) > 0);
  const unevenness = (power: number): number =>
    standardDeviation(varying.map((g) => Math.log(standardDeviation(known[g]) / sizes[g] ** power)));
  const isCount = new Set(cells).size > 2 && unevenness(1) < 0.7 * unevenness(0);
  const scaled = cells.map((value, cell) => (isCount ? value / sizes[Math.floor(cell / series.length)] : value));
  const present = series.total(
    cells.map(() => 1),
    sizes,
  );
  const nationOf = (values: Float64Array): Float64Array =>
    series.total(values, sizes).map((value, t) => value / (present[t] || 1));
  // Each region's usual gap is taken out, so that the nation's values do not jump when one comes or goes.
  const rough = nationOf(scaled);
  const gaps = series.eachRegion(scaled).map((own, g) => (dot(own, rows[g]) - dot(rough, rows[g])) / sum(rows[g]));
  const level = scaled.map((value, cell) => value - gaps[Math.floor(cell / series.length)]);
  const values = nationOf(level);
  const departures = level.map((value, cell) => series.rows[cell] && value - values[cell % series.length]);
  const differs = standardDeviation(departures) > 1e-6 * standardDeviation(level);
  return {
    values,
    ...(differs && { departures }),
    oftenZero: isOftenZero(cells.filter((_, cell) => series.rows[cell] === 1)),
  };
}

/** By period. A region whose sales are unknown is taken to have done as the others did. */
export function nationalSales(series: Series, { sizes }: Regions, sales: Float64Array): Float64Array {
  const known = sales.map((value) => Number(!Number.isNaN(value)));
  const [seen, all] = [known, known.map(() => 1)].map((cells) => series.total(cells, sizes));
  return series
    .total(sales.map((value) => value || 0))
    .map((total, t) => (seen[t] === all[t] ? total : (total * all[t]) / seen[t]));
}
