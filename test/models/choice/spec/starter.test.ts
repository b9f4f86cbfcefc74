import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { readTable } from '../../../../src/data/read-table';
import { choice } from '../../../../src/models/choice';
import { simulate } from '../../../../src/models/choice/model/simulate';
import { newSpec } from '../../../../src/fitting/starter/new-spec';
import { describeWithShared, sharedPath } from '../../../support/shared';
import { check } from '../../../support/specs';
import { files, market } from '../markets';

/** The guessed spec on one line, once it has passed its check. */
async function guessed(csv: string) {
  const text = newSpec(choice, await readTable('d.csv', new TextEncoder().encode(csv), {}));
  assert.deepEqual((await check(text, { 'd.csv': csv })).codes, [], text);
  return text.replace(/#.*/g, '').replace(/\s+/g, ' ');
}

describe('choice: a first spec', () => {
  it('finds the roles in a long file, and its outside option', async () => {
    const text = await guessed(files(market())['d.csv']);
    assert.match(text, /household = household occasion = trip alternative = brand chosen = chosen/);
    assert.match(text, /terms = \[price, deal\] outside = "none"/);
  });

  it('takes occasions without a choice for an outside option', async () => {
    assert.match(await guessed(files(market().filter(({ brand }) => brand !== 'none'))['d.csv']), /outside = true/);
  });

  it('says that a column which groups the alternatives may be a nest', async () => {
    const rows = market().map((row) => ({ ...row, tier: { C: 'value', none: 'nothing' }[row.brand] ?? 'premium' }));
    const table = await readTable('d.csv', new TextEncoder().encode(files(rows)['d.csv']), {});
    assert.match(newSpec(choice, table), /name it as nest[^:]*: tier/);
  });

  it('unpivots a file with a line for each trip', async () => {
    const text = await guessed(simulate(1).files['trips.csv']);
    assert.match(text, /unpivot = \["price_\*", "feature_\*"\].*chosen = bought.*outside = "none"/);
  });
});

describeWithShared('choice: a first spec for public data', () => {
  const expected = {
    camera: /alternative = position.*intercepts = false outside = "5"/,
    catsup: /alternative = item.*terms = \[price, display, feature\]/,
    'mode-canada': /occasion = traveller.*terms = \[cost, ivt, ovt, freq\].*method = "ml"/,
    'yogurt-wide': /household = id.*terms = \[feat, price\]/,
  };
  for (const [name, pattern] of Object.entries(expected))
    it(`suits ${name}`, async () => {
      assert.match(await guessed(readFileSync(sharedPath(`data/choice/${name}.csv`), 'utf8')), pattern);
    });
});
