// The quantities that are recorded from each draw, in the user's units.
import type { Prior } from '../../../fitting/posterior/quantity';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { drawQuantiles, dynamicsOf, type EquationDynamics, jointSettlingTime } from '../model/dynamics';
import { GRADUAL, IMMEDIATE, type InstrumentResponse, type MarketModel, type ProductEquation } from '../model/equation';
import { lateStart, type LaunchMarket, meanKnown, usualWindow, windowOf } from '../model/market';
import { riseTimeOf } from '../model/ramp-up';
import { unitsPerStep } from '../model/scale';
import { PARTS } from '../model/sources';
import type { CounterfactualSales, Span } from './counterfactual';
import { priorErrorVariance } from './gibbs/dynamics-step';
import { marketDynamics } from './gibbs/market-step';
import type { GibbsState } from './gibbs/state';
import { placeboPlan } from './side-fits/placebos';

interface GibbsDraw {
  readonly state: GibbsState;
  readonly counterfactual: CounterfactualSales;
  readonly dynamics: readonly EquationDynamics[];
  readonly covariance: Float64Array;
}

export interface MonitoredQuantity {
  readonly name: string;
  /** A parameter has a group. Of the rest, those that are `watched` must converge too. */
  readonly group?: string;
  readonly watched?: boolean;
  readonly prior?: () => Prior;
  readonly read: (draw: GibbsDraw) => number;
}

/** The stretches over which changes are averaged: the window, the close of the data, and a placebo's length. */
export const SPANS = ['effect', 'lateEffect', 'earlyEffect'] as const;
export type SpanName = (typeof SPANS)[number];

export function spansOf(market: LaunchMarket): Record<SpanName, Span> {
  const { launch, periods } = market;
  return {
    effect: windowOf(market),
    lateEffect: [lateStart(market), periods.length],
    earlyEffect: [launch, launch + placeboPlan(market, 1).length],
  };
}

export function responseName(
  { products, instruments }: LaunchMarket,
  { product }: ProductEquation,
  response: InstrumentResponse,
  run: 'shortRun' | 'longRun',
): string {
  const source = response.from === product ? '' : ` of ${products[response.from].name}`;
  return `${run}[${instruments[response.instrument].name}${source}, ${products[product].name}]`;
}

/** Units for a step on the model's scale, at the product's mean sales. */
export const usualStep = ({ products }: LaunchMarket, { scale, product }: ProductEquation): number =>
  unitsPerStep(scale, meanKnown(products[product].sales));

const NOISE = 'Noise, in units';

/** Only pictures use these, so they need not follow the run's seed. */
const priorOf = (draw: (random: Random) => number) => (): Prior => {
  const random = new Random(1, 'prior');
  return new Float64Array(1000).map(() => draw(random));
};

function dynamicQuantities(market: LaunchMarket, model: MarketModel, j: number): MonitoredQuantity[] {
  const equation = model.equations[j];
  const { name } = market.products[equation.product];
  const count = model.equations.length;
  const units = usualStep(market, equation);
  const quantity = (label: string, group: string, of: (dynamics: EquationDynamics) => number): MonitoredQuantity => ({
    name: `${label}[${name}]`,
    group,
    prior: priorOf((random) => of(dynamicsOf(drawQuantiles(random), equation, model))),
    read: ({ dynamics }) => of(dynamics[j]),
  });
  const noise = (label: string, variance: keyof EquationDynamics): MonitoredQuantity =>
    quantity(label, NOISE, (dynamics) => units * Math.sqrt(dynamics[variance]));
  return [
    quantity('persistence', 'Persistence of base sales (λ)', ({ persistence }) => persistence),
    quantity('adjustment', 'Return to the long-run level (Π)', ({ carry }) => carry - 1),
    {
      name: `errorSd[${name}]`,
      group: NOISE,
      prior: priorOf((random) => units * Math.sqrt(priorErrorVariance(equation, count, random))),
      read: ({ covariance }) => units * Math.sqrt(covariance[j * count + j]),
    },
    noise('baseSd', 'drift'),
    ...(equation.prior.effectDrift > 0 ? [noise('effectSd', 'effectDrift')] : []),
    ...(equation.prior.trend > 0 ? [noise('trendSd', 'slope')] : []),
  ];
}

