// The parameters of Bruce's dynamics, each with its prior, its constraint and its rows in the parameters table.
import {
  add,
  constant,
  divide,
  exp,
  log,
  multiply,
  selectColumns,
  sqrt,
  square,
  subtract,
  sum,
  type Tensor,
  tensorOf,
} from '../../../../autodiff';
import { clamp, logit } from '../../../../common/numbers';
import { between, inUnitsOf, POSITIVE, throughLinks, UNIT_INTERVAL } from '../../../../components/constraints';
import { IDENTITY, POSITIVE_PART, SOFTPLUS } from '../../../../components/links';
import { Parameters, type Rows } from '../../../../components/parameters';
import { mean, sum as total } from '../../../../numerics/statistics';
import { hasQuality, isSeparable, unitFree } from '../campaign';
import { KNEE } from '../goodwill/inputs';
import type { Model } from '../model';
import { declareCarryover, declareMedia, declareNoise, kneesOf, perTheme } from '../parameters';
import { curveOf } from '../response';
import type { SharePrior } from '../share-prior';

/** Of a theme's stock before the data, as a multiple of its share. */
const MOST_OPENING = 3;
const MOST_REPETITION = 0.4;
/** With larger shocks, quality would soak up outliers in sales, and often turn negative. */
const MOST_QUALITY_NOISE = 0.1;
/** Repetition may slow wear-out, as Bruce found, but at this saturated exposure or less it cannot make quality grow. */
const HIGH_EXPOSURE = 3;

const pastOf = ({ campaign }: Model): Float64Array[] =>
  campaign.themes.map(({ exposure }) => exposure.subarray(0, campaign.periods));

/** A theme's own share of sales is sampled, and its amplitude follows. That takes out the ridge between amplitude and curve. */
function declareShares(parameters: Parameters, model: Model, prior: SharePrior): void {
  // A log-normal prior has a normal tail already, and where themes act on each other the wider bend diverges more.
  const links = prior.themes.map(({ kind }) =>
    kind === 'normal' ? IDENTITY : kind !== 'log-normal' && isSeparable(model.structure) ? POSITIVE_PART : SOFTPLUS,
  );
  const bijection = throughLinks(links, kneesOf(model, prior));
  parameters.declare('share', { ...perTheme(model, 'share', 'Share of sales'), prior, bijection });
}

function declareCurve(parameters: Parameters, model: Model): void {
  const { themes, fixedUnit } = model.campaign;
  for (const [name, about] of Object.entries(curveOf(model.structure).parameters))
    if (name !== 'unit' || fixedUnit === undefined) declareMedia(parameters, model, name, 'Saturation', about);
  if (fixedUnit === undefined) return void parameters.define('referenceExposure', tensorOf(1));
  // Themes that share a unit share a reference too, which is their average typical exposure.
  const units = parameters.define('unit', constant(themes.map(({ typical }) => 1 / unitFree(typical / fixedUnit))));
  parameters.define(
    'referenceExposure',
    multiply(units, unitFree(mean(themes.map(({ typical }) => typical)) / fixedUnit)),
  );
}

/** Returns the share of quality that is lost in a period at the reference exposure. */
function declareWearout(parameters: Parameters, model: Model): Tensor {
  const copy = parameters.declare('copyWearout', {
    ...perTheme(model, 'copyWearout', 'Wear-out'),
    prior: { mean: logit(0.03), sd: 1.4 },
    constraint: UNIT_INTERVAL,
  });
  const least = divide(copy, -HIGH_EXPOSURE);
  const repetition = parameters.declare('repetitionWearout', {
    ...perTheme(model, 'repetitionWearout', 'Wear-out'),
    prior: { mean: logit(0.04), sd: 1.2 },
    constraint: between(least, add(least, MOST_REPETITION)),
  });
  return add(copy, repetition);
}

