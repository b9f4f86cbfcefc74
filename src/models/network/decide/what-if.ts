import * as z from 'zod';
import { refuse } from '../../../common/problem';
import { writeText } from '../../../language/write';
import { labelOf } from '../../../report/naming';
import type { State } from '../../../report/report';
import type { Control } from '../../../report/what-if';
import type { WhatIf } from '../../../fitting/kind';
import { type Assortment, BLOCKS, type Deal, type DealModel, market, slotOf } from '../model/deal-model';
import { dealCautions, describeDeal } from '../report/deal-findings';
import { scenarioFigures, scenarioTables } from '../report/deal-tables';
import { type DealOutcome, standardDeal } from './deal';
import { releasedOutcomeOf } from './released-deal';
import { restored, savedScenarios } from './saved';
import { outcomeOf } from './scenario';

export const STATE_VERSION = 2;
const NAME = 'What if';
const [DEAL, LASTING] = ['A deal', 'A new regular price'];
const OLD_METHOD =
  'This result was saved by an earlier version, which can get a price change among substitutes backwards. Run its spec again before you act on this.';

/** What a state of any version can do. */
interface Answerer {
  readonly market: Assortment;
  /** The categories that a deal can be on. */
  readonly options: readonly string[];
  readonly doubted: readonly number[];
  readonly isOld: boolean;
  outcomeOf(deal: Deal): DealOutcome;
}

function isWhole({ categories, levers, lags, terms, degrees }: DealModel): boolean {
  const length = categories.length * (1 + BLOCKS) * slotOf(lags, levers.length, 0);
  const fits = (_: unknown, i: number): boolean =>
    terms.at(i)?.length === length &&
    degrees.at(i)?.length === levers.length &&
    categories[i].seen.length === levers.length;
  return levers.length > 0 && categories.length > 0 && categories.every(fits);
}

function firstVersion(value: unknown): Answerer | undefined {
  const found = z.object({ market }).safeParse(value).data?.market;
  if (!found || !isWhole(found)) return undefined;
  const options = found.categories.filter((_, i) => found.degrees[i].some(Boolean)).map(({ name }) => name);
  return { market: found, options, doubted: [], isOld: true, outcomeOf: (deal) => releasedOutcomeOf(found, deal) };
}

function secondVersion(value: unknown): Answerer | undefined {
  const { data } = savedScenarios.safeParse(value);
  const scenarios = data && restored(data);
  if (!scenarios) return undefined;
  const { market, typical, doubted } = scenarios;
  const options = market.categories.filter((_, i) => typical.items[i].sales.some(Boolean)).map(({ name }) => name);
  return { market, options, doubted, isOld: false, outcomeOf: (deal) => outcomeOf(scenarios, deal) };
}

/** There is none where the spec had no price or promotion. */
function answererOf({ version, value }: State): Answerer | undefined {
  const read = [firstVersion, secondVersion][version - 1] as typeof firstVersion | undefined;
  if (read && z.strictObject({}).safeParse(value).success) return undefined;
  return (
    read?.(value) ??
    refuse('unreadable-state', 'This result cannot answer a what-if in this version. Run its spec again.')
  );
}

/** A promotion's key is its place, as its name is the user's and might be any other key's. */
const keyOf = ({ levers }: Assortment, lever: number): string =>
  levers[lever].role === 'price' ? 'priceChange' : `promotion${lever + Number(levers[0].role !== 'price')}`;

function specOf({ categories, levers }: Assortment, { moves, lasting }: Deal): string {
  const [{ category, changes, periods }] = moves;
  const rises = changes.filter((_, lever) => levers[lever].role === 'promotion');
  const settings = [
    `category = ${writeText(categories[category].name)}`,
    ...(levers[0].role === 'price' ? [`priceChange = ${changes[0]}`] : []),
    ...(rises.length > 0 ? [`promotion = ${rises.length > 1 ? `[${rises.join(', ')}]` : rises[0]}`] : []),
    `periods = ${periods}`,
    ...(lasting ? ['lasting = true'] : []),
  ];
  return `scenario "${NAME}" {\n${settings.map((setting) => `  ${setting}\n`).join('')}}\n`;
}

export const whatIf: WhatIf = {
  controls(state, naming) {
    const answerer = answererOf(state);
    if (!answerer || answerer.options.length === 0) return [];
    const { market, options, isOld } = answerer;
    const [{ changes }] = standardDeal(market, 0).moves;
    const lasting: Control = {
      type: 'choice',
      key: 'kind',
      label: 'The price change is',
      options: [DEAL, LASTING],
      initial: DEAL,
    };
    const sliders = market.levers.map(({ name, role, rise }, lever): Control => {
      const slider = { type: 'slider', key: keyOf(market, lever), initial: changes[lever] } as const;
      if (role === 'price')
        return { ...slider, label: 'Price change', min: -0.5, max: 0.2, step: 0.01, format: 'percent' };
      const highest = Math.max(rise, ...market.categories.map(({ seen }) => seen[lever].highest));
      const max = Number((rise * Math.round(highest / rise)).toPrecision(2));
      return { ...slider, label: `Rise in ${labelOf(naming, name)}`, min: 0, max, step: rise / 10, format: 'number' };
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
      ...(isOld || market.levers[0].role !== 'price' ? [] : [lasting]),
    ];
  },

  answer(state, values, naming) {
    const answerer =
      answererOf(state) ?? refuse('no-what-if', 'A deal needs a price or a promotion, and sales in logs.');
    const { market, doubted, isOld } = answerer;
    const lasting = values.kind === LASTING;
    const move = {
      category: market.categories.findIndex(({ name }) => name === values.category),
      changes: market.levers.map((_, lever) =>
        lasting && lever > 0 ? 0 : Number(Number(values[keyOf(market, lever)]).toPrecision(12)),
      ),
      start: 0,
      periods: Math.round(Number(values.periods)),
    };
    const deal = { name: NAME, moves: [move], lasting };
    const outcome = answerer.outcomeOf(deal);
    return {
      findings: [
        ...(isOld ? [OLD_METHOD] : []),
        describeDeal({ ...market, naming }, outcome, doubted),
        ...dealCautions(market, deal),
      ],
      tables: scenarioTables(market, [outcome]),
      figures: outcome.known ? scenarioFigures(market, [outcome]) : [],
      spec: outcome.known && move.changes.some(Boolean) ? specOf(market, deal) : '',
    };
  },
};
