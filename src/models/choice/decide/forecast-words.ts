// What a scenario comes to, in sentences and as a verdict.
import { formatInterval, formatPercent, signed } from '../../../report/format';
import { labelOf, moneyIn, type Naming } from '../../../report/naming';
import type { Decision, HeadlineFigure } from '../../../report/report';
import { soleInput } from '../model/attributes';
import type { ChoiceScenario } from '../model/scenario';
import { changeIn, type ForecastRow, type ScenarioSales } from './forecast-rows';
import { measuresGrowth } from './gains';

const changeOf = (row: ForecastRow): string =>
  formatInterval(changeIn(row), (fraction) => signed(Math.abs(fraction) < 5e-6 ? 0 : fraction, formatPercent));

/** What one scenario does to the alternative that it is about. */
interface ScenarioOutcome {
  readonly scenario: ChoiceScenario;
  readonly subject: string;
  readonly present?: ForecastRow;
  readonly share: ForecastRow;
  /** None without a price, or where the alternative had no revenue. */
  readonly revenue?: ForecastRow;
  /** None where the category's growth is not measured, or only assumed. */
  readonly category?: ForecastRow;
}

export function outcomeOf(
  { market, focus, tested }: ScenarioSales,
  scenario: ChoiceScenario,
  [present, shares, revenue]: readonly [readonly ForecastRow[], readonly ForecastRow[], (readonly ForecastRow[])?],
  naming: Naming,
): ScenarioOutcome {
  const { alternatives, outside } = market.utility;
  const { targets, moves, removed, added } = scenario;
  const survivors = [...alternatives.keys()].filter((one) => one !== outside && !removed.includes(one));
  const moved = moves.length > 0 ? targets.filter((one) => !removed.includes(one)) : [];
  const affected = moved.length > 0 ? moved : survivors;
  const largest = (): number => affected.reduce((a, b) => (present[b].estimate > present[a].estimate ? b : a));
  const one = added ? alternatives.length : affected.includes(focus) ? focus : largest();
  const inputs = moves.filter(({ times, plus }) => times !== 1 || plus !== 0).map(({ input }) => input);
  const changed = [...market.attributes.keys()].filter((i) => inputs.includes(soleInput(market.attributes[i]) ?? ''));
  const measured = measuresGrowth(market.utility, tested, added || removed.length > 0 ? [] : changed);
  return {
    scenario,
    subject: labelOf(naming, added?.name ?? alternatives[one]),
    present: added ? undefined : present[one],
    share: shares[one],
    revenue: added || Number.isFinite(revenue?.[one].change) ? revenue?.[one] : undefined,
    category: measured ? shares[shares.length - 1] : undefined,
  };
}

const precise = (fraction: number): string => formatPercent(fraction, 3);

export function inFull(
  { scenario, subject, present, share, revenue, category }: ScenarioOutcome,
  naming: Naming,
): string {
  const own = present
    ? `${subject} would go from ${precise(present.estimate)} to ${precise(share.estimate)} of occasions, a change of ${changeOf(share)}${revenue ? `. Its revenue would change by ${changeOf(revenue)}` : ''}`
    : `${subject} would win ${formatInterval(share, precise)} of occasions${revenue ? `, and revenue of ${moneyIn(naming)(revenue.estimate)} per 1,000 occasions` : ''}`;
  return `${scenario.name}: ${own}.${category ? ` The category’s sales would change by ${changeOf(category)}.` : ''}`;
}

/** A scenario at the top of a result. */
export interface ScenarioVerdict {
  readonly figure: HeadlineFigure;
  readonly decision: Decision;
  readonly sentence: string;
}

export function verdictOf({ scenario, subject, present, share, revenue, category }: ScenarioOutcome): ScenarioVerdict {
  const { name } = scenario;
  const way = ({ changeLower, changeUpper }: ForecastRow): string | undefined =>
    changeLower > 0 ? 'raise' : changeUpper < 0 ? 'lower' : undefined;
  if (!present) {
    const { estimate, lower, upper } = share;
    const growth = category && way(category);
    return {
      figure: { label: `${name}: share of ${subject}`, estimate, lower, upper, format: 'percent' },
      decision: { subject: name, verdict: growth ? `${growth}s category sales` : 'no clear growth of the category' },
      sentence: `“${name}” would give ${subject} ${formatInterval(share, formatPercent)} of occasions${growth ? `, and ${growth} the category’s sales` : ''}.`,
    };
  }
  const [measure, row] = revenue ? ['revenue', revenue] : ['sales', share];
  const effect = way(row);
  const sales = revenue && way(share) ? `, with sales ${signed(share.change, formatPercent)}` : '';
  return {
    figure: { label: `${name}: ${measure}`, ...changeIn(row), format: 'percent', signed: true },
    decision: { subject: name, verdict: effect ? `${effect}s ${measure}` : `no clear change in ${measure}` },
    sentence: `“${name}” would ${effect ? `clearly ${effect}` : 'not clearly change'} the ${measure} of ${subject}${sales}.`,
  };
}
