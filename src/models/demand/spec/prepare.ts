import { refuse } from '../../../common/problem';
import { counted } from '../../../common/words';
import type { Factor } from '../../../numerics/fixed-effects';
import { dot } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { concatenated, type IvDesign } from '../model/design';
import { type Agents, copiesOf, type Integration } from '../model/integration';
import type { Names, ObservedMarket } from '../model/model';
import type { DemandScenario } from '../model/scenario';
import { checkCoverage } from './coverage';
import { designOf } from './design';
import { agentsFrame, readAgents } from './read-agents';
import { type PriceSearch, readCosts, readPriceSearch } from './read-costs';
import { readScenarios } from './read-scenarios';
import { readTastes, type Taste } from './read-tastes';
import { DemandRows } from './rows';
import type { DemandSettings } from './schema';

/** Products times consumers in one market, and consumers times parameters in all: 8 bytes each, a few times over. */
const [MOST_IN_A_MARKET, MOST_DRAWS] = [4e6, 3e7];
const MORE_DRAWS = 4;

export interface PreparedDemand {
  readonly names: Names;
  readonly markets: readonly ObservedMarket[];
  /** Each row's product, and its market in its period. */
  readonly product: Factor;
  readonly market: Factor;
  readonly advertising?: Float64Array;
  readonly hasFirms: boolean;
  readonly design: IvDesign;
  readonly tastes: readonly Taste[];
  readonly priceAt: number;
  readonly agents: readonly Agents[];
  readonly integration: Integration;
  /** The draws to fit again with, should these prove too few. None where the spec gives them, or memory forbids. */
  readonly moreDraws?: number;
  readonly method: Pick<DemandSettings['estimate']['values'], 'steps' | 'starts' | 'iterations' | 'nonNegative'>;
  readonly retailMarkup: number;
  readonly priceSearch: PriceSearch;
  readonly scenarios: readonly { readonly scenario: DemandScenario; readonly markets: readonly number[] }[];
}

export function prepare(settings: DemandSettings, context: PrepareContext): PreparedDemand {
  const { data, estimate, pricing } = settings;
  const rows = new DemandRows(settings, context);
  const screened = data.values.outliers !== 'keep';
  if (screened) checkCoverage(rows, data.values.firm ?? data.values.product, context);
  const scenarios = readScenarios(settings, rows, context);
  const frame = agentsFrame(settings, context);
  const tastes = readTastes(settings, rows, frame, context);
  const { groups, groupOf } = readAgents(settings, frame, tastes, rows.markets, context);
  const costs = data.values.cost && readCosts(rows, data.values.cost, pricing.values.retailMarkup, screened, context);
  const markets = rows.markets.map((one, m) => ({
    ...one,
    ...(costs ? { costs: costs.slice(rows.starts[m], rows.starts[m + 1]) } : {}),
    nodeSet: groupOf[m],
    characteristics: concatenated(
      tastes.characteristics.map(({ values }) => values.subarray(rows.starts[m], rows.starts[m + 1])),
    ),
  }));

  const integration = { method: estimate.values.integration, draws: estimate.values.draws };
  const consumersWith = (draws: number): number[] =>
    groups.map((agents) => agents.weights.length * copiesOf(agents, { ...integration, draws }));
  const widest = (consumers: number[]): ObservedMarket | undefined =>
    markets.find(({ shares, nodeSet }) => shares.length * consumers[nodeSet] > MOST_IN_A_MARKET);
  const fit = (consumers: number[]): boolean =>
    !widest(consumers) && sum(consumers) * tastes.parameters.length <= MOST_DRAWS;
  const [consumers, more] = [1, MORE_DRAWS].map((times) => consumersWith(times * integration.draws));
  if (!fit(consumers)) {
    const message = `${counted(consumers[widest(consumers)?.nodeSet ?? 0], 'simulated consumer')} in a market are more than memory allows for these data. Use fewer draws or agents, or integration = "quasi-random".`;
    refuse('too-many-draws', message, { span: estimate.spanOf('draws') });
  }
  // With room to spare, so that it never costs a run its threads.
  const mayRaise = !estimate.given('draws') && sum(more) > sum(consumers) && fit(more.map((count) => 4 * count));

  const demographics = (): (Float64Array | undefined)[] =>
    tastes.parameters.map(({ demographic }, p) => {
      const means = groups.map(({ weights, draws }) => dot(draws[p] ?? weights, weights) / sum(weights));
      return demographic && Float64Array.from(rows.market.codes, (m) => means[groupOf[m]]);
    });
  const { advertising, firm } = data.values;
  return {
    names: rows.names,
    markets,
    product: rows.product,
    market: rows.market,
    advertising: advertising && rows.numbers(advertising, { amount: true, sign: 'not-negative' }),
    hasFirms: firm !== undefined,
    design: designOf(settings, rows, tastes, demographics, context),
    tastes: tastes.parameters,
    priceAt: tastes.priceAt,
    agents: groups,
    integration,
    moreDraws: mayRaise ? MORE_DRAWS * integration.draws : undefined,
    method: estimate.values,
    retailMarkup: pricing.values.retailMarkup,
    priceSearch: readPriceSearch(
      settings,
      rows,
      markets,
      scenarios.map(({ scenario }) => scenario),
      context,
    ),
    scenarios,
  };
}
