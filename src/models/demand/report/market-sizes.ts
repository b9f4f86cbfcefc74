// How far the answers move with the market's size.
import { quoted } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Check } from '../../../report/report';
import { type Table, tableOf } from '../../../report/table';
import { moneyChange, perOf } from '../decide/scenario-report';
import type { ScenarioResult } from '../decide/scenario-totals';
import { verdictOf } from '../decide/scenario-verdict';
import type { Resized } from '../estimate/market-sizes';
import type { DemandResults } from './results';

/** A figure that moves by less than this part of itself has not moved, however narrow its interval. */
const LEAST_MOVE = 0.1;

const changeOf = ({ lines }: ScenarioResult, measure: string): Interval | undefined =>
  lines.find((line) => line.level === 'total' && line.measure === measure)?.change;

/** With the size given among them, the smallest first. */
function allSizes({ effects: { elasticity, markup, leaving }, scenarios, resized }: DemandResults): Resized[] {
  const given = {
    size: 1,
    elasticity: elasticity.estimate,
    markup: markup.estimate,
    leaving: leaving.estimate,
    scenarios,
  };
  return resized.length > 0 ? [given, ...resized].sort((a, b) => a.size - b.size) : [];
}

export function sizeTables(results: DemandResults): Table[] {
  const { names } = results.prepared;
  const sizes = allSizes(results);
  const size = ['Times the size given', 'number'] as const;
  // An amount for each potential buyer is put in terms of the buyers that the spec gave.
  const amount = (one: ScenarioResult, measure: string, times: number): number =>
    (changeOf(one, measure)?.estimate ?? NaN) * (names.sized ? 1 : times);
  return [
    tableOf(
      {
        name: 'marketSizes',
        title: 'If the market is smaller or larger',
        caption: 'The model is fitted anew for each size.',
      },
      {
        size,
        elasticity: ['Mean elasticity', 'number'],
        leaving: ['Lost sales that leave', 'percent'],
        markup: ['Implied margin', 'percent'],
      },
      sizes.map(({ scenarios, ...figures }) => figures),
    ),
    tableOf(
      { name: 'scenarioSizes', title: `Scenarios in a smaller or larger market, ${perOf(names)}` },
      { scenario: 'Scenario', size, revenue: ['Change in revenue', 'number'], profit: ['Change in profit', 'number'] },
      results.scenarios.flatMap(({ scenario }, k) =>
        sizes.flatMap(({ size: times, scenarios }) =>
          k < scenarios.length
            ? [
                {
                  scenario: scenario.name,
                  size: times,
                  revenue: amount(scenarios[k], 'revenue', times),
                  profit: scenarios[k].assumed ? NaN : amount(scenarios[k], 'profit', times),
                },
              ]
            : [],
        ),
      ),
    ),
  ];
}

interface SizedFigure {
  readonly name: string;
  readonly given: Interval;
  /** At each other size that could be fitted. */
  readonly others: readonly number[];
  readonly format: (value: number) => string;
}

const triedIn = ({ resized }: DemandResults): Resized[] =>
  resized.filter(({ elasticity }) => Number.isFinite(elasticity));

function leavingFigure(results: DemandResults): SizedFigure {
  const others = triedIn(results).map((one) => one.leaving);
  return { name: 'the part of lost sales that leaves', given: results.effects.leaving, others, format: formatPercent };
}

function scenarioFigure(results: DemandResults, k: number): SizedFigure[] {
  const { scenarios, prepared, naming } = results;
  const measure = scenarios[k].assumed ? 'revenue' : 'profit';
  const others = triedIn(results).map(
    ({ scenarios: all, size }) => (changeOf(all[k], measure)?.estimate ?? NaN) * (prepared.names.sized ? 1 : size),
  );
  const given = changeOf(scenarios[k], measure);
  const name = `the change in ${measure} from ${quoted(scenarios[k].scenario.name)}`;
  return given && others.every(Number.isFinite) ? [{ name, given, others, format: moneyChange(naming) }] : [];
}

const moves = ({ given, others }: SizedFigure): boolean =>
  others.some(
    (value) => (value < given.lower || value > given.upper) && Math.abs(value / given.estimate - 1) > LEAST_MOVE,
  );

export const sizeMovesLeaving = (results: DemandResults): boolean => moves(leavingFigure(results));

/** Whether a scenario's clear gain in profit would be a loss at another size, or the other way. */
export function reversedBySize(results: DemandResults, k: number): boolean {
  const reverses = ({ given, others }: SizedFigure): boolean =>
    given.lower * given.upper > 0 && others.some((value) => value * given.estimate < 0);
  const scenario = results.scenarios[k];
  return !scenario.assumed && verdictOf(scenario) !== 'changes nothing' && scenarioFigure(results, k).some(reverses);
}

export function sizeCheck(results: DemandResults): Check[] {
  const { effects, scenarios } = results;
  const tried = triedIn(results);
  if (tried.length === 0) return [];
  const figures = [
    {
      name: 'the mean elasticity',
      given: effects.elasticity,
      others: tried.map((one) => one.elasticity),
      format: formatNumber,
    },
    leavingFigure(results),
    ...scenarios.flatMap((one, k) => (verdictOf(one) === 'changes nothing' ? [] : scenarioFigure(results, k))),
  ];
  const moved = figures.filter(moves);
  const reversed = scenarios.flatMap((_, k) => (reversedBySize(results, k) ? scenarioFigure(results, k) : []));
  const sizes = tried.map(({ size }) => (size === 2 ? 'twice' : size === 0.5 ? 'half' : `${size} times`)).join(' or ');
  const shown = ([reversed, moved].find(({ length }) => length > 0) ?? figures).map(
    ({ name, others, format }) => `${name} would be ${others.map((value) => format(value)).join(' or ')}`,
  );
  const text = `Were the market ${sizes} as large, ${shown.slice(0, 2).join(', and ')}.`;
  if (reversed.length > 0) return [{ verdict: 'bad', title: 'Another market size would reverse a scenario', text }];
  if (moved.length > 0) return [{ verdict: 'caution', title: 'The market’s size matters', text, weight: 3 }];
  return [{ verdict: 'good', title: 'Market size', text }];
}
