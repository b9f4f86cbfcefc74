// The numbers that are written down from each draw, in the user's units.
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import type { Prior } from '../../posterior-views';
import { type Dynamics, dynamicsOf, jointSettlingTime, priorRanks } from '../model/dynamics';
import { priorErrorVariance } from './gibbs/dynamics-step';
import { type Equation, GRADUAL, IMMEDIATE, type Model, type Response } from '../model/equation';
import { lateStart, type Market, meanKnown } from '../model/market';
import { marketDynamics } from './gibbs/market-step';
import type { Outcome } from './counterfactual';
import { placeboPlan } from './side-fits/placebos';
import { riseTimeOf } from '../model/rise';
import { unitsPerStep } from '../model/scale';
import { type Part, PARTS } from '../model/sources';
import type { ChainState } from './gibbs/state';

export interface Draw {
  readonly state: ChainState;
  readonly outcome: Outcome;
  readonly dynamics: readonly Dynamics[];
  readonly covariance: Float64Array;
  /** Over the window, and over the close of the data. */
  readonly split: Readonly<Record<Part, number>>;
  readonly lateSplit: Readonly<Record<Part, number>>;
}

export interface Reading {
  readonly name: string;
  /** A parameter has a group. Of the rest, those that are `watched` must converge too. */
  readonly group?: string;
  readonly watched?: boolean;
  readonly prior?: () => Prior;
  readonly read: (draw: Draw) => number;
}

/** The stretches over which changes are averaged: the window, the close of the data, and a placebo's length. */
export const SPANS = ['effect', 'lateEffect', 'earlyEffect'] as const;
export type SpanName = (typeof SPANS)[number];

export function spansOf(market: Market): Record<SpanName, [from: number, to: number]> {
  const { launch, window, periods } = market;
  return {
    effect: [launch, launch + window],
    lateEffect: [lateStart(market), periods.length],
    earlyEffect: [launch, launch + placeboPlan(market, 1).length],
  };
}

export function responseName(
  { products, instruments }: Market,
  { product }: Equation,
  response: Response,
  run: 'shortRun' | 'longRun',
): string {
  const source = response.from === product ? '' : ` of ${products[response.from].name}`;
  return `${run}[${instruments[response.instrument].name}${source}, ${products[product].name}]`;
}

/** Units for a step on the model's scale, at the product's mean sales. */
export const usualStep = ({ products }: Market, { scale, product }: Equation): number =>
  unitsPerStep(scale, meanKnown(products[product].sales));

const NOISE = 'Noise, in units';

/** Only pictures use these, so they need not follow the run's seed. */
const priorOf = (draw: (random: Random) => number) => (): Prior => {
  const random = new Random(1, 'prior');
  return new Float64Array(1000).map(() => draw(random));
};

function dynamicReadings(market: Market, model: Model, j: number): Reading[] {
  const equation = model.equations[j];
  const { name } = market.products[equation.product];
  const count = model.equations.length;
  const units = usualStep(market, equation);
  const reading = (label: string, group: string, of: (dynamics: Dynamics) => number): Reading => ({
    name: `${label}[${name}]`,
    group,
    prior: priorOf((random) => of(dynamicsOf(priorRanks(random), equation, model))),
    read: ({ dynamics }) => of(dynamics[j]),
  });
  const noise = (label: string, variance: keyof Dynamics): Reading =>
    reading(label, NOISE, (dynamics) => units * Math.sqrt(dynamics[variance]));
  return [
    reading('persistence', 'Persistence of base sales (λ)', ({ persistence }) => persistence),
    reading('adjustment', 'Return to the long-run level (Π)', ({ carry }) => carry - 1),
    {
      name: `errorSd[${name}]`,
      group: NOISE,
      prior: priorOf((random) => units * Math.sqrt(priorErrorVariance(equation, count, random))),
      read: ({ covariance }) => units * Math.sqrt(covariance[j * count + j]),
    },
    noise('baseSd', 'drift'),
    ...(equation.prior.wobble > 0 ? [noise('effectSd', 'wobble')] : []),
    ...(equation.prior.trend > 0 ? [noise('trendSd', 'slope')] : []),
  ];
}

