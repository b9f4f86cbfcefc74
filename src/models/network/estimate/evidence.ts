// What the two networks say that deals depend on: which pairs are linked, and which prices can be believed.
import type { Evidence } from '../decide/promotions';
import { clearOf, edgesOf, type SamePeriodEffect } from '../model/links';
import { isModelled, leversOf, SALES, type StorePanel } from '../model/panel';
import type { NetworkModel } from '../model/sample';
import type { Lagged, SamePeriod } from './results';

/** The own effects of the categories whose sales rise with their price. */
export function risingWithPrice(panel: StorePanel, { effects }: SamePeriod): SamePeriodEffect[] {
  return effects.filter(
    ({ variable, from, to, lower }) => from === to && lower > 0 && panel.variables[variable].role === 'price',
  );
}

/** Those that it is worth warning of. Among many categories that ignore their price, one will seem to rise with it by chance. */
export function doubtfulPrices(panel: StorePanel, samePeriod: SamePeriod): SamePeriodEffect[] {
  const all = priceMisleads(panel, samePeriod);
  return risingWithPrice(panel, samePeriod).filter(({ pValue }) => all || pValue < 0.1 / panel.categories.length);
}

/** Whether so many rise that the price column measures something else, and no advice should rest on it. */
export function priceMisleads(panel: StorePanel, samePeriod: SamePeriod): boolean {
  return risingWithPrice(panel, samePeriod).length > panel.categories.length / 3;
}

export function evidenceOf({ panel, restrictions }: NetworkModel, { links }: Lagged, samePeriod: SamePeriod): Evidence {
  const levers = leversOf(panel);
  const modelled = panel.categories.map((_, category) => isModelled(panel, SALES, category));
  const measured = modelled.map((has) => levers.map(() => has));
  for (const { variable, from, to, degrees } of samePeriod.effects)
    if (modelled[to] && !(degrees > 0)) measured[from][levers.indexOf(variable)] = false;
  return {
    links: [
      ...clearOf(samePeriod.effects).map(({ from, to }) => ({ from, to, lagged: false })),
      ...edgesOf(links).map(({ from, to }) => ({ from, to, lagged: true })),
    ],
    excluded: restrictions
      .filter(({ excluded, variable }) => excluded && levers.includes(variable))
      .map(({ from, to, variable }) => ({ from, to, lever: levers.indexOf(variable) })),
    measured,
    doubted: priceMisleads(panel, samePeriod)
      ? [...modelled.keys()]
      : doubtfulPrices(panel, samePeriod).map(({ to }) => to),
  };
}
