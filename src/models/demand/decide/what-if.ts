// A change of price or cost, answered from the saved state.
import { counted, quoted } from '../../../common/words';
import { writeText } from '../../../language/write';
import { labelOf } from '../../../report/naming';
import type { Answer } from '../../../report/what-if';
import type { WhatIf } from '../../../fitting/kind';
import { largest, unitsOf } from '../model/model';
import { appliesTo, type DemandScenario } from '../model/scenario';
import { PRICING_CAVEAT, scenarioFigures, scenarioFinding, scenarioTables } from './scenario-report';
import { runScenario } from './scenario-totals';
import { verdictSentence } from './scenario-verdict';
import { readState } from './state';

const EVERYWHERE = 'All markets';
const REPRICING = {
  'Other prices stay': 'none',
  'The firm’s other prices move': 'own-firm',
  'All prices move': 'all',
} as const;

export const whatIf: WhatIf = {
  controls(state) {
    const found = readState(state);
    if (!found) return [];
    const { names, markets } = found;
    const units = unitsOf(markets, names.products.length);
    const slider = { type: 'slider', min: -0.5, max: 0.5, step: 0.01, format: 'percent' } as const;
    const onSale = names.products.filter((_, product) => units[product] > 0);
    const [responses, places] = [Object.keys(REPRICING), [EVERYWHERE, ...markets.map(({ market }) => market)]];
    const [best] = largest(units, 1);
    return [
      { type: 'choice', key: 'product', label: 'Product', options: onSale, initial: names.products[best] },
      { ...slider, key: 'priceChange', label: 'Change in price', initial: -0.1 },
      { ...slider, key: 'costChange', label: 'Change in unit cost', initial: 0 },
      { type: 'choice', key: 'repricing', label: 'Response', options: responses, initial: responses[0] },
      { type: 'choice', key: 'market', label: 'Market', options: places, initial: EVERYWHERE },
    ];
  },

  answer(state, values, naming) {
    const found = readState(state);
    const nothing = (finding: string): Answer => ({ findings: [finding], tables: [], figures: [], spec: '' });
    if (!found) return nothing('This result holds no demand to answer from. Run its spec again.');
    const { model, names, available } = found;
    const [product, market] = [String(values.product), String(values.market)];
    const [priceChange, costChange] = [values.priceChange, values.costChange].map((value) =>
      Number(Number(value).toFixed(4)),
    );
    const repricing = Object.entries(REPRICING).find(([label]) => label === values.repricing)?.[1] ?? 'none';
    // With only its cost changed, the product's price is free to move too.
    const pinned = priceChange !== 0 || costChange === 0;
    const scenario: DemandScenario = {
      ...{ name: 'What if', products: [names.products.indexOf(product)], remove: [], merge: [], repricing },
      priceChange: pinned ? [priceChange] : undefined,
      costChange: costChange === 0 ? undefined : [costChange],
    };
    const markets = found.markets.filter(
      (one) => (market === EVERYWHERE || one.market === market) && appliesTo(scenario, one),
    );
    const [shown, place] = [product, market].map((name) => quoted(labelOf(naming, name)));
    if (markets.length === 0) return nothing(`${shown} is not on sale in ${place}.`);

    const result = runScenario(model, names, scenario, markets);
    if (result.failed.length === markets.length)
      return nothing('Costs or new prices could not be found. Try a smaller change.');
    const settings = [
      `products = [${writeText(product)}]`,
      ...(pinned ? [`priceChange = ${priceChange}`] : []),
      ...(costChange === 0 ? [] : [`costChange = ${costChange}`]),
      `repricing = "${repricing}"`,
      ...(market === EVERYWHERE ? [] : [`markets = [${writeText(market)}]`]),
    ];
    const findings = [
      verdictSentence(result, names, naming),
      ...scenarioFinding(result, names, naming),
      ...(result.failed.length > 0
        ? [`Costs or new prices could not be found in ${counted(result.failed.length, 'market')}.`]
        : []),
      ...(market === EVERYWHERE && found.markets.length < available
        ? [
            `This result keeps ${found.markets.length} of the ${available} markets. Add the scenario to the spec to cover them all.`,
          ]
        : []),
      ...(result.assumed ? [PRICING_CAVEAT] : []),
    ];
    const spec = `scenario "What if" {\n${settings.map((line) => `  ${line}\n`).join('')}}\n`;
    return { findings, tables: scenarioTables([result], names), figures: scenarioFigures([result], names), spec };
  },
};
