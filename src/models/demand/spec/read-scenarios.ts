import { attempt, type Problem, refuse, warning } from '../../../common/problem';
import { closest, counted, quoted } from '../../../common/words';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';
import type { PrepareContext } from '../../../fitting/kind';
import { refuseManyScenarios } from '../../../fitting/scenario-limit';
import { latest, type ObservedMarket } from '../model/model';
import { appliesTo, type DemandScenario } from '../model/scenario';
import type { DemandRows } from './rows';
import type { DemandSettings } from './schema';

type DemandScenarioBlock = DemandSettings['scenario'][number];

/** Each scenario, with the places of the markets that it changes. */
export function readScenarios(
  settings: DemandSettings,
  rows: DemandRows,
  context: PrepareContext,
): { scenario: DemandScenario; markets: number[] }[] {
  refuseManyScenarios(settings.scenario);
  const problems: Problem[] = [];
  const found = settings.scenario.flatMap((block, place) => {
    const own: Problem[] = [];
    const one = attempt(own, () => {
      const { text, span } = block.label;
      if (settings.scenario.findIndex(({ label }) => label.text === text) < place)
        refuse('duplicate-scenario', `Two scenarios are called ${quoted(text)}. Rename one.`, { span });
      const scenario = readScenario(block, rows, context);
      const scope = new Set(scopeOf(block, rows).filter((market) => appliesTo(scenario, market)));
      if (scope.size === 0) {
        const when =
          rows.markets[0].period !== null && !block.given('periods') ? ` in the last ${rows.names.unit}` : '';
        const message = `No market that ${quoted(text)} covers has its products or firms${when}. Set markets or periods to where they are on sale.`;
        refuse('empty-scenario', message, { span });
      }
      return { scenario, markets: rows.markets.flatMap((market, m) => (scope.has(market) ? [m] : [])) };
    });
    problems.push(...own.map((problem) => (context.group === undefined ? problem : skipped(problem, block))));
    return one ? [one] : [];
  });
  for (const problem of problems) context.report(problem);
  return found;
}

/** One group need not have all that the others do. */
function skipped(problem: Problem, { label, values }: DemandScenarioBlock): Problem {
  // A scenario that changes nothing, or lists a product twice, is wrong in every group, and is marked elsewhere.
  const lacks =
    problem.code.startsWith('unknown-') ||
    (problem.code === 'empty-scenario' && problem.span === label.span) ||
    (problem.code === 'duplicate-product' && problem.span === values.add?.span);
  const message = `${quoted(label.text)} is skipped, as it does not apply to this group. ${problem.message}`;
  return lacks ? warning('scenario-skipped', message, { span: problem.span }) : problem;
}

function scopeOf(block: DemandScenarioBlock, { markets, place, frame }: DemandRows): ObservedMarket[] {
  const { periods } = block.values;
  const places = block.values.markets?.map((word) => place.names[indexNamed(place.names, word, 'market')]);
  const here = markets.filter(({ market }) => places?.includes(market) ?? true);
  if (!periods) return latest(here);
  if (markets[0].period === null)
    refuse('conflicting-keys', 'The data have no period. Give them one, or remove periods.', {
      span: block.spanOf('periods'),
    });
  const [from, to] = [frame.periodNamed(periods.from), frame.periodNamed(periods.to)];
  return here.filter(({ time }) => time >= from && time <= to);
}

function readScenario(block: DemandScenarioBlock, { names }: DemandRows, context: PrepareContext): DemandScenario {
  const { values } = block;
  const { add, like, firm } = values;
  const [priceChange, costChange] = (['priceChange', 'costChange'] as const).map((key) => {
    const changes = values[key];
    if (changes?.length === 1) return values.products.map(() => changes[0]);
    if (!changes || changes.length === values.products.length || !block.given('products')) return changes;
    const message = `${key} has ${counted(changes.length, 'value')} for ${counted(values.products.length, 'product')}. Give one for all, or one for each in the same order.`;
    return refuse('wrong-length', message, { span: block.spanOf(key) });
  });
  const productOf = (word: Word): number => indexNamed(names.products, word, 'product');
  type Key = keyof DemandScenarioBlock['values'];
  const need = (key: Key, other: Key, what: string): void => {
    if (block.given(key) && !block.given(other))
      refuse('missing-key', `${key} needs ${other}: ${what}.`, { span: block.spanOf(key) });
  };
  for (const key of ['priceChange', 'costChange'] as const) need(key, 'products', 'the products to change');
  for (const key of ['like', 'appeal', 'price', 'cost', 'firm'] as const)
    need(key, 'add', 'the name of the new product that it describes');
  need('add', 'like', 'the product that the new one most resembles');
  if (costChange === undefined) need('products', 'priceChange', 'the change in their prices. Or give costChange');

  const [products, remove] = [values.products.map(productOf), values.remove.map(productOf)];
  const merge = [...new Set(values.merge.map((word) => indexNamed(names.firms, word, 'firm')))];
  const repricing = values.repricing ?? (priceChange === undefined ? 'all' : 'none');
  if (merge.length === 1) refuse('wrong-length', 'merge needs at least two firms.', { span: block.spanOf('merge') });
  if (merge.length > 0 && repricing === 'none')
    refuse(
      'conflicting-keys',
      'A merger changes nothing unless prices may move. Set repricing to "own-firm" or "all".',
      { span: block.spanOf('merge') },
    );
  if (products.length + remove.length + merge.length === 0 && !add)
    refuse('empty-scenario', 'This scenario changes nothing. Give it priceChange, costChange, remove, add or merge.', {
      span: block.span,
    });
  const byProduct = [values.priceChange, values.costChange].some((changes) => changes && changes.length > 1);
  const twice = products.findIndex((product, place) => products.indexOf(product) < place);
  if (byProduct && twice >= 0)
    refuse(
      'duplicate-product',
      `${quoted(values.products[twice].text)} is listed twice. Give it one change.`,
      values.products[twice],
    );
  const both = remove.findIndex((product) => products.includes(product));
  if (both >= 0)
    refuse('conflicting-keys', `${quoted(values.remove[both].text)} is both changed and removed. Choose one.`, {
      span: values.remove[both].span,
    });
  if (add && names.products.includes(add.text))
    refuse('duplicate-product', `The data already have a product ${quoted(add.text)}. Give the new one another name.`, {
      span: add.span,
    });

  const known = firm && attempt([], () => indexNamed(names.firms, firm, 'firm'));
  const near = firm && known === undefined && closest(firm.text, names.firms);
  if (near)
    context.report(
      warning('new-firm', `${quoted(firm.text)} counts as a new firm. Did you mean ${quoted(near)}?`, {
        span: firm.span,
      }),
    );
  const entry = add &&
    like && {
      name: add.text,
      like: productOf(like),
      appeal: values.appeal ?? 1,
      price: values.price,
      cost: values.cost,
      firm: firm && { name: firm.text, index: known ?? names.firms.length },
    };
  const othersFollow = (values.priceChange?.length ?? 0) > 1;
  return { name: block.label.text, products, priceChange, costChange, othersFollow, remove, merge, entry, repricing };
}
