// Forecasts of periods that a fit did not see, from several origins.
import { counted } from '../../../common/words';
import { mean } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatPercent } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { tableOf } from '../../../report/table';
import type { Baseline, Campaign } from '../model/campaign';
import type { Holdout } from './results';
import { doubtOf, shown } from './wording';

type Row = Record<'actual' | 'estimate' | 'lower' | 'upper' | 'lastYear', number> & Record<'origin' | 'period', string>;

/** Errors are mean absolute ones, over mean sales. Last year's is NaN unless it can be had for every period. */
function scoreOf(rows: readonly Row[], scale: number): Record<'error' | 'lastYearError' | 'inside' | 'seen', number> {
  const seen = rows.filter(({ actual }) => !Number.isNaN(actual));
  const errorOf = (key: 'estimate' | 'lastYear', among: readonly Row[]): number =>
    mean(among.map((row) => Math.abs(row.actual - row[key]))) /
    (mean(among.map(({ actual }) => Math.abs(actual))) || scale);
  const paired = seen.filter(({ lastYear }) => !Number.isNaN(lastYear));
  return {
    error: errorOf('estimate', seen),
    lastYearError: paired.length >= 0.8 * seen.length ? errorOf('lastYear', paired) : NaN,
    inside: seen.filter(({ actual, lower, upper }) => actual >= lower && actual <= upper).length,
    seen: seen.length,
  };
}

function seasonAdvice({ season, harmonics }: Baseline): string {
  if (season === 0) return ', or set season = true in the baseline block';
  return harmonics === undefined ? '' : ', or raise harmonics in the baseline block';
}

export function holdoutsOf(
  { sales, labels, salesLabel, unit, scale, baseline, year = 1 }: Campaign,
  holdouts: readonly Holdout[],
): Part[] {
  const byOrigin = holdouts.map(({ first, forecasts }) =>
    forecasts.map((forecast, k): Row => ({
      ...{ origin: labels[first], period: labels[first + k], actual: sales[first + k], ...forecast },
      lastYear: year > 1 ? (sales[first + (k % year) - year] ?? NaN) : NaN,
    })),
  );
  const rows = byOrigin.toReversed().flat();
  const [latest, all] = [byOrigin[0], rows].map((some) => scoreOf(some, scale));
  const headings = { period: 'Period', actual: ['Actual', 'number'], ...intervalHeadings('Forecast') } as const;
  const forecasts = tableOf(
    { name: 'validationForecasts', title: 'Forecasts from each origin', bulky: true },
    { origin: 'Hidden from', ...headings },
    rows,
  );
  const validation = tableOf(
    {
      name: 'validation',
      title: 'Errors from each origin',
      caption: `An error is the average miss, as a share of ${salesLabel}.`,
    },
    {
      origin: 'Hidden from',
      error: ['Error', 'percent'],
      lastYearError: ['Error of repeating last year', 'percent'],
      coverage: ['In the 90% band', 'percent'],
    },
    byOrigin.toReversed().map((own) => {
      const { inside, seen, ...errors } = scoreOf(own, scale);
      return { origin: own[0].origin, ...errors, coverage: inside / seen };
    }),
  );
  const hidden = counted(byOrigin[0].length, unit);
  const opening =
    holdouts.length > 1
      ? `Fitted ${holdouts.length} times, each without the next ${hidden}`
      : `Fitted without the last ${hidden}`;
  const against = Number.isNaN(all.lastYearError)
    ? ''
    : ` Repeating last year missed by ${formatPercent(all.lastYearError)}.`;
  const text = `${opening}, it missed them by ${formatPercent(all.error)} on average, and its 90% band held ${all.inside} of ${all.seen}.${against}`;
  const figure: Figure = {
    ...{
      type: 'lines',
      title: 'Forecasts of periods that the model did not see',
      caption: text,
      table: forecasts.name,
      x: 'period',
      axis: salesLabel,
    },
    layers: [
      { y: 'estimate', ...BOUNDS },
      { y: 'actual', style: 'points' },
    ],
  };
  const beaten = all.seen >= 8 && all.error > 1.5 * all.lastYearError;
  const advice = `Repeating the same ${unit}s last year would have missed the hidden ones by ${formatPercent(1 - all.lastYearError / all.error)} less, so the baseline may lack a yearly pattern. Add controls for its peaks${seasonAdvice(baseline)}.`;
  const doubt = doubtOf('caution', 1.5, [
    all.inside < 0.6 * all.seen && {
      code: 'poor-holdout',
      title: 'The forecasts are surer than they should be',
      text: `${text} Something changed that the model lacks: look for a missing control.`,
    },
    beaten && { code: 'last-year-forecasts-better', title: 'Last year is a better forecast', text: advice },
  ]);
  return [
    {
      summary: {
        ...{ holdoutError: latest.error, holdoutCoverage: latest.inside / latest.seen },
        ...{
          validationError: all.error,
          validationCoverage: all.inside / all.seen,
          validationLastYearError: all.lastYearError,
        },
      },
      tables: [tableOf({ name: 'holdout', title: 'Holdout' }, headings, byOrigin[0]), validation, forecasts],
      sections: [{ title: 'Fit', items: [figure, ...(holdouts.length > 1 ? [shown(validation.name)] : [])] }],
    },
    doubt.checks
      ? doubt
      : { checks: [{ verdict: 'good', title: 'Most hidden periods fell within the forecast’s band', text }] },
  ];
}
