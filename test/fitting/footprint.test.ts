import assert from 'node:assert/strict';
import { threadsThatFit } from '../../src/fitting/footprint';
import { echo } from '../support/echo-kind';
import { check } from '../support/specs';

const GB = 2 ** 30;
const checkWith = (result: number, thread: number) =>
  check('model echo\ndata "d.csv" { period = week; sales = sales }', { 'd.csv': 'week,sales\n1,5\n2,6\n' }, [
    { ...echo, footprint: () => ({ result, thread, advice: 'Use fewer draws.' }) },
  ]);

describe("a run's memory", () => {
  it('is an error in the editor where the result could not be opened again', async () => {
    const { problems } = await checkWith(3 * GB, 0);
    assert.match(problems[0].message, /about 3 GB, past the limit of 1 GB\. Use fewer draws\./);
    assert.ok(problems[0].span);
  });

  it('costs threads first, and is refused only where one would not fit', async () => {
    const { ready } = await checkWith(GB / 4, GB);
    assert.deepEqual(
      [64, 8, 4].map((memory) => threadsThatFit(ready!, 16, memory * GB)),
      [16, 5, 1],
    );
    assert.throws(() => threadsThatFit(ready!, 16, 2 * GB), /needs about 3\.2 GB .* has 2 GB\. Use fewer draws\./);
  });

  it('keeps the threads within a heap that they share, and refuses nothing for that', async () => {
    const threadsFor = async (thread: number) =>
      threadsThatFit((await checkWith(GB / 4, thread)).ready!, 128, 512 * GB, 4 * GB);
    assert.deepEqual([await threadsFor(0), await threadsFor(GB / 2), await threadsFor(5 * GB)], [50, 5, 1]);
  });
});
