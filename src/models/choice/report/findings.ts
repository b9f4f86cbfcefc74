// The answer, in sentences.
import { listed } from '../../../common/words';
import { formatInterval, formatNumber, formatPercent } from '../../../report/format';
import { expansionOf, type Gain } from '../decide/gains';
import type { ChoiceFit } from '../estimate/fitted';
import { inputsOf, isLog, soleInput } from '../model/attributes';
import { isClear, summarise } from '../model/draws';
import type { PreparedChoice } from '../spec/prepare';
import { headlineGains, isFlag } from './headline';

export const wholePercent = (fraction: number): string => formatPercent(fraction, Math.abs(fraction) < 0.095 ? 1 : 2);

/** An alternative in a sentence: "Dannon", or "position 1". */
export function nameInSentence({ ingredients }: PreparedChoice, { market }: ChoiceFit, one: number): string {
  const name = market.utility.alternatives[one];
  return /^\d+$/.test(name) ? `${ingredients.settings.data.values.alternative.label} ${name}` : name;
}

class Narrator {
  constructor(
    private readonly prepared: PreparedChoice,
    private readonly fitted: ChoiceFit,
  ) {}

  get focus(): string {
    return nameInSentence(this.prepared, this.fitted, this.prepared.focus);
  }

  label({ attribute }: Gain): string {
    const one = this.fitted.market.attributes[attribute];
    return isLog(one) ? inputsOf(one)[0] : one.label;
  }

  isPrice(gain: Gain): boolean {
    const { attributes, price } = this.fitted.market;
    return price !== undefined && soleInput(attributes[gain.attribute]) === price;
  }

  /** "more tv", "a lower price" */
  move(gain: Gain): string {
    if (this.isPrice(gain)) return `a ${gain.helps ? 'higher' : 'lower'} ${this.label(gain)}`;
    return `${gain.helps ? 'more' : 'less'} ${this.label(gain)}`;
  }

  rivals({ sources }: Gain): Gain['sources'] {
    return sources
      .filter(({ source }) => source !== this.fitted.market.utility.outside)
      .sort((a, b) => b.estimate - a.estimate);
  }

  rest(gain: Gain, expansion: number): string {
    const [first, ...others] = this.rivals(gain);
    if (!first) return '';
    if (expansion > 0.95) return ': rivals lose next to nothing';
    const name = nameInSentence(this.prepared, this.fitted, first.source);
    const lead = expansion < 0 ? ': the category shrinks, and the gain' : ': the rest';
    if (others.length === 0) return `${lead} comes from ${name}`;
    return `${lead} comes from rivals, ${first.estimate > (1 - expansion) / 2 ? 'mostly' : 'most of all'} ${name}`;
  }

  /** The instrument that grows the category most, the one that does so least, and the price. */
  expansion(gains: readonly Gain[]): string[] {
    const ranked = gains
      .flatMap((gain) => {
        const part = expansionOf(this.fitted, gain);
        return part ? [{ gain, part }] : [];
      })
      .sort((a, b) => b.part.estimate - a.part.estimate);
    const [most, least] = [ranked[0], ranked[ranked.length - 1]];
    const told = ranked.filter((one) => one === most || one === least || ranked.length === 3 || this.isPrice(one.gain));
    const sentences = told.map(({ gain, part }, i) => {
      const amount = formatInterval(part, wholePercent);
      if (part.estimate > 1 && this.rivals(gain).length > 0)
        return `What ${this.focus} wins with ${this.move(gain)} is all new to the category, and rivals gain too: the category grows by ${amount} of that gain.`;
      const rest = i === told.length - 1 ? this.rest(gain, part.estimate) : '';
      return i === 0 || told[i - 1].part.estimate > 1
        ? `${amount} of what ${this.focus} wins with ${this.move(gain)} is new to the category${rest}.`
        : `For ${this.move(gain)} it is ${amount}${rest}.`;
    });
    if (most === least) return sentences;
    const { outside } = this.fitted.market.utility;
    const [high, low] = [most, least].map(({ gain: { changes, mover } }) =>
      changes[outside].map((change, i) => -change / changes[mover][i]),
    );
    const gaps = high.map((value, i) => value - low[i]);
    const differ = isClear(summarise(this.fitted.estimates.draws, gaps));
    const spills = this.fitted.market.utility.columns.some(({ spillover }) => spillover);
    if (!spills)
      return [
        ...sentences,
        'Without spillovers, instruments differ only through whom they reach and when, so the true gap may be far wider.',
      ];
    return differ ? sentences : [...sentences, 'The data cannot tell these apart.'];
  }

  /** Without an outside option, all that is won is won from rivals. */
  switching(gain: Gain): string {
    const own = gain.elasticities?.[gain.mover];
    const [first, ...others] = this.rivals(gain);
    const name = nameInSentence(this.prepared, this.fitted, first.source);
    const source =
      others.length > 0
        ? `${formatInterval(first, wholePercent)} of that gain comes from ${name}`
        : `the gain comes from ${name}`;
    // 1% more of a feature that is on or off is too small a step to picture.
    if (!own || isFlag(this.fitted.market, gain.attribute))
      return `With ${this.move(gain)}, ${this.focus} sells more; ${source}.`;
    const ends = [own.lower, own.upper].map((end) => (gain.helps ? end : -end)).sort((a, b) => a - b);
    const rise = formatInterval(
      { estimate: Math.abs(own.estimate), lower: ends[0], upper: ends[1] },
      (value) => `${formatNumber(value, 2)}%`,
    );
    const move = this.move(gain).replace(/^(a )?/, (article) => `${article && 'A '}1% `);
    return `${move} wins ${this.focus} ${rise} more sales; ${source}.`;
  }
}

export function findingsOf(prepared: PreparedChoice, fitted: ChoiceFit, all: readonly Gain[]): string[] {
  const narrator = new Narrator(prepared, fitted);
  const gains = headlineGains(
    fitted.market,
    all.filter(({ mover }) => mover === prepared.focus),
  );
  if (gains.length === 0)
    return [
      `${narrator.focus} has no instrument among the terms, so there is no gain to trace. Add its price or promotions to terms.`,
    ];
  const clear = gains.filter((gain) => gain.clear);
  const unclear = gains.filter((gain) => !gain.clear).map((gain) => narrator.label(gain));
  const open =
    unclear.length > 0
      ? [
          `The data do not show that ${listed(unclear, { last: 'or' })} moves the sales of ${narrator.focus}, so they cannot say where its gain would come from.`,
        ]
      : [];
  if (clear.length === 0) return open;
  if (fitted.market.utility.outside >= 0) return [...narrator.expansion(clear), ...open];
  const weight = (gain: Gain): number =>
    narrator.isPrice(gain) ? Infinity : Math.abs(gain.elasticities?.[gain.mover].estimate ?? 0);
  const strongest = clear.sort((a, b) => weight(b) - weight(a)).slice(0, 2);
  return [
    ...strongest.map((gain) => narrator.switching(gain)),
    ...open,
    'There is no outside option, so growth of the category is not measured.',
  ];
}
