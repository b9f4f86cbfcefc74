// The spec's own deals.
import { listed, quoted } from '../../../../common/words';
import { signed } from '../../../../report/format';
import type { Part } from '../../../../report/parts';
import type { HeadlineFigure } from '../../../../report/report';
import type { DealOutcome } from '../../decide/deal';
import type { Promotions } from '../../decide/promotions';
import type { Assortment } from '../../model/deal-model';
import { describeDeal, doubtedMove } from '../deal-findings';
import { scenarioFigures, scenarioTables } from '../deal-tables';
import { asTexts, itemName, type Named, verdictOn } from '../reading';
import { signedPercent } from '../words';

const UNKNOWN = 'cannot be measured';
/** With more, they are listed by verdict. */
const MOST_TOLD = 2;

/** Of one scenario, and of several. */
const PHRASES: Readonly<Record<string, readonly [string, string]>> = {
  pays: ['clearly pays', 'clearly pay'],
  'loses money': ['clearly loses money', 'clearly lose money'],
  'raises sales': ['clearly raises total sales', 'clearly raise total sales'],
  'lowers sales': ['clearly lowers total sales', 'clearly lower total sales'],
  unclear: ['could go either way', 'could go either way'],
  [UNKNOWN]: [UNKNOWN, UNKNOWN],
};

const goalOf = ({ hasCost }: Assortment): 'profit' | 'total' => (hasCost ? 'profit' : 'total');

function briefly(assortment: Named<Assortment>, { deal, moves, totals }: DealOutcome, verdict: string): string {
  const name = quoted(deal.name);
  if (verdict === UNKNOWN) return `These data cannot measure ${name}.`;
  const opening =
    verdict === 'unclear'
      ? `It is unclear whether ${name} ${assortment.hasCost ? 'pays' : 'raises total sales'}`
      : `${name} ${PHRASES[verdict][0]}`;
  const own =
    moves.length === 1
      ? `${itemName(assortment, deal.moves[0].category)} sales change by ${signedPercent(moves[0].lift.estimate)} (${signed(totals.during.estimate)})`
      : `its own sales change by ${signed(totals.during.estimate)}`;
  return `${opening}: ${own}, and other categories’ by ${signed(totals.others.estimate)}.`;
}

export function scenariosPart(assortment: Named<Assortment>, { scenarios, saved }: Promotions): Part {
  if (scenarios.length === 0) return {};
  const { hasCost } = assortment;
  const verdicts = scenarios.map(({ known, deal, totals }) =>
    known && !doubtedMove(assortment, deal, saved.doubted) ? verdictOn(totals[goalOf(assortment)], hasCost) : UNKNOWN,
  );
  const byVerdict = [...new Set(verdicts)].map((verdict) => {
    const names = scenarios.filter((_, i) => verdicts[i] === verdict).map(({ deal }) => quoted(deal.name));
    return `${listed(names, { most: 3 })} ${PHRASES[verdict][Number(names.length > 1)]}`;
  });
  return {
    headline: scenarios.flatMap(({ deal, totals }, i): HeadlineFigure[] =>
      verdicts[i] === UNKNOWN
        ? []
        : [
            {
              label: `${deal.name}: ${hasCost ? 'profit' : 'total sales'}`,
              ...totals[goalOf(assortment)],
              format: hasCost ? 'money' : 'number',
              signed: true,
            },
          ],
    ),
    decisions: scenarios.map(({ deal }, i) => ({ subject: deal.name, verdict: verdicts[i] })),
    findings:
      scenarios.length > MOST_TOLD
        ? [`${byVerdict.join('; ')}.`]
        : scenarios.map((outcome, i) => briefly(assortment, outcome, verdicts[i])),
    tables: scenarioTables(assortment, scenarios),
    sections: [
      {
        title: 'Scenarios',
        items: [
          ...asTexts(scenarios.map((outcome) => describeDeal(assortment, outcome, saved.doubted))),
          ...scenarioFigures(assortment, scenarios),
          { type: 'table', table: 'scenarioLifts' },
        ],
      },
    ],
  };
}
