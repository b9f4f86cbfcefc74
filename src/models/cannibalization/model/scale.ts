// The scale on which a product's sales are modelled. On either, 0.1 is about a tenth of the product's size.
import { changesOf } from '../../../common/arrays';
import { median, standardDeviation, sum, variance } from '../../../numerics/statistics';
import { known, meanKnown } from './market';

/** Proportional: log((sales + shift) / size). Plain: (sales + shift) / size. */
export interface Scale {
  readonly proportional: boolean;
  readonly shift: number;
  readonly size: number;
}

export function toModel({ proportional, shift, size }: Scale, sales: number): number {
  return proportional ? Math.log((sales + shift) / size) : (sales + shift) / size;
}

export function toUnits({ proportional, shift, size }: Scale, value: number): number {
  return proportional ? Math.max(0, size * Math.exp(value) - shift) : size * value - shift;
}

/** Units for one step on the model's scale, at a given level of sales. */
export const unitsPerStep = ({ proportional, shift, size }: Scale, sales: number): number =>
  proportional ? sales + shift : size;

const knownChanges = (values: Float64Array): Float64Array => known(changesOf(values));

/**
 * The period-to-period noise of a series on the model's scale, which its priors are multiples of. Changes that recur
 * every `cycle` periods are not noise.
 */
export function noiseOf(values: Float64Array, cycle?: number): number {
  const changes = knownChanges(values);
  if (changes.length < 4) return 0.2;
  const surprises = cycle ? knownChanges(values.map((value, t) => value - values[t - cycle])) : [];
  const unseasonal = surprises.length < 8 ? Infinity : standardDeviation(surprises) / 2;
  return Math.max(0.005, Math.min(standardDeviation(changes) / Math.SQRT2, unseasonal));
}

const SHIFTS = [0.003, 0.01, 0.03, 0.1, 0.3];
/** The gain in log likelihood for which a larger shift is taken. */
const CLEARLY_BETTER = 4;

/** Near zero, the log of sales is wild. The shift that evens out the noise is found as Box and Cox (1964) would. */
function shiftFor(sales: Float64Array): number {
  const positive = sales.filter((value) => value > 0);
  const usual = positive.length > 0 ? median(positive) : 1;
  const shifts = [...(sales.includes(0) ? [] : [0]), ...SHIFTS.map((share) => share * usual)];
  const fits = shifts.map((shift) => {
    const logs = sales.map((value) => Math.log(value + shift));
    const changes = knownChanges(logs);
    return (
      (-changes.length / 2) * Math.log(variance(changes)) - sum(known(logs.map((value, t) => value + 0 * logs[t - 1])))
    );
  });
  const best = Math.max(...fits);
  const least = sales.includes(0) ? Math.min(...positive, usual) / 2 : 0;
  return Math.max(least, shifts[fits.findIndex((fit) => fit >= best - CLEARLY_BETTER)] ?? 0);
}

/** `fromZero` keeps zero where it is, for a plain series whose base is zero before it enters. */
export function scaleOf(sales: Float64Array, proportional: boolean, fromZero: boolean): Scale {
  const size = meanKnown(sales) || 1;
  if (!proportional) return { proportional, shift: fromZero ? 0 : -size, size };
  const shift = shiftFor(sales);
  return { proportional, shift, size: size + shift };
}
