// The findings, tables and figures of effects within a period.
import { counted, listed } from '../../../common/words';
import { tQuantile } from '../../../numerics/distributions';
import { mean, median, standardDeviation } from '../../../numerics/statistics';
import type { Figure, Picker } from '../../../report/figures';
import { formatNumber } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import { doubtfulPrices, priceMisleads, risingWithPrice } from '../estimate/evidence';
import type { NetworkResults, SamePeriod } from '../estimate/results';
import { isCandidate, LARGEST_SAME_PERIOD_FDR } from '../estimate/same-period/sales-model';
import { clearOf, type SamePeriodEffect } from '../model/links';
import { leversOf, SALES, type StorePanel } from '../model/panel';
import { throughPicker } from './figures';
import { countsOf } from './link-tables';
import { capitalised, moveOf, namesOf, PAIR_HEADINGS, salesChange, sized } from './words';

const LIKELY = 0.9;
const CERTAINTY = 'Of the links with a certainty of 90% or more, about nine in ten are real.';

const isPrice = ({ variables }: StorePanel, variable: number): boolean => variables[variable].role === 'price';

function ownSentence(panel: StorePanel, { effects }: SamePeriod, variable: number): string[] {
  const own = effects
    .filter((effect) => effect.variable === variable && effect.from === effect.to && Number.isFinite(effect.degrees))
    .sort((a, b) => Math.abs(a.estimate) - Math.abs(b.estimate));
  if (own.length === 0) return [];
  const { step, of } = moveOf(panel, variable);
  const typical = median(own.map(({ estimate }) => estimate));
  const elasticity = panel.variables[variable].logged ? ` (an elasticity of ${formatNumber(typical, 2)})` : '';
  const most = own[own.length - 1];
  return [
    `${of('a category’s own')} typically changes its sales by ${salesChange(panel, step * typical)}${elasticity}, ` +
      `and most for ${panel.categories[most.to]}, ${sized(panel, most)}`,
  ];
}

const crossEffects = (effects: readonly SamePeriodEffect[], variable: number): SamePeriodEffect[] =>
  effects.filter(
    (effect) => effect.variable === variable && effect.from !== effect.to && Number.isFinite(effect.degrees),
  );

/** Many effects that are each too small to be clear can still mostly have one sign. */
function signTest(panel: StorePanel, { effects }: SamePeriod): string[] {
  const [first] = leversOf(panel);
  const tried = crossEffects(effects, first);
  const lean = ({ estimate }: SamePeriodEffect): number => (estimate > 0 === isPrice(panel, first) ? 1 : -1);
  const rivals = tried.filter((effect) => lean(effect) > 0).length;
  if (Math.abs(2 * rivals - tried.length) <= Math.max(3 * Math.sqrt(tried.length), 0.2 * tried.length)) return [];
  // A busy period lifts every category, so one source's effects err together and count as one.
  const bySource = [...new Set(tried.map(({ from }) => from))].map((source) =>
    mean(tried.filter(({ from }) => from === source).map(lean)),
  );
  const { length } = bySource;
  if (
    length < 2 ||
    Math.abs(mean(bySource)) <= (tQuantile(0.99, length - 1) * standardDeviation(bySource)) / Math.sqrt(length)
  )
    return [];
  const [count, relation] =
    2 * rivals > tried.length ? [rivals, 'substitutes'] : [tried.length - rivals, 'complements'];
  return [
    `On the whole they behave as ${relation}: ${count} of the ${tried.length} effects of one’s ${panel.variables[first].name} on another point that way.`,
  ];
}

