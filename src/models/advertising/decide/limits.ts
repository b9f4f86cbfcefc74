// The limits on a reallocation and on a plan. Cells run by period and theme.
import { quantile, sum } from '../../../numerics/statistics';
import { type Limits, project } from '../../../optimisation/projection';
import { type Campaign, hasQuality, type Plan } from '../model/campaign';
import type { Schedule } from '../model/schedule';

/** The least that counts as on air. Otherwise a token spend would buy a whole pooling effect. */
function leastOnAir({ themes, periods, structure }: Campaign): number[] {
  return themes.map(({ spend, paid }) =>
    paid && hasQuality(structure)
      ? quantile(
          spend.subarray(0, periods).filter((one) => one > 0),
          0.1,
        )
      : 0,
  );
}

/** Bruce's problem F1: each period's total is fixed, and a theme stays within the most that it has spent and aired. */
export function pastLimits(campaign: Campaign, schedule: Schedule): Limits {
  const count = campaign.themes.length;
  const onAir = leastOnAir(campaign);
  const largest = (values: Float64Array): number[] =>
    campaign.themes.map((_, i) =>
      values.reduce((most, value, cell) => (cell % count === i ? Math.max(most, value) : most), 0),
    );
  const [spends, exposures] = [largest(schedule.spend), largest(schedule.exposure)];
  const free = (cell: number): boolean => schedule.counted[Math.floor(cell / count)] === 1;
  const most = schedule.spend.map((spend, cell) => {
    const aired = (exposures[cell % count] - schedule.unpaid[cell]) / schedule.rate[cell];
    return free(cell) ? Math.max(spend, Math.min(spends[cell % count], aired)) : spend;
  });
  const least = schedule.spend.map((spend, cell) =>
    free(cell) ? Math.min(onAir[cell % count], spend || Infinity, most[cell]) : spend,
  );
  const groups = Array.from({ length: schedule.periods }, (_, t) => {
    const total = sum(schedule.spend.subarray(t * count, (t + 1) * count));
    return { cells: campaign.themes.map((_, i) => t * count + i), total: { from: total, to: total } };
  });
  return { least, most, switches: [...least.keys()].filter((cell) => free(cell) && least[cell] > 0), groups, price: 0 };
}

/** With a feasible start: the current plan, or the nearest thing to it. */
export function planLimits(
  campaign: Campaign,
  plan: Plan,
  schedule: Schedule,
): { limits: Limits; start: Float64Array } {
  const count = campaign.themes.length;
  const pinned = (cell: number): boolean => plan.pinned[cell % count];
  const [floor, most] = (['from', 'to'] as const).map((end) =>
    schedule.spend.map((spend, cell) => (pinned(cell) ? spend : plan.perPeriod[cell % count][end])),
  );
  const groups = plan.totals.map((total, i) => ({
    cells: Array.from({ length: schedule.periods }, (_, t) => t * count + i),
    total,
  }));
  const price = plan.margin && plan.budget.from < plan.budget.to ? 1 / (plan.margin * campaign.scale) : 0;
  const loose = { least: floor, most, switches: [], groups, budget: plan.budget, price };
  const variances = schedule.spend.map((spend, cell) => spend || most[cell] / 10 || 1);
  const near = (off: Uint8Array): Float64Array | undefined =>
    project(loose, { spend: schedule.spend, variances, off })?.spend;
  const start =
    near(Uint8Array.from(schedule.spend, (spend) => Number(spend === 0))) ?? near(new Uint8Array(variances.length));
  if (!start) throw new Error('The plan’s checked bounds cannot be met.');
  const onAir = leastOnAir(campaign);
  const switches = [...floor.keys()].filter((cell) => !pinned(cell) && floor[cell] === 0 && onAir[cell % count] > 0);
  const least = floor.slice();
  for (const cell of switches) least[cell] = Math.min(onAir[cell % count], start[cell] || Infinity, most[cell]);
  return { limits: { ...loose, least, switches }, start };
}
