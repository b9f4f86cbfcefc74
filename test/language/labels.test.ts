import assert from 'node:assert/strict';
import { format } from '../../src/language/features/format';
import { labelOf, moneyIn } from '../../src/report/naming';
import { echo } from '../support/echo-kind';
import { check } from '../support/specs';

const FILE = 'week,item,Unit Sales,TV Spend (£),radio\n1,Gin,5,,1\n2,Gin,6,2,3\n1,Beer,7,1,4\n2,Beer,9,3,2\n';

async function read(settings: string, labels = '') {
  const text = `model echo\ndata "d.csv" { period = week; product = item; sales = unit_sales\n${settings} }\n${labels}`;
  const { ready, problems } = await check(text, { 'd.csv': FILE }, [echo]);
  return {
    problems,
    naming: ready?.naming,
    said: (...names: string[]) => names.map((name) => labelOf(ready!.naming, name)),
  };
}

describe('the names in a result', () => {
  it('are a column’s own, and words where an expression changes what it is', async () => {
    const terms = [
      'fill(`TV Spend (£)`, 0)',
      'log(radio)',
      'lag(radio, 2)',
      'radio / 1000',
      'item == "Gin"',
      'radio * (1 - week)',
    ];
    const { said } = await read(`show = [${terms.join(', ')}]`);
    assert.deepEqual(said(...terms, 'halfLife[fill(`TV Spend (£)`, 0), Gin]', 'Cola [330 ml]'), [
      'TV Spend (£)',
      'log of radio',
      'radio 2 periods earlier',
      'radio in thousands',
      'item is Gin',
      'radio × (1 − week)',
      'half life (TV Spend (£), Gin)',
      'Cola [330 ml]',
    ]);
  });

  it('keep two terms of one column apart', async () => {
    const { said } = await read('show = [radio, fill(radio, 0)]');
    assert.deepEqual(said('radio', 'fill(radio, 0)'), ['radio', 'radio with blanks as 0']);
  });

  it('follow labels, for a column however it is spelt, a whole term and a value', async () => {
    const { said, problems } = await read(
      'show = [fill(columns("TV*"), 0), log(radio), radio*week]',
      'labels { "tv spend (£)" = "Television"; "Unit Sales" = "Cases"\n radio = "Wireless"\n "radio*week" = "Build-up"\n "gin" = "Dry gin" }',
    );
    assert.deepEqual(problems, []);
    assert.deepEqual(said('fill(`TV Spend (£)`, 0)', 'unit_sales', 'log(radio)', 'radio * week', 'Gin', 'Beer'), [
      'Television',
      'Cases',
      'log of Wireless',
      'Build-up',
      'Dry gin',
      'Beer',
    ]);
  });

  it('mark a label of nothing, and refuse one that makes two things alike', async () => {
    const found = async (labels: string) =>
      (await read('show = [radio, week]', `labels { ${labels} }`)).problems.map(({ severity, code, marks, fixes }) =>
        [severity, code, marks, fixes?.[0].title].join(' ').trim(),
      );
    assert.deepEqual(await found('"Ginn" = "A"'), ['warning unknown-label "Ginn" Change to "Gin"']);
    assert.deepEqual(await found('"Gin" = "A"; "Beer" = "A"'), ['error duplicate-label "A"']);
    assert.deepEqual(await found('"radio" = "A"; "week" = "A"'), ['error duplicate-label "A"']);
    assert.deepEqual(await found('"radio" = "A"; "radio" = "B"'), ['error duplicate-key "radio"']);
    assert.deepEqual(await found('"radio" = Radio'), ['error wrong-type Radio Change to "Radio"']);
    assert.deepEqual(await found('"radio" = " "'), ['error out-of-range " "']);
  });

  it('take a currency from data or from labels, and not two', async () => {
    assert.equal(moneyIn((await read('currency = "£"')).naming)(-1200), '−£1,200');
    assert.equal(moneyIn((await read('', 'labels { currency = "CHF" }')).naming)(1200), '1,200 CHF');
    assert.equal((await read('currency = "£"', 'labels { currency = "$" }')).problems[0].code, 'duplicate-key');
  });

  it('are formatted like other settings', () => {
    assert.equal(format('labels{\n"a"="A"\n"bcd" ="B"\n}'), 'labels {\n  "a"   = "A"\n  "bcd" = "B"\n}\n');
  });
});
