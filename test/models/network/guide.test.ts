// docs/guides/promotion-review.md, on the example that it uses.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { headlineText } from '../../../src/report/headline';
import { root } from '../../support/cli';
import { fit } from '../../support/specs';
import { juiceShelf } from './example';

const read = (path) => readFileSync(join(root, path), 'utf8');

describe('the guide to a promotion review', () => {
  const guide = read('docs/guides/promotion-review.md');
  const { truth, csv } = juiceShelf();

  it('uses the data that the simulator gives, and the blocks of the shipped spec', () => {
    assert.equal(read('examples/network/juice.csv'), csv);
    const blocks = [...guide.matchAll(/```hcl\n([^`]+)```/g)].map(([, block]) => block);
    assert.equal(blocks.length, 3);
    for (const block of blocks) assert.ok(read('examples/network/juice.mspec').includes(block), block);
  });

  it('quotes what a run says, and its calendar truly earns most of what it promises', async () => {
    const result = await fit(read('examples/network/juice.mspec'), { 'juice.csv': csv });
    const { headline, findings, naming, table } = result;
    for (const text of [...findings, ...headline.map((figure) => headlineText(figure, naming))])
      assert.ok(guide.replace(/\s+/g, ' ').includes(text), text);

    const items = [
      ...new Set(
        csv
          .split('\n')
          .slice(1, 7)
          .map((line) => line.split(',')[2]),
      ),
    ];
    const weeks = [...new Set(table('outlook').map(({ period }) => period))];
    const deals = table('calendar').map(({ category, start, periods, depth, support }) => ({
      item: items.indexOf(category),
      start: weeks.indexOf(start),
      end: weeks.indexOf(start) + periods,
      depth,
      supports: [Number(support === 'feature')],
    }));
    const profitOf = (some) => truth.worth(truth.planOf(some, 13), truth.shocks.slice(-13)).profit;
    const net = table('calendar').reduce((total, { funding, fixedCost }) => total + funding - fixedCost, 0);
    assert.ok(profitOf(deals) - profitOf([]) + net > 0.8 * table('calendarGain')[0].estimate);
  });
});
