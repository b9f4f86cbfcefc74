import { counted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { Figure, Picker } from '../../../report/figures';
import { formatPercent } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Heading, type Table, tableOf } from '../../../report/table';
import { type DealMeasure, type DealOutcome, MEASURES, priceChangeOf, SUPPLIER_MEASURES } from '../decide/deal';
import type { Assortment } from '../model/deal-model';
import { AFTER } from '../model/shelf/records';
import { hasSiblings, standardTerms } from './deal-findings';
import { itemName, type Named } from './reading';
import { capitalised } from './words';

const LABELS: Readonly<Record<DealMeasure, string>> = {
  during: 'Own sales during',
  after: 'Own sales after',
  others: 'Other categories',
  brand: 'Of which same brand',
  total: 'Total sales',
  revenue: 'Revenue',
  profit: 'Profit',
  funding: 'Of which funding',
  brandProfit: 'Of which on the brand’s items',
  supplierRevenue: 'Supplier’s revenue, less funding',
  supplierProfit: 'Supplier’s profit',
};

const isMoney = (measure: DealMeasure): boolean => !['during', 'after', 'others', 'brand', 'total'].includes(measure);

function measureRows(
  assortment: Assortment,
  { deal, totals }: DealOutcome,
): (Interval & { measure: DealMeasure; label: string; money: boolean })[] {
  const applies = (measure: DealMeasure): boolean =>
    measure === 'brand' ? hasSiblings(assortment, deal) : assortment.hasCost || !isMoney(measure);
  return [...MEASURES, ...SUPPLIER_MEASURES].filter(applies).flatMap((measure) => {
    const interval = totals[measure];
    return interval ? [{ measure, label: LABELS[measure], money: isMoney(measure), ...interval }] : [];
  });
}

const MEASURE_HEADINGS = {
  measure: 'Measure',
  label: 'What changes',
  ...intervalHeadings('Change'),
  money: 'In money',
};
const scopeOf = ({ unit }: Assortment): string =>
  `Changes against no deal, over all stores, during the deal and the ${counted(AFTER, unit)} after it. The other categories are on deal as often as usual.`;

export function dealsTable(assortment: Named<Assortment>, outcomes: readonly DealOutcome[]): Table {
  return tableOf(
    {
      name: 'deals',
      title: `A deal on each category: ${standardTerms(assortment, outcomes[0].deal)}`,
      caption: scopeOf(assortment),
    },
    { category: 'Category', priceChange: ['Price change', 'percent'], deal: 'Deal on', ...MEASURE_HEADINGS },
    outcomes.flatMap((outcome) => {
      const category = assortment.categories[outcome.deal.moves[0].category].name;
      const priceChange = priceChangeOf(assortment, outcome.deal.moves[0]);
      const deal =
        priceChange < 0
          ? `${itemName(assortment, outcome.deal.moves[0].category)}, ${formatPercent(-priceChange)} off`
          : category;
      return measureRows(assortment, outcome).map((row) => ({ category, priceChange, deal, ...row }));
    }),
  );
}

export function dealsFigure(assortment: Named<Assortment>, outcomes: readonly DealOutcome[]): Figure {
  return {
    type: 'intervals',
    title: 'Which categories to promote',
    caption: `Each row puts one category on deal: ${standardTerms(assortment, outcomes[0].deal)}, in all stores. It counts the ${counted(AFTER, assortment.unit)} after too.`,
    table: 'deals',
    pickers: [{ column: 'label', label: 'Change in', initial: LABELS[assortment.hasCost ? 'profit' : 'total'] }],
    label: 'deal',
    value: 'estimate',
    ...BOUNDS,
    reference: 0,
  };
}

export function scenarioTables(assortment: Assortment, outcomes: readonly DealOutcome[]): Table[] {
  const byCategory = outcomes.flatMap(({ deal, categories }) =>
    categories.map((one, i) => ({ scenario: deal.name, category: assortment.categories[i].name, ...one })),
  );
  const lifts = tableOf(
    {
      name: 'scenarioLifts',
      title: 'Each deal’s lift',
      caption:
        'Of its own category while it runs. The break-even lift leaves out the dip afterwards and the other categories.',
    },
    {
      scenario: 'Scenario',
      category: 'Deal on',
      ...intervalHeadings('Lift', 'percent'),
      ...(assortment.hasCost ? { breakEvenLift: ['Break-even lift', 'percent'] as const } : {}),
    } as Record<'scenario' | 'category' | 'estimate' | 'lower' | 'upper' | 'breakEvenLift', Heading>,
    outcomes.flatMap(({ deal, moves }) =>
      moves.map(({ lift, breakEvenLift }, i) => ({
        scenario: deal.name,
        category: assortment.categories[deal.moves[i].category].name,
        ...lift,
        breakEvenLift,
      })),
    ),
  );
  return [
    tableOf(
      { name: 'scenarios', title: 'What each deal changes', caption: scopeOf(assortment) },
      { scenario: 'Scenario', ...MEASURE_HEADINGS },
      outcomes.flatMap((outcome) =>
        measureRows(assortment, outcome).map((row) => ({ scenario: outcome.deal.name, ...row })),
      ),
    ),
    lifts,
    tableOf(
      { name: 'scenarioSales', title: 'Each category’s sales', caption: scopeOf(assortment) },
      { scenario: 'Scenario', category: 'Category', ...intervalHeadings('Change in sales') },
      byCategory.map(({ scenario, category, total }) => ({ scenario, category, ...total })),
    ),
    tableOf(
      { name: 'scenarioPaths', title: 'Each category’s sales over time', bulky: true },
      {
        scenario: 'Scenario',
        category: 'Category',
        period: [`${capitalised(assortment.unit)} from the start of the deal`, 'integer'],
        ...intervalHeadings('Change in sales', 'percent'),
      },
      byCategory.flatMap(({ scenario, category, path }) =>
        path.map((step, t) => ({ scenario, category, period: t + 1, ...step })),
      ),
    ),
  ];
}

export function scenarioFigures(assortment: Assortment, outcomes: readonly DealOutcome[]): Figure[] {
  const pickers: Picker[] = outcomes.length > 1 ? [{ column: 'scenario', label: 'Scenario' }] : [];
  const shown = { value: 'estimate', ...BOUNDS, pickers };
  const totals = { type: 'bars', table: 'scenarios', label: 'label', ...shown } as const;
  return [
    { ...totals, title: 'What the deal does to sales', caption: scopeOf(assortment), where: { money: false } },
    ...(assortment.hasCost ? [{ ...totals, title: 'What it does to revenue and profit', where: { money: true } }] : []),
    { type: 'bars', title: 'Who gains and who loses sales', table: 'scenarioSales', label: 'category', ...shown },
    {
      type: 'lines',
      title: 'The lift and the dip',
      table: 'scenarioPaths',
      pickers: [
        ...pickers,
        {
          column: 'category',
          label: 'Sales of',
          initial: assortment.categories[outcomes[0].deal.moves[0].category].name,
        },
      ],
      x: 'period',
      axis: 'Change in sales',
      layers: [{ y: 'estimate', ...BOUNDS }],
    },
  ];
}
