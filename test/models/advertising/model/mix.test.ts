// The default model's log posterior, for one market and for several.
import assert from 'node:assert/strict';
import { MixStates } from '../../../../src/models/advertising/estimate/mix-states';
import { totalOver } from '../../../../src/models/advertising/model/campaign';
import { contrastOf } from '../../../../src/models/advertising/model/experiments';
import { mixLikelihood } from '../../../../src/models/advertising/model/mix/likelihood';
import { modelOf } from '../../../../src/models/advertising/model/model';
import { cholesky, logDeterminantFromCholesky, solveLower } from '../../../../src/numerics/cholesky';
import { dot } from '../../../../src/numerics/matrix';
import { Random } from '../../../../src/numerics/random';
import { sum } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { dateOf, REGIONAL_DATA, regionalMarket } from '../markets';
import { csv, prepared, type Row, specOf } from '../support';

const PERIODS = `periods = "${dateOf(10)}".."${dateOf(14)}"`;
const EVERYTHING = `theme "search" { drift = true; frequency = seen; roi = 1..4 }
theme "social" { delay = 1..2; slope = 2 }
control "price" { negative = true }
experiment "part" { theme = "search"; ${PERIODS}; lift = 30000; se = 9000; spend = 9000; after = 2 }
experiment "dark" { theme = "social"; ${PERIODS}; regions = ["R2"]; lift = 9000; se = 9000; spend = -4000 }`;

const { rows: plain } = regionalMarket(1, { regions: 3, weeks: 31 });
const rows = plain.map((row, k): Row => ({ ...row, price: 5 + ((k * k) % 7), seen: 1 + (k % 5) }));
const ragged = rows.slice(4).filter((_, k) => k !== 40);

const CASES: Record<string, [string, string, Row[]]> = {
  'one market': ['themes = [search, social, tv]; controls = price; where = region == "R1"', EVERYTHING, rows],
  'a fixed form': [
    'themes = [search, social]; where = region == "R1"',
    'dynamics { saturation = "concave"; adstock = "geometric"; order = "adstock-first"; proportional = true }\nnoise { heavyTails = false; grows = false }',
    rows,
  ],
  'regions with gaps': [`${REGIONAL_DATA}; population = population; controls = price`, EVERYTHING, ragged],
};

async function placed([data, rest, own]: [string, string, Row[]], standIn = true) {
  const made = modelOf((await prepared(specOf(data, rest), { 'd.csv': csv(own) })).campaign);
  const model = {
    ...made,
    standIns: standIn ? [{ theme: 0, stock: made.coverage.map((_, t) => 1 + Math.sin(t) / 9) }] : [],
  };
  const { regional } = model;
  const pattern = regional?.seen.map((one, cell) => (one * Math.cos(cell)) / 4);
  if (standIn && regional) Object.assign(regional, { patterns: [pattern] });
  const states = new MixStates(model);
  const { likelihood } = states;
  const random = new Random(1);
  const point = new Float64Array(likelihood.parameters.size).map(() => 0.6 * random.normal());
  const gradient = point.slice();
  likelihood.logDensity(point, gradient);
  return { model, states, likelihood, point, gradient };
}

