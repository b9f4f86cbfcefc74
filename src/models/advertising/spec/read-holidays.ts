// A country's public holidays, laid on the data's calendar.
import { Refusal, refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { DAY, isoDate } from '../../../data/days';
import { misspelt } from '../../../language/misspelt';
import type { Word } from '../../../language/tree';
import { writeText } from '../../../language/write';
import type { Control } from '../model/campaign';
import type { Series } from './series';

/** Working out a country's years takes longer than a keystroke may. */
const known = new Map<string, Map<string, number[]>>();

/** The days of each holiday, by its name. */
async function holidaysIn(place: Word, firstYear: number, lastYear: number): Promise<Map<string, number[]>> {
  const key = `${place.text} ${firstYear} ${lastYear}`;
  const found = known.get(key) ?? new Map<string, number[]>();
  if (found.size > 0) return found;
  const { default: Holidays } = await import('date-holidays');
  const [all, wanted] = [new Holidays(), place.text.toUpperCase().replace(/^UK\b/, 'GB')];
  const english = new Intl.DisplayNames('en', { type: 'region' });
  const countries = Object.keys(all.getCountries()).map((code) => [code, english.of(code) ?? code]);
  const [country, state] = (countries.find(([, name]) => name.toUpperCase() === wanted)?.[0] ?? wanted).split('-');
  const states = countries.some(([code]) => code === country) ? Object.keys(all.getStates(country) ?? {}) : undefined;
  if (!states || (state && !states.includes(state))) {
    const choices = states?.map((code) => `${country}-${code}`) ?? countries.flat();
    throw new Refusal(
      misspelt('unknown-value', `No holidays are known for ${quoted(place.text)}.`, place, choices, writeText),
    );
  }
  const calendar = new Holidays({ country, state }, { types: ['public', 'bank'], languages: 'en' });
  for (let year = firstYear; year <= lastYear; year++)
    for (const { name, date, substitute } of calendar.getHolidays(year)) {
      const own = substitute ? name.replace(/ \(.*\)$/, '') : name;
      found.set(own, [...(found.get(own) ?? []), Date.parse(date.slice(0, 10)) / DAY]);
    }
  known.set(key, found);
  return found;
}

/** For weeks there are two readings: that a week's date is its first day, and that it is its last. */
export async function readHolidays({ calendar, length, periods }: Series, place?: Word): Promise<Control[][]> {
  if (!place) return [];
  if (!calendar.dated || !['daily', 'weekly'].includes(calendar.frequency ?? ''))
    refuse('no-dates', 'holidays need days or weeks with dates. Remove holidays.', { span: place.span });
  const days = calendar.frequency === 'daily' ? 1 : 7;
  const [first, last] = [-1, length].map((period) => Number(isoDate(calendar.valueOf(period)).slice(0, 4)));
  const holidays = [...(await holidaysIn(place, first, last))];
  return [...new Set([0, days - 1])].map((back) =>
    holidays
      .map(([name, dates]) => {
        const hits = dates.map((day) => Math.floor((day + back - calendar.valueOf(0)) / days));
        return { name, label: name, values: new Float64Array(length).map((_, t) => Number(hits.includes(t))) };
      })
      .filter(({ values }) => values.subarray(0, periods).includes(1)),
  );
}
