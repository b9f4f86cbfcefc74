// The reallocated past, the plan, and scenarios.
import { counted, listed } from '../../../common/words';
import { intervalOf } from '../../../inference/mcmc/diagnostics';
import { dot } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatInterval, formatPercent } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { type Part, verdict } from '../../../report/parts';
import { type Cell, type Table, tableOf } from '../../../report/table';
import { isMovable, type Named } from '../model/campaign';
import type { Budget, Planned } from '../decide/budgets';
import { gainOf, runsAway } from '../decide/gains';
import { freedomsOf } from '../decide/limits';
import { answerScenario, scenarioViews } from '../decide/scenario';
import { amount, chance, chanceAbove, names, shown } from './wording';
import { salesOver } from './contributions';
import type { Results } from './results';

interface Move {
  readonly theme: string;
  readonly label: string;
  readonly current: number;
  readonly best: number;
  readonly change: number;
  readonly evidence: string;
}

const HEADINGS = {
  theme: 'Theme',
  current: ['Current', 'number'],
  best: ['Best', 'number'],
  change: ['Change', 'percent'],
  evidence: 'Evidence',
} as const;

/** Each of our paid themes' spend in the periods from `first` on, in the spec's order. One that is left out keeps its own. */
function spendsOf(
  { campaign, evidence }: Results,
  first: number,
  { schedule, best }: Budget,
): (Named & { current: Float64Array; best: Float64Array; evidence: string })[] {
  const { themes, leftOut, order } = campaign;
  const fitted = themes.map(({ name, label }, i) => {
    const own = (_: number, cell: number): boolean => cell % themes.length === i;
    return { name, label, current: schedule.spend.filter(own), best: best.filter(own), evidence: evidence.verdicts[i] };
  });
  const held = leftOut.map(({ name, label, spend, reason }) => {
    const current = spend.subarray(first, first + schedule.periods);
    return { name, label, current, best: current, evidence: reason };
  });
  return [...fitted.filter((_, i) => isMovable(themes[i])), ...held].sort(
    (a, b) => order.indexOf(a.name) - order.indexOf(b.name),
  );
}

function movesOf(results: Results, first: number, budget: Budget): Move[] {
  return spendsOf(results, first, budget).map(({ name, label, evidence, ...spends }) => {
    const [current, best] = [spends.current, spends.best].map((spend) => dot(spend, budget.schedule.counted));
    return { theme: name, label, current, best, change: best === current ? 0 : best / current - 1, evidence };
  });
}

const moved = (moves: readonly Move[]): Move[] =>
  moves
    .filter(({ change }) => Math.abs(change) > 0.05)
    .sort((a, b) => Math.abs(b.best - b.current) - Math.abs(a.best - a.current));

function describe(moves: readonly Move[]): string {
  const [up, down] = [1, -1].map((sign) => {
    const labels = moved(moves).flatMap(({ change, label }) => (change * sign > 0 ? [label] : []));
    return listed(labels.length > 4 ? [...labels.slice(0, 3), `${labels.length - 3} others`] : labels);
  });
  return [up && `more on ${up}`, down && `less on ${down}`].filter(Boolean).join('; ') || 'mostly a change of timing';
}

/** A theme that the spec vouches for may be moved although the data show nothing of it. */
const caveat = ({ evidence }: Results, { structure, gains }: Budget): string =>
  (evidence.verdicts.includes('clear') ? '' : ' No theme’s own effect is clear, so this leans on the prior.') +
  (structure.pooling === 'none' && runsAway(gains)
    ? ' A few extreme draws inflate this gain: go by its interval.'
    : '');

function runaway(what: string, { structure, gains }: Budget): Part {
  if (!runsAway(gains)) return {};
  if (structure.pooling !== 'none') {
    const text =
      'In a few draws, pooling makes the effect grow without limit under this schedule. The estimate is the median and does not rest on them, but the upper end of the interval does.';
    return verdict('runaway-gain', { verdict: 'caution', title: `${what}’s upper limit is not to be believed`, text });
  }
  const text =
    'In a few draws, the effect grows without limit under this schedule, and the search favours those draws. Do not follow it. Fit again with simpler dynamics, such as interaction = false.';
  return verdict('runaway-gain', { verdict: 'bad', title: `${what}’s gain comes from a few extreme draws`, text });
}

