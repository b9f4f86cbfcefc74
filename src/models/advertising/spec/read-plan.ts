// Turns the plan block into bounds that some plan can meet. The user's bounds are firm; the default ones give way.
import { refuse, warning } from '../../../common/problem';
import type { Range } from '../../../language/value-types';
import { sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import type { PrepareContext } from '../../../fitting/kind';
import { isMovable, type Plan } from '../model/campaign';
import { regionsNamed } from './read-questions';
import { findTheme, needCost, type Themes } from './read-themes';
import type { Settings } from './schema';
import type { Series } from './series';

const SLACK = 1e-9;

const lowest = (ranges: readonly Range[]): number => sum(ranges.map(({ from }) => from));
const highest = (ranges: readonly Range[]): number => sum(ranges.map(({ to }) => to));

/** Each period stays within what the data have seen, unless the totals cannot be met so. */
function periodBounds(seen: readonly Range[], totals: readonly Range[], budget: Range, horizon: number): Range[] {
  let bounds = seen.map(({ from, to }, i) => ({
    from: from * horizon > totals[i].to ? 0 : from,
    to: to * horizon < totals[i].from ? (1.25 * totals[i].from) / horizon : to,
  }));
  if (sum(bounds.map(({ from }, i) => Math.max(from * horizon, totals[i].from))) > budget.to)
    bounds = bounds.map(({ to }) => ({ from: 0, to }));
  const room = (): number => sum(bounds.map(({ to }, i) => Math.min(to * horizon, totals[i].to)));
  for (let tries = 0; tries < 4000 && room() < budget.from * (1 - SLACK); tries++)
    bounds = bounds.map(({ from, to }) => ({ from, to: 1.25 * to }));
  return bounds;
}

function targetOf(plan: NonNullable<Settings['plan']>, revenuePerUnit = 1): number | undefined {
  const { targetRoi, targetCost } = plan.values;
  if (targetRoi && targetCost)
    refuse('conflicting-keys', 'A plan has one target. Remove targetRoi or targetCost.', {
      span: plan.spanOf('targetCost'),
    });
  return targetRoi ?? (targetCost && revenuePerUnit / targetCost);
}

function regionBounds(series: Series, settings: Settings): Plan['regions'] {
  const bounds: Plan['regions'][number][] = series.regions.map(() => undefined);
  for (const block of settings.region) {
    const [g] = regionsNamed(series, [block.label], block.span);
    const { budget, pinned } = block.values;
    if (pinned && budget)
      refuse('conflicting-keys', 'A pinned region keeps its current spend. Remove pinned or budget.', {
        span: block.spanOf('budget'),
      });
    bounds[g] = pinned ? 'pinned' : budget;
  }
  return bounds;
}

export function readPlan(
  series: Series,
  found: Themes,
  settings: Settings,
  context: PrepareContext,
  revenuePerUnit?: number,
): Plan | undefined {
  const { plan } = settings;
  if (!plan) {
    const idle =
      settings.theme.find(({ values }) => values.pinned || values.budget) ??
      settings.region.at(0) ??
      settings.control.find(({ values }) => values.value ?? values.change);
    const message = 'Budgets, pins and coming values apply to a plan, and there is none. Add plan {}.';
    const fixes = [{ title: 'Add a plan block', change: { block: 'plan {}' } }];
    if (idle) context.report(warning('unused-setting', message, { span: idle.span, fixes }));
    return undefined;
  }
  const { periods, horizon } = series;
  const { margin, maxChange, cautious } = plan.values;
  const targetReturn = targetOf(plan, revenuePerUnit);
  const span = plan.spanOf('budget');
  const { themes, blocks, leftOut } = found;
  needCost(themes.find(({ paid }) => paid) ?? themes[0], 'A plan', plan.span);
  for (const { label, values } of settings.theme) if (values.budget) findTheme(found, label);
  const current = themes.map(({ spend }) => sum(spend.subarray(periods)));
  // A theme whose effect is unknown keeps its spend, out of the same budget. Someone else's keeps it out of theirs.
  const theirs = sum(current.filter((_, i) => !themes[i].ours));
  const kept = sum(leftOut.map(({ spend }) => sum(spend.subarray(periods)))) - theirs;
  const leeway = targetReturn ? maxChange * (sum(current) - theirs) : 0;
  const given = plan.values.budget;
  const asked = given
    ? { from: Math.max(0, given.from - kept), to: given.to - kept }
    : { from: Math.max(theirs, sum(current) - leeway), to: sum(current) + leeway };
  const amount = (value: number): string => formatNumber(value + kept, 4);
  if (asked.to <= theirs)
    refuse('impossible-plan', `The plan has nothing to allocate. Set a budget above ${amount(theirs)}.`, { span });
  if (asked.from < asked.to && margin === undefined && !targetReturn)
    refuse(
      'missing-key',
      'Choosing a budget from a range needs the profit on sales. Add margin or a target, or give one amount.',
      {
        span,
      },
    );

  const pinned = blocks.map((block, i) => !isMovable(themes[i]) || (block?.values.pinned ?? false));
  const firm = blocks.map((block, i) => (pinned[i] ? { from: current[i], to: current[i] } : block?.values.budget));
  const widest = firm.map((range) => range ?? { from: 0, to: Infinity });
  if (lowest(widest) > asked.to * (1 + SLACK)) {
    const message = `The ${series.noun}s’ lowest budgets and pinned spend come to ${amount(lowest(widest))}, more than the budget of ${amount(asked.to)}. Raise the budget, or lower theirs.`;
    refuse('impossible-plan', message, { span });
  }
  if (highest(widest) < asked.from * (1 - SLACK)) {
    const message = `The ${series.noun}s’ highest budgets and pinned spend come to ${amount(highest(widest))}, less than the budget of ${amount(asked.from)}. Lower the budget, or raise theirs.`;
    refuse('impossible-plan', message, { span });
  }

  // What the firm themes leave, if they stay as near their current spend as they may, is shared as it is now.
  const free = (values: readonly number[]): number[] => values.map((value, i) => (firm[i] ? 0 : value));
  const basis = sum(free(current)) > 0 ? free(current) : free(themes.map(({ spent }) => spent));
  const held = sum(firm.map((range, i) => (range ? Math.min(Math.max(current[i], range.from), range.to) : 0)));
  const totals = firm.map((range, i) => {
    // Where a target sets the total, maxChange is that total's leeway, and is not added again.
    const [least, most] = given ? [asked.from, asked.to] : [sum(current), sum(current)];
    const part = (total: number): number => (Math.max(0, total - held) * basis[i]) / sum(basis);
    return range ?? { from: part(least) * Math.max(0, 1 - maxChange), to: part(most) * (1 + maxChange) };
  });
  const seen = themes.map(({ spend }) => ({
    from: Math.min(...spend.subarray(0, periods), ...spend.subarray(periods)),
    to: Math.max(...spend),
  }));
  return {
    ...{ budget: asked, margin, targetReturn, cautious, maxChange, totals, pinned },
    perPeriod: periodBounds(seen, totals, asked, horizon),
    firm: firm.map(Boolean),
    regions: regionBounds(series, settings),
  };
}
