import assert from 'node:assert/strict';
import { diagnose, shortfall } from '../../../src/inference/mcmc/diagnostics';
import { chainTask, drawsOf, sampleChains } from '../../../src/fitting/posterior/chains';
import { contextOf } from '../../../src/fitting/fit-context';
import { runTask } from '../../../src/fitting/fit-model';
import { reportPosterior } from '../../../src/fitting/posterior/posterior-report';
import { checkReferences } from '../../../src/report/items';
import { recordsOf } from '../../../src/report/table';
import { assertClose } from '../../support/close';
import { contextHere } from '../../support/context';

/** A standard normal AR(1), beside a constant and a count of the iterations after warm-up. */
const task = chainTask('test.chain', (memory: number, saved: number[] | undefined, random) => {
  let [value, count] = saved ?? [3 * random.normal(), 0];
  return {
    step(warmUp) {
      value = memory * value + Math.sqrt(1 - memory ** 2) * random.normal();
      if (!warmUp) count++;
    },
    record(draw, detail) {
      draw.set([value, 7, count]);
      detail?.set([count]);
    },
    save: () => [value, count],
  };
});

async function run(memory: number, draws?: number, stopAfter = Infinity, changes = {}) {
  const previews: any[] = [];
  const progress: number[] = [];
  const sizes = {
    width: 3,
    watched: 2,
    detail: { width: 1, most: 100 },
    warmUp: 130,
    perTask: 70,
    least: 200,
    cap: 9000,
  };
  const plan = {
    task,
    shared: memory,
    settings: { chains: 4, draws },
    progress: [0.1, 0.9] as const,
    ...sizes,
    ...changes,
  };
  const context = contextHere({
    preview: (make) => void previews.push(make),
    stopping: () => previews.length >= stopAfter,
    progress: (_, fraction) => void progress.push(fraction),
  });
  const posterior = await sampleChains(context, plan);
  const quantities = ['value', 'constant'].map((name, i) => ({ name, draws: drawsOf(posterior.draws, i) }));
  return { posterior, progress, previews, ...reportPosterior(posterior, quantities, { advice: 'Simplify it.' }) };
}

describe('sampling chains', () => {
  it('goes on until the targets are met, with progress that only rises', async () => {
    const { posterior, progress, summary, check, warnings, tables, sections } = await run(0.9);
    assert.ok(posterior.iterations > 1000);
    assert.ok(posterior.iterations < 9000);
    assert.ok(summary.maxRhat! <= 1.01);
    assert.ok(summary.minEss! >= 400);
    assert.deepEqual([check.verdict, warnings], ['good', []]);
    assert.ok(progress.every((now, i) => now >= (progress[i - 1] ?? 0) && now <= 0.9));
    assert.ok(progress.at(-1)! > 0.8);
    checkReferences({ findings: [], warnings, checks: [], summary, tables, sections });
    const densities = recordsOf(tables.find(({ name }) => name === 'densities')!) as any[];
    for (const { value, posterior } of densities)
      assertClose(posterior, Math.exp(-(value ** 2) / 2) / Math.sqrt(2 * Math.PI), 0.06);
  });

  it('names what failed at the cap, and keeps evenly spaced draws in bounded memory', async () => {
    const { posterior, warnings, check } = await run(0.9995);
    assert.equal(check.verdict, 'bad');
    assert.match(
      warnings[0].message,
      /: value \(R-hat.*At the cap of 4 chains of 9,000 iterations, 1 of 2 .*Simplify it/,
    );
    assert.ok(posterior.draws.length <= 8000);
    assert.ok(posterior.details.length <= 100);
    for (const counts of [drawsOf(posterior.draws, 2), drawsOf(posterior.details, 0)])
      counts.forEach((count, i) => assert.equal(count, counts[0] * ((i % (counts.length / 4)) + 1)));
  });

  it('shows previews, and says so when it is stopped early', async () => {
    const { posterior, previews, warnings } = await run(0.99, undefined, 1);
    // The stretch after the first preview had already begun.
    assert.equal(posterior.iterations, 140);
    checkReferences(previews[0]());
    assert.match(previews[0]().findings[0], /After 70 draws/);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['stopped-early', 'not-converged'],
    );
  });

  it('stops early even where every stretch ends at a check', async () => {
    const { posterior } = await run(0.9995, undefined, 1, { perTask: 9000 });
    assert.deepEqual([posterior.iterations, posterior.stopped], [320, true]);
  });

  it('stops at the end of the stretch in which it was asked to, and drops what a quicker chain drew after it', async () => {
    const plan = { task, shared: 0.5, settings: { chains: 2, draws: 90 }, progress: [0, 1] as const };
    const sizes = { width: 3, warmUp: 10, perTask: 30, least: 0, cap: 0 };
    const reached = [0, 0];
    const slowFirst = async ({ task, shared, inputs: [input] }: any, key) => {
      if (input.chain === 0) await new Promise(setImmediate);
      reached[input.chain] = input.to;
      return [runTask(task, shared, input, key, 0)];
    };
    const watcher = { preview() {}, stopping: () => reached[0] >= 60 };
    const { iterations, stopped, draws } = await sampleChains(contextOf(1, slowFirst, watcher), { ...plan, ...sizes });
    assert.deepEqual([iterations, stopped, draws.length, reached], [60, true, 120, [60, 90]]);
  });

  it('lets a chain run ahead of a slow one, and draws the same', async () => {
    const plan = { task, shared: 0.5, settings: { chains: 2, draws: 30 }, progress: [0, 1] as const };
    const sizes = { width: 3, warmUp: 10, perTask: 10, least: 0, cap: 0 };
    const ended: string[] = [];
    const slowFirst = async ({ task, shared, inputs: [input] }: any, key) => {
      if (input.chain === 0) await new Promise(setImmediate);
      ended.push(`${input.chain}:${input.to}`);
      return [runTask(task, shared, input, key, 0)];
    };
    const watcher = { preview() {}, stopping: () => false };
    const uneven = await sampleChains(contextOf(1, slowFirst, watcher), { ...plan, ...sizes });
    assert.deepEqual(ended.slice(0, 3), ['1:0', '1:10', '0:0']);
    assert.deepEqual(uneven, await sampleChains(contextHere(), { ...plan, ...sizes }));
    assert.notDeepEqual(uneven.draws[0], uneven.draws[30]);
  });

  it('keeps the diagnoses of its last check, and of no earlier one', async () => {
    const { posterior } = await run(0.9);
    assert.deepEqual(posterior.diagnoses!.get(0), diagnose(drawsOf(posterior.draws, 0), 4));
    assert.equal((await run(0.9995)).posterior.diagnoses, undefined);
  });

  it('keeps exactly the draws asked for', async () => {
    const { summary, warnings } = await run(0.9, 101);
    assert.equal(summary.draws, 101);
    assert.match(warnings[0].message, /Remove draws/);
  });

  it('fails chains that are stuck apart or not finite, and passes a constant', () => {
    const of = (value: (i: number) => number) =>
      shortfall(
        diagnose(
          new Float64Array(400).map((_, i) => value(i)),
          4,
        ),
      );
    assert.ok(of((i) => Math.floor(i / 100)) > 100);
    assert.ok(of((i) => (i === 9 ? NaN : i % 7)) > 100);
    assert.equal(
      of(() => 0.1),
      0,
    );
  });
});
