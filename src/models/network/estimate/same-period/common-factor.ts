// A category's own past sales carry every effect in its regression forward, unless the source's past is there to offset
// them. Where there is no room for that past, a common-factor restriction imposes the offset, so that the effect ends
// with its period.
import { type ClusteredFit, plainFit } from '../../../../inference/regression/clustered-least-squares';
import { addScaled } from '../../../../numerics/matrix';
import { SALES } from '../../model/panel';
import type { LaggedTerm, SalesRows } from './sales-rows';

/** The fit's errors and degrees do not cover the imposed terms. A term may occur twice, and then its parts add up. */
export interface SalesRegression {
  readonly terms: readonly LaggedTerm[];
  readonly fit: ClusteredFit;
}

/**
 * With ρ the coefficients of own past sales, a source whose terms stop short of them enters as β·(x[t] − Σ ρ[l]·x[t−l]).
 * That ρ comes from a first fit. Fitting it together with so many β overfits, and makes their intervals too narrow.
 */
export function regress(rows: SalesRows, terms: readonly LaggedTerm[]): SalesRegression {
  const pasts = [...terms.keys()].filter((i) => terms[i].variable === SALES);
  const isWhole = ({ variable, category }: LaggedTerm): boolean =>
    terms.some((term) => term.variable === variable && term.category === category && term.lag === pasts.length);
  const offsets = [...terms.keys()]
    .filter((i) => terms[i].lag === 0 && !isWhole(terms[i]))
    .flatMap((source) => pasts.map((past) => ({ source, past, term: { ...terms[source], lag: terms[past].lag } })));
  const columns = [...terms.map((term) => rows.columnOf(term).slice()), ...rows.controls];
  if (offsets.length === 0) return { terms, fit: rows.fit(columns) };

  const first = plainFit(columns, rows.response);
  for (const { source, past, term } of offsets) addScaled(columns[source], -first[past], rows.columnOf(term));
  const fit = rows.fit(columns);
  const { estimates } = fit;
  const extended = (values: Float64Array, product: (source: number, past: number) => number): Float64Array => {
    const all = new Float64Array(terms.length + offsets.length);
    all.set(values.subarray(0, terms.length));
    offsets.forEach(({ source, past }, i) => (all[terms.length + i] = -product(source, past)));
    return all;
  };
  return {
    terms: [...terms, ...offsets.map(({ term }) => term)],
    fit: {
      ...fit,
      estimates: extended(estimates, (source, past) => estimates[source] * estimates[past]),
      influences: fit.influences.map((moved) =>
        extended(moved, (source, past) => moved[source] * estimates[past] + estimates[source] * moved[past]),
      ),
    },
  };
}
