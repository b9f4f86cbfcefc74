import assert from 'node:assert/strict';
import { Tape, variable } from '../../../../src/autodiff';
import { kalmanFilter, type StateSpace } from '../../../../src/inference/filters/kalman';
import { assertClose } from '../../../support/close';
import { smoothedCovariances, smoothedMeans } from '../../../support/kalman-smoother';
import { ParticleFilter } from '../../../../src/inference/filters/particle-filter';
import type { NoisyDynamics } from '../../../../src/inference/filters/twisted-proposal';
import { totalOver } from '../../../../src/models/advertising/model/campaign';
import { quickSample } from '../../../../src/models/advertising/estimate/sampler';
import { BruceStates } from '../../../../src/models/advertising/estimate/bruce-states';
import { stateOf } from '../../../../src/models/advertising/model/goodwill';
import { bruceLikelihood } from '../../../../src/models/advertising/model/bruce/likelihood';
import { modelOf } from '../../../../src/models/advertising/model/model';
import { SharePrior } from '../../../../src/models/advertising/model/share-prior';
import { identity } from '../../../../src/numerics/matrix';
import { Random } from '../../../../src/numerics/random';
import { mean, quantile, standardDeviation, sum } from '../../../../src/numerics/statistics';
import { calibrate } from '../calibration';
import { campaign, DATA } from '../campaigns';
import { csv, inBrucesForm, prepared, specOf } from '../support';

const KNOWLEDGE = `theme "a0" { roi = 1..4; emotional = true }
theme "a1" { negative = true }
experiment "test" { theme = "a2"; periods = 10..20; lift = 300; se = 80; spend = 100; after = 3 }
experiment "whole" { theme = "a0"; periods = 5..33; lift = 900; se = 200; after = 4 }`;

const LINEAR = [
  '',
  'stock = "shared"; unit = 50',
  'wearout = true',
  'interaction = true',
  'stock = "shared"; wearout = true; pooling = "per-theme"; interaction = true',
  'wearout = true; pooling = "pairwise"; interaction = true',
];
const NON_LINEAR = [
  'forgetting = "dynamic"',
  'forgetting = "dynamic"; wearout = true; pooling = "pairwise"; interaction = true',
];

/** At a draw from the prior, on data with a blank and a missing row. */
async function placed(dynamics: string, rest = KNOWLEDGE) {
  const { rows } = campaign(1, { periods: 41, themes: 5 });
  rows[7].y = '';
  const spec = specOf(`${DATA}; rivals = r`, `dynamics { ${dynamics} }\n${rest}`);
  const { campaign: known } = await prepared(spec, { 'd.csv': csv(rows.toSpliced(30, 1)) });
  const model = modelOf(known, { structure: inBrucesForm(known.structure) });
  const states = new BruceStates(model);
  const { likelihood } = states;
  const random = new Random(1);
  const point = new Float64Array(likelihood.parameters.size).map(() => random.normal());
  point.set(likelihood.parameters.drawPoint(random, 0.7).subarray(0, likelihood.ownSize));
  const gradient = point.slice();
  likelihood.logDensity(point, gradient);
  return { model, states, likelihood, point, gradient, random };
}

/** At a draw from the posterior. Far from it the data are outliers, on which an unguided particle filter collapses. */
async function fitted(dynamics: string) {
  const found = await placed(dynamics, '');
  found.states.draw(quickSample(found.model, found.random).at(-1)!);
  return found;
}

/** The linear model for the general Kalman filter, with its matrices read off `advance` and a first, unseen period. */
function stateSpaceOf(model: NoisyDynamics): [StateSpace, Float64Array] {
  const size = model.start.length;
  const next = (period: number, state: Float64Array) => {
    const out = new Float64Array(size);
    model.advance(Math.min(period, model.observed.length - 1), state, 0, out, 0);
    return out;
  };
  const diagonal = (sds: Float64Array) => identity(size).map((one, cell) => one * sds[cell % size] ** 2);
  const drift = (period: number) => next(period, new Float64Array(size));
  const transition = (period: number) =>
    identity(size).map((_, cell) => {
      const row = Math.floor(cell / size);
      return next(period, identity(size).slice((cell % size) * size))[row] - drift(period)[row];
    });
  const start = { mean: model.start, covariance: diagonal(model.startSd) };
  const noise = Float64Array.of(model.noise);
  return [
    { series: 1, design: model.loading, noise, drift, transition, stateNoise: diagonal(model.shockSd), start },
    Float64Array.of(NaN, ...model.observed),
  ];
}

