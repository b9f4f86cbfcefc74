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
  const consumers = groups.map((agents) => agents.weights.length * copiesOf(agents, integration));
  const tooLarge = markets.find(({ shares, nodeSet }) => shares.length * consumers[nodeSet] > MOST_IN_A_MARKET);
  if (tooLarge || sum(consumers) * tastes.parameters.length > MOST_DRAWS) {
    const message = `${counted(consumers[tooLarge?.nodeSet ?? 0], 'simulated consumer')} in a market are more than memory allows for these data. Use fewer draws or agents, or integration = "quasi-random".`;
    refuse('too-many-draws', message, { span: estimate.spanOf('draws') });
  }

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
    method: estimate.values,
    retailMarkup: pricing.values.retailMarkup,
    priceSearch: readPriceSearch(settings, rows, markets, context),
    scenarios,
  };
}
