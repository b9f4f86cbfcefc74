// A stock is built with one carry-over, and from nothing, though neither is known. So each term that uses it gets a companion:
// what the term would gain if the stock were built another way. Its free coefficient carries that doubt to every interval.
import { attempt } from '../../../common/problem';
import { largestDifference } from '../../../numerics/matrix';
import { formulaWith, inputsOf } from '../model/attributes';
import { companionsOf } from '../model/utility';
import { identified } from '../spec/benchmarks';
import type { Ingredients, ModelForm } from '../spec/build-model';
import type { PreparedChoice } from '../spec/prepare';
import { type Attributes, readAttributes } from '../spec/read-attributes';
import { type Carryover, rangeOf, startsCold } from './carryover';

interface StockDoubt {
  /** Of the companions, as in `slowerFade[tv]`. */
  readonly name: string;
  /** The terms with the stock built in two ways. A companion is the first less the second. */
  readonly ends: readonly Attributes[];
}

function doubtsOf({ choices, settings }: Ingredients, carryover: Carryover): StockDoubt[] {
  const { stock, best, logLikelihoods } = carryover;
  const read = (rate: number, primed = false): Attributes[] => {
    stock.define(rate, primed);
    return attempt([], () => [readAttributes(choices, settings)]) ?? [];
  };
  const doubts: StockDoubt[] = [];
  if (logLikelihoods.length > 0) {
    // Across the values that fit about as well, or at least to the best one's neighbours.
    const usable = stock.grid.filter((_, i) => Number.isFinite(logLikelihoods[i]));
    const { lower, upper } = rangeOf(carryover);
    const high = Math.max(upper ?? best, usable.find((rate) => rate > best) ?? best);
    const low = Math.min(lower ?? best, usable.findLast((rate) => rate < best) ?? best);
    doubts.push({ name: 'slowerFade', ends: [...read(high), ...read(low)] });
  }
  if (startsCold(carryover)) doubts.push({ name: 'earlier', ends: [...read(best, true), ...read(best)] });
  stock.define(best);
  return doubts.filter(({ ends }) => ends.length === 2);
}

function withCompanions(read: Attributes, { name, ends }: StockDoubt): Attributes {
  const [attributes, inputs, values] = [[...read.attributes], [...read.inputs], [...read.values]];
  const [first, second] = ends;
  const changed = [...first.inputs.keys()].filter(
    (i) => largestDifference(first.inputs[i].values, second.inputs[i].values) > 0,
  );
  const renamings = ends.map(
    (end) =>
      new Map(
        changed.map((i) => {
          const { name: follows, values: own } = end.inputs[i];
          const twin = `${follows}, built in way ${inputs.length}`;
          inputs.push({ name: twin, lever: false, values: own, follows });
          return [follows, twin];
        }),
      ),
  );
  first.attributes.forEach((attribute, follows) => {
    if (attribute.dummy || !inputsOf(attribute).some((input) => renamings[0].has(input))) return;
    let own = `${name}[${attribute.name}]`;
    // A term may have two stocks.
    for (let i = 2; attributes.some((other) => other.name === own); i++) own = `${name}[${attribute.name}, ${i}]`;
    const formula = renamings.map((renaming) => `(${formulaWith(attribute, renaming)})`).join(' - ');
    attributes.push({ ...attribute, name: own, formula, follows });
    values.push(first.values[follows].map((value, row) => value - second.values[follows][row]));
  });
  return { ...read, attributes, inputs, values };
}

/** Each stock must stand at its best carry-over. */
export function withStockDoubt(prepared: PreparedChoice, carryovers: readonly Carryover[]): PreparedChoice {
  const doubts = carryovers.flatMap((carryover) => doubtsOf(prepared.ingredients, carryover));
  if (doubts.length === 0) return prepared;
  const read = doubts.reduce(withCompanions, prepared.ingredients.read);
  const ingredients = { ...prepared.ingredients, read };
  const widened = (form: ModelForm): ModelForm =>
    identified(ingredients, { ...form, columns: [...form.columns, ...companionsOf(read.attributes, form.columns)] });
  return { ...prepared, ingredients, form: widened(prepared.form), benchmarks: prepared.benchmarks.map(widened) };
}
