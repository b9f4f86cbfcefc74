// How households differ, and what attributes are worth to them.
import { mean, quantileOfSorted } from '../../../numerics/statistics';
import { formatInterval } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import { merged, type Part, verdict } from '../../../report/parts';
import type { Item } from '../../../report/report';
import { type Table, tableOf } from '../../../report/table';
import type { ChoiceFit } from '../estimate/fitted';
import type { ChoiceParameter } from '../estimate/parameters';
import { inputsOf, plainInput } from '../model/attributes';
import { type Draws, isClear, summarise, summariseRatio } from '../model/draws';
import { placesOf } from '../model/model';
import { householdCount, range } from '../model/occasions';
import { spillsOver } from '../model/utility';
import type { PreparedChoice } from '../spec/prepare';

const BINS = 60;
const MOST_POOLED = 100_000;

/** One coefficient of every household, over as many draws as it takes to see its distribution. */
function pooledDraws({ rows, nesting, stride, stepsPerError }: Draws, households: number, k: number): Float64Array {
  const every = stepsPerError ? rows.length : Math.ceil((rows.length * households) / MOST_POOLED);
  const some = rows.filter((_, i) => i % every === 0);
  return new Float64Array(some.length * households)
    .map((_, i) => some[Math.floor(i / households)][nesting + (i % households) * stride + k])
    .sort();
}

/** A lightly smoothed histogram. */
function density(sorted: Float64Array): { value: number; density: number }[] {
  const [low, high] = [0.002, 0.998].map((level) => quantileOfSorted(sorted, level));
  const width = (high - low) / BINS;
  const counts = new Float64Array(BINS);
  for (const value of sorted) if (value >= low && value < high) counts[Math.floor((value - low) / width)]++;
  return range(0, BINS).map((bin) => ({
    value: low + (bin + 0.5) * width,
    density:
      mean([-2, -1, -1, 0, 0, 0, 1, 1, 2].map((step) => counts[bin + step] ?? counts[bin])) / (sorted.length * width),
  }));
}

function householdsTable(
  { model, estimates: { draws } }: ChoiceFit,
  households: readonly string[],
  places: readonly number[],
): Table {
  const values = new Float64Array(draws.rows.length);
  const rows = households.flatMap((household, h) =>
    places.map((k) => {
      for (let i = 0; i < values.length; i++) values[i] = draws.rows[i][draws.nesting + h * draws.stride + k];
      return { household, name: model.coefficients[k].name, ...summarise(draws, values) };
    }),
  );
  const { estimate, lower, upper } = intervalHeadings();
  return tableOf(
    { name: 'households', title: 'Each household’s coefficients', bulky: true },
    { household: 'Household', name: 'Coefficient', estimate, sd: ['SD', 'number'], lower, upper },
    rows,
  );
}

function reportSpread(prepared: PreparedChoice, fitted: ChoiceFit, parameters: readonly ChoiceParameter[]): Part {
  const { model, estimates } = fitted;
  const { households } = prepared.ingredients.choices;
  const places = placesOf(model, ({ varies, shifted }) => varies || (shifted && model.demographics.length > 0));
  if (places.length === 0) return {};
  const spreads = places.map((k) => ({
    name: model.coefficients[k].name,
    sorted: pooledDraws(estimates.draws, householdCount(model.occasions), k),
  }));
  const pairs = parameters
    .filter(({ role }) => role === 'correlation')
    .map((one) => {
      const [first, second] = one.of.map((k) => model.coefficients[k].name);
      return { ...one, first, second };
    });
  const tables = [
    tableOf(
      { name: 'tastes', title: 'The spread of tastes over households' },
      {
        name: 'Coefficient',
        low: ['Lowest tenth', 'number'],
        median: ['Median', 'number'],
        high: ['Highest tenth', 'number'],
        positive: ['Households above 0', 'percent'],
      },
      spreads.map(({ name, sorted }) => {
        const [low, median, high] = [0.1, 0.5, 0.9].map((level) => quantileOfSorted(sorted, level));
        return { name, low, median, high, positive: mean(sorted.map((value) => Number(value > 0))) };
      }),
    ),
    tableOf(
      { name: 'tasteDensities', title: 'Densities of tastes', bulky: true },
      { name: 'Coefficient', value: ['Coefficient', 'number'], density: ['Households', 'number'] },
      spreads.flatMap(({ name, sorted }) => density(sorted).map((point) => ({ name, ...point }))),
    ),
    tableOf(
      { name: 'correlations', title: 'Correlations of tastes' },
      { first: 'Coefficient', second: 'With', ...intervalHeadings('Correlation') },
      pairs,
    ),
    ...(households ? [householdsTable(fitted, households, places)] : []),
  ];
  const items: Item[] = [
    {
      type: 'lines',
      title: 'How households differ',
      table: 'tasteDensities',
      pickers: [{ column: 'name', label: 'Coefficient' }],
      x: 'value',
      axis: 'Density of households',
      layers: [{ y: 'density', style: 'area' }],
    },
    { type: 'table', table: 'tastes' },
  ];
  if (pairs.length > 0)
    items.push({
      type: 'heatmap',
      title: 'Which tastes go together',
      table: 'correlations',
      x: 'second',
      y: 'first',
      value: 'estimate',
      ...BOUNDS,
    });
  if (households) items.push({ type: 'table', table: 'households' });
  return { tables, sections: [{ title: 'Tastes', items }] };
}

