// The saved state, and a change of price or cost answered from it.
import * as z from 'zod';
import { counted, quoted } from '../../../common/words';
import type { TypicalMarket } from '../../../economics/typical-market';
import { writeText } from '../../../language/write';
import type { State } from '../../../report/report';
import type { Control } from '../../../report/what-if';
import type { WhatIf } from '../../kind';
import { scenarioFinding } from '../report/findings';
import { largest, sampleOf, unitsOf } from './intervals';
import {
  latest,
  model as modelSchema,
  names as namesSchema,
  observed,
  type Model,
  type Names,
  type Observed,
} from '../model/model';
import { appliesTo, type Scenario } from '../model/scenario';
import { PRICING_CAVEAT, scenarioFigures, scenarioTables } from './scenario-report';
import { runScenario } from './scenario-totals';

/** Of the markets that are kept, and of those behind an answer's intervals at all points of the spread together. */
const [KEPT_WORK, ANSWER_WORK] = [8e5, 6e5];
const EVERYWHERE = 'All markets';
const REPRICING = {
  'Other prices stay': 'none',
  'The firm’s other prices move': 'own-firm',
  'All prices move': 'all',
} as const;

/** `markets` are those of the last period, or a sample of the `available`. `launch` reads `typical`, which lies beside them. */
const saved = z
  .object({ model: modelSchema, names: namesSchema, markets: z.array(observed).min(1), available: z.number() })
  .refine(({ model: { crowds, targets, estimate, spread }, markets, names }) => {
    const count = Math.max(-1, ...targets) + 1;
    const fits = (one: Observed): boolean =>
      one.crowd < crowds.length &&
      one.products.every((product) => product in names.products) &&
      one.characteristics.length === count * one.products.length &&
      [one.firms, one.nests, one.shares, one.prices, one.utilities].every(
        (column) => column?.length === one.products.length,
      );
    return (
      markets.every(fits) &&
      crowds.every(({ weights, draws }) => draws.length === targets.length * weights.length) &&
      [estimate, ...spread.flat(2)].every(({ tastes }) => tastes.length === targets.length)
    );
  });

/** Without a typical market the fit is unsound, and nothing is kept. */
export function stateOf(model: Model, all: readonly Observed[], names: Names, typical?: TypicalMarket): State {
  if (!typical) return { version: 1, value: {} };
  const recent = latest(all);
  const kept = sampleOf(model, recent, KEPT_WORK, true);
  const used = [...new Set(kept.map(({ crowd }) => crowd))];
  const markets = kept.map((one) => ({ ...one, crowd: used.indexOf(one.crowd) }));
  const crowds = used.map((crowd) => model.crowds[crowd]);
  return { version: 1, value: { model: { ...model, crowds }, names, markets, available: recent.length, typical } };
}

const read = ({ version, value }: State): z.infer<typeof saved> | undefined =>
  version === 1 ? saved.safeParse(value).data : undefined;

export const whatIf: WhatIf = {
  controls(state) {
    const found = read(state);
    if (!found) return [];
    const { names, markets } = found;
    const units = unitsOf(markets, names.products.length);
    const change = (key: string, label: string, initial: number): Control => ({
      key,
      label,
      type: 'slider',
      min: -0.5,
      max: 0.5,
      step: 0.01,
      initial,
      format: 'percent',
    });
    const choice = (key: string, label: string, options: string[], initial = options[0]): Control => ({
      key,
      label,
      type: 'choice',
      options,
      initial,
    });
    return [
      choice(
        'product',
        'Product',
        names.products.filter((_, product) => units[product] > 0),
        names.products[largest(units, 1)[0]],
      ),
      change('priceChange', 'Change in price', -0.1),
      change('costChange', 'Change in unit cost', 0),
      choice('repricing', 'Response', Object.keys(REPRICING)),
      choice('market', 'Market', [EVERYWHERE, ...markets.map(({ market }) => market)]),
    ];
  },

  answer(state, values) {
    const found = read(state);
    const nothing = (finding: string): ReturnType<WhatIf['answer']> => ({
      findings: [finding],
      tables: [],
      figures: [],
      spec: '',
    });
    if (!found) return nothing('This result holds no demand to answer from. Run its spec again.');
    const { model, names, available } = found;
    const [product, market] = [String(values.product), String(values.market)];
    const [priceChange, costChange] = [values.priceChange, values.costChange].map((value) =>
      Number(Number(value).toFixed(4)),
    );
    const repricing = Object.entries(REPRICING).find(([label]) => label === values.repricing)?.[1] ?? 'none';
    // With only its cost changed, the product's price is free to move too.
    const pinned = priceChange !== 0 || costChange === 0;
    const scenario: Scenario = {
      ...{ name: 'What if', products: [names.products.indexOf(product)], remove: [], merge: [], repricing, costChange },
      priceChange: pinned ? priceChange : undefined,
    };
    const markets = found.markets.filter(
      (one) => (market === EVERYWHERE || one.market === market) && appliesTo(scenario, one),
    );
    if (markets.length === 0) return nothing(`${quoted(product)} is not on sale in ${quoted(market)}.`);

    const work = ((repricing === 'none' ? 5 : 1) * ANSWER_WORK) / (2 * model.spread.length + 1);
    const result = runScenario(model, names, scenario, markets, sampleOf(model, markets, work, false));
    const settings = [
      `products = [${writeText(product)}]`,
      ...(pinned ? [`priceChange = ${priceChange}`] : []),
      ...(costChange === 0 ? [] : [`costChange = ${costChange}`]),
      `repricing = "${repricing}"`,
      ...(market === EVERYWHERE ? [] : [`markets = [${writeText(market)}]`]),
    ];
    const findings = [
      ...scenarioFinding(result, names),
      ...(result.failed.length > 0
        ? [`Costs or new prices could not be found in ${counted(result.failed.length, 'market')}.`]
        : []),
      ...(market === EVERYWHERE && found.markets.length < available
        ? [
            `This result keeps ${found.markets.length} of the ${available} markets. Add the scenario to the spec to cover them all.`,
          ]
        : []),
      ...(priceChange === 0 ? [] : [PRICING_CAVEAT]),
    ];
    const spec = `scenario "What if" {\n${settings.map((line) => `  ${line}\n`).join('')}}\n`;
    return { findings, tables: scenarioTables([result], names), figures: scenarioFigures([result], names), spec };
  },
};
