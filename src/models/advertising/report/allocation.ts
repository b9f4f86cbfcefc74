// The best use of past spend. Where there is a plan, that is the advice, and this keeps to its tab.
import { formatInterval, formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { Budget } from '../decide/budgets';
import { gainOf } from '../decide/gains';
import { isMovable } from '../model/campaign';
import { salesOver } from './contributions';
import {
  caveat,
  describe,
  gainSummary,
  heldBack,
  isMostlyTiming,
  movesOf,
  movesTable,
  onPrior,
  restsOnCurves,
  runaway,
  scheduleOf,
  sideBySide,
  timingInBrief,
  timingOf,
} from './moves';
import type { Results } from './results';
import { chance, chanceAbove, said, shown } from './wording';

const WHAT = 'The reallocation';

export function allocationOf(results: Results, allocation: Budget): Part[] {
  const { campaign, words, plan } = results;
  const { unit, salesLabel } = campaign;
  const moves = movesOf(results, 0, allocation);
  const gain = gainOf(allocation.structure, allocation.gains);
  const sure = `chance of a gain is ${chance(chanceAbove(allocation.gains))}`;
  const none = `No move of a ${unit}’s spend between ${words.noun}s was found that the data show would have sold more.`;
  const text =
    gain.estimate > 0
      ? `Moving each ${unit}’s spend between ${words.noun}s (${describe(moves)}) would have added ${formatInterval(gain, words.sold)}, or ${formatPercent(gain.estimate / salesOver(results, 0))} of ${salesLabel}; the ${sure}.${timingOf(results, allocation)}${caveat(results)}`
      : none;
  const caption = `Each ${unit}’s total is fixed, and a ${words.noun} stays within the amounts that it has spent.${heldBack(results)}`;
  const table = movesTable(results, { name: 'allocation', title: 'Past spend, reallocated', caption }, moves);
  const views = [
    sideBySide(results, 'allocationSpend', 'Past spend against the best use of it', moves),
    scheduleOf(results, 'allocationSchedule', 0, allocation),
  ];
  const figures: Part = {
    summary: { ...gainSummary('allocation', allocation), allocationGainWithoutTiming: allocation.untimedGain },
    tables: [table, ...views.map((view) => view.table)],
  };
  if (campaign.themes.filter(isMovable).length < 2) return [figures];
  const items = [said(text), ...views.map(({ figure }) => figure), shown(table.name)];
  const parts = [figures, { sections: [{ title: 'Reallocation', items }] }, runaway(WHAT, allocation)];
  if (plan) return parts;
  if (!(gain.estimate > 0)) return [...parts, { findings: results.evidence.anyEffect ? [none] : [] }];
  const advice: Part = {
    headline: [
      {
        label: 'Sales gained by reallocating',
        ...gain,
        format: campaign.salesAreMoney ? 'money' : 'number',
        signed: true,
      },
    ],
    findings: [
      `The best use of past spend had ${describe(moves)}. Its ${sure}${timingInBrief(allocation)}.${caveat(results)}`,
    ],
  };
  const doubt = isMostlyTiming(allocation) ? restsOnCurves(results, WHAT, allocation) : {};
  return [...parts, advice, doubt, onPrior(results, WHAT, moves)];
}
