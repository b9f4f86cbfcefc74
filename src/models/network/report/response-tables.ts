// Impulse responses, and the effect sizes that sum them up (the paper's Tables 4, 6 and 7).
import { mean, sum } from '../../../numerics/statistics';
import { type Column, type Table, tableOf } from '../../../report/table';
import { CURVE, HORIZONS, MOST_CURVES, pairsOf } from '../estimate/bootstrap/curves';
import type { ResponseBand } from '../estimate/bootstrap/tail-quantiles';
import type { NetworkResults } from '../estimate/results';
import { type CategoryPair, clearOf, edgesOf, effectsOf, keyOf } from '../model/links';
import { readingOrder, SALES } from '../model/panel';
import { HORIZON } from '../model/responses';
import { ALL_STORES, capitalised, namesOf, PAIR_HEADINGS } from './words';

const TOP = 5;

/** One curve among a band's. */
interface CurveSource {
  readonly store: string;
  readonly pair: CategoryPair;
  readonly band: ResponseBand;
  readonly place: number;
}

/** What a curve's two halves hold. */
function measuresOf({ model, curves }: NetworkResults, category: number): [string, string] {
  if (!model.panel.variables[SALES].logged) return ['response', 'cumulative'];
  return curves.summed[category] ? ['change', 'level'] : ['level', 'change'];
}

/** Column by column, as there may be a million rows. */
function curveColumns(results: NetworkResults, sources: readonly CurveSource[]): Column[] {
  const { panel } = results.model;
  const format = panel.variables[SALES].logged ? 'percent' : 'number';
  const text = (name: string, label: string, of: (source: CurveSource, half: number) => string): Column => {
    const values = new Array<string>(sources.length * CURVE);
    sources.forEach((source, i) => {
      for (const half of [0, 1])
        values.fill(of(source, half), i * CURVE + half * HORIZONS, i * CURVE + (half + 1) * HORIZONS);
    });
    return { name, label, format: 'text', values };
  };
  const numbers = (name: keyof ResponseBand, label: string): Column => {
    const values = new Float64Array(sources.length * CURVE).fill(NaN);
    sources.forEach(({ band, place }, i) =>
      values.set(band[name]?.subarray(place * CURVE, (place + 1) * CURVE) ?? [], i * CURVE),
    );
    return { name, label, format, values };
  };
  const horizons = new Float64Array(sources.length * CURVE).map((_, row) => row % HORIZONS);
  return [
    text('store', 'Store', ({ store }) => store),
    ...(['variable', 'from', 'to'] as const).map((name) =>
      text(name, PAIR_HEADINGS[name], ({ pair }) => namesOf(panel, pair)[name]),
    ),
    text('measure', 'Measure', ({ pair }, half) => measuresOf(results, pair.to)[half]),
    { name: 'horizon', label: `${capitalised(panel.unit)}s after the shock`, format: 'integer', values: horizons },
    numbers('estimate', 'Response'),
    numbers('lower', 'Lower 90%'),
    numbers('upper', 'Upper 90%'),
  ];
}

export function responseTables(results: NetworkResults): Table[] {
  const { model, curves, responses, links } = results;
  const averages = curves.pairs.map((pair, place) => ({ store: ALL_STORES, pair, band: responses.average, place }));
  const singles = curves.single.flatMap((picked, store) =>
    picked.map((i, place) => ({
      store: model.panel.stores[store].name,
      pair: curves.pairs[i],
      band: responses.single[store],
      place,
    })),
  );
  const edges = new Set(edgesOf(links).map(keyOf));
  const about = {
    caption: `Of sales, to a shock of one standard deviation. Those of all stores are averages.${pairsOf(model.panel).length > MOST_CURVES ? ' With so many categories, only own effects and links are listed.' : ''}`,
    bulky: true,
  };
  const ofLinks = [...averages.filter(({ pair }) => edges.has(keyOf(pair))), ...singles];
  return [
    { name: 'responses', title: 'Impulse responses', ...about, columns: curveColumns(results, averages) },
    { name: 'linkResponses', title: 'The links’ impulse responses', ...about, columns: curveColumns(results, ofLinks) },
  ];
}

export function effectTables({ model: { panel }, shrunken, storeFits, links, samePeriod }: NetworkResults): Table[] {
  const format = panel.variables[SALES].logged ? 'percent' : 'number';
  const backed = new Set([...edgesOf(links), ...clearOf(samePeriod?.effects)].map(keyOf));
  const effects = pairsOf(panel).map((pair, i) => {
    const response = shrunken.subarray(i * CURVE, i * CURVE + HORIZONS);
    return {
      pair,
      ...namesOf(panel, pair),
      estimate: sum(response),
      size: sum(response.map(Math.abs)),
      linked: backed.has(keyOf(pair)),
    };
  });
  const onSales = storeFits.flatMap((fit) =>
    effectsOf(fit).flatMap(({ from, to }) =>
      fit.ids[to].variable === SALES ? [{ ...fit.ids[from], to: fit.ids[to].category }] : [],
    ),
  );
  const sizes = readingOrder(panel).flatMap((variable) =>
    [true, false].flatMap((within) => {
      const some = effects.filter(({ pair }) => pair.variable === variable && (pair.from === pair.to) === within);
      const nonzero = onSales.filter(
        (effect) => effect.variable === variable && (effect.category === effect.to) === within,
      ).length;
      const row = { variable: panel.variables[variable].name, scope: within ? 'within' : 'across' };
      return some.length > 0
        ? [{ ...row, share: nonzero / (some.length * storeFits.length), size: mean(some.map(({ size }) => size)) }]
        : [];
    }),
  );
  const top = readingOrder(panel).flatMap((variable) =>
    [1, -1].flatMap((sign) =>
      effects
        .filter(({ pair, estimate }) => pair.variable === variable && pair.from !== pair.to && sign * estimate > 0)
        .sort((a, b) => sign * (b.estimate - a.estimate))
        .slice(0, TOP)
        .map((effect) => ({
          ...effect,
          relation: sign > 0 === (panel.variables[variable].role === 'price') ? 'substitutes' : 'complements',
        })),
    ),
  );
  const summed = `The response of sales as modelled (in levels or in changes) to a shock of one standard deviation, summed over that ${panel.unit} and the next ${HORIZON}, and averaged over stores.`;
  const estimate = ['Summed response', format] as const;
  return [
    tableOf(
      { name: 'effects', title: 'Each pair’s summed response', caption: summed, bulky: true },
      { ...PAIR_HEADINGS, estimate, size: ['Size', format] },
      effects,
    ),
    tableOf(
      {
        name: 'effectSizes',
        title: 'Effects within and across categories',
        caption:
          'How many lagged effects on sales are not zero, and their mean size: the sum of the responses without their signs.',
      },
      { variable: 'Through', scope: 'Categories', share: ['Not zero', 'percent'], size: ['Size', format] },
      sizes,
    ),
    tableOf(
      {
        name: 'topEffects',
        title: 'The strongest complements and substitutes',
        caption: `${summed} A pair that is not linked in either network may be chance, or may only share a season or a deal calendar.`,
      },
      { ...PAIR_HEADINGS, relation: 'Behave as', estimate, linked: 'Linked' },
      top,
    ),
  ];
}
