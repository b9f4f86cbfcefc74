import assert from 'node:assert/strict';
import { isDateText } from '../../src/data/date-text';
import { dayOf, isoDate } from '../../src/data/days';
import { look } from '../support/echo-kind';

const count = <T>(length: number, make: (at: number) => T) => Array.from({ length }, (_, at) => make(at));
const read = (texts: string[], settings = '', more = '') =>
  look(`week;sales\n${texts.map((text, at) => `${text};${at + 1}`).join('\n')}`, settings, more);
const two = (number: number) => String(number).padStart(2, '0');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
function partsOf(day: number) {
  const [Y, m, d] = isoDate(day).split('-');
  return { Y, y: Y.slice(2), m, d, M: MONTHS[+m - 1], iso: isoDate(day) };
}
const MONDAY = dayOf(2023, 1, 2);
const mondays = count(156, (at) => MONDAY + 7 * at);
const named = (period: string) => `event "e" { products = []; period = "${period}" }`;

/** The periods must come out in the order given, with none left out, whatever the order of the rows. */
async function assertRegular(texts: string[], perYear: number, codes: string[] = []) {
  const lines = texts.map((text, at) => `${text};${at + 1}`).sort();
  const { seen, problems } = await look(['week;sales', ...lines].join('\n'));
  assert.deepEqual(
    problems.map(({ code }) => code),
    codes,
    problems[0]?.message,
  );
  assert.deepEqual(
    seen.sales,
    count(texts.length, (at) => at + 1),
  );
  assert.deepEqual([seen.calendar.length, seen.calendar.perYear.toFixed(1)], [texts.length, perYear.toFixed(1)]);
  assert.deepEqual(
    texts.filter((text) => !isDateText(text)),
    [],
  );
  return seen;
}

describe('weeks with dates', () => {
  type Parts = ReturnType<typeof partsOf>;
  const starting: ((a: Parts, b: Parts) => string)[] = [
    (a, b) => `${a.iso}/${b.iso}`,
    (a, b) => `${a.iso} - ${b.iso}`,
    (a, b) => `${a.iso} to ${b.iso}`,
    (a, b) => `${a.Y}${a.m}${a.d}-${b.Y}${b.m}${b.d}`,
    (a, b) => `${a.d}/${a.m}/${a.Y}–${b.d}/${b.m}/${b.Y}`,
    (a, b) => `${+a.m}/${+a.d}/${a.y}-${+b.m}/${+b.d}/${b.y}`,
    (a, b) => `${a.d}.${a.m}. - ${b.d}.${b.m}.${b.Y}`,
    (a, b) => `${a.M} ${+a.d}, ${a.Y} - ${b.M} ${+b.d}, ${b.Y}`,
    (a, b) => `${a.M} ${+a.d} – ${b.M} ${+b.d}, ${b.Y}`,
    (a, b) => `${a.M} ${+a.d}-${a.M === b.M ? '' : `${b.M} `}${+b.d}, ${b.Y}`,
    (a, b) => `${+a.d}${a.M === b.M ? '' : ` ${a.M}`} - ${+b.d} ${b.M} ${b.Y}`,
    (a, b) => `Week 1 (${a.iso} - ${b.iso})`,
    (a) => `W/C ${a.d}/${a.m}/${a.Y}`,
    (a) => `wc ${a.d} ${a.M} ${a.y}`,
    (a) => `Week beginning: Mon ${a.d}-${a.M}-${a.y}`,
    (a) => `${a.y}/${a.m}/${a.d}`,
    (a) => `${a.y}-${a.m}-${a.d}`,
  ];
  const ending: ((b: Parts) => string)[] = [
    (b) => `1 w/e ${b.d}/${b.m}/${b.y}`,
    (b) => `Week 1 w/e ${b.d}/${b.m}/${b.Y}`,
    (b) => `WE ${b.m}/${b.d}/${b.y}`,
    (b) => `1 Week Ending ${b.m}-${b.d}-${b.y}`,
    (b) => `Wk ended ${b.M} ${b.d}, ${b.Y}`,
  ];
  for (const [write, offset] of [
    ...starting.map((one) => [one, 0] as const),
    ...ending.map((one) => [(_: Parts, b: Parts) => one(b), 6] as const),
  ]) {
    const texts = mondays.map((day) => write(partsOf(day), partsOf(day + 6)));
    it(`are read from ${texts[0]}`, async () => {
      const { periods } = await assertRegular(texts, 52.2);
      assert.deepEqual(
        periods,
        mondays.map((day) => isoDate(day + offset)),
      );
    });
  }

  for (const write of [(y, w) => `Wk ${w} ${y}`, (y, w) => `KW ${two(w)}/${y}`, (y, w) => `${two(w)}.${y}`]) {
    it(`are ISO weeks in ${write(2023, 1)}`, async () => {
      const texts = count(104, (at) => write(2023 + Math.floor(at / 52), (at % 52) + 1));
      assert.equal((await assertRegular(texts, 52.2)).periods[0], '2023-01-02');
    });
  }

  it('hold the days before their end, where they are named for it', async () => {
    const texts = mondays.map((day) => `w/e ${isoDate(day + 6)}`);
    for (const day of ['2023-01-09', '2023-01-11', '2023-01-15'])
      assert.equal((await read(texts, '', named(day))).seen.events[0].period, 1, day);
  });

  const ranges = mondays.slice(0, 8).map((day) => `${isoDate(day)} - ${isoDate(day + 6)}`);

  it('are left out at either end where the export cut them short', async () => {
    const { seen, codes } = await read(['2022-12-30 - 2023-01-01', ...ranges, '2023-02-27 - 2023-02-27']);
    assert.deepEqual([codes, seen.sales], [['partial-period'], count(8, (at) => at + 2)]);
  });

  it('are refused where they overlap, even if rows are to be summed', async () => {
    const weeks = mondays.slice(0, 8).map((day) => `1 w/e ${isoDate(day + 6)}`);
    for (const texts of [
      [...ranges, '2023-01-02 - 2023-02-26'],
      [...weeks, '4 w/e 2023-02-26'],
      weeks.map((text) => text.replace('1', '4')),
    ])
      assert.deepEqual((await read(texts, 'aggregate = "sum"')).codes, ['overlapping-periods']);
  });
});

