import type { Quantity } from '../../../fitting/posterior/quantity';
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { merged, verdict } from '../../../report/parts';
import type { Report } from '../../../report/report';
import type { Cell, Table } from '../../../report/table';
import { fitViews } from '../../../fitting/fit-views';
import { type PosteriorReport, reportPosterior } from '../../../fitting/posterior/posterior-report';
import { byImportance, type MonitoredQuantity } from '../estimate/quantities';
import { type MarketResults, netCannibalizationOf, netProfitOf, type SideResults } from '../estimate/results';
import { lateStart, periodName, windowName } from '../model/market';
import { PARTS, splitDraws } from '../model/sources';
import {
  CLEAR_ONLY,
  fitCheck,
  oversizedLossCheck,
  placeboCheck,
  placeboFinds,
  separationCheck,
  withdrawalChecks,
} from './checks';
import {
  benchmarksTable,
  correlationsTable,
  elasticitiesTable,
  fittedPoints,
  placebosTable,
  settlingTable,
} from './detail-tables';
import { findingsOf } from './findings';
import { decisionsOf, headlineOf } from './headline';
import { launchMarks, mainFigure, sectionsOf } from './sections';
import { flowsTable, pathTables, productsTable, shareOf, sourcesTable, waterfallTable } from './source-tables';

const ADVICE = 'A smaller model, or an event for any sudden break in sales, also helps.';

function withInterval(name: string, { estimate, lower, upper }: Interval): Record<string, Cell> {
  const cell = (value: number): Cell => (Number.isFinite(value) ? value : null);
  return { [name]: cell(estimate), [`${name}Lower`]: cell(lower), [`${name}Upper`]: cell(upper) };
}

function summaryOf(analysis: MarketResults): Record<string, Cell> {
  const { market, window, settled, hasMargins, leavingAnyway } = analysis;
  return {
    launchPeriod: market.periods[market.launch],
    window: market.window - market.skipped,
    windowFrom: market.skipped + 1,
    ...withInterval('cannibalizationRate', shareOf(window.parts['own-brand'], window.parts.total)),
    ...(hasMargins ? withInterval('netProfit', intervalOf(netProfitOf(market, window))) : {}),
    ...(leavingAnyway === undefined
      ? {}
      : withInterval('netCannibalization', intervalOf(netCannibalizationOf(analysis, leavingAnyway)))),
    settled,
    placeboPassed: placeboFinds(analysis).map(({ widens }) => !widens)[0] ?? null,
  };
}

/** The priors of the products' changes and of the sources, in which any other change counts at its estimate. */
function priorsByName({ market, window, priors }: MarketResults): Map<string, Float64Array | undefined> {
  const byProduct = market.products.map(({ name }, j) => [`effect[${name}]`, priors[j]] as const);
  const some = priors.find((draws) => draws !== undefined);
  if (!some) return new Map();
  const changes = priors.map((draws, j) => draws ?? some.map(() => window.intervals[j].estimate));
  const varying = Object.entries(splitDraws(market.products, changes)).filter(([, draws]) => draws[0] !== draws[1]);
  return new Map([...byProduct, ...varying]);
}

function posteriorPart(results: MarketResults): PosteriorReport {
  const { fit, naming } = results;
  const priorOf = priorsByName(results);
  const all = fit.monitored
    .map((quantity, k) => ({ ...quantity, diagnosis: fit.posterior.diagnoses?.get(k) }))
    .sort(byImportance);
  const quantities = (chosen: (quantity: MonitoredQuantity) => unknown): Quantity[] =>
    all.filter(chosen).map(({ name, group, prior, diagnosis }) => ({
      name,
      group,
      prior: prior?.() ?? priorOf.get(name),
      draws: fit.draws(name),
      diagnosis,
    }));
  const isPart = ({ name }: MonitoredQuantity): boolean => PARTS.some((part) => part === name);
  return reportPosterior(
    fit.posterior,
    quantities(({ group }) => group),
    {
      derived: quantities(isPart),
      background: quantities((quantity) => !quantity.group && quantity.watched && !isPart(quantity)),
      advice: ADVICE,
      naming,
    },
  );
}

function sourcesTables({ market, window, late, settled }: MarketResults): { inWindow: Table; lately: Table } {
  const { unit, periods } = market;
  const caption = `Units a ${unit}, over ${windowName(market)}. Primary demand is new demand, and net demand is the total less your own products’ losses.`;
  const closing = `Units a ${unit}, from ${periodName(market, lateStart(market))} to ${periods[periods.length - 1]}.`;
  const lately = settled
    ? { name: 'settled', title: 'Sources, once settled', caption: closing }
    : { name: 'latest', title: 'Sources at the end of the data', caption: `${closing} They may still be changing.` };
  return {
    inWindow: sourcesTable({ name: 'sources', title: 'Sources', caption }, window),
    lately: sourcesTable(lately, late),
  };
}

/** Does the slow part of the report, which needs no side fit. What it returns does the rest. */
export function draftReport(results: MarketResults): (side: SideResults) => Report {
  const { market } = results;
  const { unit } = market;
  const posterior = posteriorPart(results);
  const { inWindow, lately } = sourcesTables(results);
  const elasticities = market.instruments.length > 0 ? elasticitiesTable(results) : undefined;
  const paths = pathTables(results);
  return (side) => {
    const views = fitViews(fittedPoints(results, side), {
      series: 'Product',
      axis: `Units a ${unit}`,
      caption: `Each prediction is made one ${unit} ahead. About nine in ten of the points should lie in the band.`,
      marks: launchMarks(market),
    });
    const checks = [
      placeboCheck(results),
      separationCheck(results),
      oversizedLossCheck(results),
      ...withdrawalChecks(results),
      fitCheck(results, side, views.covered),
    ];
    const failed = [posterior.check, ...checks].find((check) => check.verdict === 'bad');
    return merged([
      { checks: [posterior.check], warnings: posterior.warnings },
      ...checks.map(({ code, ...check }) => verdict(code, check)),
      results.count === 'clear' ? verdict('clear-only', CLEAR_ONLY) : {},
      {
        headline: headlineOf(results, results.window),
        decisions: decisionsOf(results).map((one) => (failed ? { ...one, verdict: 'no verdict' } : one)),
        findings: findingsOf(results, failed),
        summary: { ...summaryOf(results), ...posterior.summary },
        tables: [
          inWindow,
          productsTable(results),
          lately,
          settlingTable(results),
          placebosTable(results),
          ...(elasticities ? [elasticities, side.recoup] : []),
          benchmarksTable(results, side),
          correlationsTable(results),
          ...posterior.tables,
          waterfallTable(results),
          flowsTable(results),
          ...paths,
          views.table,
        ],
        main: mainFigure(market),
        sections: [...sectionsOf(results, side, views.figures), ...posterior.sections],
      },
    ]);
  };
}
