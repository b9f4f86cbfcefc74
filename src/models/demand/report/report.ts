import { median } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { BOUNDS } from '../../../report/intervals';
import { merged } from '../../../report/parts';
import type { Item, Report, Section } from '../../../report/report';
import { rowCount, type Table } from '../../../report/table';
import { perOf, PRICING_CAVEAT, scenarioFigures, scenarioFinding, scenarioTables } from '../decide/scenario-report';
import { bestPricesFigure, bestPricesSection, bestPricesTables, pricesCanBeBettered } from './best-prices';
import { checksOf } from './checks';
import { answerPart, elasticitySentence, leavingSentence, marginsSentence } from './findings';
import { fitTables } from './fit-tables';
import { sizeTables } from './market-sizes';
import { averageTables, pairTables, profitTables, rowTables } from './product-tables';
import type { DemandResults } from './results';

const INTERVAL = { value: 'estimate', ...BOUNDS };

const SENSITIVITY: Figure = {
  ...{ type: 'intervals', title: 'How sensitive each product is to its own price', table: 'ownElasticities' },
  caption: 'The percentage change in sales for a price 1% higher, with its 90% interval. The best sellers come first.',
  ...{ label: 'product', ...INTERVAL },
};

const said = (...sentences: string[]): Item[] => sentences.map((text) => ({ type: 'text', text }));

/** The picture of the scenarios' verdicts, where there is more than one of a sort to compare. */
function scenariosFigure({ scenarios, slopesDown, prepared }: DemandResults): Figure | undefined {
  const shown = { type: 'intervals', label: 'scenario', ...INTERVAL } as const;
  if (!slopesDown) return undefined;
  if (scenarios.filter(({ assumed }) => !assumed).length > 1) {
    const title = `What each scenario does to profit, ${perOf(prepared.names)}`;
    return { ...shown, title, table: 'scenarios', where: { measure: 'profit', assumed: false }, reference: 0 };
  }
  if (scenarios.filter(({ breakEven }) => breakEven).length < 2) return undefined;
  return { ...shown, title: 'The margin at which each scenario just pays', table: 'breakEven', series: 'pays' };
}

export function reportOf(results: DemandResults): Report {
  const { prepared, slopesDown } = results;
  const checks = checksOf(results);
  const tables = [fitTables, averageTables, rowTables, pairTables, profitTables, bestPricesTables, sizeTables].flatMap(
    (make) => make(results),
  );
  tables.push(...scenarioTables(slopesDown ? results.scenarios : [], prepared.names));
  const best = bestPricesFigure(results);
  const main = (pricesCanBeBettered(results) ? best : (scenariosFigure(results) ?? best)) ?? SENSITIVITY;
  return merged([
    answerPart(results, checks),
    {
      warnings: checks.flatMap(({ code, text }) => (code ? [{ code, message: text }] : [])),
      checks: checks.flatMap(({ code, verdict, ...check }) => (verdict === 'note' ? [] : [{ verdict, ...check }])),
      summary: summaryOf(results),
      tables,
      main,
      sections: sectionsOf(results, tables, main),
    },
  ]);
}

function summaryOf({ estimate, effects, prepared, plain }: DemandResults): Report['summary'] {
  const prices = prepared.design.regressors[0].values;
  const known = (values: Float64Array): Float64Array => values.filter(Number.isFinite);
  const figures = {
    objective: estimate.objective,
    steps: estimate.steps,
    integrationError: estimate.integrationError,
    markets: estimate.markets.length,
    products: prepared.product.count,
    rows: prices.length,
    meanElasticity: effects.elasticity.estimate,
    meanElasticityLower: effects.elasticity.lower,
    meanElasticityUpper: effects.elasticity.upper,
    medianElasticity: median(known(effects.elasticities)),
    uninstrumentedElasticity: plain.elasticity,
    leaving: effects.leaving.estimate,
    leavingLower: effects.leaving.lower,
    leavingUpper: effects.leaving.upper,
    meanMarkup: effects.markup.estimate,
    meanMarkupLower: effects.markup.lower,
    meanMarkupUpper: effects.markup.upper,
    medianMarkup: median(known(effects.costs.map((cost, row) => 1 - cost / prices[row]))),
    negativeCosts: effects.costs.filter((cost) => cost < 0).length,
    firstStageF: estimate.firstStages[0].f,
    overidentification: estimate.overidentification.statistic,
    overidentificationDegrees: estimate.overidentification.degrees,
    overidentificationP: estimate.overidentification.p,
  };
  return {
    converged: estimate.kept.every(({ converged }) => converged),
    ...Object.fromEntries(
      Object.entries(figures).map(([name, value]) => [name, Number.isFinite(value) ? value : null]),
    ),
  };
}

