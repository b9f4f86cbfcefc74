// npm run study -- launch [speed | recovery [FIRST_SEED] [COUNT]]
import { estimate } from '../../src/models/launch/estimation/estimate';
import { valueOf, type Free } from '../../src/models/launch/estimation/parameters';
import { resolutionOf, solve } from '../../src/models/launch/programme/solve';
import { nameOf, standardError } from '../../src/models/launch/report/parameters';
import { CEREAL } from '../../src/models/launch/simulate';
import { mean, standardDeviation } from '../../src/numerics/statistics';
import { PAPER, pastLaunches, specWith } from '../models/launch/designs';
import { fit } from '../support/specs';

async function seconds(work: () => unknown) {
  const before = process.cpuUsage();
  await work();
  return (process.cpuUsage(before).user / 1e6).toFixed(2);
}

async function speed() {
  const inputs = { ...CEREAL, sd: 0.5 };
  console.log(
    `One solution, cold: ${await seconds(() => solve(inputs, { low: -13, high: -13 }, resolutionOf(inputs, 1)))} s`,
  );
  console.log(`A whole decision: ${await seconds(() => fit(specWith()))} s`);
  const { spec, files } = pastLaunches(1);
  console.log(`Estimation at the paper's size, and a decision: ${await seconds(() => fit(spec, files))} s`);
  console.log(`Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
}

/** The paper's size and Table 5 (i), with the fixed cost held. In every other sample, firms advertise with no error. */
async function recovery(first: number, count: number) {
  const checked: Free[] = [
    'effectiveness',
    'saturation',
    'elasticity',
    'carryover',
    'goodwillNoise',
    'noise',
    0,
    1,
    'sd',
  ];
  const [estimates, scores] = [0, 1].map(() => checked.map((): number[] => []));
  for (let seed = first; seed < first + count; seed++) {
    const { model, products } = pastLaunches(seed, PAPER, { advertisingError: seed % 2 === 0 ? 0 : 0.05 });
    const estimand = { given: model, free: [...checked, 'advertisingError' as const], products };
    const context: any = {
      seed,
      round: async ({ task, shared, inputs }) => inputs.map((one) => task.run(shared, one)),
    };
    const time = await seconds(async () => {
      const past = { estimand, estimate: await estimate(estimand, context, 1) };
      checked.forEach((one, i) => {
        estimates[i].push(valueOf(past.estimate.model, one));
        scores[i].push((valueOf(past.estimate.model, one) - valueOf(model, one)) / standardError(past, one));
      });
      console.log(
        checked
          .map((one) => `${valueOf(past.estimate.model, one).toFixed(2)} ± ${standardError(past, one).toFixed(2)}`)
          .join(', '),
      );
      if (!past.estimate.converged) console.log('Not converged:');
    });
    console.log(
      `Seed ${seed}, ${time} s. Errors in standard errors: ${scores.map((one) => one.at(-1)!.toFixed(1)).join(' ')}`,
    );
  }
  const within = (values: number[], limit: number) =>
    `${values.filter((one) => Math.abs(one) < limit).length} of ${values.length}`;
  console.table(
    checked.map((one, i) => ({
      input: nameOf(one),
      truth: valueOf(CEREAL, one),
      mean: mean(estimates[i]).toFixed(3),
      sd: standardDeviation(estimates[i]).toFixed(3),
      covered: within(scores[i], 1.645),
    })),
  );
  console.log(
    `Within the 90% interval: ${within(scores.flat(), 1.645)}. Within three standard errors: ${within(scores.flat(), 3)}.`,
  );
}

const [part, first = '1', count = '12'] = process.argv.slice(2);
void (async () => {
  if (part !== 'recovery') await speed();
  if (part !== 'speed') await recovery(Number(first), Number(count));
})();
