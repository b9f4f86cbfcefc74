// Adds what the placebos found to the posterior: in each draw, a side's sales without the launch are out by some share.
import { type Diagnosis, intervalOf } from '../../../inference/mcmc/diagnostics';
import { normalQuantile } from '../../../numerics/distributions';
import { addScaled } from '../../../numerics/matrix';
import { mean, standardDeviation, sum } from '../../../numerics/statistics';
import { isMeasured, type ProductRole } from '../model/market';
import { PARTS, splitDraws } from '../model/sources';
import type { MarketPosterior } from './posterior';
import { SPANS, spansOf } from './quantities';
import { type PlaceboSide, sideOf } from './side-fits/placebos';

/** Steps of two sequences that fill the unit square evenly. */
const STEPS: Record<PlaceboSide, number> = { 'own-brand': 0.7548776662, rivals: 0.569840291 };

/** For each draw, a log-normal factor less 1. They average exactly 0, so that no estimate moves. */
function sharesOf(count: number, side: PlaceboSide, sd: number): Float64Array {
  const factors = new Float64Array(count).map((_, i) =>
    Math.exp(sd * normalQuantile(0.001 + 0.998 * ((0.5 + i * STEPS[side]) % 1))),
  );
  const usual = mean(factors);
  return factors.map((factor) => factor / usual - 1);
}

/** The shares are of the mean path without the launch, so a window's draws stay the averages of its periods'. */
export function widened(fit: MarketPosterior, excess: Readonly<Record<PlaceboSide, number>>): MarketPosterior {
  if (excess['own-brand'] + excess.rivals === 0) return fit;
  const { market, monitored, posterior } = fit;
  const { products, launch, periods } = market;
  const [inDraws, inPaths] = [posterior.draws, posterior.details].map(({ length }) => {
    const [own, rivals] = [
      sharesOf(length, 'own-brand', excess['own-brand']),
      sharesOf(length, 'rivals', excess.rivals),
    ];
    return (role: ProductRole): Float64Array => (sideOf(role) === 'rivals' ? rivals : own);
  });
  const bases = products.map((product, j) => {
    const measured = isMeasured(product, launch);
    return Float64Array.from(periods, (_, t) => (measured && t >= launch ? mean(fit.without(j, t)) : 0));
  });

  const changed = new Map<string, Float64Array>();
  const spans = spansOf(market);
  for (const span of SPANS) {
    const changes = products.map(({ name, role }, j) => {
      const usual = mean(bases[j].subarray(...spans[span]));
      const [change, base] = [`${span}[${name}]`, `${span}Base[${name}]`].map(fit.draws);
      addScaled(change, -usual, inDraws(role));
      addScaled(base, usual, inDraws(role));
      changed.set(`${span}[${name}]`, change).set(`${span}Base[${name}]`, base);
      return change;
    });
    if (span === 'earlyEffect') continue;
    const parts = splitDraws(products, changes);
    for (const part of PARTS) changed.set(span === 'effect' ? part : `late[${part}]`, parts[part]);
  }
  // Convergence stays that of the chains, which added noise would flatter.
  const diagnoses = Array.from(posterior.diagnoses ?? [], ([k, found]): [number, Diagnosis] => {
    const values = changed.get(monitored[k].name);
    return [k, values ? { ...found, ...intervalOf(values), sd: standardDeviation(values) } : found];
  });
  return {
    ...fit,
    posterior: { ...posterior, diagnoses: new Map(diagnoses) },
    draws: (name) => changed.get(name)?.slice() ?? fit.draws(name),
    sourcesIn: (period) =>
      fit.sourcesIn(period).map(({ role, change }) => {
        const usual = sum(products.map((product, j) => (product.role === role ? bases[j][period] : 0)));
        addScaled(change, -usual, inDraws(role));
        return { role, change };
      }),
    without(product, period) {
      const without = fit.without(product, period);
      addScaled(without, bases[product][period], inPaths(products[product].role));
      return without;
    },
  };
}
