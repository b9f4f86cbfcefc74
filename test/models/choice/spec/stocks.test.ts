import assert from 'node:assert/strict';
import { readAttributes } from '../../../../src/models/choice/spec/read-attributes';
import { assertClose } from '../../../support/close';
import { check } from '../../../support/specs';
import { spec } from '../markets';

describe('choice: stocks', () => {
  it('builds a stock on calendar time, and leaves out its warm-up', async () => {
    const data = {
      'd.csv': `household,trip,brand,chosen\n${['a,3,A,1', 'a,3,B,0', 'a,5,A,0', 'a,5,B,1', 'a,8,A,1', 'a,8,B,0', 'b,6,A,1', 'b,6,B,0', 'b,9,A,0', 'b,9,B,1'].join('\n')}`,
      'tv.csv': 'who,day,name,spots\na,5,A,1\na,1,A,16\na,5,A,2\nb,4,B,8\na,9,A,7\n',
    };
    const rest =
      'exposures "tv.csv" { period = day; household = who; alternative = name }\nstock "tv" { exposure = spots; carryover = 0.5; warmUp = 3 }';
    const { ready, problems } = await check(
      spec({ data: 'period = trip', terms: 'tv', outside: 'false', estimate: '', rest }),
      data,
    );
    assert.ok(ready, problems[0]?.message);
    assert.deepEqual([...(ready.prepared as any).ingredients.read.values[0]], [4, 0, 0.5, 0, 0, 2, 0, 0.25]);

    // Primed, each series also has what is left of twice its mean over the nine days.
    const { stocks, ingredients } = ready.prepared as any;
    stocks[0].define(0.5, true);
    const [a, b] = [26, 8].map((total) => (2 * total) / 9);
    assertClose(
      readAttributes(ingredients.choices, ingredients.settings).values[0],
      Float64Array.of(4 + a / 32, 0, 0.5 + a / 256, 0, 0, 2 + b / 64, 0, 0.25 + b / 512),
      1e-12,
    );
  });

  it('counts an exposure in the data once a period, however many occasions repeat it', async () => {
    const visits = (last: number) => ({
      'd.csv': `household,trip,month,brand,chosen,calls\n${[1, 1, 1, 2, 4, 4].map((month, t) => `a,${t},${month},A,${t % 2},${t === 5 ? last : 8 / month}\na,${t},${month},B,${1 - (t % 2)},0`).join('\n')}`,
    });
    const rest = 'stock "detailing" { exposure = calls; carryover = 0.5 }';
    const text = spec({ data: 'period = month', terms: 'detailing', outside: 'false', rest });
    const { ready } = await check(text, visits(2));
    const [values] = (ready?.prepared as any).ingredients.read.values;
    assert.deepEqual([...values], [8, 0, 8, 0, 8, 0, 8, 0, 4, 0, 4, 0]);
    const [problem] = (await check(text, visits(3))).problems;
    assert.deepEqual([problem.code, problem.marks, problem.place?.line], ['mixed-exposures', 'calls', 12]);
  });
});