describe('months', () => {
  const months = count(48, (at) => partsOf(dayOf(2020 + Math.floor(at / 12), (at % 12) + 1, 1)));
  const labels = months.map(({ Y, m }) => `${Y}-${m}`);
  for (const write of [
    ({ m, Y }) => `${m}.${Y}`,
    ({ m, Y }) => `${Y}.${m}`,
    ({ m, Y }) => `01/${m}/${Y}`,
    ({ m, Y }) => `${m}/01/${Y}`,
    ({ m, y }) => `${y}/${m}/01`,
  ]) {
    it(`are read from ${write(months[1])}`, async () =>
      assert.deepEqual((await assertRegular(months.map(write), 12)).periods, labels));
  }

  for (const [zone, winter, summer, seconds] of [
    ['Berlin, in winter time', 1, 1, 0],
    ['Berlin', 1, 2, 0],
    ['London', 0, 1, 0],
    ['Delhi', 5.5, 5.5, 0],
    ['Auckland', 13, 12, 0],
    ['Chicago, at the end of the day before', -6, -5, -1],
  ] as const) {
    it(`are local where midnight in ${zone} was saved in UTC`, async () => {
      const texts = months.map(({ iso, m }) => {
        const offset = +m > 3 && +m < 11 ? summer : winter;
        return new Date(Date.parse(iso) - 3600e3 * offset + 1000 * seconds).toISOString();
      });
      const { periods } = await assertRegular(texts, 12, ['local-days']);
      assert.deepEqual(periods, seconds ? ['2019-12', ...labels.slice(0, -1)] : labels);
    });
  }

  it('make quarters as ranges', async () => {
    const { periods } = await assertRegular(['Jul-Sep 2023', 'Oct-Dec 2023', 'Jan-Mar 2024'], 4);
    assert.deepEqual(periods, ['2023Q3', '2023Q4', '2024Q1']);
  });

  it('are as written with an offset, at noon, at the last moment, or where the spec says', async () => {
    for (const time of [' 00:00:00+01:00', 'T12:00:00Z', 'T23:59:59.999Z', ' 23:00', ' 23:00:00 CET']) {
      const texts = ['2024-01-31', '2024-02-29', '2024-03-31'].map((day) => day + time);
      assert.deepEqual((await read(texts)).seen.periods, ['2024-01', '2024-02', '2024-03'], time);
    }
    const { seen, codes } = await read(['2024-01-31T23:00:00Z', '2024-02-29T23:00:00Z'], 'dates = "utc"');
    assert.deepEqual([seen.periods, codes], [['2024-01', '2024-02'], []]);
  });
});

