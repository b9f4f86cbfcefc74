// Whether to trust the deals and the outlook.
import { listed, quoted } from '../../../../common/words';
import type { Check, Warning } from '../../../../report/report';
import type { NetworkResults } from '../../estimate/results';
import { dealCautions } from '../deal-findings';

export function dealChecks({ deals, promotions }: NetworkResults): (Check & { code?: string })[] {
  if (!deals || !promotions) return [];
  const { records, assortment, leads } = promotions;
  const remedy =
    assortment.unit === 'period'
      ? ' A season needs dates, or the periods’ frequency in data.'
      : records.past < 2 * records.year
        ? ' A season needs two years of history.'
        : '';
  const checks: (Check & { code?: string; applies: boolean })[] = [
    {
      applies: !deals.converged,
      verdict: 'caution',
      code: 'deals-not-converged',
      title: 'The model of deals did not settle',
      text: 'The intervals of deals and forecasts may be too narrow. Look for wrong prices, or leave out categories with few sales.',
      weight: 4,
    },
    {
      applies: leads && records.season.length === 0,
      verdict: 'caution',
      title: 'The forecast has no season',
      text: `It stays near today’s level.${remedy}`,
      weight: 2,
    },
    // Each is also a warning already, from when the spec was read.
    ...[...new Set(promotions.deals.flatMap((deal) => dealCautions(assortment, deal)))].map((text) => ({
      applies: true,
      verdict: 'caution' as const,
      title: 'A scenario goes beyond the data',
      text,
      weight: 3,
    })),
  ];
  return checks.flatMap(({ applies, ...check }) => (applies ? [check] : []));
}

export function dealNotes({ deals, promotions }: NetworkResults): Warning[] {
  if (!deals || !promotions?.assortment.hasCost) return [];
  const atLoss = deals.scenarios.filter(({ moves }) => moves.some(({ breakEvenLift }) => Number.isNaN(breakEvenLift)));
  const message = `${listed(atLoss.map(({ deal }) => quoted(deal.name)))} would sell at or below cost, so there is no break-even lift.`;
  return atLoss.length > 0 ? [{ code: 'no-break-even', message }] : [];
}
