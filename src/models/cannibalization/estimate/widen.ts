// Adds what the placebos found to the posterior: each draw's sales without the launch are out by a share on each side.
import { type Diagnosis, intervalOf } from '../../../inference/mcmc/diagnostics';
import { normalQuantile } from '../../../numerics/distributions';
import { standardDeviation } from '../../../numerics/statistics';
import { drawsOf } from '../../../fitting/posterior/chains';
import { isMeasured } from '../model/market';
import { PARTS, splitOf } from '../model/sources';
import { type MarketPosterior, withPosterior } from './chain';
import { SPANS } from './quantities';
import { type PlaceboSide, sideOf } from './side-fits/placebos';

/** Steps of two sequences that fill the unit square evenly. */
const STEPS: Record<PlaceboSide, number> = { 'own-brand': 0.7548776662, rivals: 0.569840291 };

/** For each draw, a log-normal factor. They average exactly 1, so that no estimate moves by chance. */
function factorsOf(count: number, side: PlaceboSide, sd: number): Float64Array {
  const factors = new Float64Array(count).map((_, i) =>
    Math.exp(sd * normalQuantile(0.001 + 0.998 * ((0.5 + i * STEPS[side]) % 1))),
  );
  const total = factors.reduce((sum, factor) => sum + factor, 0);
  return factors.map((factor) => (factor * count) / total);
}

export function widened(fit: MarketPosterior, excess: Readonly<Record<PlaceboSide, number>>): MarketPosterior {
  if (excess['own-brand'] + excess.rivals === 0) return fit;
  const { market, monitored, posterior } = fit;
  const { products, launch, periods } = market;
  const places = new Map(monitored.map(({ name }, k) => [name, k]));
  const changed = new Set<number>();
  const placeOf = (name: string): number => places.get(name) ?? NaN;
  const [draws, details] = [posterior.draws, posterior.details].map((rows) => rows.map((row) => row.slice()));
  const after = periods.length - launch;
  products.forEach((product, j) => {
    const side = sideOf(product.role);
    if (!side || excess[side] === 0 || !isMeasured(product, launch)) return;
    const factors = factorsOf(draws.length, side, excess[side]);
    for (const span of SPANS) {
      const [change, base] = [`${span}[${product.name}]`, `${span}Base[${product.name}]`].map(placeOf);
      changed.add(change).add(base);
      draws.forEach((row, i) => {
        row[change] -= row[base] * (factors[i] - 1);
        row[base] *= factors[i];
      });
    }
    factorsOf(details.length, side, excess[side]).forEach((factor, i) => {
      for (let t = 0; t < after; t++) details[i][(products.length + j) * after + t] *= factor;
    });
  });
  for (const [span, nameOf] of [
    ['effect', (part: string) => part],
    ['lateEffect', (part: string) => `late[${part}]`],
  ] as const) {
    const [changes, parts] = [
      products.map(({ name }) => placeOf(`${span}[${name}]`)),
      PARTS.map((part) => placeOf(nameOf(part))),
    ];
    for (const place of parts) changed.add(place);
    for (const row of draws) {
      const split = splitOf(market, (j) => row[changes[j]]);
      PARTS.forEach((part, k) => (row[parts[k]] = split[part]));
    }
  }
  // Convergence stays that of the chains, which added noise would flatter.
  const diagnoses = Array.from(posterior.diagnoses ?? [], ([k, found]): [number, Diagnosis] => {
    const values = changed.has(k) && drawsOf(draws, k);
    return [k, values ? { ...found, ...intervalOf(values), sd: standardDeviation(values) } : found];
  });
  return withPosterior(fit, { ...posterior, draws, details, diagnoses: new Map(diagnoses) });
}