/** Pooling and interaction. */
function declareCrossEffects(parameters: Parameters, model: Model, wear: Tensor | number): void {
  const { themes, periods } = model.campaign;
  const { pooling, interaction } = model.structure;
  const onAir = pastOf(model).map((values) => mean(values.map(Math.sign)));
  const othersOnAir = onAir.map((own) => Math.max(1, total(onAir) - own));
  if (pooling !== 'none') {
    // The pooling from each other theme that would just offset a theme's wear-out. As the prior's unit, it keeps quality stable.
    const offsetting = divide(add(wear, 1 / periods), constant(othersOnAir));
    const cells = themes.flatMap((_, to) => themes.map((_, from) => ({ to, from })));
    const pairs = cells.filter(({ to, from }) => to !== from);
    const effects = parameters.declare(
      'poolingEffect',
      pooling === 'pairwise'
        ? {
            shape: { columns: pairs.length },
            rows: pairs.map(({ to, from }) => ({
              name: `pooling[${themes[from].label} -> ${themes[to].label}]`,
              group: 'Pooling',
            })),
            prior: { mean: 0, sd: 0.6 },
            constraint: inUnitsOf(
              selectColumns(
                offsetting,
                pairs.map(({ to }) => to),
              ),
            ),
          }
        : { ...perTheme(model, 'pooling', 'Pooling'), prior: { mean: 0, sd: 0.45 }, constraint: inUnitsOf(offsetting) },
    );
    const places = cells.map((cell) =>
      pooling === 'pairwise' || cell.to === cell.from ? pairs.indexOf(cell) : cell.to,
    );
    parameters.define('pooling', selectColumns(effects, places));
  }
  if (!interaction) return;
  const prior = { mean: 0, sd: othersOnAir.map((others) => 0.2 / others) };
  parameters.declare('interaction', { ...perTheme(model, 'interaction', 'Interaction'), prior });
}

/** ρ0 to ρ4 and m of equation (2). */
function declareForgetting(
  parameters: Parameters,
  { campaign: { themes }, schedule, spread }: Model,
  prior: SharePrior,
): void {
  const rowsOf = (name: string): Rows => [{ name: `forgetting[${name}]`, group: 'Forgetting' }];
  function driver(name: string, label: string, sd: number, varies = true): void {
    if (varies) parameters.declare(name, { prior: { mean: 0, sd }, rows: rowsOf(label) });
    else parameters.define(name, tensorOf(0));
  }
  driver('forgettingByGoodwill', 'goodwill', 0.3);
  driver('forgettingByGoodwillSquared', 'goodwill squared', 0.1);
  driver(
    'forgettingByRivals',
    'rivals',
    0.5,
    schedule.rivals.some((value) => Math.abs(value) > 1e-9),
  );
  driver(
    'forgettingByEmotion',
    'emotional',
    1,
    themes.some(({ emotional }) => emotional !== themes[0].emotional),
  );
  const shape = parameters.declare('forgettingShape', {
    prior: { mean: 0, sd: 0.5 },
    constraint: POSITIVE,
    rows: rowsOf('shape'),
  });
  // `carryover` is what is kept at the usual goodwill, which is the themes' shares together.
  const root = exp(divide(log(subtract(1, parameters.get('carryover'))), shape));
  parameters.define('forgettingIntercept', log(divide(root, subtract(1, root))));
  const usual = divide(sum(parameters.get('share')), KNEE);
  parameters.define('goodwillCentre', log(add(usual, sqrt(add(square(usual), 1)))));
  const typical = total(prior.themes.map(({ typical }) => typical));
  parameters.define('goodwillSpread', tensorOf(clamp(spread, 0.05, 0.2) / Math.hypot(typical, KNEE)));
}

/** How each theme's early advertising compares with its mean. */
const earlyLevelsOf = (model: Model): number[] =>
  pastOf(model).map((values) => unitFree(mean(values.subarray(0, 13)) / mean(values)) ** 0.7);

function declareStart(parameters: Parameters, model: Model): void {
  const opening = parameters.declare('opening', { prior: { mean: -1, sd: 1.4 }, constraint: between(0, MOST_OPENING) });
  parameters.define('startStock', multiply(opening, constant(earlyLevelsOf(model)), parameters.get('share')));
  parameters.define('startLevel', tensorOf(0));
  parameters.define('startQuality', tensorOf(1));
}

function declareQualityNoise(parameters: Parameters, { structure }: Model): void {
  if (!hasQuality(structure)) return void parameters.define('qualitySd', tensorOf(0));
  parameters.declare('qualitySd', {
    prior: { mean: logit(0.15), sd: 1 },
    constraint: between(0, MOST_QUALITY_NOISE),
    rows: [{ name: 'sd[quality]', group: 'Wear-out' }],
  });
}

/** All but the amplitudes and the regressors' coefficients, which depend on the response. */
export function parametersOf(model: Model, prior: SharePrior): Parameters {
  const parameters = new Parameters();
  declareShares(parameters, model, prior);
  declareCarryover(parameters, model);
  declareCurve(parameters, model);
  declareCrossEffects(parameters, model, model.structure.wearout ? declareWearout(parameters, model) : 0);
  if (model.structure.dynamic) declareForgetting(parameters, model, prior);
  declareStart(parameters, model);
  declareNoise(parameters, model);
  declareQualityNoise(parameters, model);
  return parameters;
}
