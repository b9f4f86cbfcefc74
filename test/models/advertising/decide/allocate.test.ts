import assert from 'node:assert/strict';
import fc from 'fast-check';
import { allocate, type Allocation } from '../../../../src/models/advertising/decide/allocate';
import { ExpectedSales } from '../../../../src/models/advertising/decide/expected-sales';
import { gainOf, meritOf, runsAway } from '../../../../src/models/advertising/decide/gains';
import { type Freedom, pastLimits, planLimits } from '../../../../src/models/advertising/decide/limits';
import { statesOf } from '../../../../src/models/advertising/estimate/states';
import { modelOf } from '../../../../src/models/advertising/model/model';
import { comingOf } from '../../../../src/models/advertising/model/schedule';
import { Random } from '../../../../src/numerics/random';
import { mean, sum } from '../../../../src/numerics/statistics';
import type { Limits } from '../../../../src/optimisation/projection';
import { assertClose } from '../../../support/close';
import { check } from '../../../support/specs';
import { campaign, DATA } from '../campaigns';
import { csv, prepared, specOf } from '../support';

const FULL = 'forgetting = "dynamic"; wearout = true; pooling = "pairwise"; interaction = true';
const filesOf = (themes: number) => ({ 'd.csv': csv(campaign(3, { periods: 30, themes }).rows) });

/** Three draws from the prior stand in for a posterior. */
async function problemOf(rest: string, themes: number, seed = 1, freedoms: Freedom[] = Array(themes).fill('free')) {
  const { campaign } = await prepared(specOf(`${DATA}; rivals = r`, rest), filesOf(themes));
  const model = modelOf(campaign);
  const [states, random, { structure }] = [statesOf(model), new Random(seed), model];
  const draws = [0, 1, 2].map(() => states.draw({ point: states.likelihood.parameters.drawPoint(random), seed }));
  if (!campaign.plan)
    return {
      structure,
      draws,
      schedule: model.schedule,
      limits: pastLimits(campaign, model.schedule, freedoms),
      start: model.schedule.spend,
    };
  const schedule = comingOf(model);
  const start = { startLevel: [0.1], startStock: [structure.shared ? 0 : 0.1], startQuality: [0.6] };
  const coming = draws.map(({ parameters }) => ({ parameters: { ...parameters, ...start } }));
  return { structure, draws: coming, schedule, ...planLimits(campaign, campaign.plan, schedule, freedoms) };
}

function feasible({ least, most, switches, groups, budget }: Limits, spend: Float64Array) {
  const within = (value: number, from: number, to: number) => value >= from * (1 - 1e-8) && value <= to * (1 + 1e-8);
  return (
    spend.every((value, cell) => within(value, least[cell], most[cell]) || (value === 0 && switches.includes(cell))) &&
    groups.every(({ cells, total }) => within(sum(cells.map((cell) => spend[cell])), total.from, total.to)) &&
    (!budget || within(sum(spend), budget.from, budget.to))
  );
}

const bestOf = (problem: Allocation, starts: number) =>
  Array.from({ length: starts }, (_, k) => allocate.run(problem, { start: k }, new Random(k)) ?? [])
    .flat()
    .sort((a, b) => b.score - a.score)[0];

/** Tries every way to split the budget into equal lots. From the best of each on-air pattern, it then trades ever smaller ones. */
function bruteForce({ structure, schedule, draws, limits }: Allocation, lots: number) {
  const objective = new ExpectedSales({ structure, schedule, draws });
  const value = (spend: Float64Array) => (feasible(limits, spend) ? mean(objective.under(spend)) : -Infinity);
  const cells = [...schedule.spend.keys()];
  const lot = limits.budget!.to / lots;
  const best = new Map<string, { spend: Float64Array; score: number }>();
  function split(counts: number[], left: number) {
    if (counts.length < cells.length - 1)
      return void Array.from({ length: left + 1 }, (_, count) => split([...counts, count], left - count));
    const spend = Float64Array.from([...counts, left], (count) => count * lot);
    const [pattern, score] = [spend.map(Math.sign).join(''), value(spend)];
    if (score > (best.get(pattern)?.score ?? -Infinity)) best.set(pattern, { spend, score });
  }
  split([], lots);
  const refined = [...best.values()].map(({ spend, score }) => {
    for (let step = lot; step > lot / 500; step /= 1.3) {
      for (const from of cells) {
        for (const to of cells.filter((cell) => cell !== from)) {
          const next = spend.with(from, spend[from] - step).with(to, spend[to] + step);
          if (value(next) > score) [spend, score] = [next, value(next)];
        }
      }
    }
    return score;
  });
  return Math.max(...refined);
}

