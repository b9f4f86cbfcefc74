// The sentences about effects within a period.
import { counted, listed } from '../../../common/words';
import { tQuantile } from '../../../numerics/distributions';
import { mean, median, standardDeviation } from '../../../numerics/statistics';
import { formatInterval, formatNumber } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { HeadlineFigure } from '../../../report/report';
import { doubtfulPrices, priceMisleads, risingWithPrice } from '../estimate/evidence';
import type { SamePeriod } from '../estimate/results';
import { clearOf, type SamePeriodEffect } from '../model/links';
import { leversOf, SALES, type StorePanel } from '../model/panel';
import { capitalised, isPrice, moveOf, salesChange, sized } from './words';

const LIKELY = 0.9;

const isElasticity = (panel: StorePanel, variable: number): boolean =>
  isPrice(panel, variable) && panel.variables[variable].logged;

/** The first lever's that could be measured, from the weakest to the strongest. */
function ownEffects(panel: StorePanel, { effects }: SamePeriod): SamePeriodEffect[] {
  const own = effects.filter(({ from, to, degrees }) => from === to && Number.isFinite(degrees));
  const lever = leversOf(panel).find((one) => own.some(({ variable }) => variable === one));
  const sign = lever !== undefined && isPrice(panel, lever) ? -1 : 1;
  return own.filter(({ variable }) => variable === lever).sort((a, b) => sign * (a.estimate - b.estimate));
}

const middleOf = (own: readonly SamePeriodEffect[]): SamePeriodEffect => own[Math.floor(own.length / 2)];

// An elasticity is one slope over all depths, so it is never multiplied out into what a given cut would do.
function ownSentence(panel: StorePanel, own: readonly SamePeriodEffect[]): string {
  const [typical, most] = [middleOf(own), own[own.length - 1]];
  const strongest = panel.categories[most.to];
  if (isElasticity(panel, most.variable))
    return `a typical category’s elasticity to its own price is ${formatNumber(typical.estimate)}, and the strongest is that of ${strongest}, ${formatInterval(most)}`;
  const { step, of } = moveOf(panel, most.variable);
  return `${of('a category’s own')} typically changes its sales by ${salesChange(panel, step * typical.estimate)}, and most for ${strongest}, ${sized(panel, most)}`;
}

/** "cutting the price of Coffee lowers Tea sales" */
function linkInWords(panel: StorePanel, { variable, from, to, estimate }: SamePeriodEffect): string {
  const [source, { name }] = [panel.categories[from], panel.variables[variable]];
  const cause = isPrice(panel, variable) ? `cutting the price of ${source}` : `more ${name} on ${source}`;
  return `${cause} ${estimate > 0 === isPrice(panel, variable) ? 'lowers' : 'raises'} ${panel.categories[to]} sales`;
}

/** Among the links from prices that can be believed, if there are any. */
function clearestOf(panel: StorePanel, samePeriod: SamePeriod): SamePeriodEffect | undefined {
  const doubted = doubtfulPrices(panel, samePeriod);
  return clearOf(samePeriod.effects)
    .filter((link) => !doubted.some(({ variable, from }) => variable === link.variable && from === link.from))
    .sort((a, b) => a.pValue - b.pValue)
    .at(0);
}

const crossEffects = (effects: readonly SamePeriodEffect[], variable: number): SamePeriodEffect[] =>
  effects.filter(
    (effect) => effect.variable === variable && effect.from !== effect.to && Number.isFinite(effect.degrees),
  );

/** Many effects that are each too small to be clear can still mostly have one sign. */
function leanOf(panel: StorePanel, { effects }: SamePeriod): { relation: string; evidence: string } | undefined {
  const [first] = leversOf(panel);
  const tried = crossEffects(effects, first);
  const lean = ({ estimate }: SamePeriodEffect): number => (estimate > 0 === isPrice(panel, first) ? 1 : -1);
  const rivals = tried.filter((effect) => lean(effect) > 0).length;
  if (Math.abs(2 * rivals - tried.length) <= Math.max(3 * Math.sqrt(tried.length), 0.2 * tried.length))
    return undefined;
  // A busy period lifts every category, so one source's effects err together and count as one.
  const bySource = [...new Set(tried.map(({ from }) => from))].map((source) =>
    mean(tried.filter(({ from }) => from === source).map(lean)),
  );
  const { length } = bySource;
  if (
    length < 2 ||
    Math.abs(mean(bySource)) <= (tQuantile(0.99, length - 1) * standardDeviation(bySource)) / Math.sqrt(length)
  )
    return undefined;
  const [count, relation] =
    2 * rivals > tried.length ? [rivals, 'substitutes'] : [tried.length - rivals, 'complements'];
  return {
    relation,
    evidence: `${count} of the ${tried.length} effects of one’s ${panel.variables[first].name} on another point that way`,
  };
}

