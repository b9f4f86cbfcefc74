// What the reallocated past and the plan have in common: the moves of money, their gain, and their pictures.
import { dot } from '../../../numerics/matrix';
import type { Figure } from '../../../report/figures';
import { type Part, verdict } from '../../../report/parts';
import { type Cell, type Table, tableOf } from '../../../report/table';
import type { Budget } from '../decide/budgets';
import { gainOf, runsAway } from '../decide/gains';
import { freedomsOf } from '../decide/limits';
import { isMovable, type Named } from '../model/campaign';
import type { Results } from './results';
import { chanceAbove, fewNames, names } from './wording';

/** A smaller change in a total is no advice. */
const SLIGHT = 0.05;

export interface Move {
  readonly theme: string;
  readonly label: string;
  readonly current: number;
  readonly best: number;
  readonly change: number;
  readonly evidence: string;
}

const HEADINGS = {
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

export function movesOf(results: Results, first: number, budget: Budget): Move[] {
  return spendsOf(results, first, budget).map(({ name, label, evidence, ...spends }) => {
    const [current, best] = [spends.current, spends.best].map((spend) => dot(spend, budget.schedule.counted));
    return { theme: name, label, current, best, change: best === current ? 0 : best / current - 1, evidence };
  });
}

export const directionOf = ({ change }: Move): string =>
  change > SLIGHT ? 'more' : change < -SLIGHT ? 'less' : 'the same';

/** The largest moves first. */
export function describe(moves: readonly Move[]): string {
  const sorted = moves.toSorted((a, b) => Math.abs(b.best - b.current) - Math.abs(a.best - a.current));
  const ways = ['more', 'less'].flatMap((way) => {
    const own = sorted.filter((move) => directionOf(move) === way);
    return own.length > 0 ? [`${way} on ${fewNames(own)}`] : [];
  });
  return ways.join('; ') || 'much the same totals';
}

export function movesTable(
  { words }: Results,
  about: Pick<Table, 'name' | 'title' | 'caption'>,
  moves: readonly Move[],
): Table {
  return tableOf(about, { theme: words.heading, ...HEADINGS }, moves);
}

/** A theme that the spec vouches for may be moved although the data show nothing of it. */
export const caveat = ({ evidence, words }: Results): string =>
  evidence.verdicts.includes('clear') ? '' : ` No ${words.noun}’s own effect is clear, so this leans on the prior.`;

export function runaway(what: string, { structure, gains }: Budget): Part {
  if (!runsAway(gains)) return {};
  if (structure.pooling !== 'none') {
    const text =
      'In a few draws, pooling makes the effect grow without limit under this schedule. The estimate is the median and does not rest on them, but the upper end of the interval does.';
    return verdict('runaway-gain', {
      verdict: 'caution',
      weight: 0.5,
      title: `${what}’s upper limit is not to be believed`,
      text,
    });
  }
  const text =
    'In a few draws, the effect grows without limit under this schedule, and the search favours those draws. Do not follow it. Fit again with simpler dynamics, such as interaction = false.';
  return verdict('runaway-gain', { verdict: 'bad', title: `${what}’s gain comes from a few extreme draws`, text });
}

export const isMostlyTiming = ({ structure, gains, untimedGain }: Budget): boolean =>
  gainOf(structure, gains).estimate > Math.max(0, 2 * untimedGain);

/** Someone who took the totals and left the timing would not get the gain. */
export function timingInBrief(budget: Budget): string {
  if (!isMostlyTiming(budget)) return '';
  return budget.untimedGain > 0 ? ', mostly through its timing' : ', but only with its timing';
}

export const timingOf = ({ words }: Results, budget: Budget): string =>
  isMostlyTiming(budget)
    ? ` Most of the gain comes from timing: the same totals on the current schedule would give ${words.sold(budget.untimedGain)}.`
    : '';

/** The default model learns the curves' shapes, and its intervals allow for them. */
export const restsOnCurves = ({ words }: Results, what: string, { structure }: Budget): Part =>
  structure.form && structure.curve === 'hill'
    ? {}
    : verdict('gain-from-timing', {
        verdict: 'caution',
        title: `${what}’s gain rests on the shape of the curves`,
        text: `The model assumes that returns diminish from the first 1 spent, which favours thin, even spending. The gain’s interval and chance take that as given. If a ${words.noun} needs a burst to be noticed, keep its flights and change only its total.`,
      });

export function gainSummary(prefix: string, { structure, gains }: Budget): Record<string, Cell> {
  const { estimate, lower, upper } = gainOf(structure, gains);
  return {
    [`${prefix}Gain`]: estimate,
    [`${prefix}GainLower`]: lower,
    [`${prefix}GainUpper`]: upper,
    [`${prefix}GainProbability`]: chanceAbove(gains),
  };
}

/** The search does not move money on the prior, but a spec's bounds or its own priors may. */
export function onPrior({ campaign, evidence, words }: Results, what: string, moves: readonly Move[]): Part {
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
    alike.length > 0 && `It changes ${names(alike)}, which the data cannot tell from another ${words.noun}.`,
    unproven.length > 0 && `It adds to ${names(unproven)}, where the data show no clear effect.`,
  ].filter(Boolean);
  if (reasons.length === 0) return {};
  const text = `${reasons.join(' ')} Test before moving that money.`;
  return verdict('moved-on-prior', { verdict: 'caution', weight: 3, title: `${what} moves money on the prior`, text });
}

export function heldBack({ campaign, evidence }: Results): string {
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

export function sideBySide(
  { words }: Results,
  name: string,
  title: string,
  moves: readonly Move[],
): { table: Table; figure: Figure } {
  const rows = (['current', 'best'] as const).flatMap((plan) =>
    moves.map((move) => ({ theme: move.theme, plan, spend: move[plan] })),
  );
  const table = tableOf(
    { name, title, bulky: true },
    { theme: words.heading, plan: 'Plan', spend: ['Spend', 'number'] },
    rows,
  );
  return { table, figure: { type: 'bars', title, table: name, label: 'theme', value: 'spend', series: 'plan' } };
}

export function scheduleOf(
  results: Results,
  name: string,
  first: number,
  budget: Budget,
): { table: Table; figure: Figure } {
  const { campaign, words } = results;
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
    { period: 'Period', theme: words.heading, current: HEADINGS.current, best: HEADINGS.best, onAir: 'On air' },
    rows,
  );
  const pickers = themes.length > 1 ? [{ column: 'theme', label: words.heading }] : [];
  return {
    table,
    figure: {
      type: 'lines',
      title,
      table: name,
      pickers,
      x: 'period',
      axis: 'Spend',
      layers: [{ y: 'current', style: 'dashed' }, { y: 'best' }],
    },
  };
}
