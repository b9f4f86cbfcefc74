import { blaming, Refusal, refuse, warning } from '../../../common/problem';
import { listed, quoted } from '../../../common/words';
import { columnsNamed } from '../../../data/table';
import { indexNamed } from '../../../language/frame';
import { misspelt } from '../../../language/misspelt';
import type { Word } from '../../../language/tree';
import { writeName } from '../../../language/write';
import type { PrepareContext } from '../../../fitting/kind';
import { type ChoiceMarket, controllableInputs } from '../model/market';
import { range } from '../model/occasions';
import { beyondData, type ChoiceScenario, type InputChange, marketAfter, PRESENT } from '../model/scenario';
import { lacks } from './in-group';
import type { ChoiceSettings } from './schema';

type ChoiceScenarioBlock = ChoiceSettings['scenario'][number];

function movesOf(block: ChoiceScenarioBlock, market: ChoiceMarket): InputChange[] {
  const { priceChange, instruments, change, value } = block.values;
  const levers = controllableInputs(market);
  const amounts = change ?? value ?? [];
  if (
    (change && value) ||
    instruments.length > 0 !== amounts.length > 0 ||
    (amounts.length > 1 && amounts.length !== instruments.length)
  ) {
    const message =
      'instruments goes with either change or value, which has one number for all of them or one for each.';
    refuse('wrong-type', message, { span: block.spanOf(value ? 'value' : change ? 'change' : 'instruments') });
  }
  const moves = instruments.map(({ label, span }, i): InputChange => {
    const input = columnsNamed(
      levers.map((name) => ({ name })),
      label,
    ).at(0)?.name;
    if (input === undefined)
      throw new Refusal(
        misspelt(
          'unknown-term',
          `The utility uses no column of numbers ${quoted(label)}.`,
          { text: label, span },
          levers,
          writeName,
        ),
      );
    const amount = amounts[i] ?? amounts[0];
    return change ? { input, times: 1 + amount, plus: 0 } : { input, times: 0, plus: amount };
  });
  if (priceChange === undefined) return moves;
  if (market.price === undefined || !levers.includes(market.price))
    refuse(
      'no-price',
      'priceChange needs a price among the terms. Name its column with price = … in the utility block.',
      { span: block.spanOf('priceChange') },
    );
  return [...moves, { input: market.price, times: 1 + priceChange, plus: 0 }];
}

function readScenario(block: ChoiceScenarioBlock, market: ChoiceMarket, context: PrepareContext): ChoiceScenario {
  const { alternatives: names, outside } = market.utility;
  const { alternatives, remove, add, like } = block.values;
  const inside = (word: Word, among = names): number => {
    const one = indexNamed(among, word, 'alternative');
    return one !== outside
      ? one
      : refuse('wrong-value', 'The outside option cannot be changed, copied or removed. Name another alternative.', {
          span: word.span,
        });
  };
  if (block.label.text === PRESENT)
    refuse('wrong-label', `Results call things as they are ${quoted(PRESENT)}. Give the scenario another name.`, {
      span: block.label.span,
    });
  if (!add !== !like)
    refuse('missing-key', 'add names a new alternative, and like the one that it copies. Set both.', {
      span: block.spanOf(add ? 'add' : 'like'),
    });
  if (add && (add.text === '' || names.includes(add.text)))
    refuse('wrong-value', `There is an alternative ${quoted(add.text)} already. Give the new one a name of its own.`, {
      span: add.span,
    });
  const added = add && like && { name: add.text, like: inside(like) };
  const everyone = range(0, names.length).filter((one) => one !== outside);
  const scenario = {
    name: block.label.text,
    targets:
      alternatives?.map((word) => inside(word, added ? [...names, added.name] : names)) ??
      (added ? [names.length] : everyone),
    moves: movesOf(block, market),
    removed: remove.map((word) => inside(word)),
    added,
  };
  if (!added && everyone.every((one) => scenario.removed.includes(one)))
    refuse('wrong-value', 'That removes every alternative. Keep one.', { span: block.spanOf('remove') });
  const { span } = block.label;
  if (!added && remove.length + scenario.moves.length === 0)
    refuse('missing-key', 'This scenario changes nothing. Add priceChange, instruments, remove or add.', { span });
  const changed = blaming(span, () => marketAfter(market, scenario));
  const warn = (code: string, message: string): void => context.report(warning(code, message, { span }));
  const beyond = beyondData(market, changed).map(quoted);
  if (beyond.length > 0)
    warn(
      'beyond-data',
      `Scenario ${quoted(scenario.name)} takes ${listed(beyond)} beyond the range in the data, where the model is untested.`,
    );
  const idle = scenario.moves.filter(({ input, plus, times }) => {
    const values = changed.inputs.find(({ name }) => name === input)?.values ?? [];
    const isZero = (one: number, row: number): boolean => !scenario.targets.includes(one) || values[row] === 0;
    return plus === 0 && times > 0 && changed.occasions.alternatives.every(isZero);
  });
  if (idle.length > 0)
    warn(
      'no-change',
      `${quoted(idle[0].input)} is always 0 there, so a relative change does nothing. Set value instead.`,
    );
  return scenario;
}

/** In a group, one that names an alternative which the group lacks is skipped. */
export function readScenarios(
  blocks: readonly ChoiceScenarioBlock[],
  market: ChoiceMarket,
  context: PrepareContext,
): ChoiceScenario[] {
  return blocks.flatMap((block) => {
    const { alternatives = [], remove, add, like } = block.values;
    const names = [...market.utility.alternatives, ...(add ? [add.text] : [])];
    const fate = `scenario ${quoted(block.label.text)} is skipped`;
    const named = [...alternatives, ...remove, ...(like ? [like] : [])];
    return named.some((word) => lacks(names, word, context, fate)) ? [] : [readScenario(block, market, context)];
  });
}
