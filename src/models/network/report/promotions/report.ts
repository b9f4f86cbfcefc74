// All that a result says about deals. It has a main picture only where the spec asks about promotions.
import { merged, type Part } from '../../../../report/parts';
import type { Report } from '../../../../report/report';
import type { Promotions } from '../../decide/promotions';
import type { PromotionsProblem } from '../../model/problem';
import { describeBestDeals, describeDeal } from '../deal-findings';
import { dealsFigure, dealsTable, scenarioFigures, scenarioTables } from '../deal-tables';
import { calendarPart } from './calendar';
import { itemNames } from './names';
import { outlookPart } from './outlook';
import { baselinesPart, pastDealsPart } from './past-deals';

function scenariosPart({ assortment }: PromotionsProblem, { scenarios, saved }: Promotions): Part {
  if (scenarios.length === 0) return {};
  return {
    findings: scenarios.map((outcome) => describeDeal(assortment, outcome, saved.doubted)),
    tables: scenarioTables(assortment, scenarios),
    sections: [
      {
        title: 'Scenarios',
        items: [...scenarioFigures(assortment, scenarios), { type: 'table', table: 'scenarioLifts' }],
      },
    ],
  };
}

function standardPart({ assortment }: PromotionsProblem, { standard, saved }: Promotions): Part {
  const believed = standard.filter((_, item) => !saved.doubted.includes(item));
  return {
    findings: describeBestDeals(assortment, believed),
    tables: [dealsTable(assortment, standard)],
    sections: [{ title: 'Deals', items: [dealsFigure(assortment, standard)] }],
  };
}

/** Its findings open its own tab, and not the result. */
function aside({ findings = [], main: _, sections = [], ...rest }: Part): Part {
  const texts = findings.map((text) => ({ type: 'text' as const, text }));
  return { ...rest, sections: sections.map(({ title, items }) => ({ title, items: [...texts, ...items] })) };
}

export function promotionsReport(problem: PromotionsProblem, deals: Promotions): Report {
  const { doubted } = deals.saved;
  const [scenarios, standard] = [scenariosPart(problem, deals), standardPart(problem, deals)];
  const reviewed = pastDealsPart(problem, deals.pastDeals);
  const misleads = doubted.length === problem.assortment.categories.length;
  const review = misleads ? { ...reviewed, findings: [] } : reviewed;
  const [baselines, outlook] = [baselinesPart(problem, deals.baselines), outlookPart(problem, deals)];
  if (!problem.leads) return merged([scenarios, standard, aside(review), baselines, aside(outlook)]);

  const doubt = `Sales of ${itemNames(problem, doubted)} rise with the price, so do not trust what follows about deals there.`;
  const report = merged([
    { findings: doubted.length > 0 && !misleads ? [doubt] : [] },
    scenarios,
    deals.calendar ? calendarPart(problem, deals.calendar) : {},
    ...(problem.records.planned > 0 ? [outlook, review] : [review, outlook]),
    baselines,
    aside(standard),
  ]);
  const sections = report.sections.map(({ title, items }) => ({
    title,
    items: items.filter((item) => item !== report.main),
  }));
  return { ...report, sections };
}
