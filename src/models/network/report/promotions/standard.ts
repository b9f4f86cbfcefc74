// Which category to promote, from a like deal on each.
import { listed } from '../../../../common/words';
import { normalQuantile } from '../../../../numerics/distributions';
import { formatPercent } from '../../../../report/format';
import type { Part } from '../../../../report/parts';
import { type DealOutcome, priceChangeOf } from '../../decide/deal';
import type { Promotions } from '../../decide/promotions';
import type { Assortment } from '../../model/deal-model';
import { standardTerms } from '../deal-findings';
import { dealsFigure, dealsTable } from '../deal-tables';
import { asTexts, itemName, type Named, verdictOn } from '../reading';
import { capitalised, change, moneyChange } from '../words';

const itemOf = ({ deal }: DealOutcome): number => deal.moves[0].category;

function adviceOn(assortment: Named<Assortment>, outcomes: readonly DealOutcome[]): Part & { texts: string[] } {
  const { hasCost, naming } = assortment;
  const [goal, what] = hasCost ? (['profit', 'profit'] as const) : (['total', 'total sales'] as const);
  const ranked = outcomes
    .filter(({ known }) => known)
    .sort((a, b) => b.totals[goal].estimate - a.totals[goal].estimate);
  if (ranked.length === 0) return { texts: [] };
  const namesOf = (some: readonly DealOutcome[], most = 4): string =>
    listed(
      some.map((outcome) => itemName(assortment, itemOf(outcome))),
      { most },
    );
  const terms = standardTerms(assortment, ranked[0].deal);
  // Among many categories some look good by chance, so each must clear its interval by more.
  const widening = normalQuantile(1 - 0.05 / ranked.length) / normalQuantile(0.95);
  const verdictOf = ({ totals }: DealOutcome): string => {
    const { estimate, upper } = totals[goal];
    const half = widening * (upper - estimate);
    return verdictOn({ estimate, lower: estimate - half, upper: estimate + half }, hasCost);
  };
  const clearly = (sign: number): DealOutcome[] =>
    ranked.filter((outcome) => verdictOf(outcome) !== 'unclear' && sign * outcome.totals[goal].estimate > 0);
  const [gaining, losing] = [clearly(1), clearly(-1).reverse()];
  const counting = 'counting the dip afterwards and all other categories';
  const best = gaining.at(0) ?? ranked[0];
  const cut = -priceChangeOf(assortment, best.deal.moves[0]);
  const gain = hasCost ? moneyChange(best.totals.profit, naming) : change(best.totals.total);
  const figures = `${gain}${cut > 0 ? ` at ${formatPercent(cut)} off` : ''}, with sales of the other categories changing by ${change(best.totals.others)}`;
  const text = [
    gaining.length > 0
      ? `${capitalised(terms)} clearly raises ${what} for ${namesOf(gaining)}, ${counting}. ${gaining.length > 1 ? `${namesOf([best])} gives most,` : 'It gives'} ${figures}.`
      : `For no category does ${terms} clearly raise ${what}, ${counting}. The best, ${namesOf([best])}, gives ${figures}${best.totals[goal].lower > 0 ? ', which may be chance among so many' : ''}.`,
    ...(losing.length > 0 ? [`It clearly lowers ${what} for ${namesOf(losing)}.`] : []),
    ...(hasCost || gaining.length === 0 ? [] : ['More sales need not be more profit: name a cost column to see that.']),
  ];
  const sides = [
    { does: 'raises', some: gaining },
    { does: 'lowers', some: losing },
  ]
    .filter(({ some }) => some.length > 0)
    .map(
      ({ does, some }) =>
        `${does} ${what} on ${some.length === assortment.categories.length ? 'every category' : namesOf(some, 3)}`,
    );
  return {
    texts: [text.join(' ')],
    findings: [
      sides.length > 0
        ? `A deal on the usual terms clearly ${sides.join(', and ')}.`
        : `On no category does a deal on the usual terms clearly change ${what}.`,
    ],
    decisions: ranked
      .toSorted((a, b) => itemOf(a) - itemOf(b))
      .map((outcome) => ({ subject: `A usual deal on ${namesOf([outcome])}`, verdict: verdictOf(outcome) })),
  };
}

export function standardPart(assortment: Named<Assortment>, { standard, saved }: Promotions): Part {
  const { texts, ...advice } = adviceOn(
    assortment,
    standard.filter((_, item) => !saved.doubted.includes(item)),
  );
  return {
    ...advice,
    tables: [dealsTable(assortment, standard)],
    sections: [{ title: 'Deals', items: [...asTexts(texts), dealsFigure(assortment, standard)] }],
  };
}
