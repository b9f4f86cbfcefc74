import { counted, listed, quoted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { formatPercent, signed } from '../../../report/format';
import { labelOf, moneyIn } from '../../../report/naming';
import { beyondData, type DealOutcome, priceChangeOf } from '../decide/deal';
import type { Assortment, Deal, Move } from '../model/deal-model';
import { AFTER } from '../model/shelf/records';
import { itemName, type Named } from './reading';
import { change, moneyChange, signedPercent } from './words';

/** Whether the deal's brands have items that are not in it. */
export function hasSiblings({ categories }: Assortment, { moves }: Deal): boolean {
  const movers = moves.map(({ category }) => categories[category]);
  return categories.some(
    (other) =>
      other.brand !== undefined && !movers.includes(other) && movers.some(({ brand }) => brand === other.brand),
  );
}

/** "2 weeks at 20% off with promotion up by 1" */
function termsOf({ levers, unit, naming }: Named<Assortment>, { changes, periods, start }: Move): string {
  const moved = levers.map((lever, i) => ({ ...lever, by: changes[i] })).filter(({ by }) => by !== 0);
  const price = moved
    .filter(({ role }) => role === 'price')
    .map(({ by }) => `at ${formatPercent(Math.abs(by))} ${by < 0 ? 'off' : 'more'}`);
  const promotions = moved
    .filter(({ role }) => role === 'promotion')
    .map(
      ({ name, by }) => `${labelOf(naming, name)} ${by > 0 ? 'up' : 'down'} by ${Number(Math.abs(by).toPrecision(3))}`,
    );
  return [
    counted(periods, unit),
    ...(start > 0 ? [`from ${unit} ${start + 1}`] : []),
    ...price,
    ...(promotions.length > 0 ? [`with ${listed(promotions)}`] : []),
  ].join(' ');
}

/** What the `standardDeal`s have in common. */
export function standardTerms(assortment: Named<Assortment>, { moves }: Deal): string {
  return assortment.levers[0].role === 'price'
    ? `a ${assortment.unit} at its usual price cut`
    : termsOf(assortment, moves[0]);
}

function openingOf(assortment: Named<Assortment>, { name, moves, lasting }: Deal): string {
  const nameOf = ({ category }: Move): string => itemName(assortment, category);
  if (!lasting)
    return `${quoted(name)}: ${listed(moves.map((move) => `${nameOf(move)} for ${termsOf(assortment, move)}`))}`;
  const prices = moves.map((move) => `${signedPercent(priceChangeOf(assortment, move))} for ${nameOf(move)}`);
  return `${quoted(name)}: over ${counted(moves[0].periods, assortment.unit)}, a lasting price change of ${listed(prices)}`;
}

function conclusion({ lower, upper }: Interval): string {
  return lower > 0 ? 'it pays' : upper < 0 ? 'it loses money' : 'the data cannot tell whether it pays';
}

function headline(assortment: Named<Assortment>, { deal, totals, fixedCost }: DealOutcome, trusted: boolean): string {
  const sales = `${openingOf(assortment, deal)} ${deal.moves.length > 1 && !deal.lasting ? 'change' : 'changes'} total sales by ${change(totals.total)}`;
  if (!assortment.hasCost) return `${sales}.`;
  const money = moneyIn(assortment.naming);
  const counting = [
    ...(totals.funding?.estimate ? [`funding of ${money(totals.funding.estimate)}`] : []),
    ...(fixedCost > 0 ? [`fixed costs of ${money(fixedCost)}`] : []),
  ];
  const profit = `${moneyChange(totals.profit, assortment.naming)}${counting.length > 0 ? `, counting ${listed(counting)}` : ''}`;
  return `${sales} and profit by ${profit}${trusted ? `, so ${conclusion(totals.profit)}` : ''}.`;
}

/** The tables have these figures' intervals. */
function salesParts(assortment: Named<Assortment>, { deal, totals, moves }: DealOutcome): string {
  const isOne = moves.length === 1;
  const own = `${isOne ? 'Its' : 'Their'} own sales change by ${signed(totals.during.estimate)}${isOne ? ` (${signedPercent(moves[0].lift.estimate)})` : ''}`;
  const later = isOne ? `the ${counted(AFTER, assortment.unit)} after` : `the other ${assortment.unit}s`;
  const timing = deal.lasting
    ? ''
    : ` while ${isOne ? 'it runs' : 'they run'} and ${signed(totals.after.estimate)} in ${later}`;
  const brand = hasSiblings(assortment, deal) ? `, of which ${signed(totals.brand.estimate)} is in the same brand` : '';
  return `${own}${timing}, and other categories’ by ${signed(totals.others.estimate)}${brand}.`;
}

function moneyParts({ naming }: Named<Assortment>, { totals, moves }: DealOutcome): string[] {
  const [{ breakEvenLift }] = moves;
  const breakEven = Number.isNaN(breakEvenLift)
    ? 'It sells at or below cost, so no lift can break even.'
    : `To break even on its own, it needs a lift of ${signedPercent(breakEvenLift)}.`;
  return [
    ...(totals.supplierProfit
      ? [`The supplier’s profit changes by ${moneyChange(totals.supplierProfit, naming)}.`]
      : []),
    ...(moves.length === 1 && !(breakEvenLift <= 0) ? [breakEven] : []),
  ];
}

/** The first move that changes a price which is `doubted`. */
export const doubtedMove = (assortment: Assortment, { moves }: Deal, doubted: readonly number[]): Move | undefined =>
  moves.find((move) => doubted.includes(move.category) && priceChangeOf(assortment, move) !== 0);

/** A deal on a category whose price is `doubted` gets no verdict. */
export function describeDeal(
  assortment: Named<Assortment>,
  outcome: DealOutcome,
  doubted: readonly number[] = [],
): string {
  const { deal } = outcome;
  if (!outcome.known)
    return `${openingOf(assortment, deal)} ${deal.moves.length > 1 && !deal.lasting ? 'have' : 'has'} an effect that these data cannot measure: what it changes has hardly moved, or only together with something else.`;
  const suspect = doubtedMove(assortment, deal, doubted);
  return [
    ...(suspect
      ? [`Do not plan by this, as the price of ${itemName(assortment, suspect.category)} does not behave as a price.`]
      : []),
    headline(assortment, outcome, !suspect),
    salesParts(assortment, outcome),
    ...(assortment.hasCost ? moneyParts(assortment, outcome) : []),
  ].join(' ');
}

export function dealCautions(assortment: Assortment, { moves }: Deal): string[] {
  const cautions = moves.flatMap((move) => {
    const { name, seen } = assortment.categories[move.category];
    return beyondData(assortment, move).map((lever) => {
      const format = assortment.levers[lever].role === 'price' ? signedPercent : signed;
      const range = `${format(seen[lever].lowest)} to ${format(seen[lever].highest)}`;
      return `The ${assortment.levers[lever].name} of ${quoted(name)} has only moved by ${range} from its regular level. The answer for ${format(move.changes[lever])} is an extrapolation.`;
    });
  });
  return [...new Set(cautions)];
}
