// Stan cannot finish this model in minutes, so it is credited with the best that its sampler could do.
import { dynamicsOf } from '../../../src/models/cannibalization/model/dynamics';
import type { MarketModel } from '../../../src/models/cannibalization/model/equation';
import { EquationFilter } from '../../../src/models/cannibalization/model/likelihood';
import type { MarketProblem } from '../../../src/models/cannibalization/model/market';
import { modelOf } from '../../../src/models/cannibalization/model/build-model';
import { startingState } from '../../../src/models/cannibalization/estimate/gibbs/state';
import { Random } from '../../../src/numerics/random';
import { mean, sum } from '../../../src/numerics/statistics';
import { duration, type Line, memory, short, within } from '../line';
import { ours, peer, saved } from '../meter';
import { readied } from '../ours/job';
import { describeRun, diagnosed, efficiency, leastEss, sampleOurs, SEEDS, stan, together } from '../sampling';
import { estimating, launchSpec } from '../specs';

const ROUTES = ['sales', 'gap', 'target', 'base'];
const GRADIENTS = 40;

/** The model as the peers read it, a point in its parameters, and our log likelihood there. */
function problemOf(model: MarketModel) {
  const { equations, length } = model;
  const random = new Random(1);
  const state = startingState(model, random);
  const dynamics = equations.map((equation, j) => dynamicsOf(state.equations[j].quantiles, equation, model));
  const coefficients = equations.map(({ columns }) => Float64Array.from(columns, () => 0.01 * random.normal()));
  const market = new Float64Array(length).map((_, t) => 0.01 * Math.sin(t / 20));
  const groups = equations.map(({ columns }, j) =>
    ROUTES.map((route) =>
      columns.flatMap((column, k) => (column.route === route ? [{ ...column, beta: coefficients[j][k] }] : [])),
    ),
  );
  const columns = groups.flat(2);
  const data = {
    ...{ T: length, N: equations.length, K: columns.length },
    sales: equations.map(({ values }) => values.map((value) => value || 0)),
    known: equations.map(({ values }) => values.map((value) => Number(!Number.isNaN(value)))),
    exposure: equations.map(({ exposure }) => exposure ?? new Float64Array(length)),
    start: equations.map(({ start }) => start + 1),
    onset: equations.map(({ onset }) => onset + 1),
    X: Array.from({ length }, (_, t) => columns.map(({ values }) => values[t])),
    first: groups.map((own) => own.map((group) => 1 + Math.max(0, columns.indexOf(group[0])))),
    count: groups.map((own) => own.map((group) => group.length)),
    atStart: ['noise', 'level', 'slope'].map((name) => equations.map(({ prior }) => prior[name] ** 2)),
  };
  // With uncorrelated errors the likelihood is a sum over our filters. The peers' work does not depend on the values.
  const variances = equations.map(({ prior }) => prior.noise ** 2);
  const point = {
    ...Object.fromEntries(Object.keys(dynamics[0]).map((name) => [name, dynamics.map((own) => own[name])])),
    beta: columns.map(({ beta }) => beta),
    market,
    V: variances.map((variance, j) => variances.map((_, i) => (i === j ? variance : 0))),
  };
  const parts = equations.map((equation, j) => {
    const filter = new EquationFilter({
      ...equation,
      columns: equation.columns.map((column) => ({ ...column, sd: 0 })),
    });
    filter.setInputs(coefficients[j], () => true, { sales: market });
    return filter.run(dynamics[j], variances[j]);
  });
  return { data, point, logLikelihood: sum(parts) };
}

/** The difference between a run with many gradients and a run with one, which leaves out reading the data. */
function stanGradient({ data, point }: ReturnType<typeof problemOf>) {
  const one = stan('cannibalization.stan', data, ['log_prob', 'jacobian=0', `constrained_params=${saved(point)}`]);
  const { V, ...rest } = point;
  const order = [
    'beta',
    'market',
    'carry',
    'persistence',
    'impact',
    'damping',
    'drift',
    'effectDrift',
    'slope',
    'varying',
    'baseAtStart',
  ];
  const factor = V.flatMap((row, j) => [...row.slice(0, j), Math.log(row[j]) / 2]);
  const free = [...order.flatMap((name) => [...rest[name]]), ...factor];
  const params_r = Array.from({ length: GRADIENTS + 1 }, () => free);
  const many = stan('cannibalization.stan', data, [
    'log_prob',
    'jacobian=0',
    `unconstrained_params=${saved({ params_r })}`,
  ]);
  return {
    seconds: (many.cpu - one.cpu) / GRADIENTS,
    megabytes: one.megabytes,
    logLikelihood: many.columns.lp__.at(-1)!,
  };
}

/** The gradients that Stan spends on an effective draw, warm-up included, where the posterior is as easy as can be. */
function fewestGradients(size: number, reported: number, seed: number) {
  const warmUp = 150;
  const { columns } = stan(
    'normal.stan',
    { size },
    ['sample', `num_warmup=${warmUp}`, 'num_samples=1000', 'save_warmup=1'],
    seed,
  );
  const draws = Object.entries(columns).filter(([name]) => name.startsWith('z.'));
  const kept = Object.fromEntries(draws.slice(0, reported).map(([name, values]) => [name, values.slice(warmUp)]));
  return sum(columns.n_leapfrog__) / leastEss({ parameters: diagnosed(kept, 1) });
}

export async function cannibalization(): Promise<Line[]> {
  const spec = estimating(launchSpec(), 'draws = 500; placebos = 1; benchmarks = false');
  const problem = problemOf(modelOf(((await readied(spec)).prepared as MarketProblem).market));
  const smoother = peer('smoother.py', problem);
  const states = ours('states', spec);
  const turns = SEEDS.map((seed) => ({
    own: sampleOurs(estimating(spec, `seed = ${seed}`)),
    gradient: stanGradient(problem),
  }));
  const own = together(turns.map((turn) => turn.own));
  const gradient = { ...turns[0].gradient, seconds: mean(turns.map((turn) => turn.gradient.seconds)) };
  const gradients = mean(SEEDS.map((seed) => fewestGradients(problem.data.K, own.parameters.length, seed)));
  const atBest = 1 / (gradients * gradient.seconds);
  const sweep = own.seconds / sum(turns.flatMap((turn) => turn.own.rounds).map(({ iterations }) => iterations));
  const same = (theirs: { logLikelihood: number }) =>
    within(1e-8, 'log likelihood', [problem.logLikelihood], [theirs.logLikelihood]);
  return [
    {
      work: 'Cannibalization, 11 series by 290 weeks',
      ours: describeRun(own),
      against: `CmdStan at best: ${short(atBest)} ESS/s (${short(gradients)} gradients of ${duration(gradient.seconds)} each), ${memory(gradient)}`,
      figure: efficiency(own) / atBest,
      target: { least: 30 },
      check: same(gradient),
    },
    {
      work: 'The same: drawing all its states',
      ours: `${duration(states.seconds)}, ${memory(states)}`,
      against: `statsmodels: ${duration(smoother.seconds)}, ${memory(smoother)}`,
      figure: smoother.seconds / states.seconds,
      target: { least: 30 },
      check: same(smoother),
    },
    {
      work: 'The same: our whole iteration, which also draws every parameter',
      ours: duration(sweep),
      against: `one CmdStan gradient (against one statsmodels draw, ${short(smoother.seconds / sweep)}×)`,
      figure: gradient.seconds / sweep,
    },
  ];
}
