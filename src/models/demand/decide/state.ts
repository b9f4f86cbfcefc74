// What a result keeps for what-ifs. The file's keys for `nodeSet`, `nodeSets` and `intervalEnds` are `crowd`, `crowds` and `spread`.
import * as z from 'zod';
import type { TypicalMarket } from '../../../economics/typical-market';
import type { State } from '../../../report/report';
import {
  type DemandSystem,
  latest,
  modelSchema,
  type Names,
  namesSchema,
  type ObservedMarket,
  observedSchema,
} from '../model/model';
import { sampleOf } from './intervals';

/** The work allowed for the markets that are kept. */
const KEPT_WORK = 3e6;

const savedMarket = z
  .looseObject({})
  .transform((market): unknown => ({ ...market, nodeSet: market.crowd }))
  .pipe(observedSchema);
const savedModel = z
  .looseObject({})
  .transform((model): unknown => ({ ...model, nodeSets: model.crowds, intervalEnds: model.spread }))
  .pipe(modelSchema);

/** `markets` are those of the last period, or a sample of the `available`. `launch` reads `typical`, which lies beside them. */
const saved = z
  .object({ model: savedModel, names: namesSchema, markets: z.array(savedMarket).min(1), available: z.number() })
  .refine(({ model: { nodeSets, targets, estimate, intervalEnds }, markets, names }) => {
    const count = Math.max(-1, ...targets) + 1;
    const fits = (one: ObservedMarket): boolean =>
      one.nodeSet < nodeSets.length &&
      one.products.every((product) => product in names.products) &&
      one.characteristics.length === count * one.products.length &&
      [one.firms, one.nests, one.shares, one.prices, one.utilities, one.costs ?? one.prices].every(
        (column) => column?.length === one.products.length,
      );
    return (
      markets.every(fits) &&
      nodeSets.every(({ weights, draws }) => draws.length === targets.length * weights.length) &&
      [estimate, ...intervalEnds.flat(2)].every(({ tastes }) => tastes.length === targets.length)
    );
  });

/** Without a typical market the fit is unsound, and nothing is kept. */
export function stateOf(
  fitted: DemandSystem,
  all: readonly ObservedMarket[],
  names: Names,
  typical?: TypicalMarket,
): State {
  if (!typical) return { version: 1, value: {} };
  const recent = latest(all);
  const kept = sampleOf(fitted, recent, KEPT_WORK, true);
  const used = [...new Set(kept.map(({ nodeSet }) => nodeSet))];
  const markets = kept.map(({ nodeSet, ...one }) => ({ ...one, crowd: used.indexOf(nodeSet) }));
  const { nodeSets, intervalEnds, ...rest } = fitted;
  const model = { ...rest, crowds: used.map((set) => nodeSets[set]), spread: intervalEnds };
  return { version: 1, value: { model, names, markets, available: recent.length, typical } };
}

export const readState = ({ version, value }: State): z.infer<typeof saved> | undefined =>
  version === 1 ? saved.safeParse(value).data : undefined;
