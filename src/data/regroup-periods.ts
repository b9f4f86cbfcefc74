// Days into weeks, weeks into months, and so on.
import type { Frequency } from './calendar';
import { firstDayOf, monthOf, weekdayOf } from './days';

export const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'] as const;
export type Weekday = (typeof WEEKDAYS)[number];

const MONTHS_IN: Partial<Record<Frequency, number>> = { monthly: 1, quarterly: 3, yearly: 12 };

/** Gives the first day of the longer period that holds a day. Four-week periods count from the week of `firstDay`. */
export function periodStarts(frequency: Frequency, weekStart: Weekday, firstDay: number): (day: number) => number {
  const months = MONTHS_IN[frequency];
  if (months) return (day) => firstDayOf(months * Math.floor(monthOf(day) / months));
  const origin = firstDay - ((weekdayOf(firstDay) - WEEKDAYS.indexOf(weekStart) + 7) % 7);
  const days = frequency === 'daily' ? 1 : frequency === 'weekly' ? 7 : 28;
  return (day) => origin + days * Math.floor((day - origin) / days);
}
