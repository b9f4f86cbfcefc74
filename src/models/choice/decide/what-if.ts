import { problemOf } from '../../../common/problem';
import { counted, listed } from '../../../common/words';
import { writeName, writeText } from '../../../language/write';
import { mean, sum } from '../../../numerics/statistics';
import { formatInteger } from '../../../report/format';
import type { Answer, Control, ControlValues } from '../../../report/what-if';
import { drawsOf } from '../../../fitting/posterior/chains';
import type { WhatIf } from '../../../fitting/kind';
import { type Sales, salesOf } from '../estimate/assess';
import { controllableInputs } from '../model/market';
import { occasionCount } from '../model/occasions';
import { beyondData, type ChoiceScenario, marketAfter, sumsCaution } from '../model/scenario';
import { reportScenarios } from './forecasts';
import { readState, type SavedChoices } from './state';

const NAME = 'What if';
const MOST_SLIDERS = 12;
const ACTIONS = ['Change it', 'Add a variant of it', 'Remove it'];

function controlsOf({ market, focus }: SavedChoices): Control[] {
  const { alternatives, outside } = market.utility;
  const options = alternatives.filter((_, one) => one !== outside);
  const levers = controllableInputs(market).sort((a, b) => Number(b === market.price) - Number(a === market.price));
  return [
    { type: 'choice', key: 'alternative', label: 'Alternative', options, initial: alternatives[focus] },
    {
      type: 'choice',
      key: 'action',
      label: 'Action',
      options: ACTIONS.slice(0, options.length > 1 ? 3 : 2),
      initial: ACTIONS[0],
    },
    ...levers.slice(0, MOST_SLIDERS).map((name, i): Control => {
      const bounds = name === market.price ? { min: -0.5, max: 0.5, step: 0.01 } : { min: -1, max: 2, step: 0.05 };
      return {
        type: 'slider',
        key: `change:${name}`,
        label: `Change in ${name}`,
        ...bounds,
        // The first slider starts at a change, so that the panel opens with an answer.
        initial: i > 0 ? 0 : name === market.price ? -0.1 : 0.25,
        format: 'percent',
      };
    }),
  ];
}

function scenarioOf({ market }: SavedChoices, values: ControlValues): ChoiceScenario {
  const { alternatives } = market.utility;
  const one = alternatives.indexOf(String(values.alternative));
  if (values.action === ACTIONS[2]) return { name: NAME, targets: [], moves: [], removed: [one] };
  const moves = controllableInputs(market).map((input) => ({
    input,
    times: 1 + Number(values[`change:${input}`] ?? 0),
    plus: 0,
  }));
  if (values.action !== ACTIONS[1]) return { name: NAME, targets: [one], moves, removed: [] };
  let name = `New ${alternatives[one]}`;
  while (alternatives.includes(name)) name = `New ${name}`;
  return { name: NAME, targets: [alternatives.length], moves, removed: [], added: { name, like: one } };
}

function specOf({ market }: SavedChoices, { targets, moves, removed, added }: ChoiceScenario): string {
  const named = (one: number): string => writeText(market.utility.alternatives[one]);
  const amount = (times: number): number => Number((times - 1).toFixed(6));
  const price = moves.find(({ input }) => input === market.price);
  const others = moves.filter((move) => move !== price && (move.times !== 1 || (!price && move === moves[0])));
  const lines = [
    ...removed.map((one) => `remove = [${named(one)}]`),
    ...(added
      ? [`add = ${writeText(added.name)}`, `like = ${named(added.like)}`]
      : targets.map((one) => `alternatives = [${named(one)}]`)),
    ...(price ? [`priceChange = ${amount(price.times)}`] : []),
    ...(others.length > 0
      ? [
          `instruments = [${others.map(({ input }) => writeName(input)).join(', ')}]`,
          `change = [${others.map(({ times }) => amount(times)).join(', ')}]`,
        ]
      : []),
  ];
  return `scenario ${writeText(NAME)} {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

/** Scales the kept occasions' sales to those of all occasions, so that the present is as in the report. */
function calibrated({ sales, draws }: SavedChoices, [present, after]: readonly Sales[], like: number): Sales[] {
  const count = sales.length / 2;
  const factors = sales.map((total, i) => total / (draws.stepsPerError ? present[0][i] : mean(drawsOf(present, i))));
  const total = sum(sales.subarray(0, count));
  return [present, after].map((rows) =>
    rows.map((row) => {
      const size = row.length / 2;
      const scaled = row.map(
        (value, i) => value && value * factors[Math.floor(i / size) * count + (i % size < count ? i % size : like)],
      );
      const excess = sum(scaled.subarray(0, size)) / total;
      return scaled.map((value) => value / excess);
    }),
  );
}

function answer(kept: SavedChoices, values: ControlValues): Answer {
  const { market, draws, weights, focus } = kept;
  const scenario = scenarioOf(kept, values);
  const spec = specOf(kept, scenario);
  let changed;
  try {
    changed = marketAfter(market, scenario);
  } catch (thrown) {
    return { findings: [problemOf(thrown).message], tables: [], figures: [], spec };
  }
  const sampled = [market, changed].map((one) => salesOf(one, weights, draws));
  const sales = calibrated(kept, sampled, scenario.added?.like ?? 0);
  const { findings, ...views } = reportScenarios({ market, uncertainty: draws, scenarios: [scenario], sales, focus });
  const beyond = beyondData(market, changed);
  const used = occasionCount(market.occasions);
  const caution = sumsCaution(market, scenario);
  const notes = [
    ...(caution ? [caution] : []),
    ...(beyond.length > 0
      ? [`This takes ${listed(beyond)} beyond the range in the data, where the model is untested.`]
      : []),
    ...(used < kept.occasions
      ? [
          `This is worked out on ${formatInteger(used)} of ${counted(kept.occasions, 'occasion')}; a scenario block uses them all.`,
        ]
      : []),
  ];
  return { ...views, findings: [...findings, ...notes], spec };
}

export const whatIf: WhatIf = {
  controls(state) {
    const kept = readState(state);
    return kept ? controlsOf(kept) : [];
  },
  answer(state, values) {
    const kept = readState(state);
    if (!kept) throw new Error('This result cannot answer a what-if. Run its spec again.');
    return answer(kept, values);
  },
};