function crossSentence(panel: StorePanel, samePeriod: SamePeriod): string {
  const { effects, falseDiscoveryRate } = samePeriod;
  const clear = clearOf(effects);
  const [first] = leversOf(panel);
  if (clear.length === 0) {
    const tried = crossEffects(effects, first);
    const sizes = tried.map(({ estimate, upper, degrees }) => {
      const needed = tQuantile(1 - falseDiscoveryRate / tried.length / 2, degrees) + tQuantile(0.8, degrees);
      return (needed * (upper - estimate)) / tQuantile(0.95, degrees);
    });
    const none = `No category clearly moves another’s sales within the ${panel.unit}.`;
    if (sizes.length === 0) return none;
    const { step, of } = moveOf(panel, first);
    const size = salesChange(panel, Math.abs(step) * median(sizes)).replace('+', '');
    return `${none} The data would probably have shown it if ${of('one’s')} changed another’s sales by ${size} or more.`;
  }
  // Substitutes gain from each other's price rises, and lose from each other's promotions.
  const rivals = clear.filter(({ variable, estimate }) => estimate > 0 === isPrice(panel, variable)).length;
  const kinds = [
    ...(rivals > 0 ? [`${rivals < clear.length ? `${rivals} ` : ''}between substitutes`] : []),
    ...(rivals < clear.length ? [`${rivals > 0 ? `${clear.length - rivals} ` : ''}between complements`] : []),
  ];
  const likely = effects.filter((effect) => !effect.clear && effect.certainty >= LIKELY).length;
  // The false ones gather among these, so they are mostly real only if they are many beside the clear ones.
  const more = likely >= clear.length ? `, and probably through ${likely} more` : '';
  const clearest = clear.reduce((a, b) => (b.pValue < a.pValue ? b : a));
  const source = panel.categories[clearest.from];
  const doubted = doubtfulPrices(panel, samePeriod).some(
    ({ variable, from }) => variable === clearest.variable && from === clearest.from,
  );
  return (
    `Categories move each other through ${counted(clear.length, 'clear link')}, ${listed(kinds)}${more}. The clearest: ` +
    `${moveOf(panel, clearest.variable).of(source)} changes ${panel.categories[clearest.to]} sales by ${sized(panel, clearest)}.` +
    (doubted ? ` But ${source} sales rise with that price too, so it may only mark busy ${panel.unit}s.` : '')
  );
}

export function samePeriodFindings(results: NetworkResults): string[] {
  const { samePeriod } = results;
  const { panel } = results.model;
  if (!samePeriod) return [];
  const own = leversOf(panel)
    .flatMap((variable) => ownSentence(panel, samePeriod, variable))
    .at(0);
  if (!own)
    return [
      `Effects within the ${panel.unit} cannot be measured: prices and promotions have hardly moved, or only together.`,
    ];
  if (priceMisleads(panel, samePeriod)) {
    const count = `${risingWithPrice(panel, samePeriod).length} of the ${panel.categories.length} categories`;
    return [
      `These data cannot say what a price cut does: in ${count}, sales rise with the price in the same ${panel.unit}. That happens when sales are revenue, or the price is an average that moves with what is bought, so do not plan by the elasticities or the deals.`,
    ];
  }
  return [
    [`Within the same ${panel.unit}, ${own}.`, crossSentence(panel, samePeriod), ...signTest(panel, samePeriod)].join(
      ' ',
    ),
  ];
}

/** A promotion's effect as a lift, for a rise of its usual size. */
function shown(
  panel: StorePanel,
  { variable, estimate, lower, upper }: SamePeriodEffect,
): Record<'estimate' | 'lower' | 'upper', number> {
  const { rise } = panel.variables[variable];
  const scaled = (value: number): number =>
    isPrice(panel, variable) ? value : panel.variables[SALES].logged ? Math.expm1(rise * value) : rise * value;
  return { estimate: scaled(estimate), lower: scaled(lower), upper: scaled(upper) };
}