const normalDensity = (sd: number) => (value: number) =>
  Math.exp(-((value / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI));

function coefficientReadings(market: Market, equation: Equation, j: number): Reading[] {
  const { columns, responses, product } = equation;
  const units = usualStep(market, equation);
  const sumOf = (name: string, group: string, places: number[], factor: number): Reading => ({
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
    return { ...step, prior: undefined, read: (draw: Draw) => Math.expm1(step.read(draw)) };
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
function settlingReadings(market: Market, { product, onset, columns }: Equation, j: number): Reading[] {
  const { name } = market.products[product];
  const rising = columns[IMMEDIATE].route === 'sales' ? [Math.exp(-1 / riseTimeOf(market))] : [];
  const partsOf = ({ state, dynamics }: Draw): { size: number; persistence: number }[] => {
    const [{ coefficients }, { pace, persistence }] = [state.equations[j], dynamics[j]];
    return [
      // ψ1 / (1 − λ)
      { size: (coefficients[GRADUAL] * pace) / (1 - persistence), persistence },
      ...rising.map((persistence) => ({ size: coefficients[IMMEDIATE], persistence })),
    ];
  };
  const toCome = (periods: number) => (draw: Draw) =>
    sum(partsOf(draw).map(({ size, persistence }) => size * persistence ** periods));
  return [
    { name: `finalStep[${name}]`, read: toCome(0) },
    { name: `stepToCome[${name}]`, read: toCome(Math.max(0, lateStart(market) - onset)) },
    { name: `timeToSettle[${name}]`, watched: true, read: (draw) => jointSettlingTime(partsOf(draw)) },
  ];
}

export const correlationName = (first: string, second: string): string => `correlation[${first}, ${second}]`;

/** Parameters first, then the rest of what must converge, then what only feeds the report. */
export function readingsOf(market: Market, model: Model): Reading[] {
  const { equations } = model;
  const spans = spansOf(market);
  const nameOf = (j: number): string => market.products[equations[j].product].name;
  const changes = SPANS.flatMap((span) =>
    market.products.flatMap(({ name }, j): Reading[] => {
      const parameter = span === 'effect' && equations.some(({ product, measured }) => product === j && measured);
      const group = parameter ? `Change in sales per ${market.unit}` : undefined;
      return [
        {
          name: `${span}[${name}]`,
          group,
          watched: span !== 'earlyEffect',
          read: ({ outcome }) => outcome.over(j, ...spans[span]).change,
        },
        { name: `${span}Base[${name}]`, read: ({ outcome }) => outcome.over(j, ...spans[span]).without },
      ];
    }),
  );
  const count = equations.length;
  const correlations = equations.flatMap((_, j) =>
    equations.slice(0, j).map((_, i): Reading => ({
      name: correlationName(nameOf(i), nameOf(j)),
      watched: true,
      read: ({ covariance }) =>
        covariance[i * count + j] / Math.sqrt(covariance[i * count + i] * covariance[j * count + j]),
    })),
  );
  const drift: Reading = {
    name: 'marketSd',
    group: 'Drift of the market, as a share',
    read: ({ state }) => Math.sqrt(marketDynamics(state, model).variance),
  };
  const all: Reading[] = [
    ...changes,
    ...PARTS.map((part): Reading => ({ name: part, watched: true, read: ({ split }) => split[part] })),
    ...PARTS.map((part): Reading => ({
      name: `late[${part}]`,
      watched: true,
      read: ({ lateSplit }) => lateSplit[part],
    })),
    ...equations.flatMap((_, j) => dynamicReadings(market, model, j)),
    ...(model.marketDrift > 0 ? [drift] : []),
    ...equations.flatMap((equation, j) => [
      ...coefficientReadings(market, equation, j),
      ...settlingReadings(market, equation, j),
    ]),
    ...correlations,
  ];
  const order = ({ group, watched }: Reading): number => {
    if (!group) return watched ? 2 : 3;
    // Only the first few dozen are pictured.
    return /^(Change|Own|Events)/.test(group) ? 0 : 1;
  };
  return all.sort((a, b) => order(a) - order(b));
}
