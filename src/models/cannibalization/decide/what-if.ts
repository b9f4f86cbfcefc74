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
import { type SalesSplit, splitFinding, splitOver } from '../report/findings';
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
  const totals = market.products.map(() => new Float64Array(fit.posterior.details.length));
  const splits = market.periods.slice(first).map((_, k): SalesSplit => {
    const changes = totals.map((total, j) => {
      const { sold, without } = fit.paths(j, first + k);
      addScaled(total, 1, sold);
      addScaled(total, -1, without);
      return total.map((value) => value / (k + 1));
    });
    // Paths are kept for a sample of the draws only. The spec's own window has them all.
    const end = market.skipped + k + 1;
    return splitOver(market, end, end === market.window ? window.parts : splitDraws(market, changes));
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

  answer(state, values) {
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
      findings: [splitFinding(chosen), 'The placebos and other checks are those of the spec’s own window.'],
      tables: [table],
      figures: [{ type: 'bars', title: table.title, table: table.name, label: 'source', ...ESTIMATE }],
      spec: `launch {\n  window = ${chosen.skipped > 0 ? `${chosen.skipped + 1}..` : ''}${chosen.window}\n}`,
    };
  },
};
