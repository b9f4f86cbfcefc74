// Where the gains come from, in full sentences.
import { formatInterval, formatNumber, formatPercent } from '../../../report/format';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import { expansionOf, type Gain, measuresGrowth } from '../decide/gains';
import type { ChoiceFit } from '../estimate/fitted';
import { inputsOf, isLog, soleInput } from '../model/attributes';
import { isClear, summarise } from '../model/draws';
import { spillsOver } from '../model/utility';
import type { PreparedChoice } from '../spec/prepare';
import { isFlag } from './headline';

export const wholePercent = (fraction: number): string => formatPercent(fraction, Math.abs(fraction) < 0.095 ? 1 : 2);

/** An alternative in a sentence: "Dannon", or "position 1". */
export function nameInSentence(
  { ingredients }: PreparedChoice,
  { market }: ChoiceFit,
  one: number,
  naming = UNNAMED,
): string {
  const name = labelOf(naming, market.utility.alternatives[one]);
  return /^\d+$/.test(name) ? `${ingredients.settings.data.values.alternative?.label ?? 'position'} ${name}` : name;
}

export class Narrator {
  constructor(
    private readonly prepared: PreparedChoice,
    readonly fitted: ChoiceFit,
    private readonly naming: Naming,
  ) {}

  get focus(): string {
    return this.name(this.prepared.focus);
  }

  measuresGrowth({ attribute }: Gain): boolean {
    return measuresGrowth(this.fitted.market.utility, !!this.fitted.flexible, [attribute]);
  }

  name(one: number): string {
    return nameInSentence(this.prepared, this.fitted, one, this.naming);
  }

  label({ attribute }: Gain): string {
    const one = this.fitted.market.attributes[attribute];
    return labelOf(this.naming, isLog(one) ? inputsOf(one)[0] : one.name);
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
    const name = this.name(first.source);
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
    if (most === least || !spillsOver(this.fitted.market.utility)) return sentences;
    const { outside } = this.fitted.market.utility;
    const [high, low] = [most, least].map(({ gain: { changes, mover } }) =>
      changes[outside].map((change, i) => -change / changes[mover][i]),
    );
    const gaps = high.map((value, i) => value - low[i]);
    const differ = isClear(summarise(this.fitted.estimates.draws, gaps));
    return differ ? sentences : [...sentences, 'The data cannot tell these apart.'];
  }

  /** What it wins, and without an outside option from whom. */
  switching(gain: Gain): string {
    const own = gain.elasticities?.[gain.mover];
    const [first, ...others] = this.rivals(gain);
    const source =
      this.fitted.market.utility.outside >= 0
        ? ''
        : others.length > 0
          ? `; ${formatInterval(first, wholePercent)} of that gain comes from ${this.name(first.source)}`
          : `; the gain comes from ${this.name(first.source)}`;
    // 1% more of a feature that is on or off is too small a step to picture.
    if (!own || isFlag(this.fitted.market, gain.attribute))
      return `With ${this.move(gain)}, ${this.focus} sells more${source}.`;
    const ends = [own.lower, own.upper].map((end) => (gain.helps ? end : -end)).sort((a, b) => a - b);
    const rise = formatInterval(
      { estimate: Math.abs(own.estimate), lower: ends[0], upper: ends[1] },
      (value) => `${formatNumber(value, 2)}%`,
    );
    const move = this.move(gain).replace(/^(a )?/, (article) => `${article && 'A '}1% `);
    return `${move} wins ${this.focus} ${rise} more sales${source}.`;
  }
}

/** Of the clear gains of the focus. */
export function sourcesInFull(narrator: Narrator, clear: readonly Gain[]): string[] {
  const measured = clear.filter((gain) => narrator.measuresGrowth(gain));
  const others = clear.filter((gain) => !measured.includes(gain)).slice(0, 3);
  return [
    ...(measured.length > 0 ? narrator.expansion(measured) : []),
    ...others.map((gain) => narrator.switching(gain)),
  ];
}
