// The work that a fit hands to threads.
import { median } from '../../../numerics/statistics';
import type { Task } from '../../kind';
import { type BandsPlan, type ByScope, resampleCurves } from './bootstrap/bands';
import { type LinkTest, testLink } from './link-test';
import { fitSalesModel, type SalesModel, type SamePeriodPlan } from './same-period/sales-model';
import { type Forecast, forecastSales } from './forecast';
import type { StoreFit } from '../model/links';
import { storeFitsOf } from './pool';
import { type Model, Sample, storeGroups } from '../model/sample';
import { countSurvivals, type Survivals } from './bootstrap/stability';
import type { Spread } from './bootstrap/tails';
import { estimateVar, type VarFit } from './var/estimate';
import { type Candidate, Witness } from './split-sample';

export const fitVar: Task<Model, readonly number[], { fit: VarFit; stores: StoreFit[] }> = {
  name: 'network.fit-var',
  run(model, stores) {
    const sample = new Sample(model, stores);
    const fit = estimateVar(sample.series, sample.estimation);
    return { fit, stores: storeFitsOf(sample, fit) };
  },
};

export const typicalLags = (fits: readonly VarFit[]): number => Math.round(median(fits.map(({ lags }) => lags)));

export const testLinks: Task<{ model: Model; fits: readonly VarFit[] }, readonly Candidate[], LinkTest[]> = {
  name: 'network.test-links',
  run({ model, fits }, pairs) {
    const longest = Math.max(...fits.map(({ lags }) => lags));
    const witnesses = storeGroups(model).map(
      (stores, i) => new Witness(new Sample(model, stores), fits[i], typicalLags(fits), longest),
    );
    return pairs.map((pair) => testLink(witnesses, pair));
  },
};

export const fitSamePeriod: Task<SamePeriodPlan, number, SalesModel> = {
  name: 'network.same-period',
  run: fitSalesModel,
};

export const forecast: Task<Parameters<typeof forecastSales>[0], readonly number[], Forecast[]> = {
  name: 'network.forecast',
  run: forecastSales,
};

export const resampleLinks: Task<Parameters<typeof countSurvivals>[0], number, Survivals> = {
  name: 'network.stability',
  run: countSurvivals,
};

export const resampleResponses: Task<BandsPlan, number, ByScope<Spread>> = {
  name: 'network.bands',
  run: resampleCurves,
};

export const TASKS = [fitVar, testLinks, fitSamePeriod, forecast, resampleLinks, resampleResponses];
