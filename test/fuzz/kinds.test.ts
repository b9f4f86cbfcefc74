// `npm run study -- fuzz` fits every case. Here all are checked, and a few are fitted.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { KINDS } from '../../src/models';
import { type Case, casesOf, checkCase, fitCase } from './degenerate';
import { runs } from './runs';

async function naming<T>({ name }: Case, work: Promise<T>) {
  return work.catch((cause) => assert.fail(new Error(`${name}: ${cause.message}`, { cause })));
}

describe('degenerate data', () => {
  for (const kind of KINDS) {
    it(`give a result or a located error: ${kind.name}`, async () => {
      const fittable: Case[] = [];
      for (const one of casesOf(kind, runs(1).seed)) if (await naming(one, checkCase(one))) fittable.push(one);
      assert.ok(fittable.length > 0);
      for (const one of fc.sample(fc.constantFrom(...fittable), { ...runs(2), unbiased: true }))
        await naming(one, fitCase(one));
    });
  }
});
