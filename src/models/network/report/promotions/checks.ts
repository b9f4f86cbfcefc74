import type { Check } from '../../../../report/report';
import type { NetworkResults } from '../../estimate/results';

export function dealChecks({ deals, promotions }: NetworkResults): (Check & { code?: string })[] {
  if (!deals || !promotions) return [];
  const { records, assortment, leads } = promotions;
  const checks: (Check & { code?: string; applies: boolean })[] = [
    {
      applies: !deals.converged,
      verdict: 'caution',
      code: 'deals-not-converged',
      title: 'Deals',
      text: 'The equations behind deals and forecasts did not quite settle, so their intervals may be too narrow. Look for wrong prices, or leave out categories with few sales.',
    },
    {
      applies: leads && records.season.length === 0,
      verdict: 'caution',
      title: 'Seasons',
      text: `No season was learnt, so the outlook stays near today’s level. A season needs two years of dates; for numbered ${assortment.unit}s, give their frequency in data. List holidays under controls.`,
    },
  ];
  return checks.flatMap(({ applies, ...check }) => (applies ? [check] : []));
}
