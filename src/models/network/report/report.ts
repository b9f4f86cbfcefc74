import type { Item, Report } from '../../../report/report';
import { rowCount } from '../../../report/table';
import { compareForecasts } from '../estimate/forecast';
import type { NetworkResults } from '../estimate/results';
import { clearOf, edgesOf } from '../model/links';
import { readingOrder } from '../model/panel';
import { checksOf } from './checks';
import { describeBestDeals, describeDeal } from './deal-findings';
import { dealsFigure, dealsTable, scenarioFigures, scenarioTables } from './deal-tables';
import { agreementFigure, forecastFigures, influenceFigure, laggedNetwork, responseFigures, through } from './figures';
import { detectableEffect, laggedFindings } from './findings';
import { forecastTables } from './forecast-tables';
import { concordanceTable, countsOf, linkTables } from './link-tables';
import { coefficientsTable, storesTable, unitRootsTable } from './model-tables';
import { effectTables, responseTables } from './response-tables';
import {
  priceMisleads,
  samePeriodFigures,
  samePeriodFindings,
  samePeriodNetwork,
  samePeriodPickers,
  samePeriodTables,
} from './same-period';

export function reportOf(results: NetworkResults): Report {
  const { model, links, fits, samePeriod, forecasts } = results;
  const { panel } = model;
  const deals = samePeriod?.deals;
  const asked = deals && deals.scenarios.length > 0 ? deals : undefined;
  const accuracies = compareForecasts(forecasts, model.method.estimator, panel);
  const tables = [
    ...samePeriodTables(results),
    ...(deals ? [dealsTable(deals.market, deals.standard)] : []),
    ...(asked ? scenarioTables(asked.market, asked.scenarios) : []),
    ...linkTables(results),
    countsOf(panel, 'categories', `in later ${panel.unit}s`, readingOrder(panel), edgesOf(links)),
    concordanceTable(results),
    ...responseTables(results),
    ...effectTables(results),
    ...(forecasts.length > 0 ? forecastTables(results, accuracies) : []),
    unitRootsTable(results),
    storesTable(results),
    coefficientsTable(results),
  ];
  const listing = (...names: string[]): Item[] =>
    names
      .filter((name) => tables.some((table) => table.name === name && rowCount(table) > 0))
      .map((table) => ({ type: 'table', table }));

  const edges = edgesOf(links).length;
  const samePeriodEdges = clearOf(samePeriod?.effects).length;
  // The fuller network is the main picture, and the other opens its own tab.
  const [now, later] = [samePeriod && samePeriodNetwork(panel, samePeriod), laggedNetwork(results)];
  const main = now && samePeriodEdges > edges ? now : later;
  const sections = [
    {
      title: `Same ${panel.unit}`,
      items:
        samePeriod && now
          ? [
              ...(main === now ? [] : [now]),
              ...samePeriodFigures(panel),
              ...listing('samePeriodLinks'),
              ...(samePeriodEdges > 0
                ? [influenceFigure('samePeriodCategories', samePeriodPickers(panel, samePeriod))]
                : []),
            ]
          : [],
    },
    {
      title: 'Scenarios',
      items: asked ? [...scenarioFigures(asked.market, asked.scenarios), ...listing('scenarioLifts')] : [],
    },
    { title: 'Deals', items: deals ? [dealsFigure(deals.market, deals.standard)] : [] },
    {
      title: `Later ${panel.unit}s`,
      items: [
        ...(main === later ? [] : [later]),
        ...listing('edges'),
        ...(edges > 0 ? [influenceFigure('categories', through(results))] : []),
      ],
    },
    { title: 'Responses', items: [...responseFigures(results), ...listing('topEffects', 'effectSizes')] },
    {
      title: 'Forecasts',
      items: forecasts.length > 0 ? [...forecastFigures(results), ...listing('forecastErrors')] : [],
    },
    {
      title: 'Model',
      items: [
        ...(fits.length > 1 ? [agreementFigure(results)] : []),
        ...listing('links', 'concordance', 'stores', 'unitRoots', 'coefficients'),
      ],
    },
  ];
  const detectable = detectableEffect(results, readingOrder(panel)[0]);

  return {
    findings: [
      ...samePeriodFindings(results),
      ...(deals?.scenarios.flatMap((outcome) => describeDeal(deals.market, outcome)) ?? []),
      ...(samePeriod && deals && !priceMisleads(panel, samePeriod)
        ? describeBestDeals(deals.market, deals.standard)
        : []),
      ...laggedFindings(results),
    ],
    ...checksOf(results, accuracies),
    summary: {
      stores: panel.stores.length,
      categories: panel.categories.length,
      edges,
      samePeriodEdges,
      detectableEffect: Number.isFinite(detectable) ? detectable : null,
      resamples: results.resamples,
      converged: fits.every((fit) => fit.converged),
    },
    tables,
    main,
    sections: sections.filter(({ items }) => items.length > 0),
  };
}
