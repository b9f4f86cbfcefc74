// What a result keeps for its what-ifs.
import * as z from 'zod';
import type { State } from '../../../report/report';
import type { Measurement } from '../estimate/measure';
import type { Brief, Cell, Names } from '../model/problem';
import type { Design } from './designs';

const measured = z.object({
  name: z.string(),
  label: z.string(),
  settings: z.record(z.string(), z.string()),
  cooldown: z.int().min(0),
  degrees: z.number().positive(),
  spend: z.number().optional(),
  withheld: z.boolean(),
  /** One for each length of the cool-down, from none. */
  totals: z.array(z.object({ actual: z.number(), expected: z.number(), error: z.number(), to: z.string() })).min(1),
});

const planned = z.object({
  regions: z.array(z.string()),
  periods: z.int().min(1),
  first: z.string(),
  last: z.string(),
  sales: z.number(),
  error: z.number(),
  degrees: z.number().positive(),
});

const plan = z.object({
  label: z.string(),
  cooldown: z.int().min(0),
  /** With its sign. */
  lift: z.number(),
  roi: z.number().optional(),
  designs: z.array(planned).min(1),
});

export const saved = z.object({
  sales: z.string(),
  inMoney: z.boolean().default(false),
  unit: z.string(),
  cells: z.array(measured).min(1).optional(),
  plan: plan.optional(),
});

type Saved = z.infer<typeof saved>;
export type SavedCell = z.infer<typeof measured>;
export type SavedPlan = z.infer<typeof plan>;

const stateOf = ({ sales, inMoney, unit }: Names, value: Pick<Saved, 'cells' | 'plan'>): State => ({
  version: 1,
  value: { sales, inMoney, unit, ...value },
});

export function measuredState(names: Names, cells: readonly Cell[], found: readonly Measurement[]): State {
  const kept = cells.map(({ name, label, settings, cooldown, spend, periods, panel }, c): SavedCell => {
    const { degrees, verdict } = found[c];
    const totals = found[c].totals.map((total, j) => ({ ...total, to: panel.labels[panel.history + j] }));
    // Where the test itself has no known sales, its cool-down stands in.
    const counted = totals
      .slice(periods - 1)
      .map((total) => (total.error > 0 ? total : totals[periods - 1 + cooldown]));
    return {
      name,
      label,
      settings,
      cooldown,
      degrees,
      ...(spend && { spend }),
      withheld: verdict === 'withheld',
      totals: counted,
    };
  });
  return stateOf(names, { cells: kept });
}

export function plannedState(names: Names, brief: Brief, designs: readonly Design[]): State {
  const { label, cooldown, lift, sign, roi, dates } = brief;
  const kept = designs.map(({ regions, periods, sales, error, degrees }) => ({
    regions: regions.map((region) => names.regions[region]),
    periods,
    first: dates[0],
    last: dates[periods - 1],
    sales,
    error,
    degrees,
  }));
  return stateOf(names, { plan: { label, cooldown, lift: sign * lift.from, ...(roi && { roi }), designs: kept } });
}
