import assert from 'node:assert/strict';
import { naturalOrder } from '../../src/common/natural-order';
import { readNumber } from '../../src/data/number-text';
import { checkEcho, look } from '../support/echo-kind';

describe('numbers', () => {
  for (const [mark, cases] of Object.entries({
    '.': {
      '1,234.5': 1234.5,
      '$1,234': 1234,
      '($12.50)': -12.5,
      '$(3)': -3,
      '-£2': -2,
      '£-2': -2,
      '−3': -3,
      '7-': -7,
      '12.3%': 0.123,
      '(5%)': -0.05,
      "1'234": 1234,
      '12,34,567': 1234567,
      '1.5E+3': 1500,
      '.5': 0.5,
      '５．５': 5.5,
      '+2': 2,
      '3 USD': 3,
      '450 Ft': 450,
      '\\1,200': 1200,
      '$ -': 0,
      TRUE: 1,
      no: 0,
    },
    ',': { '1.234,5': 1234.5, '1\u00a0234,5 €': 1234.5, '0,5 %': 0.005, 'R$ 3,10': 3.1, '1,5E-2': 0.015 },
  }) as ['.' | ',', Record<string, number>][]) {
    it(`are read with the decimal mark ${mark}`, () => {
      for (const [text, value] of Object.entries(cases)) assert.equal(readNumber(text, mark), value, text);
    });
  }

  it('are blank where the cell says so', () => {
    for (const text of ['', 'NA', 'n/a', '#N/A', 'NULL', 'NaN', '-', '.'])
      assert.equal(readNumber(text, '.'), NaN, text);
  });

  it('are never made out of other text', () => {
    for (const text of [
      '12 units',
      '1,5',
      '1.2.3',
      '(3',
      '--3',
      '3-4',
      '0x10',
      '1e999',
      'Infinity',
      '#DIV/0!',
      '<5',
      '1 2',
      '$',
    ]) {
      assert.equal(readNumber(text, '.'), undefined, text);
    }
  });

  it('take their decimal mark from their column, or else from the others', async () => {
    assert.deepEqual((await look('week;sales\n1;1,234\n2;0,5')).seen.sales, [1.234, 0.5]);
    assert.deepEqual((await look('week;sales;price\n1;1.234;0,5')).seen.sales, [1234]);
    assert.deepEqual((await look('week,sales,price\n1,"1,234",0.5')).seen.sales, [1234]);
    assert.deepEqual((await look('week,sales\n1,1.234')).seen.sales, [1.234]);
  });

  it('name the key that settles an open decimal mark', async () => {
    const file = 'week;sales\n1;900\n2;1,234';
    const [{ code, place, message }] = (await look(file)).problems;
    assert.deepEqual([code, place?.line], ['ambiguous-number', 3]);
    assert.match(message, /decimal = "\." for 1234, or decimal = "," for 1\.234/);
    assert.deepEqual((await look(file, 'decimal = ","')).seen.sales, [900, 1.234]);
  });

  it('quote unreadable text, at its line', async () => {
    const [{ code, place, message, marks }] = (await look('week,sales,note\n1,5,"two\nlines"\n\n2,abt 6,')).problems;
    assert.deepEqual([code, place?.line, marks], ['not-a-number', 5, 'sales']);
    assert.match(message, /"abt 6"/);
  });
});

