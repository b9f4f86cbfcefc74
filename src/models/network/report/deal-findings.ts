import { counted, listed, quoted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { normalQuantile } from '../../../numerics/distributions';
import { formatInterval, formatPercent, signed } from '../../../report/format';
import { beyondData, type DealOutcome, priceChangeOf } from '../decide/deal';
import type { Assortment, Deal } from '../model/deal-model';
import { AFTER } from '../model/same-period-responses';
import { capitalised, signedPercent } from './words';

const change = (interval: Interval): string => formatInterval(interval, signed);

export function hasSiblings({ categories }: Assortment, category: number): boolean {
  const { brand } = categories[category];
  return brand !== undefined && categories.some((other, i) => i !== category && other.brand === brand);
}

/** "2 weeks at 20% off with promotion up by 1" */
function termsOf({ levers, unit }: Assortment, { changes, periods }: Deal): string {
  const moved = levers.map((lever, i) => ({ ...lever, by: changes[i] })).filter(({ by }) => by !== 0);
  const price = moved
    .filter(({ role }) => role === 'price')
    .map(({ by }) => `at ${formatPercent(Math.abs(by))} ${by < 0 ? 'off' : 'more'}`);
  const promotions = moved
    .filter(({ role }) => role === 'promotion')
    .map(({ name, by }) => `${name} ${by > 0 ? 'up' : 'down'} by ${Number(Math.abs(by).toPrecision(3))}`);
  return [counted(periods, unit), ...price, ...(promotions.length > 0 ? [`with ${listed(promotions)}`] : [])].join(' ');
}

/** What the `standardDeal`s have in common. */
export function standardTerms(assortment: Assortment, deal: Deal): string {
  return assortment.levers[0].role === 'price'
    ? `a ${assortment.unit} at its usual price cut`
    : termsOf(assortment, deal);
}

/** Rivals lose in step with the deal's own gain, which grows faster than its depth. A straight line in logs misses that. */
function overstated(assortment: Assortment, { deal, totals }: DealOutcome): string {
  const { usualCut } = assortment.categories[deal.category];
  const cut = -priceChangeOf(assortment, deal);
  const applies =
    cut > 0 &&
    cut < (2 / 3) * usualCut &&
    totals.during.estimate > 0 &&
    -totals.others.estimate > totals.during.estimate;
  return applies
    ? ` Their loss is probably overstated: it exceeds the deal’s own gain, and was learnt from deeper cuts, of about ${formatPercent(usualCut)}.`
    : '';
}

function verdictOn({ lower, upper }: Interval): string {
  return lower > 0 ? 'it pays' : upper < 0 ? 'it loses money' : 'the data cannot tell whether it pays';
}

export function describeDeal(assortment: Assortment, outcome: DealOutcome): string[] {
  const { deal, known, totals, lift, breakEvenLift } = outcome;
  const { name } = assortment.categories[deal.category];
  const opening = `${quoted(deal.name)}: ${name} for ${termsOf(assortment, deal)}`;
  if (!known)
    return [
      `${opening} has an effect that these data cannot measure: what it changes has hardly moved, or only together with something else.`,
    ];
  const brand = hasSiblings(assortment, deal.category) ? `, of which ${change(totals.brand)} is in the same brand` : '';
  const sales =
    `${opening} changes total sales by ${change(totals.total)}. Its own sales change by ${signed(totals.during.estimate)} while it runs, a lift of ` +
    `${formatInterval(lift, signedPercent)}, and by ${change(totals.after)} in the ${counted(AFTER, assortment.unit)} after. ` +
    `Other categories’ sales change by ${change(totals.others)}${brand}.${overstated(assortment, outcome)}`;
  if (!assortment.hasCost) return [sales];
  const breakEven = Number.isNaN(breakEvenLift)
    ? 'It sells at or below cost, so no lift can break even.'
    : `To break even on its own while it runs, it needs a lift of ${signedPercent(breakEvenLift)}.`;
  return [
    `${sales} Revenue changes by ${change(totals.revenue)} and profit by ${change(totals.profit)}, so ${verdictOn(totals.profit)}. ${breakEven}`,
  ];
}

export function dealCautions(assortment: Assortment, deal: Deal): string[] {
  const { name, seen } = assortment.categories[deal.category];
  return beyondData(assortment, deal).map((lever) => {
    const format = assortment.levers[lever].role === 'price' ? signedPercent : signed;
    const range = `${format(seen[lever].lowest)} to ${format(seen[lever].highest)}`;
    return `The ${assortment.levers[lever].name} of ${quoted(name)} has only moved by ${range} from its regular level. The answer for ${format(deal.changes[lever])} is an extrapolation, and less sure than its interval says.`;
  });
}

/** Which category to promote, from a like deal on each. */
export function describeBestDeals(assortment: Assortment, outcomes: readonly DealOutcome[]): string[] {
  const goal = assortment.hasCost ? 'profit' : 'total';
  const what = assortment.hasCost ? 'profit' : 'total sales';
  const ranked = outcomes
    .filter(({ known }) => known)
    .sort((a, b) => b.totals[goal].estimate - a.totals[goal].estimate);
  if (ranked.length === 0) return [];
  const nameOf = ({ deal }: DealOutcome): string => assortment.categories[deal.category].name;
  const terms = standardTerms(assortment, ranked[0].deal);
  // Among many categories some look good by chance, so each must clear its interval by more.
  const widening = normalQuantile(1 - 0.05 / ranked.length) / normalQuantile(0.95);
  const clearly = (sign: number): DealOutcome[] =>
    ranked.filter(({ totals: { [goal]: gain } }) => sign * gain.estimate > widening * (gain.upper - gain.estimate));
  const [gaining, losing] = [clearly(1), clearly(-1)];
  const counting = 'counting the dip afterwards and all other categories';
  const best = gaining.at(0) ?? ranked[0];
  const cut = -priceChangeOf(assortment, best.deal);
  const figures = `${change(best.totals[goal])}${cut > 0 ? ` at ${formatPercent(cut)} off` : ''}, with sales of the other categories changing by ${change(best.totals.others)}`;
  return [
    [
      gaining.length > 0
        ? `${capitalised(terms)} clearly raises ${what} for ${listed(gaining.map(nameOf), { most: 4 })}, ${counting}. ${gaining.length > 1 ? `${nameOf(best)} gives most,` : 'It gives'} ${figures}.`
        : `For no category does ${terms} clearly raise ${what}, ${counting}. The best, ${nameOf(best)}, gives ${figures}${best.totals[goal].lower > 0 ? ', which may be chance among so many' : ''}.`,
      ...(losing.length > 0
        ? [`It clearly lowers ${what} for ${listed(losing.reverse().map(nameOf), { most: 4 })}.`]
        : []),
      ...(assortment.hasCost || gaining.length === 0
        ? []
        : ['More sales need not be more profit: name a cost column to see that.']),
    ].join(' '),
  ];
}
