// The limits on how a plan is split between regions. Amounts run by region and theme; a national theme's is in the first region's place.
import { rowOf } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import { type Limits, project } from '../../../optimisation/projection';
import { type Campaign, type Plan, regionCount } from '../model/campaign';

/** By region and theme, over the coming periods: what each region gets of some national spend by period and theme. */
export function regionalSpend(campaign: Campaign, spend?: Float64Array): Float64Array {
  const { themes, periods, horizon, regions } = campaign;
  const length = periods + horizon;
  return new Float64Array(regionCount(campaign) * themes.length).map((_, row) => {
    const [g, i] = [Math.floor(row / themes.length), row % themes.length];
    const { spend: national, byRegion, spent } = themes[i];
    if (!regions || !byRegion || !regions.open[g]) return 0;
    const own = rowOf(byRegion.spend, g, length);
    const usual = sum(rowOf(regions.counted, g, periods).map((one, t) => one * own[t])) / spent || 0;
    return sum(
      national
        .subarray(periods)
        .map((now, k) => (spend?.[k * themes.length + i] ?? now) * (now > 0 ? own[periods + k] / now : usual)),
    );
  });
}

export const ownersOf = (campaign: Campaign): Int32Array =>
  new Int32Array(regionCount(campaign) * campaign.themes.length).map((_, row) =>
    campaign.themes[row % campaign.themes.length].byRegion?.national ? row % campaign.themes.length : row,
  );

export function ownedOf(owners: Int32Array, byRegion: Float64Array): Float64Array {
  const owned = byRegion.map(() => 0);
  byRegion.forEach((amount, row) => (owned[owners[row]] += amount));
  return owned;
}

/**
 * With the feasible amounts nearest to `wanted`, which is the current plan by default; undefined if there are none. A theme that is
 * `kept` keeps its split.
 */
export function regionalLimits(
  campaign: Campaign,
  plan: Plan,
  wanted?: Float64Array,
  kept: readonly boolean[] = [],
): { limits: Limits; start: Float64Array } | undefined {
  const { themes } = campaign;
  const count = themes.length;
  const owners = ownersOf(campaign);
  const current = ownedOf(owners, regionalSpend(campaign));
  const spend = wanted ?? current;
  const rows = [...owners.keys()];
  const groups = plan.totals.map((total, i) => ({ cells: rows.filter((row) => row % count === i), total }));
  const isLocal = (row: number): boolean => !themes[row % count].byRegion?.national && themes[row % count].ours;
  const byRegion = plan.regions.map((bound, g) => {
    const cells = rows.slice(g * count, (g + 1) * count).filter(isLocal);
    const now = sum(cells.map((cell) => current[cell]));
    return { cells, now, total: bound === 'pinned' ? { from: now, to: now } : bound };
  });
  const [wholes, nows] = [spend, current].map((amounts) =>
    groups.map(({ cells }) => sum(cells.map((cell) => amounts[cell]))),
  );
  const [least, most] = (['from', 'to'] as const).map((end) =>
    spend.map((amount, row) => {
      const [g, i] = [Math.floor(row / count), row % count];
      if (plan.pinned[i] || (isLocal(row) && plan.regions[g] === 'pinned')) return current[row];
      const share = kept[i] || nows[i] === 0 ? amount / wholes[i] : current[row] / nows[i];
      const part = (share || 0) * plan.totals[i][end];
      if (!isLocal(row) || kept[i]) return part;
      // A region with a budget of its own may go as far as that needs.
      const needed = (byRegion[g].total?.[end] ?? 0) / byRegion[g].now;
      const leeway = end === 'from' ? Math.max(0, 1 - plan.maxChange) : 1 + plan.maxChange;
      if (!byRegion[g].total || !Number.isFinite(needed)) return part * leeway;
      return leeway * Math[end === 'from' ? 'min' : 'max'](part, needed * current[row]);
    }),
  );
  const crossing = byRegion.flatMap(({ cells, total }) => (total ? [{ cells, total }] : []));
  const price = plan.margin && plan.budget.from < plan.budget.to ? 1 / (plan.margin * campaign.scale) : 0;
  const limits = { least, most, switches: [], groups, crossing, budget: plan.budget, price };
  const start = project(limits, {
    spend,
    variances: spend.map((amount) => amount || 1),
    off: new Uint8Array(spend.length),
  })?.spend;
  return start && { limits, start };
}
