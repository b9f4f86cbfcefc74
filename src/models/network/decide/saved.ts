// What a result keeps for its what-ifs. Parameters are saved by name, and the keys must never change.
import * as z from 'zod';
import { assortment, BLOCKS } from '../model/deal-model';
import { Layout, structure } from '../model/shelf/parameters';
import type { Scenarios } from './scenario';
import { typical } from './typical';

export const savedScenarios = z.object({
  market: assortment,
  structure,
  parameters: z.record(
    z.string(),
    z.object({
      estimates: z.custom<Float64Array>((value) => value instanceof Float64Array),
      shifts: z.custom<Float32Array>((value) => value instanceof Float32Array),
    }),
  ),
  dealVariances: z.array(z.number()).readonly(),
  typical,
  terms: z.object({
    smallestCut: z.number(),
    longest: z.number(),
    fixedCost: z.number(),
    supportCosts: z.array(z.number()).readonly(),
  }),
  scales: z.array(z.number()).readonly(),
  measured: z.array(z.array(z.boolean()).readonly()).readonly(),
  doubted: z.array(z.int()).readonly(),
  hasSupplierCost: z.boolean(),
});
export type SavedScenarios = z.infer<typeof savedScenarios>;

export function savedOf({ model: { layout, estimates, shifts, dealVariances }, ...rest }: Scenarios): SavedScenarios {
  const parameters = layout.blocks.map(({ name, first, size }) => {
    const block = {
      estimates: estimates.slice(first, first + size),
      shifts: shifts.slice(first * BLOCKS, (first + size) * BLOCKS),
    };
    return [name, block] as const;
  });
  return { ...rest, structure: layout.structure, parameters: Object.fromEntries(parameters), dealVariances };
}

function isWhole({
  market,
  structure,
  parameters,
  dealVariances,
  typical,
  terms,
  scales,
  measured,
}: SavedScenarios): boolean {
  const { categories, levers } = market;
  const { shares, brands, nests, pairs, promotions, hasPrice, controls, waves } = structure;
  const periods = typical.items.at(0)?.sales.length ?? 0;
  return (
    categories.length * levers.length * periods > 0 &&
    controls + waves < Object.keys(parameters).length &&
    levers.length === promotions + Number(hasPrice) &&
    [shares, brands, dealVariances, typical.items, measured].every(({ length }) => length === categories.length) &&
    [scales, terms.supportCosts, ...typical.items.map((item) => item.promotions)].every(
      ({ length }) => length === promotions,
    ) &&
    categories.every(({ seen }) => seen.length === levers.length) &&
    nests.flat().every((item) => item in shares) &&
    pairs.every(({ from, to }) => from in shares && to in shares) &&
    typical.items.every((item) =>
      [item.sales, item.price, item.funding, ...item.promotions].every(({ length }) => length === periods),
    )
  );
}

/** Undefined if its parts do not fit each other. */
export function restored(saved: SavedScenarios): Scenarios | undefined {
  if (!isWhole(saved)) return undefined;
  const { structure, parameters, dealVariances, ...rest } = saved;
  const layout = new Layout(structure);
  // A term that the saved model lacks had no effect in it.
  const blocks = layout.blocks.filter(({ name }) => name in parameters);
  const fits = blocks.every(
    ({ name, size }) => parameters[name].estimates.length === size && parameters[name].shifts.length === size * BLOCKS,
  );
  if (!fits) return undefined;
  const [estimates, shifts] = [new Float64Array(layout.size), new Float32Array(layout.size * BLOCKS)];
  for (const { name, first } of blocks) {
    estimates.set(parameters[name].estimates, first);
    shifts.set(parameters[name].shifts, first * BLOCKS);
  }
  return { ...rest, model: { layout, estimates, shifts, dealVariances } };
}