function estimates(model: NoisyDynamics, particles: number, passes: number, runs: number) {
  const filter = new ParticleFilter(model.start.length, model.observed.length, particles);
  const logs = Array.from({ length: runs }, (_, seed) => filter.run(model, passes, new Random(seed)));
  const ratios = logs.map((one) => Math.exp(one - logs[0]));
  return { value: logs[0] + Math.log(mean(ratios)), error: standardDeviation(ratios) / mean(ratios) / Math.sqrt(runs) };
}

describe('the likelihood of Bruce’s dynamics', () => {
  for (const dynamics of [...LINEAR, ...NON_LINEAR]) {
    it(`has the gradient of finite differences: ${dynamics || 'none'}`, async () => {
      const { likelihood, point, gradient } = await placed(dynamics);
      const at = (k: number, step: number) => likelihood.logDensity(point.with(k, point[k] + step), point.slice());
      gradient.forEach((slope, k) =>
        assertClose((at(k, 1e-5) - at(k, -1e-5)) / 2e-5, slope, 1e-6 * (1 + Math.abs(slope)), `coordinate ${k}`),
      );
    });
  }

  for (const dynamics of LINEAR) {
    it(`equals the general Kalman filter's, and the guided particle filter's: ${dynamics || 'none'}`, async () => {
      const { likelihood, states } = await placed(dynamics);
      const model = states.dynamicsAt();
      const exact = sum(kalmanFilter(...stateSpaceOf(model)).map(({ logLikelihood }) => logLikelihood));
      assertClose(likelihood.logLikelihood.value[0], exact, 1e-8);
      assertClose(estimates(model, 1, 1, 2).value, exact, 1e-6);
    });
  }

  for (const dynamics of [...LINEAR, ...NON_LINEAR]) {
    it(`sets an experiment against all the sales that its spend brought: ${dynamics || 'none'}`, async () => {
      const { model, states, likelihood, point, gradient } = await placed(dynamics);
      const { campaign } = model;
      states.simulator.enter({ parameters: likelihood.parameters.values() });
      const expected = campaign.experiments.map(({ theme, tested, from, to, until, lift, se }) => {
        const during = (_, goodwill) => campaign.scale * totalOver(goodwill, campaign.counted, { from, to: until });
        const [actual, without] = [1, 1 - tested].flatMap((factor) =>
          states.simulator.scaling(factor, { from, to }, during, [theme]),
        );
        return -(((lift - actual + without) / se) ** 2) / 2 - Math.log((se / campaign.scale) * Math.sqrt(2 * Math.PI));
      });
      const untested = bruceLikelihood({ ...model, campaign: { ...campaign, experiments: [] } });
      const found = likelihood.logDensity(point, gradient) - untested.logDensity(point, gradient);
      assertClose(found, sum(expected), 1e-5 * (1 + Math.abs(found)));
    });
  }

  it('matches the paper’s particle filter within its error on the linear model', async () => {
    const { likelihood, states } = await fitted(LINEAR[4]);
    const { value, error } = estimates(states.dynamicsAt(), 1000, 0, 20);
    assert.ok(error < 0.1, `error ${error}`);
    assertClose(value, likelihood.logLikelihood.value[0], 3.5 * error);
  });

  it('gets one likelihood from both particle filters where forgetting is dynamic, from a known start', async () => {
    const { states } = await fitted(NON_LINEAR[1]);
    // An unknown start can have a second mode, which the guided filter reaches too seldom for its error to be estimated.
    const dynamics = states.dynamicsAt();
    dynamics.startSd.fill(0);
    const [plain, guided] = [estimates(dynamics, 1000, 0, 15), estimates(dynamics, 8, 2, 100)];
    assert.ok(plain.error < 0.15, `errors ${plain.error} and ${guided.error}`);
    assert.ok(guided.error < 0.05, `errors ${plain.error} and ${guided.error}`);
    assertClose(guided.value, plain.value, 3.5 * Math.hypot(plain.error, guided.error));
  });

  for (const [particles, passes] of [
    [1, 1],
    [150, 0],
  ]) {
    it(`draws paths with the Kalman smoother's moments, from ${particles} particles`, async () => {
      const { states, model, random } = await fitted(LINEAR[4]);
      const dynamics = states.dynamicsAt();
      const [space, observed] = stateSpaceOf(dynamics);
      const filtered = kalmanFilter(space, observed);
      const [means, covariances] = [smoothedMeans(space, filtered), smoothedCovariances(space, filtered)];
      const { size } = stateOf(model.structure, 5);
      const filter = new ParticleFilter(size, 41, particles);
      const { level, quality } = states.simulator.response;
      const tape = new Tape([level, quality]);
      const paths = Array.from({ length: 150 }, () => {
        filter.run(dynamics, passes, random);
        states.simulator.enter(states.drawWith(dynamics, filter.drawShocks(dynamics, random)));
        tape.forward();
        return { level: level.value.slice(), quality: quality.value.slice() };
      });
      for (const [step, k] of [
        [8, 0],
        [20, 0],
        [20, 3],
        [41, 0],
      ]) {
        const draws = paths.map((path) => (k === 0 ? path.level[step - 1] : path.quality[(k - 1) * 41 + step]));
        const sd = Math.sqrt(covariances[step][k * size + k]);
        assertClose(mean(draws), means[step][k], (4 * sd) / Math.sqrt(150));
        assertClose(standardDeviation(draws), sd, (4 * sd) / Math.sqrt(300));
      }
    });
  }

  it('has a sampler that ranks truths from the prior evenly among its draws', async () => {
    const ranks = (await calibrate(4, 16)).flat().map(({ rank }) => rank);
    // Three standard errors, allowing for quantities that move together.
    assertClose(mean(ranks.map((rank) => Number(rank > 0.05 && rank <= 0.95))), 0.9, 0.07);
    assertClose(mean(ranks.map((rank) => Number(rank > 0.25 && rank <= 0.75))), 0.5, 0.11);
  });

  it('gives the regressors coordinates of about unit precision, however persistent goodwill is', async () => {
    const { likelihood, point, gradient } = await placed('stock = "shared"', 'baseline { season = 12 }');
    const { parameters, ownSize } = likelihood;
    for (const carryover of [-1.5, 0, 1.5]) {
      const centre = point.with(parameters.placeOf('carryover'), carryover).with(parameters.placeOf('driftShare'), 1);
      const slope = (k: number, step: number) => {
        likelihood.logDensity(centre.with(k, step), gradient);
        return gradient[k];
      };
      for (let k = ownSize; k < point.length; k++) assertClose(Math.log(slope(k, 0) - slope(k, 1)), 0, Math.log(3));
    }
  });

  it('makes a theme’s share its contribution, wear-out included', async () => {
    const { states, likelihood } = await placed('wearout = true');
    const parameters = likelihood.parameters.values();
    states.simulator.enter({ parameters });
    const [actual, without] = [1, 0].map((factor) =>
      states.simulator.scaling(factor, { from: 0, to: 41 }, (sales) => sales),
    );
    parameters.share.forEach((share, i) => assertClose(actual[i] - without[i], 40 * share, 1e-9));
  });

  for (const byReturn of [false, true])
    it(`has a prior on the joint share with the stated range, and a density that integrates to 1${byReturn ? ', from a return' : ''}`, async () => {
      const { model, random } = await placed('', '');
      const prior = new SharePrior({ ...model.campaign, share: { from: 0.1, to: 0.3, byReturn } });
      const draws = Array.from({ length: 20_000 }, () => prior.draw(random));
      assertClose(quantile(draws.map(sum), 0.05), 0.1, 0.004);
      assertClose(quantile(draws.map(sum), 0.95), 0.3, 0.004);
      const given = variable({ columns: 5 });
      const density = prior.logDensity(given);
      const tape = new Tape([density]);
      const logDensity = (shares: Float64Array) => {
        given.value.set(shares);
        tape.forward();
        return density.value[0];
      };
      // Over its own draws, the mean of (in a box) / density is the box's volume.
      const inverse = draws.map((shares) =>
        shares.every((one) => one > 0.02 && one < 0.06) ? Math.exp(-logDensity(shares)) / 0.04 ** 5 : 0,
      );
      assertClose(mean(inverse), 1, (4 * standardDeviation(inverse)) / Math.sqrt(draws.length));
    });
});