/** Only where price has one term, and that is the price itself: otherwise money has no one rate of exchange. */
function reportWillingness(
  { market, estimates }: ChoiceFit,
  parameters: readonly ChoiceParameter[],
  naming: Naming,
): Part {
  const { attributes, utility, price } = market;
  const own = (k: number): boolean => !utility.columns[k]?.spillover && !utility.columns[k]?.added;
  const priced = [...utility.columns.keys()].filter(
    (k) => own(k) && inputsOf(attributes[utility.columns[k].attribute]).includes(price ?? ''),
  );
  if (priced.length !== 1 || plainInput(attributes[utility.columns[priced[0]].attribute]) !== price) return {};
  const [money, label] = [parameters[priced[0]], labelOf(naming, price ?? '')];
  const known = isClear(money) && money.estimate < 0;
  const unknown = { estimate: null, lower: null, upper: null };
  const cost = money.draws.map((value) => -value);
  const spills = spillsOver(utility);
  // Against buying nothing, an intercept also makes up for the level of the spillovers.
  const shown = spills && utility.outside >= 0 ? utility.columns.length : Infinity;
  const rows = parameters
    .filter((one) => one.role === 'mean' && one !== money && own(one.of[0]) && one.of[0] < shown)
    .map(({ name, draws }) => ({ name, ...(known ? summariseRatio(estimates.draws, draws, cost) : unknown) }));
  const caption = `The rise in ${label} that offsets one more unit of a term${shown === Infinity ? ', or an alternative against the base' : ''}, at the mean coefficients.${spills ? ' Spillovers are left out, so it holds against the rivals in a nest.' : ''}`;
  const table = tableOf(
    { name: 'willingnessToPay', title: 'Willingness to pay', caption },
    { name: 'For', ...intervalHeadings('Willingness to pay') },
    rows,
  );
  if (known) {
    const figure: Item = {
      type: 'intervals',
      title: table.title,
      caption,
      table: table.name,
      label: 'name',
      value: 'estimate',
      ...BOUNDS,
      reference: 0,
    };
    return { tables: [table], sections: rows.length > 0 ? [{ title: 'Willingness to pay', items: [figure] }] : [] };
  }
  const text = `The coefficient of ${label} is ${formatInterval(money)}, so there is no willingness to pay. Prices may hardly vary, or be high just when demand is. Add the terms that explain that.`;
  return {
    ...verdict('price-sign', {
      verdict: money.lower > 0 ? 'bad' : 'caution',
      title: 'A higher price does not clearly lower demand',
      text,
      weight: 5,
    }),
    tables: [table],
  };
}

export function reportTastes(
  prepared: PreparedChoice,
  fitted: ChoiceFit,
  parameters: readonly ChoiceParameter[],
  naming = UNNAMED,
): Part {
  return merged([reportWillingness(fitted, parameters, naming), reportSpread(prepared, fitted, parameters)]);
}