const timingOf = ({ structure, gains, untimedGain }: Budget): string =>
  gainOf(structure, gains).estimate > Math.max(0, 2 * untimedGain)
    ? ` Most of the gain comes from timing: the same totals on the current schedule would give ${amount(untimedGain)}.`
    : '';

/** The default model learns the curves' shapes, and its intervals allow for them. */
const restsOnCurves = (what: string, { structure }: Budget): Part =>
  structure.form && structure.curve === 'hill'
    ? {}
    : verdict('gain-from-timing', {
        verdict: 'caution',
        title: `${what}’s gain rests on the shape of the curves`,
        text: 'The model assumes that returns diminish from the first 1 spent, which favours thin, even spending. The gain’s interval and chance take that as given. If a theme needs a burst to be noticed, keep its flights and change only its total.',
      });

function gainSummary(prefix: string, { structure, gains }: Budget): Record<string, Cell> {
  const { estimate, lower, upper } = gainOf(structure, gains);
  return {
    [`${prefix}Gain`]: estimate,
    [`${prefix}GainLower`]: lower,
    [`${prefix}GainUpper`]: upper,
    [`${prefix}GainProbability`]: chanceAbove(gains),
  };
}

/** The search does not move money on the prior, but a spec's bounds or its own priors may. */
function onPrior({ campaign, evidence }: Results, what: string, moves: readonly Move[]): Part {
  const twins = evidence.twins.flat().map((i) => campaign.themes[i].name);
  const changed = moves.filter(({ change }) => Math.abs(change) > 0.005);
  const blind = changed.filter((move) => move.evidence === 'only the prior');
  const alike = changed.filter((move) => twins.includes(move.theme) && !blind.includes(move));
  const unproven = changed.filter(
    (move) => move.evidence === 'no clear effect' && move.change > 0 && !alike.includes(move),
  );
  const reasons = [
    blind.length > 0 &&
      `The data say next to nothing of ${names(blind)}, so the change there rests on the prior alone.`,
    alike.length > 0 && `It changes ${names(alike)}, which the data cannot tell from another theme.`,
    unproven.length > 0 && `It adds to ${names(unproven)}, where the data show no clear effect.`,
  ].filter(Boolean);
  if (reasons.length === 0) return {};
  const text = `${reasons.join(' ')} Test before moving that money.`;
  return verdict('moved-on-prior', { verdict: 'caution', title: `${what} moves money on the prior`, text });
}

function heldBack({ campaign, evidence }: Results): string {
  const freedoms = freedomsOf(evidence);
  const [kept, cut] = ['kept', 'may be cut'].map((freedom) =>
    campaign.themes.filter((theme, i) => isMovable(theme) && freedoms[i] === freedom),
  );
  return [
    kept.length > 0 ? ` The data say next to nothing of ${names(kept)}, so the search leaves that spend alone.` : '',
    cut.length > 0
      ? ` They show no clear effect of ${names(cut)}, so it may cut that spend but not raise it.`.replace(
          ' They',
          kept.length > 0 ? ' They' : ' The data',
        )
      : '',
  ].join('');
}

function sideBySide(name: string, title: string, moves: readonly Move[]): { table: Table; figure: Figure } {
  const rows = (['current', 'best'] as const).flatMap((plan) =>
    moves.map((move) => ({ theme: move.theme, plan, spend: move[plan] })),
  );
  const table = tableOf(
    { name, title, bulky: true },
    { theme: 'Theme', plan: 'Plan', spend: ['Spend', 'number'] },
    rows,
  );
  return { table, figure: { type: 'bars', title, table: name, label: 'theme', value: 'spend', series: 'plan' } };
}

function scheduleOf(results: Results, name: string, first: number, budget: Budget): { table: Table; figure: Figure } {
  const { campaign } = results;
  const themes = spendsOf(results, first, budget);
  const rows = [...budget.schedule.counted.keys()]
    .filter((t) => budget.schedule.counted[t] === 1)
    .flatMap((t) =>
      themes.map(({ name: theme, current, best }) => ({
        period: campaign.labels[first + t],
        theme,
        current: current[t],
        best: best[t],
        onAir: best[t] > 0,
      })),
    );
  const title = `Spend in each ${campaign.unit}`;
  const table = tableOf(
    { name, title, bulky: first === 0 },
    { period: 'Period', theme: 'Theme', current: HEADINGS.current, best: HEADINGS.best, onAir: 'On air' },
    rows,
  );
  const pickers = themes.length > 1 ? [{ column: 'theme', label: 'Theme' }] : [];
  return {
    table,
    figure: {
      type: 'lines',
      title,
      table: name,
      pickers,
      x: 'period',
      axis: 'Spend',
      layers: [{ y: 'best' }, { y: 'current', style: 'dashed' }],
    },
  };
}

