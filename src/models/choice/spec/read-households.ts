import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { levelOf } from '../../../language/levels';
import { usableTerms } from '../../../language/usable-terms';
import type { Term } from '../../../language/value-types';
import { mean, standardDeviation } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import type { Demographic } from '../model/model';
import { householdCount } from '../model/occasions';
import { type ChoiceData, firstRowOf } from './read-choices';
import type { ChoiceSettings } from './schema';

const MOST_LEVELS = 20;

function perHousehold(choices: ChoiceData, term: Term, values: ArrayLike<number>): Float64Array {
  const { occasions, rows, frame, households } = choices;
  const { starts, householdStarts } = occasions;
  return new Float64Array(householdCount(occasions)).map((_, h) => {
    const value = values[firstRowOf(choices, h)];
    const odd = rows
      .subarray(starts[householdStarts[h]], starts[householdStarts[h + 1]])
      .find((row) => row >= 0 && values[row] !== value);
    if (odd === undefined) return value;
    const message = `${quoted(term.label)} changes within ${households ? `household ${quoted(households[h])}` : 'an occasion'}, so it is no demographic. Make it a term, alone or times another.`;
    return refuse('varying-demographic', message, { span: term.span, place: frame.placeOf(odd) });
  });
}

/** A demographic in its own units, or whether a household has one value of it. */
export interface Trait {
  readonly term: Term;
  readonly values: Float64Array;
  /** Its place among the values of a text. */
  readonly level?: number;
}

export function readTraits(choices: ChoiceData, { data }: ChoiceSettings): Trait[] {
  const { frame } = choices;
  return frame.expandLevels(data.values.demographics ?? []).flatMap((term): Trait[] => {
    if (!frame.isText(term))
      return [{ term, values: perHousehold(choices, term, frame.numbers(term, { filled: true })) }];
    const { names, codes } = frame.labels(term);
    if (names.length > MOST_LEVELS)
      refuse(
        'too-many-levels',
        `${quoted(term.label)} has ${names.length} values, and at most ${MOST_LEVELS} can be dummies. Group them.`,
        { span: term.span },
      );
    const levels = perHousehold(choices, term, codes);
    return names.map((name, level) => ({
      term: { ...term, ...levelOf(term, name) },
      values: levels.map((code) => Number(code === level)),
      level,
    }));
  });
}

/** Text gives a dummy for each value but the first. */
export function demographicsOf(traits: readonly Trait[], context: PrepareContext): Demographic[] {
  const all = traits.filter(({ level }) => level !== 0);
  const usable = usableTerms(all, {
    role: 'demographic',
    intercept: true,
    remedy: 'drop',
    report: (problem) => context.report(problem),
  });
  return usable.map(({ term, values }) => {
    const [centre, spread] = [mean(values), standardDeviation(values)];
    return { name: term.name, values: values.map((value) => (value - centre) / spread), spread };
  });
}
