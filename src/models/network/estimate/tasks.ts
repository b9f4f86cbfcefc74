// The work that a fit hands to threads.
import type { Task } from '../../../fitting/kind';
import { type Evidence, type Promotions, promotionsOf } from '../decide/promotions';
import type { StoreFit } from '../model/links';
import type { PromotionsProblem } from '../model/problem';
import { type NetworkModel, storeGroups, VarSample } from '../model/sample';
import { typicalLags, type VarFit } from '../model/var';
import { type BandsPlan, type ByScope, resampleCurves } from './bootstrap/bands';
import { countSelections, type SelectionCounts } from './bootstrap/stability';
import type { BootstrapSummary } from './bootstrap/tail-quantiles';
import { type Forecast, forecastSales } from './forecast';
import { type GrangerTest, grangerTest } from './granger-test';
import { type CandidateLink, PartialRegression } from './partial-regression';
import { storeFitsOf } from './pool';
import { fitSalesModel, type SalesModel, type SamePeriodPlan } from './same-period/sales-model';
import { estimateVar } from './var/fit-var';

export const fitVar: Task<NetworkModel, readonly number[], { fit: VarFit; stores: StoreFit[] }> = {
  name: 'network.fit-var',
  run(model, stores) {
    const sample = new VarSample(model, stores);
    const fit = estimateVar(sample.series, sample.estimation);
    return { fit, stores: storeFitsOf(sample, fit) };
  },
};

export const testLinks: Task<
  { model: NetworkModel; fits: readonly VarFit[] },
  readonly CandidateLink[],
  GrangerTest[]
> = {
  name: 'network.test-links',
  run({ model, fits }, pairs) {
    const longest = Math.max(...fits.map(({ lags }) => lags));
    const regressions = storeGroups(model).map(
      (stores, i) => new PartialRegression(new VarSample(model, stores), fits[i], typicalLags(fits), longest),
    );
    return pairs.map((pair) => grangerTest(regressions, pair));
  },
};

export const fitSamePeriod: Task<SamePeriodPlan, number, SalesModel> = {
  name: 'network.same-period',
  run: fitSalesModel,
};

export const fitDeals: Task<PromotionsProblem, Evidence, Promotions> = {
  name: 'network.deals',
  run: promotionsOf,
};

export const forecast: Task<Parameters<typeof forecastSales>[0], readonly number[], Forecast[]> = {
  name: 'network.forecast',
  run: forecastSales,
};

export const resampleLinks: Task<Parameters<typeof countSelections>[0], number, SelectionCounts> = {
  name: 'network.stability',
  run: countSelections,
};

export const resampleResponses: Task<BandsPlan, number, ByScope<BootstrapSummary>> = {
  name: 'network.bands',
  run: resampleCurves,
};

export const TASKS = [fitVar, testLinks, fitSamePeriod, fitDeals, forecast, resampleLinks, resampleResponses];