const normalDensity = (sd: number) => (value: number) =>
  Math.exp(-((value / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI));

function coefficientQuantities(market: LaunchMarket, equation: ProductEquation, j: number): MonitoredQuantity[] {
  const { columns, responses, product } = equation;
  const units = usualStep(market, equation);
  const sumOf = (name: string, group: string, places: number[], factor: number): MonitoredQuantity => ({
    name,
    group,
    prior: columns[places[0]].shrunk
      ? undefined
      : () => normalDensity(factor * Math.hypot(...places.map((k) => columns[k].sd))),
    read: ({ state }) => factor * places.reduce((total, k) => total + state.equations[j].coefficients[k], 0),
  });
  const named = [...new Set(columns.flatMap(({ name }) => name ?? []))].map((name) => {
    const places = [...columns.keys()].filter((k) => columns[k].name === name);
    if (name.startsWith('control')) return sumOf(name, 'Controls', places, units);
    if (!equation.scale.proportional) return sumOf(name, 'Events, in units', places, units);
    const step = sumOf(name, 'Events, as a share of sales', places, 1);
    return { ...step, prior: undefined, read: (draw: GibbsDraw) => Math.expm1(step.read(draw)) };
  });
  const effects = responses.flatMap((response) => {
    const [now, later] = [columns.indexOf(response.shortRun), columns.indexOf(response.later)];
    const group = `${response.from === product ? 'Own' : 'Cross'} effects of ${market.instruments[response.instrument].name}`;
    return [
      sumOf(responseName(market, equation, response, 'shortRun'), group, [now], units / response.sd),
      sumOf(responseName(market, equation, response, 'longRun'), group, [now, later], units / response.sd),
    ];
  });
  return [...effects, ...named];
}

/** On the model's scale: where the launch's effect ends up, what is still to come late in the data, and how long it takes. */
function settlingQuantities(
  market: LaunchMarket,
  { product, onset, columns }: ProductEquation,
  j: number,
): MonitoredQuantity[] {
  const { name } = market.products[product];
  const rising = columns[IMMEDIATE].route === 'sales' ? [Math.exp(-1 / riseTimeOf(market))] : [];
  const partsOf = ({ state, dynamics }: GibbsDraw): { size: number; persistence: number }[] => {
    const [{ coefficients }, { impact, persistence }] = [state.equations[j], dynamics[j]];
    return [
      // ψ1 / (1 − λ)
      { size: (coefficients[GRADUAL] * impact) / (1 - persistence), persistence },
      ...rising.map((persistence) => ({ size: coefficients[IMMEDIATE], persistence })),
    ];
  };
  const toCome = (periods: number) => (draw: GibbsDraw) =>
    sum(partsOf(draw).map(({ size, persistence }) => size * persistence ** periods));
  return [
    { name: `finalStep[${name}]`, read: toCome(0) },
    { name: `stepToCome[${name}]`, read: toCome(Math.max(0, lateStart(market) - onset)) },
    { name: `timeToSettle[${name}]`, watched: true, read: (draw) => jointSettlingTime(partsOf(draw)) },
  ];
}

export const correlationName = (first: string, second: string): string => `correlation[${first}, ${second}]`;

/** Parameters first, then the rest of what must converge, then what only feeds the report. */
export function byImportance(a: MonitoredQuantity, b: MonitoredQuantity): number {
  const rank = ({ group, watched }: MonitoredQuantity): number => {
    if (!group) return watched ? 2 : 3;
    // Only the first few dozen are pictured.
    if (group.startsWith('Change')) return -1;
    return /^(Own|Events)/.test(group) ? 0 : 1;
  };
  return rank(a) - rank(b);
}

/**
 * How long the chains run depends on the order in which quantities are checked. So the default window's keep their
 * places whatever the window is, and the spec's own are checked last: every window then gets the same draws.
 */
function withFirstYear(market: LaunchMarket, all: MonitoredQuantity[]): MonitoredQuantity[] {
  const { launch, periods, products, year, skipped, window } = market;
  const usual = usualWindow(year, periods.length - launch);
  if (skipped === 0 && window === usual) return all;
  const span: Span = [launch, launch + usual];
  const twins = new Map<string, MonitoredQuantity>();
  const twin = (of: string, name: string, read: MonitoredQuantity['read']): unknown =>
    twins.set(of, { name, watched: true, read });
  products.forEach(({ name }, j) =>
    twin(`effect[${name}]`, `firstYearEffect[${name}]`, ({ counterfactual }) => counterfactual.over(j, ...span).change),
  );
  for (const part of PARTS)
    twin(part, `firstYear[${part}]`, ({ counterfactual }) => counterfactual.splitOver(span)[part]);
  const checked = all.filter(({ group, watched }) => group ?? watched);
  return [
    ...checked.map((one) => twins.get(one.name) ?? one),
    ...checked.filter(({ name }) => twins.has(name)),
    ...all.slice(checked.length),
  ];
}

/** Those that must converge come first. */
export function monitoredQuantities(market: LaunchMarket, model: MarketModel): MonitoredQuantity[] {
  const { equations } = model;
  const spans = spansOf(market);
  const nameOf = (j: number): string => market.products[equations[j].product].name;
  const changes = SPANS.flatMap((span) =>
    market.products.flatMap(({ name }, j): MonitoredQuantity[] => {
      const parameter = span === 'effect' && equations.some(({ product, measured }) => product === j && measured);
      const group = parameter ? `Change in sales per ${market.unit}` : undefined;
      return [
        {
          name: `${span}[${name}]`,
          group,
          watched: span !== 'earlyEffect',
          read: ({ counterfactual }) => counterfactual.over(j, ...spans[span]).change,
        },
        { name: `${span}Base[${name}]`, read: ({ counterfactual }) => counterfactual.over(j, ...spans[span]).without },
      ];
    }),
  );
  const count = equations.length;
  const correlations = equations.flatMap((_, j) =>
    equations.slice(0, j).map((_, i): MonitoredQuantity => ({
      name: correlationName(nameOf(i), nameOf(j)),
      watched: true,
      read: ({ covariance }) =>
        covariance[i * count + j] / Math.sqrt(covariance[i * count + i] * covariance[j * count + j]),
    })),
  );
  const drift: MonitoredQuantity = {
    name: 'marketSd',
    group: 'Drift of the market, as a share',
    read: ({ state }) => Math.sqrt(marketDynamics(state, model).variance),
  };
  const all: MonitoredQuantity[] = [
    ...changes,
    ...PARTS.map((part): MonitoredQuantity => ({
      name: part,
      watched: true,
      read: ({ counterfactual }) => counterfactual.splitOver(spans.effect)[part],
    })),
    ...PARTS.map((part): MonitoredQuantity => ({
      name: `late[${part}]`,
      watched: true,
      read: ({ counterfactual }) => counterfactual.splitOver(spans.lateEffect)[part],
    })),
    ...equations.flatMap((_, j) => dynamicQuantities(market, model, j)),
    ...(model.marketDrift > 0 ? [drift] : []),
    ...equations.flatMap((equation, j) => [
      ...coefficientQuantities(market, equation, j),
      ...settlingQuantities(market, equation, j),
    ]),
    ...correlations,
  ];
  return withFirstYear(market, all.sort(byImportance));
}
