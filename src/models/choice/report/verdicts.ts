// What a result opens with: for each instrument of the focus, whether it grows the category or takes sales from rivals.
import { listed } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import type { Decision, HeadlineFigure } from '../../../report/report';
import { drawsOf } from '../../../fitting/posterior/chains';
import { expansionOf, type Gain } from '../decide/gains';
import { summarise } from '../model/draws';
import { choicesByAlternative } from '../model/occasions';
import type { Narrator } from './findings';
import { isFlag } from './headline';

const VERDICTS = {
  grows: 'mainly grows the category',
  steals: 'mainly takes sales from rivals',
  both: 'both grows the category and takes sales',
  open: 'wins sales, from unclear sources',
  wins: 'wins sales',
  none: 'no clear effect',
} as const;

const MOST_SHOWN = 3;

function verdictOf(narrator: Narrator, gain: Gain): keyof typeof VERDICTS {
  if (!gain.clear) return 'none';
  const part = narrator.measuresGrowth(gain) ? expansionOf(narrator.fitted, gain) : undefined;
  if (!part) return 'wins';
  return part.lower > 0.5 ? 'grows' : part.upper < 0.5 ? 'steals' : part.lower > 0 && part.upper < 1 ? 'both' : 'open';
}

export const decisionsOf = (narrator: Narrator, gains: readonly Gain[]): Decision[] =>
  gains.map((gain) => ({
    subject: `${narrator.focus}: ${narrator.label(gain)}`,
    verdict: VERDICTS[verdictOf(narrator, gain)],
  }));

const figureOf = (
  label: string,
  { estimate, lower, upper }: Interval,
  format: 'number' | 'percent',
): HeadlineFigure => ({
  label,
  estimate,
  lower,
  upper,
  format,
});

/** Those of the question come first, and then others to fill the row. Which there are depends on no estimate but a clear gain. */
export function figuresOf(
  narrator: Narrator,
  gains: readonly Gain[],
  focus: number,
): { first: HeadlineFigure[]; rest: HeadlineFigure[] } {
  const { fitted } = narrator;
  const { market, assessment, estimates } = fitted;
  const ordered = gains.toSorted((a, b) => Number(narrator.isPrice(b)) - Number(narrator.isPrice(a)));
  const clear = ordered.filter((gain) => gain.clear).slice(0, MOST_SHOWN);
  const choices = choicesByAlternative(market.occasions, market.utility.alternatives.length);
  const growth = clear.flatMap((gain) => {
    const part = narrator.measuresGrowth(gain) && expansionOf(fitted, gain);
    return part ? [figureOf(`New to the category: ${narrator.label(gain)}`, part, 'percent')] : [];
  });
  const taken = clear.flatMap((gain) => {
    if (market.utility.outside >= 0 || gain.sources.length < 2) return [];
    const largest = gain.sources.reduce((a, b) => (choices[b.source] > choices[a.source] ? b : a));
    return [
      figureOf(`Gain by ${narrator.label(gain)} that is from ${narrator.name(largest.source)}`, largest, 'percent'),
    ];
  });
  const elasticities = ordered.flatMap((gain) =>
    gain.elasticities && !isFlag(market, gain.attribute)
      ? [figureOf(`Elasticity of ${narrator.focus} to ${narrator.label(gain)}`, gain.elasticities[focus], 'number')]
      : [],
  );
  const total = sum(choices);
  const shares = drawsOf(assessment.sales, focus).map((sold) => sold / total);
  const share = figureOf(`Share of ${narrator.focus}`, summarise(estimates.draws, shares), 'percent');
  return growth.length > 0
    ? { first: growth, rest: [...elasticities, share] }
    : { first: [...elasticities.slice(0, 1), ...taken.slice(0, 2)], rest: [...elasticities.slice(1), share] };
}

function growthSentences(narrator: Narrator, gains: readonly Gain[]): string[] {
  const told: string[] = [];
  for (const verdict of ['grows', 'steals', 'both', 'open'] as const) {
    const some = gains.filter((gain) => verdictOf(narrator, gain) === verdict);
    if (some.length === 0) continue;
    const moves = listed(
      some.map((gain) => narrator.move(gain)),
      { most: 3, last: 'or' },
    );
    const wins = `what ${told.length > 0 ? 'it' : narrator.focus} wins with ${moves}`;
    const losers = new Set(some.flatMap((gain) => narrator.rivals(gain).slice(0, 1)).map(({ source }) => source));
    const loser =
      losers.size === 1 && narrator.rivals(some[0]).length > 1 ? `, above all ${narrator.name([...losers][0])}` : '';
    const sentences = {
      grows: `Clearly, most of ${wins} is new to the category.`,
      steals: `${told.length > 0 ? 'Most' : 'Clearly, most'} of ${wins} is taken from rivals${loser}.`,
      both: `Part of ${wins} is new to the category and part is taken from rivals; either may be the larger.`,
      open: `The data cannot say whether ${wins} is new to the category or taken from rivals.`,
    };
    told.push(sentences[verdict]);
  }
  return told;
}

/** `first` is the answer, and `rest` follows where there is room. */
export function sentencesOf(narrator: Narrator, gains: readonly Gain[]): { first: string[]; rest: string[] } {
  const { focus } = narrator;
  if (gains.length === 0) {
    const text = `${focus} has no instrument among the terms, so there is no gain to trace. Add its price or promotions to terms.`;
    return { first: [text], rest: [] };
  }
  const unclear = gains.filter(({ clear }) => !clear).map((gain) => narrator.label(gain));
  const open =
    unclear.length > 0
      ? [`The data do not show that ${listed(unclear, { most: 3, last: 'or' })} moves the sales of ${focus}.`]
      : [];
  const clear = gains.filter((gain) => gain.clear);
  if (clear.length === 0) return { first: open, rest: [] };
  const assumed = clear.filter((gain) => !narrator.measuresGrowth(gain)).map((gain) => narrator.label(gain));
  if (assumed.length < clear.length) {
    const untold = `Without a spillover or a nest, the model only assumes the sources for ${listed(assumed, { most: 3 })}.`;
    return { first: growthSentences(narrator, clear), rest: [...(assumed.length > 0 ? [untold] : []), ...open] };
  }
  const weight = (gain: Gain): number =>
    narrator.isPrice(gain) ? Number.MAX_VALUE : Math.abs(gain.elasticities?.[gain.mover].estimate ?? 0);
  const [strongest, ...others] = clear
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, 2)
    .map((gain) => narrator.switching(gain));
  const limit =
    narrator.fitted.market.utility.outside < 0
      ? 'There is no outside option, so growth of the category is not measured.'
      : 'This model assumes how much is new to the category, so it gives no verdict on that.';
  return { first: [strongest, limit], rest: [...others, ...open] };
}
