import { clamp } from '../../../common/numbers';
import { merged } from '../../../report/parts';
import type { Item, Report } from '../../../report/report';
import { rowCount } from '../../../report/table';
import { priceMisleads } from '../estimate/evidence';
import { compareForecasts } from '../estimate/forecast';
import type { NetworkResults } from '../estimate/results';
import { clearOf, edgesOf } from '../model/links';
import { readingOrder } from '../model/panel';
import { checksOf } from './checks';
import { agreementFigure, forecastFigures, influenceFigure, laggedNetwork, responseFigures, through } from './figures';
import { detectableEffect, detectableFigure, laggedFindings } from './findings';
import { forecastTables } from './forecast-tables';
import { concordanceTable, countsOf, linkTables } from './link-tables';
import { coefficientsTable, storesTable, unitRootsTable } from './model-tables';
import { promotionsReport } from './promotions/report';
import { asTexts, labelled, thatFit } from './reading';
import { effectTables, responseTables } from './response-tables';
import { samePeriodFigures, samePeriodNetwork, samePeriodPickers, samePeriodTables } from './same-period';
import { samePeriodFindings } from './same-period-findings';

const HEADLINE = { fewest: 2, most: 4 };

export function reportOf(results: NetworkResults): Report {
  const { model, links, fits, samePeriod, forecasts, naming } = results;
  const { panel } = model;
  const told = { ...results, model: { ...model, panel: labelled(panel, naming) } };
  const { asked = {}, advice = {} } =
    results.promotions && results.deals ? promotionsReport({ ...results.promotions, naming }, results.deals) : {};
  const deals = merged([asked, advice]);
  const accuracies = compareForecasts(forecasts, model.method.estimator, panel);
  const tables = [
    ...samePeriodTables(results),
    ...deals.tables,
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
  const [now, later] = [samePeriod && samePeriodNetwork(panel, samePeriod, naming), laggedNetwork(results)];
  const leads = deals.main !== undefined;
  const main = deals.main ?? (now && samePeriodEdges > edges ? now : later);
  const within = samePeriod ? samePeriodFindings(told.model.panel, samePeriod) : { texts: [] };
  const lagged = laggedFindings(told);
  const sections = [
    ...(leads ? deals.sections : []),
    {
      title: `Same ${panel.unit}`,
      items:
        samePeriod && now
          ? [
              ...asTexts(within.texts),
              ...(main === now ? [] : [now]),
              ...samePeriodFigures(panel, naming),
              ...listing('samePeriodLinks'),
              ...(samePeriodEdges > 0
                ? [influenceFigure('samePeriodCategories', samePeriodPickers(panel, samePeriod))]
                : []),
            ]
          : [],
    },
    ...(leads ? [] : deals.sections),
    {
      title: `Later ${panel.unit}s`,
      items: [
        ...asTexts(lagged.texts),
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

  const { checks, warnings, laggedFailed } = checksOf(told, accuracies);
  const failed = { findings: [`Do not rely on the links to later ${panel.unit}s: their model did not settle.`] };
  // What would overturn the answer comes first, and then what the spec asks about.
  const misleads = samePeriod !== undefined && priceMisleads(panel, samePeriod);
  const {
    headline = [],
    decisions,
    findings,
  } = merged([
    misleads ? within : {},
    laggedFailed ? failed : {},
    asked,
    leads || misleads ? {} : within,
    advice,
    leads || laggedFailed ? {} : lagged,
  ]);
  const spare =
    merged([leads && !misleads ? within : {}, leads ? lagged : {}, { headline: [detectableFigure(told)] }]).headline ??
    [];

  return {
    headline: [...headline, ...spare].slice(0, clamp(headline.length, HEADLINE.fewest, HEADLINE.most)),
    decisions,
    findings: thatFit(findings),
    checks,
    warnings,
    summary: {
      stores: panel.stores.length,
      categories: panel.categories.length,
      edges,
      samePeriodEdges,
      detectableEffect: Number.isFinite(detectable) ? detectable : null,
      resamples: results.resamples,
      converged: fits.every((fit) => fit.converged),
      ...deals.summary,
    },
    tables,
    main,
    sections: sections.filter(({ items }) => items.length > 0),
  };
}