function sectionsOf(results: DemandResults, tables: readonly Table[], main: Figure): Section[] {
  const { prepared, slopesDown, scenarios, effects, estimate, naming } = results;
  const { names, tastes, design } = prepared;
  const shown = (...wanted: string[]): Item[] =>
    wanted
      .filter((name) => tables.some((one) => one.name === name && rowCount(one) > 0))
      .map((table) => ({ type: 'table', table }));
  const some = effects.byMarket.length < estimate.markets.length ? ' Only the latest markets can be picked.' : '';
  const heatmap = (value: string, title: string, caption: string): Figure => ({
    ...{ type: 'heatmap', title, caption: caption + some, table: 'substitution', x: 'to', y: 'from', value },
    pickers: [{ column: 'market', label: 'Market' }],
  });
  const assumed: Item = {
    type: 'text',
    text: `${design.defaultNest ? 'Lost sales that stay in the category are taken to go to each product' : 'This is a plain logit, which assumes that lost sales go to each alternative'} in proportion to its share. To learn from the data which products are close substitutes, give utility a nest or random.`,
  };
  const substitution = [
    ...(slopesDown ? said(`${elasticitySentence(results)} ${leavingSentence(results)}`) : []),
    ...(main === SENSITIVITY ? [] : [SENSITIVITY]),
    ...(tastes.length === 0 && (design.endogenous === 1 || design.defaultNest) ? [assumed] : []),
    heatmap(
      'elasticity',
      'How each price moves each product’s sales',
      'The percentage change in a column’s sales for a price 1% higher in a row.',
    ),
    heatmap(
      'diversion',
      'Where lost sales go',
      'The part of a row’s lost sales that each column gains. The diagonal is the part that leaves the market.',
    ),
    ...shown('elasticities', 'diversion'),
  ];
  const compared: Figure = {
    ...{ type: 'bars', title: 'Real margins, beside those that prices imply', table: 'marginsCompared' },
    caption:
      'Today’s price is the most profitable one at the implied margin. With a real margin below that, the price is too low.',
    ...{ label: 'product', series: 'basis', ...INTERVAL },
  };
  const margins: Item[] = [
    ...said(marginsSentence(results)),
    ...(shown('marginsCompared').length > 0 ? [compared] : []),
    {
      type: 'bars',
      title: 'Margin as a part of price',
      caption: 'What prices imply, if each firm sets them for the most profit.',
      table: 'margins',
      label: 'product',
      ...INTERVAL,
    },
    {
      type: 'bars',
      title: `Profit net of what a product takes from its own firm, ${perOf(names)}`,
      table: 'profits',
      label: 'product',
      ...INTERVAL,
    },
    ...shown('margins', 'profits'),
  ];
  const curves: Figure = {
    ...{ type: 'lines', title: 'Share at other prices', table: 'curves', x: 'price', axis: 'Share of potential sales' },
    caption:
      'From 20% below today’s price to 20% above, with other prices fixed. Beyond the prices in the data, the shape is the model’s.',
    pickers: [{ column: 'product', label: 'Product' }],
    layers: [{ y: 'estimate', ...BOUNDS }],
  };
  const changes: Item[] = [
    ...said(...scenarios.flatMap((one) => scenarioFinding(one, names, naming))),
    ...scenarioFigures(scenarios, names),
    ...(scenarios.some((one) => one.assumed) ? said(PRICING_CAVEAT) : []),
    ...shown('breakEven', 'scenarios', 'scenarioProducts'),
  ];
  const sizes = shown('marketSizes', 'scenarioSizes');
  return [
    ...bestPricesSection(results, main),
    ...(slopesDown && scenarios.length > 0 ? [{ title: 'Scenarios', items: changes }] : []),
    ...(Number.isNaN(effects.elasticity.estimate) ? [] : [{ title: 'Substitution', items: substitution }]),
    ...(slopesDown
      ? [
          { title: 'Margins', items: margins },
          { title: 'Demand curves', items: [curves] },
        ]
      : []),
    ...(sizes.length > 0 ? [{ title: 'Market size', items: sizes }] : []),
    { title: 'Estimation', items: shown('parameters', 'meanTastes', 'estimators', 'firstStage', 'starts') },
    { title: 'Markets', items: shown('products') },
  ];
}