describe('the budget optimiser', () => {
  for (const dynamics of ['', 'wearout = true; pooling = "per-theme"', FULL]) {
    it(`has the slopes of finite differences: ${dynamics || 'default'}`, async () => {
      const { structure, schedule, draws } = await problemOf(
        `dynamics { ${dynamics} }\ntheme "a0" { emotional = true }`,
        3,
      );
      const objective = new ExpectedSales({
        structure,
        schedule: structure.form ? schedule : { ...schedule, tail: 5 },
        draws,
        caution: 0.7,
      });
      const moved = schedule.spend.map((spend, cell) => spend * (1 + (cell % 3) / 2));
      const { slopes } = objective.value(moved);
      const at = (cell: number, step: number) => objective.value(moved.with(cell, moved[cell] + step)).value;
      schedule.spend.forEach(
        (spend, cell) => spend > 0 && assertClose((at(cell, 0.01) - at(cell, -0.01)) / 0.02, slopes[cell], 1e-9),
      );
    });

    for (const seed of [1, 2, 3]) {
      it(`matches a brute-force search over two themes and three periods: ${dynamics || 'default'}, ${seed}`, async () => {
        const problem = await problemOf(
          `dynamics { ${dynamics} }\nplan { periods = 3; budget = 400; maxChange = 5 }`,
          2,
          seed,
        );
        const [found, grid] = [bestOf(problem, 8), bruteForce(problem, 20)];
        assert.ok(feasible(problem.limits, found.spend));
        assert.ok(found.score >= grid - 1e-6, `${found.score} against ${grid}`);
        assertClose(found.score, grid, 0.001 * grid);
      });
    }

    it(`starts from the current plan where the bounds allow it, and ends no worse: ${dynamics || 'default'}`, async () => {
      for (const bounds of [
        'plan { periods = 6; maxChange = 0 }',
        'plan { periods = 6 }\ntheme "a0" { pinned = true }\ntheme "a1" { budget = 0..9000 }',
        'plan { periods = 6; budget = 1..90000; margin = 0.3 }',
      ]) {
        const problem = await problemOf(`dynamics { ${dynamics} }\n${bounds}`, 3);
        const { structure, schedule, draws, limits, start } = problem;
        start.forEach((spend, cell) => assertClose(spend, schedule.spend[cell], 1e-9));
        const current =
          mean(new ExpectedSales({ structure, schedule, draws }).under(start)) - limits.price * sum(start);
        assert.ok(bestOf(problem, 1).score >= current - 1e-12);
      }
    });

    it(`keeps each past period's total, and beats the past: ${dynamics || 'default'}`, async () => {
      const problem = await problemOf(`dynamics { ${dynamics} }`, 3);
      const { spend, score } = bestOf(problem, 1);
      assert.ok(feasible(problem.limits, spend));
      assert.ok(score > mean(new ExpectedSales(problem).under(problem.start)));
    });
  }

  for (const order of ['adstock-first', 'saturation-first'])
    it(`matches it under S-shaped curves, where a burst or a theme alone is best: ${order}`, async () => {
      const curves = [0, 1]
        .map((i) => `theme "a${i}" { slope = 3.5; halfSaturation = 150; halfLife = 0.3..0.6 }`)
        .join('\n');
      const problem = await problemOf(
        `dynamics { order = "${order}" }\nplan { periods = 3; budget = 300; maxChange = 5 }\n${curves}`,
        2,
      );
      const [found, grid] = [bestOf(problem, 8), bruteForce(problem, 15)];
      assert.ok(found.score >= grid - 1e-6, `${found.score} against ${grid}`);
      assert.ok(found.spend.filter((one) => one === 0).length >= 3);
    });

  it('has the curvature of finite differences in an additive model', async () => {
    const { structure, schedule, draws } = await problemOf('dynamics { stock = "shared" }', 3);
    const objective = new ExpectedSales({ structure, schedule, draws });
    const { slopes, curvatures } = objective.value(schedule.spend);
    const further = objective.value(schedule.spend.map((spend) => spend + 1e-4)).slopes;
    curvatures.forEach((curvature, cell) => assertClose((slopes[cell] - further[cell]) / 1e-4 / curvature, 1, 0.01));
  });

  it('raises no theme that has no clear effect, and leaves alone one that only the prior speaks for', async () => {
    for (const rest of ['', 'plan { periods = 8 }', 'plan { periods = 8; budget = 1..9000; margin = 9 }']) {
      const problem = await problemOf(rest, 4, 1, ['free', 'may be cut', 'kept', 'free']);
      const { spend } = bestOf(problem, 2);
      const change = (theme: number) =>
        spend.map((one, cell) => one - problem.start[cell]).filter((_, cell) => cell % 4 === theme);
      assert.ok(change(0).some((one) => one > 1));
      assert.ok(change(1).every((one) => one <= 1e-9));
      assertClose(
        change(2),
        change(2).map(() => 0),
        1e-9,
      );
    }
  });

  it('gives up some of the mean gain for a higher one at worst, when cautious', async () => {
    const problem = await problemOf('plan { periods = 4; maxChange = 5 }', 3);
    const [bold, safe] = ([0, 'worst'] as const).map((caution) =>
      new ExpectedSales(problem).gains(allocate.run(problem, { start: 0, caution }, new Random(1))!.spend),
    );
    assert.ok(mean(safe) < mean(bold));
    assert.ok(Math.min(...safe) > Math.min(...bold));
  });

  it('tells a gain that a few draws carry from one that is only skewed, or nil', () => {
    const random = new Random(1);
    const skewed = new Float64Array(600).map(() => Math.exp(random.normal()) - 1);
    assert.deepEqual([skewed, new Float64Array(600), skewed.with(0, 2000)].map(runsAway), [false, false, true]);
  });

  it('lets no exploding draw carry a pooled gain, and counts a ruinous one up to all the sales', () => {
    const gains = new Float64Array(101).map((_, k) => k);
    const [pooled, plain] = [{ pooling: 'pairwise' }, { pooling: 'none' }] as const;
    const exploded = gains.with(100, 1e6);
    assert.deepEqual(
      [gainOf(pooled, exploded).estimate, meritOf(pooled, exploded, Infinity)],
      [50, meritOf(pooled, gains, Infinity)],
    );
    assert.ok(meritOf(pooled, gains.with(0, -1e6), 1e6) < 0);
    assert.equal(meritOf(pooled, gains.with(0, -1e6), 500), meritOf(pooled, gains.with(0, -500), Infinity));
    for (const found of [gainOf(plain, exploded).estimate, meritOf(plain, exploded, Infinity)])
      assertClose(found, mean(exploded), 1e-9);
  });

  it('spends until the last unit just pays, given a margin and a range', async () => {
    const rest =
      'plan { periods = 4; budget = 0..100000; margin = 0.5 }\ntheme "a0" { budget = 0..9000 }\ntheme "a1" { budget = 0..9000 }';
    const problem = await problemOf(rest, 2);
    const { spend } = bestOf(problem, 1);
    const { slopes } = new ExpectedSales(problem).value(spend);
    const inside = [...spend.keys()].filter(
      (cell) => spend[cell] > problem.limits.least[cell] && spend[cell] < problem.limits.most[cell],
    );
    assert.ok(inside.length > 0);
    for (const cell of inside) assertClose(slopes[cell] / problem.limits.price, 1, 1e-3);
  });

  it('meets any bounds that the editor accepts', async () => {
    const amount = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 3000 }));
    const bound = fc.oneof(
      fc.constant(''),
      fc.constant('pinned = true'),
      fc.tuple(amount, amount).map(([a, b]) => `budget = ${a}..${a + b}`),
    );
    const cases = fc.asyncProperty(
      fc.tuple(bound, bound, bound),
      amount,
      fc.boolean(),
      fc.constantFrom(0, 0.5),
      async (bounds, budget, wearout, maxChange) => {
        const blocks = bounds.map((one, i) => `theme "a${i}" { ${one} }`).join('\n');
        const rest = `dynamics { wearout = ${wearout} }\nplan { periods = 2; budget = ${budget}; maxChange = ${maxChange} }\n${blocks}`;
        const { ready, codes } = await check(specOf(DATA, rest), filesOf(3));
        if (!ready) return assert.ok(codes.includes('impossible-plan'));
        const problem = await problemOf(rest, 3);
        const { spend } = bestOf(problem, 2);
        assert.ok(feasible(problem.limits, problem.start));
        assert.ok(feasible(problem.limits, spend));
        assertClose(sum(spend), budget, 1e-6);
      },
    );
    await fc.assert(cases, { numRuns: 80, seed: 1 });
  });
});
