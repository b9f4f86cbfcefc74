// Dates as whole days since 1 January 1970, which no time zone can move.
const DAY = 86_400_000;

/** NaN for a date that does not exist. */
export function dayOf(year: number, month: number, date: number): number {
  const moment = new Date(Date.UTC(year, month - 1, date));
  return moment.getUTCMonth() === month - 1 && moment.getUTCDate() === date ? moment.getTime() / DAY : NaN;
}

export function isoDate(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}

/** Months since January of the year 0. */
export function monthOf(day: number): number {
  const moment = new Date(day * DAY);
  return 12 * moment.getUTCFullYear() + moment.getUTCMonth();
}

export function firstDayOf(month: number): number {
  return dayOf(Math.floor(month / 12), (month % 12) + 1, 1);
}

/** Monday is 0. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

/** The Monday of an ISO week, or NaN if the year has no such week. */
export function mondayOf(year: number, week: number): number {
  const first = (of: number): number => dayOf(of, 1, 4) - weekdayOf(dayOf(of, 1, 4));
  const monday = first(year) + 7 * (week - 1);
  return week >= 1 && monday < first(year + 1) ? monday : NaN;
}
