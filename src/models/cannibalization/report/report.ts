import type { Quantity } from '../../../fitting/posterior/quantity';
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import type { Report } from '../../../report/report';
import type { Cell } from '../../../report/table';
import { drawsOf } from '../../../fitting/posterior/chains';
import { fitViews } from '../../../fitting/fit-views';
import { reportPosterior } from '../../../fitting/posterior/posterior-report';
import type { MonitoredQuantity } from '../estimate/quantities';
import { type MarketResults, netCannibalizationOf, netProfitOf } from '../estimate/results';
import { lateStart, periodName, windowName } from '../model/market';
import { PARTS, splitDraws } from '../model/sources';
import { fitCheck, oversizedLossCheck, placeboCheck, placeboFinds, separationCheck } from './checks';
import {
  benchmarksTable,
  correlationsTable,
  elasticitiesTable,
  fittedPoints,
  placebosTable,
  settlingTable,
} from './detail-tables';
import { findingsOf } from './findings';
import { launchMarks, mainFigure, sectionsOf } from './sections';
import { flowsTable, pathTables, productsTable, shareOf, sourcesTable, waterfallTable } from './source-tables';

const ADVICE = 'Fewer series or instruments, or an event for any sudden break in sales, also help.';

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
    ...(hasMargins ? withInterval('netProfit', intervalOf(netProfitOf(analysis))) : {}),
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
  const varying = Object.entries(splitDraws(market, changes)).filter(([, draws]) => draws[0] !== draws[1]);
  return new Map([...byProduct, ...varying]);
}

export function reportOf(analysis: MarketResults): Report {
  const { market, fit, window, late, settled } = analysis;
  const { unit, periods } = market;
  const priorOf = priorsByName(analysis);
  const quantities = (chosen: (quantity: MonitoredQuantity) => unknown): Quantity[] =>
    fit.monitored.flatMap((quantity, k) => {
      if (!chosen(quantity)) return [];
      const { name, group, prior } = quantity;
      const diagnosis = fit.posterior.diagnoses?.get(k);
      return [
        { name, group, prior: prior?.() ?? priorOf.get(name), draws: drawsOf(fit.posterior.draws, k), diagnosis },
      ];
    });
  const isPart = ({ name }: MonitoredQuantity): boolean => PARTS.some((part) => part === name);
  const posterior = reportPosterior(
    fit.posterior,
    quantities(({ group }) => group),
    {
      derived: quantities(isPart),
      background: quantities((quantity) => !quantity.group && quantity.watched && !isPart(quantity)),
      advice: ADVICE,
    },
  );
  const views = fitViews(fittedPoints(analysis), {
    series: 'Product',
    axis: `Units a ${unit}`,
    caption: `Each prediction is made one ${unit} ahead. About nine in ten of the points should lie in the band.`,
    marks: launchMarks(market),
  });
  const checks = [
    placeboCheck(analysis),
    separationCheck(analysis),
    oversizedLossCheck(analysis),
    fitCheck(analysis, views.covered),
  ];
  const closing = `Units a ${unit}, from ${periodName(market, lateStart(market))} to ${periods[periods.length - 1]}.`;
  const lateTable = settled
    ? { name: 'settled', title: 'Sources, once settled', caption: closing }
    : { name: 'latest', title: 'Sources at the end of the data', caption: `${closing} They may still be changing.` };
  return {
    findings: findingsOf(analysis, posterior.converged),
    warnings: [
      ...posterior.warnings,
      ...checks
        .filter(({ verdict }) => verdict !== 'good')
        .map(({ code, title, text }) => ({ code, message: `${title}. ${text}` })),
    ],
    checks: [posterior.check, ...checks.map(({ code, ...check }) => check)],
    summary: { ...summaryOf(analysis), ...posterior.summary },
    tables: [
      sourcesTable(
        {
          name: 'sources',
          title: 'Sources',
          caption: `Units a ${unit}, over ${windowName(market)}. Primary demand is new demand, and net demand is the total less your own products’ losses.`,
        },
        window,
      ),
      productsTable(analysis),
      sourcesTable(lateTable, late),
      settlingTable(analysis),
      placebosTable(analysis),
      ...(market.instruments.length > 0 ? [elasticitiesTable(analysis), analysis.recoup] : []),
      benchmarksTable(analysis),
      correlationsTable(analysis),
      ...posterior.tables,
      waterfallTable(analysis),
      flowsTable(analysis),
      ...pathTables(analysis),
      views.table,
    ],
    main: mainFigure(market),
    sections: [...sectionsOf(analysis, views.figures), ...posterior.sections],
  };
}
