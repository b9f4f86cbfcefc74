import type { Naming } from '../../../report/naming';
import type { AverageMarket, Profits } from '../decide/average-market';
import type { BestPrices } from '../decide/best-prices';
import type { PriceEffects } from '../decide/effects';
import type { ScenarioResult } from '../decide/scenario-totals';
import type { GmmEstimate } from '../estimate/estimate';
import type { Resized } from '../estimate/market-sizes';
import type { Shocks } from '../estimate/shocks';
import type { PreparedDemand } from '../spec/prepare';

/** All that the report is written from. */
export interface DemandResults {
  readonly prepared: PreparedDemand;
  readonly naming: Naming;
  readonly estimate: GmmEstimate;
  readonly effects: PriceEffects;
  /** Whether demand slopes downward, so that profits and scenarios have a meaning. */
  readonly slopesDown: boolean;
  readonly plain: Readonly<Record<'price' | 'sd' | 'reach' | 'elasticity', number>>;
  readonly shocks: Shocks;
  readonly average: AverageMarket;
  readonly profits: Profits;
  readonly scenarios: readonly ScenarioResult[];
  /** For each firm with costs, without its rivals' replies and then with them. */
  readonly bestPrices: readonly BestPrices[];
  readonly resized: readonly Resized[];
}