export function samePeriodTables({ model: { panel }, samePeriod }: NetworkResults): Table[] {
  const { logged } = panel.variables[SALES];
  const rows = (samePeriod?.effects ?? []).map((effect) => ({
    ...namesOf(panel, effect),
    ...shown(panel, effect),
    rise: panel.variables[effect.variable].rise,
    pValue: effect.pValue,
    certainty: effect.certainty,
    clear: effect.clear,
    effect,
  }));
  const scale = logged
    ? 'The % change in sales for a 1% rise in price.'
    : 'The change in sales for a rise of 1 in price, on the scale of the data: an elasticity only if they are logs.';
  return [
    tableOf(
      {
        name: 'elasticities',
        title: `Price elasticities in the same ${panel.unit}`,
        caption: `${scale} Between categories, a positive one marks substitutes.`,
      },
      { from: 'From price of', to: 'To sales of', ...intervalHeadings(logged ? 'Elasticity' : 'Effect') },
      rows.filter(({ effect }) => isPrice(panel, effect.variable)),
    ),
    tableOf(
      {
        name: 'lifts',
        title: `Promotion lifts in the same ${panel.unit}`,
        caption: 'The change in sales when a promotion rises by this much, at the same price.',
      },
      {
        ...PAIR_HEADINGS,
        rise: ['For a rise of', 'number'],
        ...intervalHeadings('Lift', logged ? 'percent' : 'number'),
      },
      rows.filter(({ effect }) => !isPrice(panel, effect.variable)),
    ),
    tableOf(
      {
        name: 'samePeriodLinks',
        title: `Links within the ${panel.unit}, the surest first`,
        caption: `${logged ? 'An effect is an elasticity for price, and a lift (0.1 is 10%) for a promotion. ' : ''}${CERTAINTY}`,
      },
      {
        ...PAIR_HEADINGS,
        ...intervalHeadings('Effect'),
        certainty: ['Certainty', 'percent'],
        clear: 'Clear',
      },
      rows.filter(isCandidate).sort((a, b) => b.certainty - a.certainty || a.pValue - b.pValue),
    ),
    countsOf(panel, 'samePeriodCategories', `within the ${panel.unit}`, leversOf(panel), clearOf(samePeriod?.effects)),
    tableOf(
      { name: 'samePeriodResponses', title: 'The links over time', bulky: true },
      {
        ...PAIR_HEADINGS,
        horizon: [`${capitalised(panel.unit)}s after the rise`, 'integer'],
        ...intervalHeadings('Change in sales', logged ? 'percent' : 'number'),
      },
      (samePeriod?.paths ?? []).flatMap(({ link, path }) =>
        path.map((step, horizon) => ({ ...namesOf(panel, link), horizon, ...step })),
      ),
    ),
  ];
}

export function samePeriodPickers(panel: StorePanel, { effects }: SamePeriod): Picker[] {
  return throughPicker(panel, leversOf(panel), clearOf(effects));
}

export function samePeriodNetwork(panel: StorePanel, samePeriod: SamePeriod): Figure {
  const rises = leversOf(panel).map((lever) => {
    const { name, logged, rise } = panel.variables[lever];
    return `${logged ? '10%' : formatNumber(rise, 1)} in ${name}`;
  });
  return {
    type: 'network',
    title: `Which categories move which within the ${panel.unit}`,
    caption: `An arrow leads to the category whose sales change. Substitutes gain when the other’s price rises, and lose when it is promoted. ${CERTAINTY}`,
    table: 'samePeriodLinks',
    threshold: {
      column: 'certainty',
      label: 'Certainty at least',
      min: 1 - LARGEST_SAME_PERIOD_FDR,
      max: 1,
      step: 0.01,
      initial: 1 - samePeriod.falseDiscoveryRate,
    },
    pickers: samePeriodPickers(panel, samePeriod),
    nodes: [...panel.categories],
    from: 'from',
    to: 'to',
    value: 'estimate',
    ...BOUNDS,
    positive: 'A rise brings higher sales',
    negative: 'A rise brings lower sales',
    empty: 'No link of this kind is this certain.',
    detail: {
      match: ['variable', 'from', 'to'],
      figure: {
        type: 'lines',
        title: 'How sales respond',
        caption: `To a rise of ${listed(rises, { last: 'or' })} for one ${panel.unit}, with all other prices and promotions unchanged.`,
        table: 'samePeriodResponses',
        x: 'horizon',
        axis: 'Change in sales',
        layers: [{ y: 'estimate', ...BOUNDS }],
      },
    },
  };
}

export function samePeriodFigures(panel: StorePanel): Figure[] {
  const promotions = leversOf(panel).filter((variable) => !isPrice(panel, variable));
  const map = { type: 'heatmap', x: 'to', y: 'from', value: 'estimate', ...BOUNDS } as const;
  const caption =
    'The diagonal is each category’s effect on itself. Small figures may be chance: hover for the interval.';
  const rises = promotions.map((variable) => moveOf(panel, variable).of('a row’s'));
  const lifts: Figure = {
    ...map,
    title: 'What each promotion does to each category’s sales',
    caption: `${capitalised(listed(rises, { last: 'or' }))}. ${caption}`,
    table: 'lifts',
    pickers: promotions.length > 1 ? [{ column: 'variable', label: 'Through' }] : [],
  };
  const prices: Figure = {
    ...map,
    title: 'What each price does to each category’s sales',
    caption,
    table: 'elasticities',
  };
  return [...(promotions.length < leversOf(panel).length ? [prices] : []), ...(promotions.length > 0 ? [lifts] : [])];
}