function allocationOf(results: Results, allocation: Budget): Part[] {
  const { campaign } = results;
  const moves = movesOf(results, 0, allocation);
  const gain = gainOf(allocation.structure, allocation.gains);
  const timing = timingOf(allocation);
  const text =
    gain.estimate > 0
      ? `Moving each ${campaign.unit}’s spend between themes (${describe(moves)}) would have added ${formatInterval(gain, amount)}, or ${formatPercent(gain.estimate / salesOver(results, 0))} of ${campaign.salesLabel}; the chance of a gain is ${chance(chanceAbove(allocation.gains))}.${timing}${caveat(results, allocation)}`
      : `No move of a ${campaign.unit}’s spend between themes was found that the data show would have sold more.`;
  const caption = `Each ${campaign.unit}’s total is fixed, and a theme stays within the amounts that it has spent.${heldBack(results)}`;
  const table = tableOf({ name: 'allocation', title: 'Past spend, reallocated', caption }, HEADINGS, moves);
  const views = [
    sideBySide('allocationSpend', 'Past spend against the best use of it', moves),
    scheduleOf(results, 'allocationSchedule', 0, allocation),
  ];
  const several = campaign.themes.filter(isMovable).length > 1;
  const part: Part = {
    findings: several && !results.plan && (gain.estimate > 0 || results.evidence.anyEffect) ? [text] : [],
    summary: { ...gainSummary('allocation', allocation), allocationGainWithoutTiming: allocation.untimedGain },
    tables: [table, ...views.map((view) => view.table)],
    sections: several
      ? [
          {
            title: 'Reallocation',
            items: [{ type: 'text', text }, ...views.map(({ figure }) => figure), shown(table.name)],
          },
        ]
      : [],
  };
  const doubt = timing && !results.plan ? restsOnCurves('The reallocation', allocation) : {};
  return [part, runaway('The reallocation', allocation), doubt, onPrior(results, 'The reallocation', moves)];
}

function beyondData({ campaign }: Results, { best }: Budget): Part {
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
          text: `In every ${unit}, each theme’s spend is within its past range.`,
        },
      ],
    };
  const text = `In some ${unit}s, ${names(strays)} would be outside the past range, where the response is a guess from the shape of the curve. Move there in steps.`;
  return verdict('beyond-data', { verdict: 'caution', title: 'The plan goes beyond what the data have seen', text });
}

/** Names the themes whose total was stopped by a bound, and not by its return. */
function atBounds({ campaign: { themes, plan } }: Results, moves: readonly Move[]): string {
  const stopped = themes.filter(({ name }, i) => {
    const best = moves.find(({ theme }) => theme === name)?.best ?? NaN;
    const { from = 0, to = 0 } = plan?.totals[i] ?? {};
    return from < to && [from, to].some((bound) => bound > 0 && Math.abs(best / bound - 1) < 1e-6);
  });
  return stopped.length > 0
    ? ` Spend on ${names(stopped)} stops at its bound: to go further, raise maxChange or set a budget in a theme block.`
    : '';
}

function targetOf({ campaign: { plan } }: Results, { returns }: Planned): string {
  if (!plan?.targetReturn) return '';
  const found = intervalOf(returns);
  const fate = found.estimate < plan.targetReturn ? 'No budget within the bounds meets' : 'That meets';
  return ` It returns ${formatInterval(found, amount)} for each 1 spent. ${fate} the target of ${amount(plan.targetReturn)}.`;
}

