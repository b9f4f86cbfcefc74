import * as z from 'zod';
import { refuse } from '../../../common/problem';
import { writeText } from '../../../language/write';
import type { State } from '../../../report/report';
import type { Control } from '../../../report/what-if';
import type { WhatIf } from '../../../fitting/kind';
import { BLOCKS, type Deal, type DealModel, market, slotOf } from '../model/deal-model';
import { dealCautions, describeDeal } from '../report/deal-findings';
import { scenarioFigures, scenarioTables } from '../report/deal-tables';
import { outcomeOf, standardDeal } from './deal';

export const STATE_VERSION = 1;
const saved = z.object({ market: market.optional() });
const NAME = 'What if';

function isWhole({ categories, levers, lags, terms, degrees }: DealModel): boolean {
  const length = categories.length * (1 + BLOCKS) * slotOf(lags, levers.length, 0);
  const fits = (_: unknown, i: number): boolean =>
    terms.at(i)?.length === length &&
    degrees.at(i)?.length === levers.length &&
    categories[i].seen.length === levers.length;
  return levers.length > 0 && categories.length > 0 && categories.every(fits);
}

function marketOf({ version, value }: State): DealModel | undefined {
  const { data } = saved.safeParse(value);
  if (version !== STATE_VERSION || !data || (data.market && !isWhole(data.market)))
    refuse('unreadable-state', 'This result cannot answer a what-if in this version. Run its spec again.');
  return data.market;
}

/** A promotion's key is its place, as its name is the user's and might be any other key's. */
const keyOf = ({ levers }: DealModel, lever: number): string =>
  levers[lever].role === 'price' ? 'priceChange' : `promotion${lever + Number(levers[0].role !== 'price')}`;

function specOf({ categories, levers }: DealModel, { category, changes, periods }: Deal): string {
  const rises = changes.filter((_, lever) => levers[lever].role === 'promotion');
  const settings = [
    `category = ${writeText(categories[category].name)}`,
    ...(levers[0].role === 'price' ? [`priceChange = ${changes[0]}`] : []),
    ...(rises.length > 0 ? [`promotion = ${rises.length > 1 ? `[${rises.join(', ')}]` : rises[0]}`] : []),
    `periods = ${periods}`,
  ];
  return `scenario "${NAME}" {\n${settings.map((setting) => `  ${setting}\n`).join('')}}\n`;
}

export const whatIf: WhatIf = {
  controls(state) {
    const market = marketOf(state);
    const options = market?.categories.filter((_, i) => market.degrees[i].some(Boolean)).map(({ name }) => name) ?? [];
    if (!market || options.length === 0) return [];
    const { changes } = standardDeal(market, 0);
    const sliders = market.levers.map(({ name, role, rise }, lever): Control => {
      const slider = { type: 'slider', key: keyOf(market, lever), initial: changes[lever] } as const;
      if (role === 'price')
        return { ...slider, label: 'Price change', min: -0.5, max: 0.2, step: 0.01, format: 'percent' };
      const highest = Math.max(rise, ...market.categories.map(({ seen }) => seen[lever].highest));
      const max = Number((rise * Math.round(highest / rise)).toPrecision(2));
      return { ...slider, label: `Rise in ${name}`, min: 0, max, step: rise / 10, format: 'number' };
    });
    return [
      { type: 'choice', key: 'category', label: 'Deal on', options, initial: options[0] },
      ...sliders,
      {
        type: 'slider',
        key: 'periods',
        label: `Length in ${market.unit}s`,
        min: 1,
        max: 13,
        step: 1,
        initial: 1,
        format: 'integer',
      },
    ];
  },

  answer(state, values) {
    const market = marketOf(state) ?? refuse('no-what-if', 'A deal needs a price or a promotion, and sales in logs.');
    const deal = {
      name: NAME,
      category: market.categories.findIndex(({ name }) => name === values.category),
      changes: market.levers.map((_, lever) => Number(Number(values[keyOf(market, lever)]).toPrecision(12))),
      periods: Math.round(Number(values.periods)),
    };
    const outcome = outcomeOf(market, deal);
    return {
      findings: [...describeDeal(market, outcome), ...dealCautions(market, deal)],
      tables: scenarioTables(market, [outcome]),
      figures: outcome.known ? scenarioFigures(market, [outcome]) : [],
      spec: specOf(market, deal),
    };
  },
};
