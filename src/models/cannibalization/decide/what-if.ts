// The split over a longer or shorter window. A saved result keeps it for every end, so no draws are needed.
import * as z from 'zod';
import { addScaled } from '../../../numerics/matrix';
import { intervalHeadings } from '../../../report/intervals';
import type { State } from '../../../report/report';
import { tableOf } from '../../../report/table';
import type { WhatIf } from '../../../fitting/kind';
import type { MarketResults } from '../estimate/results';
import { windowOf } from '../model/market';
import { splitDraws } from '../model/sources';
import { type SalesSplit, splitFinding, splitOver } from '../report/split';
import { ESTIMATE } from '../report/sections';

const interval = z.object({ estimate: z.number(), lower: z.number(), upper: z.number() });
const split = z.object({
  name: z.string(),
  unit: z.string(),
  window: z.int(),
  skipped: z.int().min(0).default(0),
  from: z.string().optional(),
  total: interval,
  own: interval.optional(),
  rivals: interval.optional(),
  fresh: interval,
});
const saved = z.object({ window: z.int().min(1), splits: z.array(split).min(2) });

export function stateOf({ market, fit, window, count }: MarketResults): State {
  // Under the paper's rule, who is counted depends on the window.
  if (count === 'clear') return { version: 1, value: {} };
  const [first] = windowOf(market);
  const totals = fit.sourcesIn(first).map(({ role, change }) => ({ role, change: change.fill(0) }));
  const splits = market.periods.slice(first).map((_, k): SalesSplit => {
    fit.sourcesIn(first + k).forEach(({ change }, r) => addScaled(totals[r].change, 1, change));
    const end = market.skipped + k + 1;
    const sums = totals.map(({ change }) => change);
    return splitOver(market, end, end === market.window ? window.parts : splitDraws(totals, sums, 1 / (k + 1)));
  });
  return { version: 1, value: { window: market.window, splits } };
}

export const whatIf: WhatIf = {
  controls(state) {
    const { splits, window } = saved.safeParse(state.value).data ?? {};
    if (!splits || !window) return [];
    const [{ unit, skipped }] = splits;
    const label = `${skipped > 0 ? 'End of the window' : 'Window'}, in ${unit}s from the launch`;
    return [
      {
        type: 'slider',
        key: 'window',
        label,
        min: skipped + 1,
        max: skipped + splits.length,
        step: 1,
        initial: window,
        format: 'integer',
      },
    ];
  },

  answer(state, values, naming) {
    const { splits } = saved.parse(state.value);
    const chosen = splits[Math.round(Number(values.window)) - 1 - splits[0].skipped];
    const { unit, own, rivals, fresh } = chosen;
    const rows = [
      ...(own ? [{ source: 'Your own products', ...own }] : []),
      ...(rivals ? [{ source: 'Rivals', ...rivals }] : []),
      { source: 'New demand', ...fresh },
    ];
    const headings = { source: 'Source', ...intervalHeadings(`Units a ${unit}`) } as const;
    const table = tableOf({ name: 'windowSources', title: 'Sources over this window' }, headings, rows);
    return {
      findings: [splitFinding(chosen, naming), 'The checks are those of the spec’s own window.'],
      tables: [table],
      figures: [{ type: 'bars', title: table.title, table: table.name, label: 'source', ...ESTIMATE }],
      spec: `launch {\n  window = ${chosen.skipped > 0 ? `${chosen.skipped + 1}..` : ''}${chosen.window}\n}`,
    };
  },
};
