// Chooses which instruments to build, and keeps those that add something.
import { refuse } from '../../../common/problem';
import { type Factor, fitEffects } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { standardDeviation } from '../../../numerics/statistics';
import { type AbsorbedColumn, absorbs, type InstrumentFamily, times } from '../model/design';
import { rangeInstrument } from '../model/range-instrument';
import {
  differentiation,
  nationalPrices,
  otherMarketPrices,
  priceByDistance,
  rivalSums,
  standardised,
} from './instruments';
import type { RandomTastes } from './read-tastes';
import type { DemandRows } from './rows';
import type { DemandSettings } from './schema';

export function familiesOf(
  { data, utility, estimate }: DemandSettings,
  rows: DemandRows,
  tastes: RandomTastes,
): InstrumentFamily[] {
  const comparable = data.values.period !== undefined && rows.place.names.length > 1;
  const asked = estimate.values.buildInstruments;
  if (asked?.includes('other-markets') && !comparable) {
    const message =
      'Prices in other markets need a period in data, and at least two markets. Add those, or build other instruments.';
    refuse('no-other-markets', message, { span: estimate.spanOf('buildInstruments') });
  }
  if (asked) return [...new Set(asked)];
  if (data.values.instruments?.length) return [];
  const families: InstrumentFamily[] = comparable ? ['other-markets'] : [];
  if (typeof utility.values.nest === 'object' || !comparable) families.push('rival-sums');
  if (tastes.parameters.length > 0) families.push('differentiation');
  return families;
}

interface InstrumentInputs {
  readonly settings: DemandSettings;
  readonly rows: DemandRows;
  readonly tastes: RandomTastes;
  readonly factors: readonly Factor[];
  readonly families: readonly InstrumentFamily[];
  /** The terms and the user's instruments, with the fixed effects taken out. */
  readonly known: readonly Float64Array[];
  readonly characteristics: readonly Float64Array[];
  readonly price: { readonly values: Float64Array; readonly within: Float64Array };
  /** For each taste parameter with a demographic, its mean in each row's market. */
  demographics(): (Float64Array | undefined)[];
}

/** An orthonormal basis of the known columns, in their order, and then of the built ones. */
export function buildInstruments(inputs: InstrumentInputs): Float64Array[] {
  const { settings, rows, tastes, factors, families, price } = inputs;
  let fit = new LeastSquares(inputs.known);
  const basis = (): Float64Array[] => fit.basis.filter((_, place) => !fit.dependent.includes(place));
  function add(built: readonly Float64Array[]): void {
    const within = built.map((values) => fitEffects(factors, values).residuals);
    fit = new LeastSquares([...basis(), ...within.filter((values) => standardDeviation(values) > 1e-7)]);
  }
  const unexplained = (): Float64Array => fit.fit(price.within).residuals;
  const repeatsPrice = (): boolean => standardDeviation(unexplained()) < 1e-5 * standardDeviation(price.within);

  if (families.includes('other-markets') && !repeatsPrice()) {
    add(otherMarketPrices(rows));
    // With a product's mean price in each period absorbed, the others' prices are just its own with the sign turned.
    const common = fitEffects(factors, nationalPrices(rows)).residuals;
    if (repeatsPrice() || standardDeviation(common) < 1e-5 * standardDeviation(price.within)) {
      const message =
        'Prices in other markets only repeat a product’s own price: all markets charge the same, there is one period, or absorb has an effect for each product and period. Name columns that move prices but not demand, such as input costs, in instruments.';
      refuse('instrument-is-price', message, { span: settings.data.spanOf('price') });
    }
  }
  if (families.every((family) => family === 'other-markets')) return basis();

  const characteristics = inputs.characteristics.flatMap(standardised);
  const [summing, differing] = [families.includes('rival-sums'), families.includes('differentiation')];
  if (summing) add(rivalSums(rows, [rows.prices.map(() => 1), ...characteristics]));
  if (differing) add(differentiation(rows, characteristics));

  // The price itself responds to demand, so its prediction stands in for it. A plain logit has no use for that.
  const errors = unexplained();
  const [predicted] = standardised(price.values.map((value, row) => value - errors[row]));
  if (!predicted || (tastes.parameters.length === 0 && typeof settings.utility.values.nest !== 'object'))
    return basis();
  const built = summing ? rivalSums(rows, [predicted]) : [];
  if (differing) {
    const own = tastes.characteristics.map(({ values }, k) =>
      k === tastes.priceAt ? [predicted] : standardised(values),
    );
    const others = own.filter((_, k) => k !== tastes.priceAt).flat();
    built.push(...differentiation(rows, [predicted]), ...others.map((x) => priceByDistance(rows, x, predicted)));
    inputs.demographics().forEach((means, p) => {
      const [x] = own[tastes.parameters[p].target];
      if (means) built.push(...standardised(means).map((level) => (x ? times(level, x) : level)));
    });
  }
  add(built);
  return basis();
}

/** The instrument for the default nest, from the terms and the other instruments. */
export function nestingInstrument(
  { rows, factors, families, known }: InstrumentInputs,
  basis: readonly Float64Array[],
  logShares: AbsorbedColumn,
): Float64Array | undefined {
  // Prices in other markets are the period's total less the market's own. Added up over products and net of a period
  // effect, only the market's own would be left, which follow its demand. The mean over all markets leaves nothing.
  const predictors =
    families.includes('other-markets') && absorbs(factors, rows.time)
      ? [...known, fitEffects(factors, nationalPrices(rows)).residuals]
      : basis;
  return rangeInstrument({ factors, product: rows.product, market: rows.market }, predictors, basis, logShares);
}
