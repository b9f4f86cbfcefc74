// Databases save a day as the instant of its local midnight, so that 1 March in Berlin is 28 February, 23:00 in UTC.
import { readTime } from './date-text';

const [HOUR, DAY] = [3600, 86_400];
const UTC = /^(?:Z|(?:UTC|GMT)?(?:[+-]00(?::?00)?)?)$/i;

/** The days to add to each text's date to get the day meant. Undefined unless all are one zone's midnight. */
export function shiftsToLocalDays(texts: readonly string[], days: readonly number[]): number[] | undefined {
  const times = texts.map(readTime);
  if (times.every((time) => !time) || times.some((time) => time?.zone && !UTC.test(time.zone))) return undefined;
  // A day is also saved as its last second.
  const ends = Number(times.every((time) => time && time.seconds % 60 === 59));
  const seconds = times.map((time) => (time?.seconds ?? 0) + ends);
  const clock = [...new Set(seconds.map((second) => second % DAY))].sort((a, b) => a - b);
  if (clock.length > 2 || clock.some((second) => second % (HOUR / 4) !== 0)) return undefined;
  const daylightSaving = clock.length === 2 && [HOUR, DAY - HOUR].includes(clock[1] - clock[0]);
  // With no zone, only the change to summer time gives the instants away.
  if (!daylightSaving && (clock.length === 2 || !times.every((time) => time?.zone))) return undefined;
  // Noon is a common stand-in for "any time that day"; with 11:00 it is New Zealand's midnight.
  const newZealand = clock[0] === 11 * HOUR && clock[1] === 12 * HOUR && times.every((time) => time?.zone);
  const east = times.every((time) => time?.zone) ? 12 * HOUR : 20 * HOUR;
  const shifts = seconds.map((second) => Number(newZealand || second > east) - ends);
  const oneEach = new Set(days.map((day, index) => day + shifts[index])).size === new Set(texts).size;
  return oneEach && shifts.some((shift) => shift !== 0) ? shifts : undefined;
}