describe('fiscal years', () => {
  const numbered = (lengths: number[], write: (year: number, number: number) => string) =>
    lengths.flatMap((length, year) => count(length, (at) => write(23 + year, at + 1)));

  for (const [lengths, perYear, write, codes] of [
    [[52, 52, 52], 52.2, (y, n) => `FY${y} W${n}`],
    [[53, 52, 9], 52.2, (y, n) => `Wk ${n} FY20${y}`],
    [[52, 53, 9], 52.2, (y, n) => `20${y}/${y + 1} Week ${n}`],
    [[52, 52], 52.2, (y, n) => `FY${y} P${Math.ceil(n / 4)} W${((n - 1) % 4) + 1}`],
    [[52, 52], 52.2, (y, n) => `FY${y} Q${Math.ceil(n / 13)} W${n}`],
    [[53, 52, 51], 52.2, (y, n) => `20${y}${two(n)}`, ['fiscal-periods']],
    [[53, 52], 52.2, (y, n) => `20${y}-W${two(n)}`, ['fiscal-periods']],
    [[13, 13, 13], 13, (y, n) => `20${y}${two(n)}`, ['fiscal-periods']],
    [[13, 13, 2], 13, (y, n) => `20${y}-P${two(n)}`],
    [[12, 12, 5], 12, (y, n) => `P${two(n)} FY${y}`],
    [[12, 12], 12, (y, n) => `Period ${n} 20${y}`],
    [[12, 12], 12, (y, n) => `FY${y}M${two(n)}`],
    [[4, 4, 4], 4, (y, n) => `Q${n} FY${y}`],
    [[1, 1, 1], 1, (y) => `FY${y}`],
    [[1, 1, 1], 1, (y) => `20${y}-${y + 1}`],
  ] as [number[], number, (year: number, number: number) => string, string[]?][]) {
    const texts = numbered(lengths, write);
    it(`are regular as ${texts[0]} to ${texts.at(-1)}`, async () => {
      const { periods } = await assertRegular(texts, perYear, codes);
      const last = texts.length - 1;
      for (const name of perYear > 1 ? [texts[last], periods[last]] : [texts[last]])
        assert.equal((await read(texts, '', named(name))).seen.events[0].period, last, name);
    });
  }

  const weeks = numbered([52, 52], (y, n) => `FY${y} W${n}`);

  it('are filtered in their own terms, and not by dates that they do not have', async () => {
    assert.deepEqual((await read(weeks, 'where = week > "FY24 W50"')).seen.periods, ['FY2024-W51', 'FY2024-W52']);
    assert.deepEqual((await read(weeks, 'where = week > "2024-03-04"')).codes, ['not-a-period']);
    assert.deepEqual((await read(weeks, 'frequency = "monthly"; aggregate = "sum"')).codes, ['wrong-frequency']);
  });

  it('stay fiscal where a filter leaves only one of them', async () => {
    const { seen } = await read(
      numbered([13, 13], (y, n) => `20${y}${two(n)}`),
      'where = week > 202400',
    );
    assert.deepEqual([seen.periods[0], seen.calendar.perYear], ['FY2024-P01', 13]);
  });

  it('are told from the last Friday of each month, though both have a date in every month', async () => {
    let day = dayOf(2022, 12, 24);
    const fiscal = count(36, (at) => isoDate((day += at % 3 === 2 ? 35 : 28)));
    await assertRegular(fiscal, 12, ['uneven-periods']);
    const ends = count(36, (at) => dayOf(2023 + Math.floor((at + 1) / 12), ((at + 1) % 12) + 1, 1) - 1);
    await assertRegular(
      ends.map((end) => isoDate(end - ((end - 1) % 7))),
      12,
    );
  });

  it('report a missing week', async () => {
    assert.match((await read(weeks.toSpliced(60, 1))).problems[0].message, /1 week of 104: FY2024-W09/);
  });

  it('are offered where only the ISO week 53 is missing', async () => {
    const texts = numbered([52, 52], (y, n) => `20${y - 3}${two(n)}`);
    assert.equal((await read(texts)).problems[0].fixes?.[0].title, 'Add dates = "fiscal"');
    const { seen, codes } = await read(texts, 'dates = "fiscal"');
    assert.deepEqual([seen.calendar.length, codes], [104, []]);
  });

  for (const [pattern, perYear] of [
    [[4, 4, 5], 12],
    [[4, 5, 4], 12],
    [[5, 4, 4], 12],
    [[4], 13],
    [[13], 4],
  ] as [number[], number][]) {
    it(`are regular as the last days of ${pattern.join('-')} weeks, with a 53rd`, async () => {
      let day = dayOf(2020, 2, 1);
      const days = count(6 * perYear, (at) => {
        return (day += 7 * (pattern[at % pattern.length] + Number(at === 4 * perYear - 1)));
      });
      const texts = days.map(isoDate);
      const { periods } = await assertRegular(texts, perYear, perYear === 12 ? ['uneven-periods'] : []);
      assert.deepEqual(periods, texts);
      const gap = await read(texts.toSpliced(7, 1));
      assert.deepEqual([gap.seen.calendar.length, gap.codes.at(-1)], [texts.length, 'missing-periods']);
      assert.equal((await read(texts, '', named(isoDate(days[5] + 20)))).seen.events[0].period, 5);
    });
  }

  it('leave halves of months regular too', () =>
    assertRegular(
      count(48, (at) => isoDate(dayOf(2023 + Math.floor(at / 24), (Math.floor(at / 2) % 12) + 1, at % 2 ? 15 : 1))),
      24,
    ));
});

