// The plan for the coming periods.
import { counted } from '../../../common/words';
import { intervalOf } from '../../../inference/mcmc/diagnostics';
import { mean, sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatInterval } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Part, verdict } from '../../../report/parts';
import { type Table, tableOf } from '../../../report/table';
import type { Budget, Planned } from '../decide/budgets';
import { gainOf } from '../decide/gains';
import {
  caveat,
  describe,
  directionOf,
  gainSummary,
  heldBack,
  isMostlyTiming,
  type Move,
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
import { amount, chance, chanceAbove, names, said, shown } from './wording';

const WHAT = 'The plan';

function beyondData({ campaign, words }: Results, { best }: Budget): Part {
  const { themes, periods, unit, controls } = campaign;
  const outside = (values: Float64Array, coming: Float64Array): boolean => {
    const [least, most] = [Math.min(...values.subarray(0, periods)), Math.max(...values.subarray(0, periods))];
    return coming.some((value) => value > most + 1e-3 * Math.abs(most) || value < least - 1e-3 * Math.abs(least));
  };
  const strays = [
    ...themes.filter(
      ({ spend, ours }, i) =>
        ours &&
        outside(
          spend,
          best.filter((_, cell) => cell % themes.length === i),
        ),
    ),
    ...controls.filter(({ values }) => outside(values, values.subarray(periods))),
  ];
  if (strays.length === 0)
    return {
      checks: [
        {
          verdict: 'good',
          title: 'The plan stays within what the data have seen',
          text: `In every ${unit}, each ${words.noun}’s spend is within its past range.`,
        },
      ],
    };
  const text = `In some ${unit}s, ${names(strays)} would be outside the past range, where the response is a guess from the shape of the curve. Move there in steps.`;
  return verdict('beyond-data', {
    verdict: 'caution',
    weight: 2.5,
    title: 'The plan goes beyond what the data have seen',
    text,
  });
}

/** Names the themes whose total was stopped by a bound, and not by its return. */
function atBounds({ campaign: { themes, plan }, words }: Results, moves: readonly Move[]): string {
  const stopped = themes.filter(({ name }, i) => {
    const best = moves.find(({ theme }) => theme === name)?.best ?? NaN;
    const { from = 0, to = 0 } = plan?.totals[i] ?? {};
    return from < to && [from, to].some((bound) => bound > 0 && Math.abs(best / bound - 1) < 1e-6);
  });
  return stopped.length > 0
    ? ` Spend on ${names(stopped)} stops at its bound: to go further, raise maxChange or set a budget in a ${words.noun} block.`
    : '';
}

function targetOf({ campaign: { plan } }: Results, { returns }: Planned): string {
  if (!plan?.targetReturn) return '';
  const found = intervalOf(returns);
  const fate = found.estimate < plan.targetReturn ? 'No budget within the bounds meets' : 'That meets';
  return ` It returns ${formatInterval(found, amount)} for each 1 spent. ${fate} the target of ${amount(plan.targetReturn)}.`;
}

function forecastOf({ campaign, words }: Results, { forecasts }: Planned): { table: Table; figure: Figure } {
  const { salesLabel, labels, periods } = campaign;
  const table = tableOf(
    { name: 'forecast', title: 'Forecast' },
    { period: 'Period', ...intervalHeadings('Best'), current: ['Current', 'number'] },
    labels.slice(periods).map((period, t) => ({
      period,
      ...intervalOf(forecasts.best.map((draw) => draw[t])),
      current: mean(forecasts.current.map((draw) => draw[t])),
    })),
  );
  const figure: Figure = {
    type: 'lines',
    title: `Forecast of ${salesLabel}`,
    caption: `Under the best plan, ${formatInterval(intervalOf(forecasts.best.map(sum)), words.sold)} in all.`,
    table: table.name,
    x: 'period',
    axis: salesLabel,
    layers: [
      { y: 'current', style: 'dashed' },
      { y: 'estimate', ...BOUNDS },
    ],
  };
  return { table, figure };
}

interface Outcome {
  readonly moves: readonly Move[];
  readonly now: number;
  readonly budget: number;
  readonly same: boolean;
  /** In each draw, where there is a margin. */
  readonly profits?: Float64Array;
}

function outcomeOf(results: Results, plan: Planned): Outcome {
  const margin = results.campaign.plan?.margin;
  const moves = movesOf(results, results.campaign.periods, plan);
  const [now, budget] = (['current', 'best'] as const).map((key) => sum(moves.map((move) => move[key])));
  const same = Math.abs(budget - now) <= 1e-6 * now;
  const profits =
    margin === undefined ? undefined : plan.gains.map((gain) => margin * gain - (same ? 0 : budget - now));
  return { moves, now, budget, same, profits };
}

/** The plan in the opening, and in full at the head of its tab. */
function adviceOf(results: Results, plan: Planned, { moves, now, budget, same, profits }: Outcome): Part {
  const { campaign, words } = results;
  const { salesLabel, basis } = campaign;
  const ahead = `For the next ${counted(campaign.horizon, campaign.unit)}`;
  const decisions = moves.map((move) => ({ subject: `Spend on ${move.label}`, verdict: directionOf(move) }));
  if (plan.gains.every((gain) => gain === 0)) {
    const text = `${ahead}, no plan within the bounds was found that the data show to beat ${basis}.`;
    return { decisions, findings: [text], sections: [{ title: 'Plan', items: [said(text)] }] };
  }
  const [gain, profit] = [gainOf(plan.structure, plan.gains), profits && gainOf(plan.structure, profits)];
  const spends = same ? `the same ${words.money(budget)}` : `${words.money(budget)} in place of ${words.money(now)}`;
  const opening = `${ahead}, the ${campaign.plan?.cautious ? 'safest' : 'best'} plan spends ${spends}: ${describe(moves)}.`;
  const [aim, gains] = profits && !same ? ['profit', profits] : [salesLabel, plan.gains];
  const missed = mean(plan.returns) < (campaign.plan?.targetReturn ?? -Infinity) ? ' It misses the target.' : '';
  const inFull = [
    `${opening} Against ${basis}, it changes ${salesLabel} by ${formatInterval(gain, words.sold)}, counting what carries over; the chance of a rise is ${chance(chanceAbove(plan.gains))}.`,
    profit ? ` Profit changes by ${formatInterval(profit, words.money)}.` : '',
    targetOf(results, plan),
    same ? timingOf(results, plan) : '',
    caveat(results),
  ];
  return {
    decisions,
    headline: [
      {
        label: 'Change in sales under the plan',
        ...gain,
        format: campaign.salesAreMoney ? 'money' : 'number',
        signed: true,
      },
      ...(profit ? [{ label: 'Change in profit', ...profit, format: 'money', signed: true } as const] : []),
    ],
    findings: [
      `${opening} The chance that it raises ${aim} is ${chance(chanceAbove(gains))}${same ? timingInBrief(plan) : ''}.${missed}${caveat(results)}`,
    ],
    main: {
      type: 'bars',
      title: `How the plan changes each ${words.noun}’s spend`,
      caption: `Against ${basis}.`,
      table: 'plan',
      label: 'theme',
      value: 'change',
    },
    sections: [{ title: 'Plan', items: [said(inFull.join(''))] }],
  };
}

export function planOf(results: Results, plan: Planned): Part[] {
  const { basis, periods } = results.campaign;
  const outcome = outcomeOf(results, plan);
  const { moves, budget, same, profits } = outcome;
  const caption = `The current plan is ${basis}.${atBounds(results, moves)}${heldBack(results)}`;
  const totals = movesTable(results, { name: 'plan', title: 'The current plan and the best', caption }, moves);
  const forecast = forecastOf(results, plan);
  const views = [
    sideBySide(results, 'planSpend', 'The current plan against the best', moves),
    scheduleOf(results, 'planSchedule', periods, plan),
  ];
  const part: Part = {
    summary: {
      ...{ planBudget: budget, planSales: mean(plan.forecasts.best.map(sum)), ...gainSummary('plan', plan) },
      planGainWithoutTiming: plan.untimedGain,
      planRoi: mean(plan.returns),
      ...(profits && gainSummary('planProfit', { ...plan, gains: profits })),
    },
    tables: [totals, forecast.table, ...views.map(({ table }) => table)],
    sections: [{ title: 'Plan', items: [...views.map(({ figure }) => figure), forecast.figure, shown(totals.name)] }],
  };
  return [
    adviceOf(results, plan, outcome),
    part,
    runaway(WHAT, plan),
    same && isMostlyTiming(plan) ? restsOnCurves(results, WHAT, plan) : {},
    beyondData(results, plan),
    onPrior(results, WHAT, moves),
  ];
}
