// A file may hold some firms for fewer periods than the rest, as when a panel's figures for rivals come late.
import { error } from '../../../common/problem';
import { listed, quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { KEEP } from '../../../language/screening/odd-sales';
import type { Term } from '../../../language/value-types';
import { sum } from '../../../numerics/statistics';
import { formatPercent } from '../../../report/format';
import type { ObservedMarket } from '../model/model';
import type { DemandRows } from './rows';

/** Firms with less of the sales than this come and go in any market. */
const LARGE = 0.3;
/** Where the others make up this much of the missing sales, shoppers did switch. */
const MADE_UP = 0.2;
/** With more breaks than the two ends of one gap, the range simply varies. */
const MOST_BREAKS = 2;

type Period = ReadonlyMap<string, ObservedMarket>;

/** The firms of `full` that are in no market of `short`, if they are large and nobody gains their sales. */
function missingFirms(full: Period, short: Period): { firms: number[]; part: number } | undefined {
  const present = new Set([...short.values()].flatMap(({ firms }) => [...firms]));
  const [absent, products] = [new Set<number>(), new Set<number>()];
  let [all, missing, left] = [0, 0, 0];
  for (const [name, one] of full) {
    const other = short.get(name);
    if (!other) continue;
    all += one.size * sum(one.shares);
    left += one.size * sum(other.shares);
    one.firms.forEach((firm, j) => {
      if (present.has(firm)) return;
      absent.add(firm);
      products.add(one.products[j]);
      missing += one.size * one.shares[j];
    });
  }
  const unexplained = products.size > 1 && missing > LARGE * all && left - (all - missing) < MADE_UP * missing;
  return unexplained ? { firms: [...absent], part: missing / all } : undefined;
}

/** Read as off sale, such firms would seem to have lost all their shoppers to no one, and to be no rivals any more. */
export function checkCoverage({ markets, names, frame }: DemandRows, { span }: Term, context: PrepareContext): void {
  const byTime = new Map<number, Map<string, ObservedMarket>>();
  for (const one of markets)
    byTime.set(one.time, (byTime.get(one.time) ?? new Map<string, ObservedMarket>()).set(one.market, one));
  const periods = [...byTime].sort(([a], [b]) => a - b);
  const breaks = periods.slice(1).flatMap((later, at) =>
    [
      [periods[at], later],
      [later, periods[at]],
    ].flatMap(([[full, before], [short, after]]) => {
      const found = missingFirms(before, after);
      return found ? [{ ...found, full, short }] : [];
    }),
  );
  if (breaks.length === 0 || breaks.length > MOST_BREAKS) return;
  const [{ firms, part, full, short }] = breaks;
  const who = listed(
    firms.map((firm) => quoted(names.firms[firm])),
    { most: 3 },
  );
  const message = `The data have no sales of ${who} in ${frame.calendar.labelOf(short)}, against ${formatPercent(part)} of all sales in ${frame.calendar.labelOf(full)}, and the others hardly make that up. If rows are missing, add them or leave such periods out with where; if nothing of theirs was on sale, add outliers = "keep".`;
  context.report(error('missing-firms', message, { span, fixes: [KEEP] }));
}
