// The limits on a reallocation and on a plan. Cells run by period and theme.
import { quantile, sum } from '../../../numerics/statistics';
import { type Limits, project } from '../../../optimisation/projection';
import type { Evidence } from '../estimate/evidence';
import { type Campaign, hasQuality, isMovable, type Plan } from '../model/campaign';
import type { Schedule } from '../model/schedule';

/** What a budget may do with a theme. One that only the prior speaks for is kept, and one with no clear effect is not raised. */
export type Freedom = 'free' | 'may be cut' | 'kept';

export const freedomsOf = ({ open, verdicts }: Pick<Evidence, 'open' | 'verdicts'>): Freedom[] =>
  verdicts.map((verdict, i) => (!open[i] ? 'free' : verdict === 'only the prior' ? 'kept' : 'may be cut'));

/** The least that counts as on air. The data say little of less, and a token spend would buy a whole pooling effect. */
function leastOnAir({ themes, periods, structure }: Campaign): number[] {
  return themes.map(({ spend, paid }) => {
    const past = spend.subarray(0, periods);
    if (!paid || !(structure.form ?? hasQuality(structure))) return 0;
    return structure.form && !past.includes(0)
      ? Math.min(...past)
      : quantile(
          past.filter((one) => one > 0),
          0.1,
        );
  });
}

/** With no theme that lacks the freedom going above `spend`, or for one that is kept, below it. */
function heldAt(limits: Limits, spend: Float64Array, freedoms: readonly Freedom[]): Limits {
  const freedomOf = (cell: number): Freedom => freedoms[cell % freedoms.length];
  const most = limits.most.map((own, cell) => (freedomOf(cell) === 'free' ? own : spend[cell]));
  const least = limits.least.map((own, cell) => (freedomOf(cell) === 'kept' ? spend[cell] : Math.min(own, most[cell])));
  return {
    ...limits,
    least,
    most,
    switches: limits.switches.filter((cell) => freedomOf(cell) !== 'kept' && least[cell] > 0),
  };
}

/** Bruce's problem F1: each period's total is fixed, and a theme stays within what it has spent and aired. */
export function pastLimits(campaign: Campaign, schedule: Schedule, freedoms: readonly Freedom[]): Limits {
  const { themes, structure, regions } = campaign;
  const count = themes.length;
  const onAir = leastOnAir(campaign);
  const largest = (values: Float64Array): number[] =>
    themes.map((_, i) => values.reduce((most, value, cell) => (cell % count === i ? Math.max(most, value) : most), 0));
  const [spends, exposures] = [largest(schedule.spend), largest(schedule.exposure)];
  const free = (cell: number): boolean =>
    schedule.counted[Math.floor(cell / count)] === 1 && isMovable(themes[cell % count]);
  const most = schedule.spend.map((spend, cell) => {
    const aired = regions ? Infinity : (exposures[cell % count] - schedule.unpaid[cell]) / schedule.rate[cell];
    return free(cell) ? Math.max(spend, Math.min(spends[cell % count], aired)) : spend;
  });
  const least = schedule.spend.map((spend, cell) =>
    free(cell) ? Math.min(onAir[cell % count], spend || Infinity, most[cell]) : spend,
  );
  const groups = Array.from({ length: schedule.periods }, (_, t) => {
    const total = sum(schedule.spend.subarray(t * count, (t + 1) * count));
    return { cells: themes.map((_, i) => t * count + i), total: { from: total, to: total } };
  });
  // What a break would cost a theme that never had one is a guess.
  const breaks = themes.map(
    ({ spend }, i) => !structure.form || freedoms[i] !== 'free' || spend.subarray(0, schedule.periods).includes(0),
  );
  const switches = [...least.keys()].filter((cell) => free(cell) && least[cell] > 0 && breaks[cell % count]);
  return heldAt({ least, most, switches, groups, price: 0 }, schedule.spend, freedoms);
}

/** With a feasible start: the current plan, or the nearest thing to it. */
export function planLimits(
  campaign: Campaign,
  plan: Plan,
  schedule: Schedule,
  freedoms: readonly Freedom[],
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
  const near = (limits: Limits): Float64Array | undefined =>
    [Uint8Array.from(schedule.spend, (spend) => Number(spend === 0)), new Uint8Array(variances.length)]
      .map((off) => project(limits, { spend: schedule.spend, variances, off })?.spend)
      .find(Boolean);
  // A larger budget goes to the themes that are known to work, if they can take it.
  const current = plan.budget.from > sum(schedule.spend) ? near({ ...loose, budget: undefined }) : undefined;
  const start = (current && near(heldAt(loose, current, freedoms))) ?? near(loose);
  if (!start) throw new Error('The plan’s checked bounds cannot be met.');

  const onAir = leastOnAir(campaign);
  const mayStop = (i: number): boolean =>
    campaign.structure.form !== undefined && (plan.totals[i].from === 0 || freedoms[i] !== 'free');
  const switches = [...floor.keys()].filter(
    (cell) => !pinned(cell) && (floor[cell] === 0 || mayStop(cell % count)) && onAir[cell % count] > 0,
  );
  const least = floor.slice();
  for (const cell of switches) least[cell] = Math.min(onAir[cell % count], start[cell] || Infinity, most[cell]);
  return { limits: heldAt({ ...loose, least, switches }, start, freedoms), start };
}