describe('periods', () => {
  const read = (texts: string[], settings = '') =>
    look(`week;sales\n${texts.map((text) => `${text};1`).join('\n')}`, settings);
  const weeks = ['2024-12-23', '2024-12-30', '2025-01-06'];
  const months = ['2024-11', '2024-12', '2025-01'];

  for (const [texts, frequency, labels = texts] of [
    [['2024-12-23T00:00:00Z', '2024-12-30 23:59', '2025/1/6'], 'weekly', weeks],
    [['12/23/2024 12:00:00 AM', '12/30/24', '1/6/2025'], 'weekly', weeks],
    [['23.12.2024', '30.12.2024', '06.01.2025'], 'weekly', weeks],
    [['23-Dec-24', 'Monday, December 30, 2024', '6th Jan 2025'], 'weekly', weeks],
    [['45649', '45656.5', '45663'], 'weekly', weeks],
    [['20241223', '20241230', '20250106'], 'weekly', weeks],
    [['2024-W52', '2025W01', '2025-W02'], 'weekly', weeks],
    [['202451', '202452', '202501', '202502'], 'weekly', ['2024-12-16', ...weeks]],
    [['2024-02-28', '2024-02-29', '2024-03-01'], 'daily'],
    [['2024-01-06', '2024-02-03', '2024-03-02'], '4-weekly'],
    [['202411', '202412', '202501'], 'monthly', months],
    [['Nov 2024', 'December 2024', 'Jan-25'], 'monthly', months],
    [['2024-11-30', '2024-12-31', '2025-01-31'], 'monthly', months],
    [['2023-02-01', '2023-03-01', '2023-04-01'], 'monthly', ['2023-02', '2023-03', '2023-04']],
    [['2024Q3', '2024-Q4', 'Q1 2025'], 'quarterly', ['2024Q3', '2024Q4', '2025Q1']],
    [['2024-09-30', '2024-12-31', '2025-03-31'], 'quarterly', ['2024Q3', '2024Q4', '2025Q1']],
    [['Week 9', 'Week 10', 'Week 11'], 'weekly', ['9', '10', '11']],
    [['10', '20', '30'], undefined],
  ] as [string[], string?, string[]?][]) {
    it(`read ${texts.join(' | ')}`, async () => {
      const { seen, problems } = await read(texts.toReversed());
      assert.deepEqual(problems, []);
      assert.deepEqual([seen.periods, seen.calendar.frequency], [labels, frequency]);
    });
  }

  it('name the key that settles an ambiguity', async () => {
    const dates = ['01/02/2024', '01/03/2024'];
    assert.match(
      (await read(dates)).problems[0].message,
      /dates = "day-first" for 2024-02-01, or dates = "month-first" for 2024-01-02/,
    );
    assert.deepEqual((await read(dates, 'dates = "month-first"')).seen.periods, ['2024-01-02', '2024-01-03']);
    assert.deepEqual((await read(['202405', '202406'])).codes, ['ambiguous-date']);
    assert.equal((await read(['202405', '202406'], 'dates = "year-week"')).seen.periods[0], '2024-01-29');
  });

  it('take numbers such as 1999 for years', async () => {
    const { seen } = await checkEcho('model echo\ndata "d.csv" { period = t; sales = 1 }', {
      'd.csv': 't\n1999\n2000\n',
    });
    assert.deepEqual([seen.periods, seen.calendar.frequency], [['1999', '2000'], 'yearly']);
  });

  it('report gaps and stray dates', async () => {
    const { problems, seen } = await read(['2024-01-01', '2024-01-08', '2024-01-15', '2024-02-05', '2024-02-13']);
    assert.deepEqual(
      problems.map(({ code }) => code),
      ['irregular-periods', 'missing-periods'],
    );
    assert.match(problems[1].message, /2 weeks of 7: 2024-01-22 to 2024-01-29/);
    assert.equal(seen.periods[4], '2024-02-12');
  });

  it('refuse a date that does not exist, at its line', async () => {
    const [{ code, place }] = (await read(['2023-02-27', '2023-02-28', '2023-02-29'])).problems;
    assert.deepEqual([code, place?.line], ['not-a-period', 4]);
  });
});

describe('labels', () => {
  it('keep their zeros, and NA is a name', async () => {
    const { seen } = await look('week,sales,sku\n1,1,00123\n1,2,123\n1,3,NA\n1,4,="007"', 'product = sku');
    assert.deepEqual(seen.products, ['007', '00123', '123', 'NA']);
  });

  it('are refused when blank, and are one when they differ only in case', async () => {
    assert.deepEqual((await look('week,sales,sku\n1,1,a\n2,2,\n3,3,a', 'product = sku')).codes, ['blank-label']);
    const { seen, codes } = await look('week,sales,sku\n1,1,Gin\n2,2,gin\n3,3,Gin', 'product = sku');
    assert.deepEqual([seen.products, codes], [['Gin', 'Gin', 'Gin'], ['similar-labels']]);
  });

  it('sort as people count', () => {
    assert.deepEqual(['b', 'Store 10', 'store 2', '10', '9.5', '-1', 'A'].sort(naturalOrder), [
      '-1',
      '9.5',
      '10',
      'A',
      'b',
      'store 2',
      'Store 10',
    ]);
  });
});
