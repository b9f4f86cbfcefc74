import { readFileSync } from 'node:fs';
import { readTable } from '../../../src/data/read-table';
import { newSpec } from '../../../src/fitting/starter/new-spec';
import { advertising as kind } from '../../../src/models/advertising';
import { centredLogSizes, logSalesPerHead } from '../../../src/models/advertising/model/mix/hierarchy';
import { mixLikelihood } from '../../../src/models/advertising/model/mix/likelihood';
import { contrastsOf } from '../../../src/models/advertising/model/mix/parameters';
import { type Model, modelOf } from '../../../src/models/advertising/model/model';
import { errorPriorOf, kneesOf, type Likelihood } from '../../../src/models/advertising/model/parameters';
import { byTheme } from '../../../src/models/advertising/model/schedule';
import type { Prepared } from '../../../src/models/advertising/spec/prepare';
import { rowOf } from '../../../src/numerics/matrix';
import { Random } from '../../../src/numerics/random';
import { sharedPath } from '../../support/shared';
import { all, duration, type Line, memory, short, within } from '../line';
import { ours, saved } from '../meter';
import { readied, type Spec } from '../ours/job';
import {
  chainRounds,
  describeRun,
  diagnosed,
  efficiency,
  leastEss,
  type Sampled,
  sampleOurs,
  samePosterior,
  stan,
} from '../sampling';
import { estimating, realSpec } from '../specs';

const CHAINS = 4;
const BLOCKS =
  `carryover delay halfSaturation slope saturationFirst share opening withSeason withBaseline errorSd driftShare persistence
  noiseWithSales degreesOfFreedom regionalSpread withSalesPerHead regionalNoise noiseBySize noiseSpread regionalDriftShare
  regionalPersistence regionalTerms regionalResponse coefficients`.split(/\s+/);

/** The data, the priors and the coordinates of our own fit. */
function stanData(model: Model, { parameters, sharePrior }: Likelihood) {
  const { campaign, regressors, schedule, leastSquares, regional } = model;
  const { panel, regions } = { ...schedule, ...campaign };
  const [G, T, M, K] = [panel!.regions, campaign.periods, campaign.themes.length, regressors.length];
  const each = <T>(length: number, make: (k: number) => T) => Array.from({ length }, (_, k) => make(k));
  const blocks = parameters['blocks'];
  const [centres, spreads, normal] = [each(parameters.size, () => 0), each(parameters.size, () => 0), [] as number[]];
  for (const { first, coordinates, declaration } of blocks.values()) {
    const { mean, sd } = declaration.prior as any;
    for (let k = 0; sd !== undefined && k < coordinates.value.length; k++) {
      [centres[first + k], spreads[first + k]] = [mean[k] ?? mean, sd[k] ?? sd];
      normal.push(first + k + 1);
    }
  }
  const [exposure, contrasts] = [byTheme(schedule, schedule.exposure), contrastsOf(model, sharePrior)];
  const {
    terms = [],
    termErrors = [],
    patterns = [],
    sales = model.sales,
    sds = [1],
    information = [],
  } = regional ?? {};
  return {
    ...{ G, T, M, K, L: model.structure.form!.longestDelay, R: terms.length, P: patterns.length, N: parameters.size },
    at: BLOCKS.map((name) => (blocks.get(name)?.first ?? -1) + 1),
    ...{ priors: normal.length, standard: normal, centres, spreads },
    sales: each(G, (g) => rowOf(sales, g, T)),
    exposure: each(M, (i) => each(G, (g) => rowOf(exposure, g * M + i, T))),
    early: each(M, (i) => each(G, (g) => panel!.early[g * M + i])),
    ...{
      sizes: regions?.sizes ?? [1],
      season: panel!.season,
      baseline: panel!.baseline,
      logSales: model.indices!.sales.subarray(0, T),
    },
    X: each(T, (t) => regressors.map(({ values }) => values[t])),
    priorSd: regressors.map(({ priorSd }) => priorSd),
    ...{
      weights: sharePrior.themes.map(({ spread }) => spread),
      power: sharePrior.power,
      scale: sharePrior.scale,
      byReturn: Number(sharePrior.byReturn),
    },
    ...{ leastNoise: errorPriorOf(model).least, knees: kneesOf(model, sharePrior), informed: contrasts.informed },
    ends: each(M, (i) => [contrasts.low[i], contrasts.high[i]]),
    leastSquares: each(K, (k) => rowOf(leastSquares.weights, k, T)),
    whitening: each(K, (k) => rowOf(leastSquares.axes, k, K)),
    ...{ roughness: leastSquares.roughness, priorPrecision: leastSquares.prior, dataPrecision: leastSquares.data },
    ...{
      logPerHead: regions ? logSalesPerHead(regions) : [0],
      logSizes: regions ? centredLogSizes(regions) : [0],
      roughNoise: sds,
    },
    information: each(M, (i) => each(G, (g) => information[g * M + i] ?? 0)),
    ...{ terms: terms.map(({ values }) => values), termSd: terms.map(({ priorSd }) => priorSd), termErrors },
    patterns: patterns.length > 0 ? each(G, (g) => patterns.map((pattern) => rowOf(pattern, g, T))) : [],
  };
}

