// The tables and figures of effects within a period.
import { listed } from '../../../common/words';
import type { Figure, Picker } from '../../../report/figures';
import { formatNumber } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Naming } from '../../../report/naming';
import { type Table, tableOf } from '../../../report/table';
import type { NetworkResults, SamePeriod } from '../estimate/results';
import { isCandidate, LARGEST_SAME_PERIOD_FDR } from '../estimate/same-period/sales-model';
import { clearOf, type SamePeriodEffect } from '../model/links';
import { leversOf, SALES, type StorePanel } from '../model/panel';
import { throughPicker } from './figures';
import { countsOf } from './link-tables';
import { labelled } from './reading';
import { capitalised, isPrice, moveOf, namesOf, PAIR_HEADINGS } from './words';

const CERTAINTY = 'Of the links with a certainty of 90% or more, about nine in ten are real.';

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
    ? 'The % change in sales for each 1% rise in price, over moves as large as those in the data. For any one move, ask a scenario.'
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

export function samePeriodNetwork(panel: StorePanel, samePeriod: SamePeriod, naming: Naming): Figure {
  const rises = leversOf(panel).map((lever) => {
    const { name, logged, rise } = labelled(panel, naming).variables[lever];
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

export function samePeriodFigures(panel: StorePanel, naming: Naming): Figure[] {
  const promotions = leversOf(panel).filter((variable) => !isPrice(panel, variable));
  const map = { type: 'heatmap', x: 'to', y: 'from', value: 'estimate', ...BOUNDS } as const;
  const caption =
    'The diagonal is each category’s effect on itself. Small figures may be chance: hover for the interval.';
  const rises = promotions.map((variable) => moveOf(labelled(panel, naming), variable).of('a row’s'));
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
