import type { LatentNormal } from '../../../src/components/parameters';
import { type Likelihood, likelihoodOf } from '../../../src/models/advertising/model/likelihood';
import { type Model, modelOf } from '../../../src/models/advertising/model/model';
import { earlyLevelsOf, errorPriorOf, kneesOf, MOST_OPENING } from '../../../src/models/advertising/model/parameters';
import type { Prepared } from '../../../src/models/advertising/spec/prepare';
import { rowOf } from '../../../src/numerics/matrix';
import { Random } from '../../../src/numerics/random';
import { all, type Line, within } from '../line';
import { saved } from '../meter';
import { readied } from '../ours/job';
import {
  describeRun,
  diagnosed,
  efficiency,
  type Sampled,
  sampleOurs,
  samePosterior,
  SEEDS,
  stan,
  together,
} from '../sampling';
import { estimating, realSpec } from '../specs';

const CHAINS = 4;
/** As short a warm-up as ours, and not Stan's default of 1,000. */
const SAMPLING = ['sample', 'num_warmup=300', 'num_samples=1000', 'init=0.5'];

/** The data, the priors and the coordinates of our own fit. */
function stanData(model: Model, { parameters, sharePrior }: Likelihood) {
  const { campaign, regressors, schedule, leastSquares } = model;
  const [T, themes, K] = [campaign.periods, campaign.themes.length, regressors.length];
  const priors = ['carryover', 'unit', 'opening', 'errorSd', 'driftShare', 'persistence'].flatMap((name) => {
    const { mean, sd } = parameters['blocks'].get(name)!.declaration.prior as LatentNormal;
    return Array.from(parameters.get(name).value, (_, k) => [mean, sd].map((one) => one[k] ?? one));
  });
  return {
    ...{ T, themes, K, sales: model.sales },
    mostOpening: earlyLevelsOf(model).map((ratio) => MOST_OPENING * ratio),
    exposure: Array.from({ length: T }, (_, t) => rowOf(schedule.exposure, t, themes)),
    X: Array.from({ length: T }, (_, t) => regressors.map(({ values }) => values[t])),
    priorSd: regressors.map(({ priorSd }) => priorSd),
    weights: sharePrior.themes.map(({ spread }) => spread),
    power: sharePrior.power,
    scale: sharePrior.scale,
    centres: priors.map(([mean]) => mean),
    spreads: priors.map(([, sd]) => sd),
    leastNoise: errorPriorOf(model).least,
    knees: kneesOf(model, sharePrior),
    leastSquares: regressors.map((_, k) => rowOf(leastSquares.weights, k, T)),
    whitening: regressors.map((_, k) => rowOf(leastSquares.axes, k, K)),
    ...{ roughness: leastSquares.roughness, priorPrecision: leastSquares.prior, dataPrecision: leastSquares.data },
  };
}

/** Stan's columns under our names, in the data's units. */
function readings({ campaign: { themes, scale }, regressors }: Model, columns: Record<string, number[]>) {
  const sdOf = (part: (share: number) => number) =>
    columns.noise.map((noise, i) => scale * noise * Math.sqrt(part(columns.driftShare[i])));
  return Object.fromEntries([
    ...themes.flatMap(({ name, typical }, i) => [
      [`share[${name}]`, columns[`share.${i + 1}`]],
      [`carryover[${name}]`, columns[`carryover.${i + 1}`]],
      [`unit[${name}]`, columns[`perUnit.${i + 1}`].map((perUnit) => typical / perUnit)],
    ]),
    ['sd[sales]', sdOf((share) => 1 - share)],
    ['sd[drift]', sdOf((share) => share)],
    ['carryover[drift]', columns.persistence],
    ...regressors.map(({ name, perUnit }, k) => [name, columns[`beta.${k + 1}`].map((beta) => scale * perUnit * beta)]),
  ]);
}

/** Equal gradients at a random point show that the two posteriors are one. */
function sameGradient(likelihood: Likelihood, data: object) {
  const random = new Random(1);
  const [point, gradient] = [0, 1].map(() =>
    new Float64Array(likelihood.parameters.size).map(() => random.normal() / 2),
  );
  likelihood.logDensity(point, gradient);
  const { columns } = stan('advertising.stan', data, [
    'log_prob',
    `unconstrained_params=${saved({ params_r: point })}`,
  ]);
  return within(1e-8, 'gradient', gradient, Object.values(columns).flat().slice(1));
}

function sampleStan(model: Model, data: object, seed: number): Sampled {
  const runs = Array.from({ length: CHAINS }, (_, chain) =>
    stan('advertising.stan', data, SAMPLING, CHAINS * (seed - 1) + chain + 1),
  );
  const columns = Object.fromEntries(
    Object.keys(runs[0].columns).map((name) => [name, runs.flatMap((run) => run.columns[name])]),
  );
  return {
    seconds: runs.reduce((sum, { cpu }) => sum + cpu, 0),
    megabytes: runs[0].megabytes,
    parameters: diagnosed(readings(model, columns), CHAINS),
  };
}

export async function advertising(): Promise<Line[]> {
  const spec = estimating(realSpec('retailer-media'), 'draws = 1000');
  const model = modelOf(((await readied(spec)).prepared as Prepared).campaign);
  const likelihood = likelihoodOf(model);
  const data = stanData(model, likelihood);
  const gradient = sameGradient(likelihood, data);
  const turns = SEEDS.map((seed) => [sampleOurs(estimating(spec, `seed = ${seed}`)), sampleStan(model, data, seed)]);
  const [own, theirs] = [0, 1].map((side) => together(turns.map((turn) => turn[side])));
  return [
    {
      work: 'Advertising, `retailer-weekly.csv`',
      ours: describeRun(own),
      against: `CmdStan: ${describeRun(theirs)}`,
      figure: efficiency(own) / efficiency(theirs),
      target: { least: 10 },
      check: all(gradient, samePosterior(own, theirs)),
    },
  ];
}