/** Equal gradients at a random point show that the two posteriors are one. */
async function sameModel(spec: Spec) {
  const model = modelOf(((await readied(spec)).prepared as Prepared).campaign);
  const likelihood = mixLikelihood(model);
  const [data, random] = [stanData(model, likelihood), new Random(1)];
  const [point, gradient] = [0, 1].map(() =>
    new Float64Array(likelihood.parameters.size).map(() => random.normal() / 2),
  );
  likelihood.logDensity(point, gradient);
  const gradients = (count: number) =>
    stan('advertising.stan', data, [
      'log_prob',
      `unconstrained_params=${saved({ params_r: Array(count).fill(point) })}`,
    ]);
  const found = Object.values(gradients(1).columns).flat().slice(1);
  return { likelihood, data, gradients, check: within(1e-7, 'gradient', gradient, found) };
}

/** With as short a warm-up as ours, and not Stan's default of 1,000. Our own model turns its coordinates into parameters. */
function sampleStan({ parameters, logDensity }: Likelihood, data: object): Sampled {
  const runs = Array.from({ length: CHAINS }, (_, chain) =>
    stan('advertising.stan', data, ['sample', 'num_warmup=300', 'num_samples=500', 'init=0.5'], chain + 1),
  );
  const draws = runs.flatMap(({ columns }) =>
    columns.lp__.map((_, row) => {
      logDensity(new Float64Array(parameters.size).map((_, k) => columns[`x.${k + 1}`][row]));
      return parameters.quantities.map((one) => one.read());
    }),
  );
  return {
    seconds: runs.reduce((sum, { cpu }) => sum + cpu, 0),
    megabytes: runs[0].megabytes,
    parameters: diagnosed(
      Object.fromEntries(parameters.quantities.map(({ name }, k) => [name, draws.map((draw) => draw[k])])),
      CHAINS,
    ),
  };
}

/** The whole default run, with its side fits and budgets. */
function converging(work: string, spec: Spec, seconds: number, megabytes: number) {
  const fit = ours('fit', { spec });
  const lines: Line[] = [
    {
      work: `${work}: the whole run`,
      ours: `${duration(fit.whole)} of CPU`,
      against: '',
      figure: fit.whole,
      unit: ' s',
      target: { most: seconds },
      check: { agrees: fit.converged, text: 'converged' },
    },
    {
      work: 'The same: memory',
      ours: memory(fit),
      against: '',
      figure: fit.megabytes,
      unit: ' MB',
      target: { most: megabytes },
    },
  ];
  return { fit, lines };
}

export async function advertising(): Promise<Line[]> {
  const spec = realSpec('retailer-media');
  const { likelihood, data, check } = await sameModel(spec);
  const [own, theirs] = [
    sampleOurs(estimating(spec, 'draws = 500; holdout = 0; sensitivity = false')),
    sampleStan(likelihood, data),
  ];
  const work = 'Advertising, `retailer-weekly.csv`';
  return [
    {
      ...{ work, ours: describeRun(own), against: `CmdStan: ${describeRun(theirs)}` },
      ...{
        figure: efficiency(own) / efficiency(theirs),
        target: { least: 5 },
        check: all(check, samePosterior(own, theirs)),
      },
    },
    ...converging(work, spec, 20, 400).lines,
  ];
}

/** Stan would take an hour. So its gradient is timed, and it is granted as many effective draws for each as we get. */
export async function regions(): Promise<Line[]> {
  const path = sharedPath('data/advertising/meridian-regions.csv');
  const spec = { path, text: newSpec(kind, await readTable('meridian-regions.csv', readFileSync(path), {})) };
  const { gradients, check } = await sameModel(spec);
  const perGradient = (gradients(201).cpu - gradients(1).cpu) / 200;
  const work = 'Advertising, `meridian-regions.csv`';
  const { fit, lines } = converging(work, spec, 120, 600);
  const chains = chainRounds(fit.rounds).at(-1);
  const own = { ...fit, seconds: chains.ended };
  const atBest = leastEss(own) / (chains.gradients * perGradient);
  const against = `CmdStan at best: ${short(atBest)} ESS/s (${short(chains.gradients)} gradients of ${duration(perGradient)} each)`;
  return [
    { work, ours: describeRun(own), against, figure: efficiency(own) / atBest, target: { least: 5 }, check },
    ...lines,
  ];
}
