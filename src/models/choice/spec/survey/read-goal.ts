// The `optimise` block.
import { refuse, warning } from '../../../../common/problem';
import { listed, quoted } from '../../../../common/words';
import { columnsNamed } from '../../../../data/table';
import { columnsIn, type Expr, ungrouped } from '../../../../language/tree';
import { termOf } from '../../../../language/value-types';
import type { PrepareContext } from '../../../../fitting/kind';
import { allowedAmong, someProfiles } from '../../model/survey/candidates';
import { type Goal, hasLevelCosts, type Measure, type ProductMarket } from '../../model/survey/products';
import { levelName, valuesFor } from '../../model/survey/profiles';
import type { ChoiceSettings } from '../schema';
import type { ShownAttributes } from './attributes';
import { formulaOf, productNamed, testedAmount } from './read-market';

type OptimiseBlock = NonNullable<ChoiceSettings['optimise']>;

function measureOf(market: ProductMarket, { price, coded }: ShownAttributes, block: OptimiseBlock): Measure {
  const { goal = hasLevelCosts(market) && price >= 0 ? 'profit' : 'share', prices } = block.values;
  if (market.space.price < 0 && (goal !== 'share' || prices)) {
    const { name } = market.space.attributes[price] ?? {};
    const message = coded
      ? `The values of ${quoted(name)} look like codes. Give their amounts in a levels file, or write number(…) around it in terms if they are money.`
      : 'That needs a price among the terms. Name its column with price = … in the utility block.';
    refuse('no-price', message, { span: block.spanOf(goal === 'share' ? 'prices' : 'goal') });
  }
  if (goal === 'profit' && !hasLevelCosts(market))
    refuse(
      'missing-key',
      'Profit needs the cost of any product. Set cost in the simulator block, or in a levels file.',
      { span: block.spanOf('goal') },
    );
  return goal;
}

function conjuncts(whole: Expr): Expr[] {
  const expr = ungrouped(whole);
  return expr.kind === 'binary' && expr.operator === 'and' ? [expr.left, expr.right].flatMap(conjuncts) : [expr];
}

export function readGoal(
  market: ProductMarket,
  shown: ShownAttributes,
  { optimise: block }: ChoiceSettings,
  context: PrepareContext,
): Goal | undefined {
  if (!block) return undefined;
  const { space, products } = market;
  const { attributes } = space;
  const { values } = block;
  const measure = measureOf(market, shown, block);
  const replaced = values.replace.flatMap((word) => products[productNamed(products, word, context)]?.name ?? []);
  if (!market.none && products.every(({ name, ours }) => ours || replaced.includes(name)))
    refuse(
      'no-rivals',
      'With no rival and no none option, everyone buys whatever we offer. Add the rivals as products.',
      { span: block.span },
    );

  if (products.length > 0 && replaced.length === 0 && !products.some(({ ours }) => ours)) {
    const message =
      'No product is marked as ours, so all count as rivals. Set ours for any that the new one should not take from.';
    context.report(warning('no-own-products', message, { span: block.span }));
  }

  const where = { span: block.spanOf('prices') };
  const prices = values.prices?.map((price) => testedAmount(attributes[space.price], price, where));
  let options = attributes.map(({ levels }, a) =>
    a === space.price && prices?.length ? [...new Set(prices)] : levels.map(({ value }) => value),
  );
  const rules = [
    ...values.require.flatMap(({ expr }) => conjuncts(expr)).map((expr) => ({ term: termOf(expr), wanted: true })),
    ...values.forbid.map((term) => ({ term, wanted: false })),
  ];
  // A rule about one attribute narrows its options, so that no search has to stumble on them.
  const forbidden = rules.flatMap(({ term, wanted }) => {
    const own = formulaOf(space, term, context);
    const formula = wanted ? `not (${own})` : own;
    const about = [...attributes.keys()].filter((a) =>
      columnsIn(term.expr).some(({ name }) => columnsNamed(attributes[a].columns, name).length > 0),
    );
    if (about.length !== 1) return [formula];
    const [a] = about;
    const barred = valuesFor(
      space,
      formula,
      options[a].map((value) => options.map(([first]) => first).with(a, value)),
    );
    const left = options[a].filter((_, i) => !barred[i]);
    if (left.length === 0) {
      const advice = a === space.price ? 'Loosen it, or list the prices to choose from in prices.' : 'Loosen it.';
      const message = `That leaves none of ${listed(options[a].map((value) => levelName(attributes[a], value)))} for ${quoted(attributes[a].name)}. ${advice}`;
      refuse('no-products', message, { span: term.span });
    }
    options = options.with(a, left);
    return [];
  });
  const goal = { measure, size: values.products, replaced, options, forbidden };
  const designs = new Set(
    allowedAmong(market, goal, someProfiles(options, 2000)).map((profile) =>
      profile.filter((_, a) => a !== shown.price).join(),
    ),
  );
  if (designs.size < goal.size)
    refuse(
      'no-products',
      `require and forbid leave ${designs.size === 0 ? 'no' : 'too few'} products that the survey tested and that differ in more than price. Loosen them.`,
      { span: block.span },
    );
  return goal;
}
