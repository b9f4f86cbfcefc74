import assert from 'node:assert/strict';
import { readSpec } from '../../src/fitting/checking/read-spec';
import { KINDS } from '../../src/models';

const readingsOf = (kind: string, setting: string) =>
  readSpec(`model ${kind}\nscenario "S" { ${setting} }`, KINDS)
    .problems.filter(({ code }) => code === 'large-change')
    .flatMap(({ fixes }) => fixes!.map(({ change }: any) => change.text));

describe('a change that may be a percentage', () => {
  for (const [kind, key, readings] of [
    ['advertising', 'spendChange', ['0.1', '1000 / 100']],
    ['choice', 'priceChange', ['0.1', '1000 / 100']],
    ['choice', 'change', ['0.1', '1000 / 100']],
    ['network', 'priceChange', ['0.1']],
  ] as const)
    it(`is refused with its readings: ${kind}, ${key}`, () => {
      assert.deepEqual(readingsOf(kind, `${key} = 10`), readings);
      assert.deepEqual(readingsOf(kind, `${key} = -20`), ['-0.2']);
      assert.deepEqual(readingsOf(kind, `${key} = 1`), []);
    });
});
