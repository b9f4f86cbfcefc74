// All that a result says about deals. It has a main picture only where the spec asks about promotions.
import { merged, type Part } from '../../../../report/parts';
import type { Promotions } from '../../decide/promotions';
import { calendarPart } from './calendar';
import type { NamedProblem } from './names';
import { outlookPart } from './outlook';
import { baselinesPart, pastDealsPart } from './past-deals';
import { scenariosPart } from './scenarios';
import { standardPart } from './standard';

const MOST_SCENARIOS_IN_HEADLINE = 2;

/** It stays in its own tab. */
const aside = ({ tables, sections, summary }: Part): Part => ({ tables, sections, summary });

/** `asked` is what the spec asks about, which comes before the networks, and `advice` what follows them. */
export function promotionsReport(problem: NamedProblem, deals: Promotions): Record<'asked' | 'advice', Part> {
  const assortment = { ...problem.assortment, naming: problem.naming };
  const all = scenariosPart(assortment, deals);
  const scenarios = { ...all, headline: all.headline?.slice(0, MOST_SCENARIOS_IN_HEADLINE) };
  const standard = standardPart(assortment, deals);
  const review = pastDealsPart(problem, deals.pastDeals, deals.saved.doubted);
  const [baselines, outlook] = [baselinesPart(problem, deals.baselines), outlookPart(problem, deals)];
  if (!problem.leads) return { asked: scenarios, advice: merged([standard, aside(review), baselines, aside(outlook)]) };

  const asked = merged([
    scenarios,
    deals.calendar ? calendarPart(problem, deals.calendar) : {},
    ...(problem.records.planned > 0 ? [outlook, review] : [review, outlook]),
    baselines,
    aside(standard),
  ]);
  const sections = asked.sections.map(({ title, items }) => ({
    title,
    items: items.filter((item) => item !== asked.main),
  }));
  return { asked: { ...asked, sections }, advice: {} };
}