describe('the default media model’s likelihood', () => {
  for (const [name, setting] of Object.entries(CASES)) {
    it(`has the gradient of finite differences: ${name}`, async () => {
      const { likelihood, point, gradient } = await placed(setting);
      const at = (k: number, step: number) => likelihood.logDensity(point.with(k, point[k] + step));
      gradient.forEach((slope, k) =>
        assertClose((at(k, 1e-5) - at(k, -1e-5)) / 2e-5, slope, 1e-6 * (1 + Math.abs(slope)), `coordinate ${k}`),
      );
    });

    it(`has the response that budgets use, in its shares and its experiments: ${name}`, async () => {
      const { model, states, likelihood, point } = await placed(setting);
      const { campaign, schedule } = model;
      const { simulator } = states;
      const parameters = likelihood.parameters.values();
      simulator.enter({ parameters });
      const brought = simulator.scaling(1, campaign.windows[0], (sales) => sales / sum(campaign.counted));
      assertClose(brought, parameters.share, 1e-9);
      const expected = campaign.experiments.map((one) => {
        const { exposures, portion } = contrastOf(campaign, schedule, one);
        const [tested, untested] = exposures.map((own) =>
          totalOver(simulator.under(own), campaign.counted, { from: one.from, to: one.until }),
        );
        const z = (one.lift - campaign.scale * portion * (tested - untested)) / one.se;
        return -(z ** 2) / 2 - Math.log((one.se / campaign.scale) * Math.sqrt(2 * Math.PI));
      });
      const without = mixLikelihood({ ...model, campaign: { ...campaign, experiments: [] } });
      assertClose(likelihood.logDensity(point) - without.logDensity(point), sum(expected), 1e-4);
    });
  }

  it('is that of regions with a shared path, where noise is normal and the panel balanced', async () => {
    const { model, likelihood, states, point } = await placed(
      [REGIONAL_DATA, 'noise { heavyTails = false; grows = false }', rows],
      false,
    );
    const [periods, count] = [31, 3];
    /** The whole panel as one normal vector: each region's own errors, and a shared path that makes up the rest of the nation's. */
    function exactAt(at: Float64Array) {
      likelihood.logDensity(at);
      const parameters = likelihood.parameters.values();
      const [sds, [share], [memory]] = [
        parameters.logNoise.map(Math.exp),
        parameters.regionalDriftShare,
        parameters.regionalPersistence,
      ];
      const covariance = (s: number, t: number, noise: number, shock: number, kept: number) => {
        const first = Math.min(s, t) + 1;
        const variance =
          (kept ** (2 * first) * shock) / (1.0001 - kept ** 2) + (shock * (1 - kept ** (2 * first))) / (1 - kept ** 2);
        return (s === t ? noise : 0) + variance * kept ** Math.abs(s - t);
      };
      const precision = sum(sds.map((sd) => sd ** -2));
      const size = count * periods;
      const matrix = new Float64Array(size * size).map((_, cell) => {
        const [[g, s], [h, t]] = [Math.floor(cell / size), cell % size].map((k) => [
          Math.floor(k / periods),
          k % periods,
        ]);
        const national = covariance(
          s,
          t,
          parameters.noiseVariance[0],
          parameters.shockVariance[0],
          parameters.persistence[0],
        );
        return national + ((g === h ? sds[g] ** 2 : 0) - 1 / precision) * covariance(s, t, 1 - share, share, memory);
      });
      states.simulator.enter({ parameters });
      const left = sds.flatMap((_, g) => {
        const only = states.simulator.exposure.value.slice();
        const amplitude = parameters.amplitude.map((one, row) => (Math.floor(row / 3) === g ? one : 0));
        states.simulator.enter({ parameters: { ...parameters, amplitude } });
        const effects = states.simulator.under(only);
        const own = effects.map(
          (effect, t) => model.regional!.sales[g * periods + t] - effect / model.campaign.regions!.sizes[g],
        );
        return [...own.map((value) => value - sum(own) / periods)];
      });
      // Levels are each region's mean, and the weighted mean of the regions is the national series.
      const shared = (t: number) => sum(sds.map((sd, g) => left[g * periods + t] / sd ** 2)) / precision;
      const errors = Float64Array.from(
        left,
        (value, cell) => value - shared(cell % periods) + likelihood.residuals.value[cell % periods],
      );
      const factor = cholesky(matrix, size)!;
      const white = solveLower(factor, errors);
      const exact = -(dot(white, white) + logDeterminantFromCholesky(factor, size) + size * Math.log(2 * Math.PI)) / 2;
      return likelihood.logLikelihood.value[0] - exact;
    }
    for (const factor of [1, -0.5]) assertClose(exactAt(point.map((x) => factor * x)), 0, 1e-5);
  });

  it('leaves the sales that an experiment measured out of the fit', async () => {
    const { model } = await placed([REGIONAL_DATA, EVERYTHING.split('\n').at(-1)!, rows]);
    const unseen = [...model.regional!.seen.keys()].filter((cell) => model.regional!.seen[cell] === 0);
    assert.deepEqual(unseen, [41, 42, 43, 44, 45]);
  });
});