describe('a reading that leaves most periods empty', () => {
  it('is refused, unless the spec gives the frequency', async () => {
    const seasons = mondays.filter((_, at) => at % 52 < 10).map(isoDate);
    const { problems } = await read(seasons);
    assert.deepEqual(
      problems.map(({ code, fixes }) => [code, fixes?.[0].title]),
      [['mostly-empty', 'Add frequency = "weekly"']],
    );
    assert.deepEqual((await read(seasons, 'frequency = "weekly"')).codes, ['missing-periods']);
    const quarters = count(12, (at) => `${2020 + Math.floor(at / 4)}${(at % 4) + 1}0`);
    assert.deepEqual((await read(quarters)).codes, ['mostly-empty']);
  });

  it('names a stray date', async () => {
    const [{ message, place }] = (await read([...mondays.slice(0, 20).map(isoDate), '2032-01-05'])).problems;
    assert.match(message, /2032-01-05 lies far from the rest/);
    assert.equal(place?.line, 22);
  });

  it('is not made of two long stretches', async () => {
    const texts = [...mondays.slice(0, 20), ...mondays.slice(130)].map(isoDate);
    assert.deepEqual((await read(texts)).codes, ['missing-periods']);
  });

  it('is asked about where two readings both fill theirs', async () => {
    const texts = count(12, (at) => `23/${two(at + 1)}/01`);
    assert.match((await read(texts)).problems[0].message, /"day-first" for 2001-01-23, or dates = "year-first"/);
    assert.equal((await read(texts, 'dates = "year-first"')).seen.periods[0], '2023-01');
    assert.equal((await read(count(9, (at) => `${13 + at}/01/24`))).seen.periods[0], '2024-01-13');
  });
});

describe('a date in a spec', () => {
  const days = count(400, (at) => partsOf(dayOf(2022, 1, 1) + at));
  const iso = days.map((day) => day.iso);
  const firstFrom = async (texts: string[], date: string, more = '') =>
    (await read(texts, `where = week >= "${date}"; ${more}`)).seen?.periods[0];

  it('is read in the only way that it can be', async () => {
    for (const date of ['15/09/2022', '09/15/2022', '15.09.22', '22/09/15', '15 Sep 2022'])
      assert.equal(await firstFrom(iso, date), '2022-09-15', date);
    assert.equal((await read(iso, '', named('15/01/2022'))).seen.events[0].period, 14);
  });

  it("follows the column's order, or the spec's", async () => {
    const british = days.map(({ d, m, Y }) => `${d}/${m}/${Y}`);
    assert.equal(await firstFrom(british, '01/09/2022'), '2022-09-01');
    assert.equal(await firstFrom(iso, '01/09/2022', 'dates = "day-first"'), '2022-09-01');
  });

  it('is asked about where nothing shows the order', async () => {
    const [{ code, marks, fixes }] = (await read(iso, 'where = week >= "01/09/2022"')).problems;
    assert.deepEqual(
      [code, marks, fixes?.map(({ title }) => title)],
      ['ambiguous-date', '"01/09/2022"', ['Change to "2022-09-01"', 'Change to "2022-01-09"']],
    );
    assert.deepEqual((await read(iso, '', named('01/09/2022'))).codes, ['ambiguous-date']);
  });

  it('covers the whole of a month that it names', async () => {
    for (const [test, rows] of [
      ['== "2022-02"', 28],
      ['<= "Feb 2022"', 59],
      ['< "2022-02"', 31],
      ['> "2022Q4"', 35],
    ] as const)
      assert.equal((await read(iso, `where = week ${test}`)).seen.sales.length, rows, test);
  });

  it('needs its quotes', async () => {
    const [{ fixes }] = (await read(iso, 'where = week >= 15/09/2022')).problems;
    assert.equal(fixes?.[0].title, 'Change to "15/09/2022"');
  });
});