function planOf(results: Results, plan: Planned): Part[] {
  const { campaign } = results;
  const { salesLabel, horizon, periods, unit } = campaign;
  const margin = campaign.plan?.margin;
  const moves = movesOf(results, periods, plan);
  const [now, budget] = (['current', 'best'] as const).map((key) => sum(moves.map((move) => move[key])));
  const same = Math.abs(budget - now) <= 1e-6 * now;
  const profits = plan.gains.map((gain) => (margin ?? NaN) * gain - (same ? 0 : budget - now));
  const sales = intervalOf(plan.forecasts.best.map(sum));
  const opening = `For the next ${counted(horizon, unit)}, the ${campaign.plan?.cautious ? 'safest' : 'best'} plan spends ${same ? `the same ${amount(budget)}` : `${amount(budget)} in place of ${amount(now)}`}`;
  const profit =
    margin === undefined
      ? ''
      : ` Profit changes by ${formatInterval(gainOf(plan.structure, profits), amount)}${same ? '' : `, and the chance that it rises is ${chance(chanceAbove(profits))}`}.`;
  const timing = same ? timingOf(plan) : '';
  const text = plan.gains.every((gain) => gain === 0)
    ? `For the next ${counted(horizon, unit)}, no plan within the bounds was found that the data show to beat ${campaign.basis}.`
    : `${opening} (${describe(moves)}). Against ${campaign.basis}, it changes ${salesLabel} by ${formatInterval(gainOf(plan.structure, plan.gains), amount)}, counting what carries over; the chance of a rise is ${chance(chanceAbove(plan.gains))}.${profit}${targetOf(results, plan)}${timing}${caveat(results, plan)}`;

  const totals = tableOf(
    {
      name: 'plan',
      title: 'The current plan and the best',
      caption: `The current plan is ${campaign.basis}.${atBounds(results, moves)}${heldBack(results)}`,
    },
    HEADINGS,
    moves,
  );
  const forecast = tableOf(
    { name: 'forecast', title: 'Forecast' },
    { period: 'Period', ...intervalHeadings('Best plan'), current: ['Current plan', 'number'] },
    campaign.labels.slice(periods).map((period, t) => ({
      period,
      ...intervalOf(plan.forecasts.best.map((draw) => draw[t])),
      current: mean(plan.forecasts.current.map((draw) => draw[t])),
    })),
  );
  const caption = `Under the best plan, ${formatInterval(sales, amount)} in all.`;
  const ahead: Figure = {
    type: 'lines',
    title: `Forecast of ${salesLabel}`,
    caption,
    table: forecast.name,
    x: 'period',
    axis: salesLabel,
    layers: [
      { y: 'estimate', ...BOUNDS },
      { y: 'current', style: 'dashed' },
    ],
  };
  const views = [
    sideBySide('planSpend', 'The current plan against the best', moves),
    scheduleOf(results, 'planSchedule', periods, plan),
  ];
  const part: Part = {
    findings: [text],
    summary: {
      ...{ planBudget: budget, planSales: sales.estimate, ...gainSummary('plan', plan) },
      planGainWithoutTiming: plan.untimedGain,
      planRoi: mean(plan.returns),
      ...(margin === undefined ? {} : gainSummary('planProfit', { ...plan, gains: profits })),
    },
    tables: [totals, forecast, ...views.map(({ table }) => table)],
    sections: [
      {
        title: 'Plan',
        items: [{ type: 'text', text }, ...views.map(({ figure }) => figure), ahead, shown(totals.name)],
      },
    ],
  };
  return [
    part,
    runaway('The plan', plan),
    timing ? restsOnCurves('The plan', plan) : {},
    beyondData(results, plan),
    onPrior(results, 'The plan', moves),
  ];
}

function scenariosOf({ campaign, saved }: Results): Part {
  if (campaign.scenarios.length === 0) return {};
  const answers = campaign.scenarios.map((scenario) => answerScenario(saved, scenario));
  const { table, figure } = scenarioViews(answers, campaign.salesLabel);
  const texts = answers.map(({ scenario, text }) => `${scenario}: ${text}`);
  return {
    tables: [table],
    sections: [
      {
        title: 'Scenarios',
        items: [figure, ...texts.map((text) => ({ type: 'text', text }) as const), shown(table.name)],
      },
    ],
  };
}

export function budgetsOf(results: Results): Part[] {
  return [
    ...(results.plan ? planOf(results, results.plan) : []),
    ...(results.allocation ? allocationOf(results, results.allocation) : []),
    scenariosOf(results),
  ];
}
