// A column of fiscal periods, each as its year × 100 + its number, which is the same in every file.
import type { FiscalPeriod, FiscalUnit } from './fiscal-text';

/** By how far the numbers go. */
export function unitCounting(highest: number): FiscalUnit {
  return highest > 13 ? 'week' : highest > 4 ? 'period' : 'quarter';
}

/** How many weeks of its year come before a week's period: none, unless each period counts its weeks from 1. */
function weeksBefore(periods: readonly FiscalPeriod[]): (period: FiscalPeriod) => number {
  if (!periods.some(({ within, number }) => within && within.number > 1 && number === 1)) return () => 0;
  const lengths = new Map<number, number>();
  const usual: number[] = [];
  for (const { year, number, within } of periods) {
    if (!within) continue;
    const key = 100 * year + within.number;
    lengths.set(key, Math.max(lengths.get(key) ?? 0, number));
    usual[within.number] = Math.max(usual[within.number] ?? 0, number);
  }
  return ({ year, within }) => {
    let weeks = 0;
    for (let earlier = 1; within && earlier < within.number; earlier++)
      weeks += lengths.get(100 * year + earlier) ?? usual[earlier] ?? (within.unit === 'quarter' ? 13 : 4);
    return weeks;
  };
}

export interface FiscalReading {
  readonly unit: FiscalUnit;
  /** NaN for a period of another unit. */
  valueOf(period: FiscalPeriod | undefined): number;
}

export function fiscalReading(periods: readonly FiscalPeriod[]): FiscalReading {
  const votes = new Map<FiscalUnit, number>();
  for (const { unit } of periods) if (unit) votes.set(unit, (votes.get(unit) ?? 0) + 1);
  const highest = periods.reduce((most, { number }) => Math.max(most, number), 0);
  const unit = [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? unitCounting(highest);
  const before = weeksBefore(periods);
  return {
    unit,
    valueOf(period) {
      if (!period || (period.unit ?? unit) !== unit) return NaN;
      return unit === 'year' ? period.year : 100 * period.year + before(period) + period.number;
    },
  };
}

/** Whether numbers such as 202313 run through years of 13 periods. One 13 among years of months is a slip. */
export function hasThirteenPeriods(periods: readonly FiscalPeriod[]): boolean {
  const years = new Set(periods.map(({ year }) => year));
  const last = Math.max(...years);
  const ended = new Set(periods.filter(({ year, number }) => number === 13 && year < last).map(({ year }) => year));
  return years.size > 1 && ended.size === years.size - 1 && periods.every(({ number, unit }) => number <= 13 && !unit);
}
