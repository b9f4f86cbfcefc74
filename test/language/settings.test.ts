import assert from 'node:assert/strict';
import { describeProblem } from '../../src/language/describe-problem';
import { defaultOf } from '../../src/language/read-settings';
import { KINDS } from '../../src/models';
import { checkEcho, look } from '../support/echo-kind';

const FILE = 'week,sales,price\n1,5,2\n2,6,3\n';

describe('settings', () => {
  it('take their defaults, and a number is a range of one', async () => {
    assert.deepEqual((await look(FILE)).seen.estimate, {
      lags: { from: 1, to: 3 },
      method: 'bayes',
      trend: true,
      seed: 1,
    });
    const { seen, ready } = await look(FILE, 'also = [[price], 2*price]', 'estimate { lags = 2; seed = 7 }');
    assert.deepEqual([seen.estimate.lags, ready?.seed], [{ from: 2, to: 2 }, 7]);
    assert.deepEqual(seen.shown, { price: [2, 3], '2 * price': [4, 6] });
  });

  for (const [more, code, marks] of [
    ['estimate { lag = 2 }', 'unknown-key', 'lag'],
    ['estimate { constructor = 2 }', 'unknown-key', 'constructor'],
    ['toString {}', 'unknown-block', 'toString'],
    ['estimate { lags = "two" }', 'wrong-type', '"two"'],
    ['estimate { lags = 1.5 }', 'out-of-range', '1.5'],
    ['estimate { lags = 3..1 }', 'out-of-range', '3..1'],
    ['estimate { seed = 1e999 }', 'out-of-range', '1e999'],
    ['estimate { seed = 1; seed = 2 }', 'duplicate-key', 'seed'],
    ['estimate {}\nestimate {}', 'duplicate-block', 'estimate'],
    ['estimate "x" {}', 'wrong-label', '"x"'],
    ['event "x" {}', 'missing-key', 'event'],
    ['join "gone.csv" { on = week }', 'missing-file', '"gone.csv"'],
  ]) {
    it(`mark ${more.replace('\n', ' ')}`, async () => {
      const { problems, ready } = await look(FILE, '', more);
      assert.deepEqual(
        problems.map((problem) => [problem.code, problem.marks]),
        [[code, marks]],
      );
      assert.equal(ready, undefined);
    });
  }

  it('say which block a misplaced key belongs in', async () => {
    assert.match((await look(FILE, 'seed = 3')).problems[0].message, /Move it to the estimate block/);
  });

  it('mark every unknown column, whatever else is wrong', async () => {
    const text = 'model echo\ndata "d.csv" {\n  period = wek\n  sales = prce * units\n  show = [\n}';
    const { problems } = await checkEcho(text, { 'd.csv': FILE });
    assert.deepEqual(
      problems.map(({ marks }) => marks),
      ['wek', 'prce', 'units', '['],
    );
    assert.equal(
      describeProblem(problems[1], 'a.mspec', text),
      'a.mspec:4:11 error unknown-column: "d.csv" has no column "prce". Did you mean "price"?',
    );
  });

  it('have a default that their own type accepts, and help, in every kind', () => {
    for (const [name, key] of KINDS.flatMap(({ schema }) =>
      Object.values(schema).flatMap(({ keys }) => Object.entries(keys)),
    )) {
      assert.equal(defaultOf(name, key) === undefined, key.fallback === undefined, name);
      assert.match(key.help, /\S.*[.?]$/s, name);
    }
  });
});
