// Reads the spec's scenarios.
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { indexNamed } from '../../../language/frame';
import type { PrepareContext } from '../../../fitting/kind';
import type { Assortment, Deal, Move } from '../model/deal-model';
import { isModelled, leversOf, SALES, type StorePanel } from '../model/panel';
import { dealCautions } from '../report/deal-findings';
import { lackedBy, noSuch } from './named';
import type { Settings } from './schema';

type Scenario = Settings['scenario'][number];

export const promotionsIn = ({ levers }: Assortment): string[] =>
  levers.filter(({ role }) => role === 'promotion').map(({ name }) => name);

export const oneForEach = (promotions: readonly string[]): string =>
  promotions.length === 0
    ? 'The data have no promotion. Name its column in data.'
    : `Give ${counted(promotions.length, 'number')} here, for ${listed(promotions)}.`;

/** One value serves all the scenario's categories. */
function byMove<T>(block: Scenario, key: Parameters<Scenario['spanOf']>[0], values: readonly T[]): readonly T[] {
  const { length } = block.values.category;
  if (values.length === 1) return block.values.category.map(() => values[0]);
  if (values.length === length) return values;
  const message = `${key} has ${counted(values.length, 'value')} for ${counted(length, 'category', 'categories')}. Give one${length > 1 ? ' for all, or one for each' : ''}.`;
  return refuse('wrong-length', message, { span: block.spanOf(key) });
}

/** A plain list has a number for each promotion or, where there is only one, for each category. */
function risesOf(block: Scenario, promotions: readonly string[]): readonly (readonly number[])[] {
  const { promotion = [promotions.map(() => 0)], category } = block.values;
  const isPlain = promotion.every(({ length }) => length === 1) && (promotions.length !== 1 || category.length === 1);
  const lists = isPlain ? [promotion.flat()] : promotion;
  if (lists.some(({ length }) => length !== promotions.length))
    refuse('wrong-promotions', oneForEach(promotions), { span: block.spanOf('promotion') });
  return byMove(block, 'promotion', lists);
}

function readMoves(block: Scenario, assortment: Assortment, panel: StorePanel): Move[] {
  const { values } = block;
  const promotions = promotionsIn(assortment);
  const hasPrice = promotions.length < assortment.levers.length;
  if (values.category.length === 0)
    refuse('wrong-length', 'Name at least one category.', { span: block.spanOf('category') });
  if (!hasPrice && values.priceChange.some(Boolean))
    refuse('missing-price', 'The data have no price to change. Name its column in data.', {
      span: block.spanOf('priceChange'),
    });
  if (values.funding && !assortment.hasCost)
    refuse('missing-cost', 'Funding counts only in a profit. Name the cost column in data.', {
      span: block.spanOf('funding'),
    });
  const [prices, periods, starts] = (['priceChange', 'periods', 'start'] as const).map((key) =>
    byMove(block, key, values[key]),
  );
  const [rises, funding] = [risesOf(block, promotions), values.funding && byMove(block, 'funding', values.funding)];
  return values.category.map((word, i) => {
    const category = indexNamed(panel.categories, word, 'category');
    const changes = [...(hasPrice ? [prices[i]] : []), ...rises[i]];
    return { category, changes, start: starts[i] - 1, periods: periods[i], funding: funding?.[i] };
  });
}

/** Which move changes a series that the model lacks, and what is said of it. */
function unmodelledIn(moves: readonly Move[], panel: StorePanel): { move: number; reason: string } | undefined {
  for (const [move, { category, changes }] of moves.entries()) {
    const needed = [SALES, ...leversOf(panel).filter((_, lever) => changes[lever] !== 0)];
    const absent = needed.find((variable) => !isModelled(panel, variable, category));
    if (absent !== undefined)
      return {
        move,
        reason: `${panel.variables[absent].name} of ${quoted(panel.categories[category])} is left out of the model`,
      };
  }
  return undefined;
}

function checkTiming(block: Scenario, moves: readonly Move[], { categories, unit }: StorePanel): void {
  moves.forEach(({ category, start, periods }, i) => {
    const overlaps = (other: Move): boolean =>
      other.category === category && other.start < start + periods && start < other.start + other.periods;
    if (!moves.slice(0, i).some(overlaps)) return;
    const message = `${quoted(categories[category])} has two deals in the same ${unit}. Give each its own start, or list it once.`;
    refuse('overlapping-deals', message, { span: block.values.category[i].span });
  });
  const isTimed = moves.some(({ start, periods }) => start > 0 || periods !== moves[0].periods);
  if (block.values.lasting && (isTimed || block.values.promotion?.flat().some(Boolean))) {
    const message =
      'A lasting change is of regular prices, all counted over the same periods. Leave out promotion and start, and give one number for periods.';
    refuse('not-lasting', message, { span: block.spanOf('lasting') });
  }
}

export function readDeals(
  assortment: Assortment,
  panel: StorePanel,
  { scenario }: Settings,
  context: PrepareContext,
): Deal[] {
  return scenario.flatMap((block, position) => {
    const { label, values, span } = block;
    if (scenario.findIndex((other) => other.label.text === label.text) < position)
      refuse('duplicate-scenario', `Two scenarios are called ${quoted(label.text)}. Rename one.`, { span: label.span });
    const skip = (reason: string): never[] => {
      context.report(warning('scenario-skipped', `${quoted(label.text)} is skipped, as ${reason}.`, { span }));
      return [];
    };
    const lacked = lackedBy(context, panel.categories, values.category);
    if (lacked.length > 0) return skip(noSuch(lacked));
    const moves = readMoves(block, assortment, panel);
    const unmodelled = unmodelledIn(moves, panel);
    if (unmodelled && context.group !== undefined) return skip(`the ${unmodelled.reason}`);
    if (unmodelled) {
      const message = `The ${unmodelled.reason}, so this deal’s effect is unknown. Choose another category, or change something else.`;
      refuse('unknown-effect', message, { span: values.category[unmodelled.move].span });
    }
    checkTiming(block, moves, panel);
    if (moves.every(({ changes }) => changes.every((change) => change === 0)))
      context.report(
        warning('empty-scenario', 'This deal changes nothing. Give a priceChange or a promotion.', { span }),
      );
    const deal = { name: label.text, moves, lasting: values.lasting };
    for (const caution of dealCautions(assortment, deal)) context.report(warning('beyond-data', caution, { span }));
    return deal;
  });
}
