import { problemOf } from '../../../common/problem';
import { counted, listed } from '../../../common/words';
import { writeName, writeText } from '../../../language/write';
import { formatInteger } from '../../../report/format';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import type { Answer, Control, ControlValues } from '../../../report/what-if';
import type { WhatIf } from '../../../fitting/kind';
import { controllableInputs } from '../model/market';
import { occasionCount } from '../model/occasions';
import { beyondData, type ChoiceScenario, marketAfter } from '../model/scenario';
import { forecastSales } from './forecast-sales';
import { reportScenarios } from './forecasts';
import { readState, type SavedChoices } from './state';

const NAME = 'What if';
const MOST_SLIDERS = 12;
const ACTIONS = ['Change it', 'Add a variant of it', 'Remove it'];

function controlsOf({ market, focus }: SavedChoices, naming: Naming): Control[] {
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
        label: `Change in ${labelOf(naming, name)}`,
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

function answer(kept: SavedChoices, values: ControlValues, naming: Naming): Answer {
  const { market } = kept;
  const scenario = scenarioOf(kept, values);
  let changed;
  try {
    changed = marketAfter(market, scenario);
  } catch (thrown) {
    return { findings: [problemOf(thrown).message], tables: [], figures: [], spec: '' };
  }
  const { findings, tables, figures } = reportScenarios(forecastSales(kept, [scenario]), naming);
  const beyond = beyondData(market, changed).map((name) => labelOf(naming, name));
  const used = occasionCount(market.occasions);
  const notes = [
    ...(beyond.length > 0
      ? [`This takes ${listed(beyond)} beyond the range in the data, where the model is untested.`]
      : []),
    ...(used < kept.occasions
      ? [
          `This is worked out on ${formatInteger(used)} of ${counted(kept.occasions, 'occasion')}, as a scenario block is.`,
        ]
      : []),
  ];
  return { findings: [...findings, ...notes], tables, figures, spec: specOf(kept, scenario) };
}

export const whatIf: WhatIf = {
  controls(state, naming = UNNAMED) {
    const kept = readState(state);
    return kept ? controlsOf(kept, naming) : [];
  },
  answer(state, values, naming = UNNAMED) {
    const kept = readState(state);
    if (!kept) throw new Error('This result cannot answer a what-if. Run its spec again.');
    return answer(kept, values, naming);
  },
};