function crossSentence(panel: StorePanel, samePeriod: SamePeriod): string {
  const { effects, falseDiscoveryRate } = samePeriod;
  const clear = clearOf(effects);
  const [first] = leversOf(panel);
  if (clear.length === 0) {
    const tried = crossEffects(effects, first);
    const sizes = tried.map(({ estimate, upper, degrees }) => {
      const needed = tQuantile(1 - falseDiscoveryRate / tried.length / 2, degrees) + tQuantile(0.8, degrees);
      return (needed * (upper - estimate)) / tQuantile(0.95, degrees);
    });
    const none = `No category clearly moves another’s sales within the ${panel.unit}.`;
    if (sizes.length === 0) return none;
    const { step, of } = moveOf(panel, first);
    const size = salesChange(panel, Math.abs(step) * median(sizes)).replace('+', '');
    return `${none} The data would probably have shown it if ${of('one’s')} changed another’s sales by ${size} or more.`;
  }
  // Substitutes gain from each other's price rises, and lose from each other's promotions.
  const rivals = clear.filter(({ variable, estimate }) => estimate > 0 === isPrice(panel, variable)).length;
  const kinds = [
    ...(rivals > 0 ? [`${rivals < clear.length ? `${rivals} ` : ''}between substitutes`] : []),
    ...(rivals < clear.length ? [`${rivals > 0 ? `${clear.length - rivals} ` : ''}between complements`] : []),
  ];
  const likely = effects.filter((effect) => !effect.clear && effect.certainty >= LIKELY).length;
  // The false ones gather among these, so they are mostly real only if they are many beside the clear ones.
  const more = likely >= clear.length ? `, and probably through ${likely} more` : '';
  const clearest = clearestOf(panel, samePeriod);
  const opening = `Categories move each other through ${counted(clear.length, 'clear link')}, ${listed(kinds)}${more}.`;
  if (!clearest) {
    const sources = [...new Set(clear.map(({ from }) => panel.categories[from]))];
    return `${opening} But ${listed(sources)} sales rise with that price too, so it may only mark busy ${panel.unit}s.`;
  }
  const size = isElasticity(panel, clearest.variable)
    ? `with an elasticity of ${formatInterval(clearest)}`
    : `by ${sized(panel, clearest)} for ${moveOf(panel, clearest.variable).of('its')}`;
  return `${opening} The clearest: ${linkInWords(panel, clearest)}, ${size}.`;
}

function typicalFigure(panel: StorePanel, { variable, estimate, lower, upper }: SamePeriodEffect): HeadlineFigure {
  if (isElasticity(panel, variable))
    return { label: 'Typical own-price elasticity', estimate, lower, upper, format: 'number' };
  const { logged } = panel.variables[SALES];
  const { step, of } = moveOf(panel, variable);
  const scaled = (value: number): number => (logged ? Math.expm1(step * value) : step * value);
  return {
    label: `Typical effect of ${of('own')}`,
    estimate: scaled(estimate),
    lower: scaled(lower),
    upper: scaled(upper),
    format: logged ? 'percent' : 'number',
    signed: true,
  };
}

/** `panel` has the reader's names. `texts` open the tab. */
export function samePeriodFindings(panel: StorePanel, samePeriod: SamePeriod): Part & { texts: string[] } {
  const { unit } = panel;
  const own = ownEffects(panel, samePeriod);
  if (own.length === 0) {
    const text = `Effects within the ${unit} cannot be measured: prices and promotions have hardly moved, or only together.`;
    return { findings: [text], texts: [text] };
  }
  if (priceMisleads(panel, samePeriod)) {
    const count = `${risingWithPrice(panel, samePeriod).length} of the ${panel.categories.length} categories`;
    const text = `These data cannot say what a price cut does: in ${count}, sales rise with the price. Do not plan by the elasticities or the deals.`;
    return { findings: [text], texts: [text] };
  }
  const [clear, clearest, lean] = [
    clearOf(samePeriod.effects),
    clearestOf(panel, samePeriod),
    leanOf(panel, samePeriod),
  ];
  const whole = lean ? [`On the whole the categories behave as ${lean.relation}.`] : [];
  const link = clearest
    ? `The clearest link within the ${unit}: ${linkInWords(panel, clearest)}.`
    : clear.length > 0
      ? `Do not plan by the clear links within the ${unit}: they start from a price that seems to follow demand.`
      : `No category clearly moves another’s sales within the ${unit}.`;
  const detail = lean ? [`On the whole they behave as ${lean.relation}: ${lean.evidence}.`] : [];
  return {
    headline: [
      typicalFigure(panel, middleOf(own)),
      { label: `Clear links within the ${unit}`, estimate: clear.length, format: 'integer' },
    ],
    decisions: clear.map((one) => ({
      subject: `${capitalised(panel.variables[one.variable].name)} of ${panel.categories[one.from]} on ${panel.categories[one.to]}, within the ${unit}`,
      verdict: one.estimate > 0 === isPrice(panel, one.variable) ? 'substitutes' : 'complements',
    })),
    findings: [[...whole, link].join(' ')],
    texts: [
      [`Within the same ${unit}, ${ownSentence(panel, own)}.`, crossSentence(panel, samePeriod), ...detail].join(' '),
    ],
  };
}
