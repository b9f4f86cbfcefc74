// Dates as whole days since 1 January 1970, which no time zone can move.
export const DAY = 86_400_000;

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

/** Two digits are read as spreadsheets read them, but with room for plans: 69 is 1969, and 68 is 2068. */
export function yearOf(digits: string): number {
  const year = Number(digits);
  return digits.length === 4 ? year : year + (year < 69 ? 2000 : 1900);
}

/** Day 25569 of a spreadsheet is 1 January 1970. */
export const SERIAL_1970 = 25569;

/** A sheet's midnight can come out a hair short, but never by a millisecond. */
export function fromSerial(serial: number): number {
  return Math.floor(Math.round(serial * DAY) / DAY) - SERIAL_1970;
}
