import type { Item, Report } from '../../../report/report';
import { rowCount } from '../../../report/table';
import { priceMisleads } from '../estimate/evidence';
import { compareForecasts } from '../estimate/forecast';
import type { NetworkResults } from '../estimate/results';
import { clearOf, edgesOf } from '../model/links';
import { readingOrder } from '../model/panel';
import { checksOf } from './checks';
import { agreementFigure, forecastFigures, influenceFigure, laggedNetwork, responseFigures, through } from './figures';
import { detectableEffect, laggedFindings } from './findings';
import { forecastTables } from './forecast-tables';
import { concordanceTable, countsOf, linkTables } from './link-tables';
import { coefficientsTable, storesTable, unitRootsTable } from './model-tables';
import { promotionsReport } from './promotions/report';
import { effectTables, responseTables } from './response-tables';
import {
  samePeriodFigures,
  samePeriodFindings,
  samePeriodNetwork,
  samePeriodPickers,
  samePeriodTables,
} from './same-period';

export function reportOf(results: NetworkResults): Report {
  const { model, links, fits, samePeriod, forecasts } = results;
  const { panel } = model;
  const deals = results.promotions && results.deals && promotionsReport(results.promotions, results.deals);
  const accuracies = compareForecasts(forecasts, model.method.estimator, panel);
  const tables = [
    ...samePeriodTables(results),
    ...(deals?.tables ?? []),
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
  const leads = deals?.main !== undefined;
  const main = deals?.main ?? (now && samePeriodEdges > edges ? now : later);
  // Where promotions lead, what the networks found opens their own tabs.
  const [within, lagged] = [samePeriodFindings(results), laggedFindings(results)];
  const aside = (findings: readonly string[]): Item[] =>
    leads ? findings.map((text) => ({ type: 'text', text })) : [];
  const misleads = samePeriod && priceMisleads(panel, samePeriod);
  const sections = [
    ...(leads ? deals.sections : []),
    {
      title: `Same ${panel.unit}`,
      items:
        samePeriod && now
          ? [
              ...aside(within),
              ...(main === now ? [] : [now]),
              ...samePeriodFigures(panel),
              ...listing('samePeriodLinks'),
              ...(samePeriodEdges > 0
                ? [influenceFigure('samePeriodCategories', samePeriodPickers(panel, samePeriod))]
                : []),
            ]
          : [],
    },
    ...(deals && !leads ? deals.sections : []),
    {
      title: `Later ${panel.unit}s`,
      items: [
        ...aside(lagged),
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
    findings: [...(!leads || misleads ? within : []), ...(deals?.findings ?? []), ...(leads ? [] : lagged)],
    ...checksOf(results, accuracies),
    summary: {
      stores: panel.stores.length,
      categories: panel.categories.length,
      edges,
      samePeriodEdges,
      detectableEffect: Number.isFinite(detectable) ? detectable : null,
      resamples: results.resamples,
      converged: fits.every((fit) => fit.converged),
      ...deals?.summary,
    },
    tables,
    main,
    sections: sections.filter(({ items }) => items.length > 0),
  };
}
