// npm run study -- launch [speed | forward [FIRST_SEED] [COUNT] | recovery [FIRST_SEED] [COUNT] | few [FIRST_SEED] [COUNT]]
import { decide, outlookOf } from '../../src/models/launch/decide/outlook';
import { solveFor } from '../../src/models/launch/decide/situation';
import { resolutionOf, solve } from '../../src/models/launch/model/programme/solve';
import { StationaryProblem } from '../../src/models/launch/model/programme/stationary';
import { CEREAL } from '../../src/models/launch/model/simulate';
import { Random } from '../../src/numerics/random';
import { mean, quantile, standardDeviation } from '../../src/numerics/statistics';
import { PAPER, pastLaunches, specWith } from '../models/launch/designs';
import { fit } from '../support/specs';

async function timed<T>(work: () => T | Promise<T>) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: ((user + system) / 1e6).toFixed(2) };
}

const peakMemory = () => `Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`;
const within = (values: number[], limit: number) =>
  `${values.filter((one) => Math.abs(one) < limit).length} of ${values.length}`;

async function speed() {
  const inputs = { ...CEREAL, sd: 0.5 };
  const solved = await timed(() => solve(inputs, { low: -13, high: -13 }, resolutionOf(inputs, 1)));
  console.log(`One solution, cold: ${solved.seconds} s`);
  console.log(`A whole decision: ${(await timed(() => fit(specWith()))).seconds} s. ${peakMemory()}`);
}

/** Inputs of many kinds, with a belief near break-even, where the decision is hardest. */
function randomSituation(random: Random) {
  const between = (low: number, high: number) => low + (high - low) * random.uniform();
  const goodwillNoise = between(0, 0.9);
  const inputs = {
    ...CEREAL,
    size: 10 ** between(2, 4),
    count: 1 + random.integer(20),
    noise: between(0.05, 0.8),
    localNoise: between(0, 0.9),
    novelty: [between(-0.3, 0.6), between(0, 0.3)],
    effectiveness: 10 ** between(-0.7, 0.7),
    saturation: 10 ** between(0, 1.5),
    elasticity: between(0, 3),
    carryover: between(0.2, 0.95) * Math.exp(-(goodwillNoise ** 2) / 2),
    goodwillNoise,
    fixed: 1,
    discount: 1 - 10 ** between(-2.1, -1),
    sd: between(0.1, 1.3),
  };
  const belief = new StationaryProblem(inputs, { step: 0.2 }).qualityWorth(0) + between(-1, 1) * inputs.sd;
  const start = [{ mean: belief, goodwill: 0 }];
  return { inputs, start, age: 0, support: 0, holdsSales: false, periods: 20, unit: 'quarter' };
}

/** Errors are against the value plus one period's fixed cost, since the value itself may be near zero. */
function forward(first: number, count: number) {
  const [scores, gaps, grids]: number[][] = [[], [], []];
  for (let seed = first; seed < first + count; seed++) {
    const situation = randomSituation(new Random(seed, 'forward'));
    const { value, simulated } = outlookOf(solveFor(situation, 1), situation, 20_000, seed * 20_000);
    const finer = decide(solveFor(situation, 2), situation).value;
    const stakes = Math.abs(value) + situation.inputs.fixed;
    scores.push((simulated.mean - value) / simulated.error);
    gaps.push((100 * Math.abs(simulated.mean - value)) / stakes);
    grids.push((100 * Math.abs(finer - value)) / stakes);
    const figures = [value, finer, simulated.mean, simulated.error].map((one) => one.toPrecision(4));
    console.log(`Seed ${seed}. Value, on a finer grid, simulated, and its error: ${figures.join(' ')}`);
  }
  const spread = (all: number[]) => `median ${quantile(all, 0.5).toFixed(2)}%, most ${Math.max(...all).toFixed(2)}%`;
  console.log(`Simulation: ${spread(gaps)}; within three standard errors in ${within(scores, 3)}.`);
  console.log(`Finer grid: ${spread(grids)}.`);
}

/** The paper's size. In every other sample, firms advertise with no error. */
const paperSized = (seed: number) => pastLaunches(seed, PAPER, { advertisingError: seed % 2 === 0 ? 0 : 0.05 });
/** Six or ten products, over 14 quarters. */
const few = (seed: number) =>
  pastLaunches(seed, {
    ...PAPER,
    established: seed % 2 ? 4 : 2,
    launches: seed % 2 ? 6 : 4,
    periods: 14,
    launchPeriods: 6,
  });

/** Table 5 (i), with the fixed cost held. An input with no interval counts as missed. */
async function recovery(sampleOf: typeof few, first: number, count: number) {
  const belief = 'sales = 2..15; advertising = 3';
  const value = (await fit(specWith({ belief }))).summary.value as number;
  const found: Record<string, { truth: number; estimate: number; score: number; covered: boolean }[]> = {};
  for (let seed = first; seed < first + count; seed++) {
    const { spec, files, truth } = sampleOf(seed);
    const { result, seconds } = await timed(() => fit(`${spec}\nbelief { ${belief} }`, files));
    const { summary, warnings } = result;
    const inputs = result.table('parameters').filter(({ source }) => source === 'estimated');
    const rows = [
      ...inputs.map((row) => ({ ...row, truth: truth[row.name === 'data.sd' ? 'belief.sd' : row.name] })),
      { name: 'value', truth: value, estimate: summary.value, lower: summary.valueLower, upper: summary.valueUpper },
    ].filter((row) => row.truth !== undefined);
    for (const { name, truth, estimate, sd, lower, upper } of rows) {
      const covered = lower !== null && lower < truth && truth < upper;
      (found[name] ??= []).push({ truth, estimate, score: (estimate - truth) / sd, covered });
    }
    const scores = rows.slice(0, -1).map(({ name }) => found[name].at(-1)!.score.toFixed(1));
    const values = [summary.value, summary.valueLower, summary.valueUpper].map((one) => Number(one).toFixed(1));
    console.log(
      `Seed ${seed}, ${seconds} s. Errors in standard errors: ${scores.join(' ')}. Value ${values.join(' ')}`,
    );
    console.log(warnings.map(({ code }) => code));
  }
  console.table(
    Object.entries(found).map(([name, all]) => ({
      name,
      truth: all[0].truth,
      mean: mean(all.map(({ estimate }) => estimate)).toFixed(3),
      sd: standardDeviation(all.map(({ estimate }) => estimate)).toFixed(3),
      covered: `${all.filter(({ covered }) => covered).length} of ${all.length}`,
    })),
  );
  const scores = Object.entries(found).flatMap(([name, all]) => (name === 'value' ? [] : all.map((one) => one.score)));
  console.log(`Within three standard errors: ${within(scores, 3)}. ${peakMemory()}`);
}

const [part, first = '1', count] = process.argv.slice(2);
void (async () => {
  if ((part ?? 'speed') === 'speed') await speed();
  if ((part ?? 'forward') === 'forward') forward(Number(first), Number(count ?? 60));
  if ((part ?? 'recovery') === 'recovery') await recovery(paperSized, Number(first), Number(count ?? 7));
  if ((part ?? 'few') === 'few') await recovery(few, Number(first), Number(count ?? 20));
})();
