import assert from 'node:assert/strict';
import fc from 'fast-check';
import vector from '../../../src/numerics/kernels/built/vector';
import { Kernel } from '../../../src/numerics/kernels/load';
import { allocate, type Block, free, threadMemory } from '../../../src/numerics/kernels/memory';
import { withWorkspaces, WorkspaceCache } from '../../../src/numerics/kernels/scope';

const kernel = new Kernel<any>(vector);
const open = (length = 1000) => kernel.open({ floats: { x: length } });
const isOpen = ({ run }) => {
  try {
    return run.dot(0, 0, 0) === 0;
  } catch {
    return false;
  }
};
/** Where a block would go that fits in no gap left by earlier tests. */
function end() {
  const block = allocate(2 ** 27);
  free(block);
  return block.from;
}

describe('a thread’s memory', () => {
  it('hands out zeros that overlap nothing, and joins all that is freed', () => {
    const before = end();
    const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 5000 }), fc.option(fc.nat(), { freq: 2 })), {
      minLength: 20,
    });
    const bytesOf = ({ from, to }: Block) => new Uint8Array(threadMemory().buffer, from, to - from);
    fc.assert(
      fc.property(steps, (all) => {
        const held: Block[] = [];
        for (const [size, freed] of all) {
          const block = allocate(size);
          assert.ok(block.to - block.from >= size);
          assert.ok(!bytesOf(block).includes(1));
          bytesOf(block).fill(1);
          held.push(block);
          if (freed !== null) free(held.splice(freed % held.length, 1)[0]);
        }
        assert.ok(held.every((block) => !bytesOf(block).includes(0)));
        held.forEach(free);
      }),
      { seed: 1, numRuns: 50 },
    );
    assert.equal(end(), before);
  });

  it('grows without detaching a view', () => {
    withWorkspaces(() => {
      const { run, floats } = open(2);
      const size = threadMemory().buffer.byteLength;
      const large = open(size / 8).floats.x;
      assert.ok(threadMemory().buffer.byteLength > size);
      floats.x.set([1, 2]);
      large.set([3, 4], large.length - 2);
      assert.equal(run.dot(floats.x.byteOffset, large.subarray(-2).byteOffset, 2), 11);
    });
  });

  it('refuses more than it can address', () => {
    assert.throws(() => open(2 ** 29), /more than the 4 GB/);
  });
});

describe('a workspace', () => {
  it('is closed when its work returns or throws, and not before', () => {
    const opened: ReturnType<typeof open>[] = [];
    withWorkspaces(() => {
      opened.push(open(), withWorkspaces(open));
      assert.throws(() => withWorkspaces(() => assert.fail(String(opened.push(open())))));
      assert.deepEqual(opened.map(isOpen), [true, false, false]);
    });
    assert.throws(() => opened[0].run.dot(0, 0, 0), /used after/);
  });

  it('outlasts other work that ends while its own is awaited, and leaves nothing behind', async () => {
    const before = end();
    const work = (turns: number) =>
      withWorkspaces(async () => {
        await Promise.resolve();
        const space = open();
        space.floats.x.fill(turns);
        for (let turn = 0; turn < turns; turn++) await Promise.resolve();
        assert.ok(isOpen(space));
        assert.ok(space.floats.x.every((value) => value === turns));
        return space.floats.x.byteOffset;
      });
    // Lanes that never all rest at once, as when many groups are fitted.
    const lane = async (turns: number) => {
      const addresses: number[] = [];
      for (let group = 0; group < 600 / turns; group++) addresses.push(await work(turns));
      return addresses;
    };
    const addresses = (await Promise.all([1, 3, 7].map(lane))).flat();
    assert.ok(new Set(addresses).size < 30, `${new Set(addresses).size} places`);
    assert.equal(end(), before);
  });

  it('stays open in a cache, and once dropped for as long as anything uses it', () => {
    const [inner, outer] = [new WorkspaceCache<string, any>(1), new WorkspaceCache<string, any>(1)];
    const first = withWorkspaces(() => inner.get('a', open));
    assert.equal(
      withWorkspaces(() => outer.get('x', () => inner.get('a', open))),
      first,
    );
    const second = withWorkspaces(() => {
      const space = inner.get('b', open);
      inner.get('c', open);
      assert.ok(isOpen(space));
      return space;
    });
    assert.deepEqual([first, second].map(isOpen), [true, false]);
    withWorkspaces(() => outer.get('y', open));
    assert.equal(isOpen(first), false);
  });
});
