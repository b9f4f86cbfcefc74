// Who chose what from what: a frame's rows as occasions.
import { refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import { type Frame, indexNamed } from '../../../language/frame';
import type { PrepareContext } from '../../../fitting/kind';
import { type Occasions, startsOf } from '../model/occasions';
import { group, type Grouped } from './grouped';
import { namesChoices, NOTHING, OUTSIDE, readCounts } from './read-counts';
import type { ChoiceSettings } from './schema';
import { readWorst } from './survey/best-worst';
import { asScreens, unnamedNone } from './survey/screens';

export interface ChoiceData {
  readonly frame: Frame;
  /** They have no attributes yet. */
  readonly occasions: Occasions;
  /** The frame's row behind each row; −1 for an outside option that has none. */
  readonly rows: Int32Array;
  readonly alternatives: readonly string[];
  readonly outside: number;
  /** None if the spec names no household. Each occasion then stands for one. */
  readonly households?: readonly string[];
  /** Each of the frame's rows' weight, which is in the counts. */
  readonly weights?: Float64Array;
  /** By row: −1 where the worst is chosen, and not the best. */
  readonly signs?: Float64Array;
  /** Whether the alternatives are only places on a survey's screen. */
  readonly places: boolean;
}

/** An outside option that has no rows of its own goes last. */
function withOutside(grouped: Grouped, settings: ChoiceSettings): { names: readonly string[]; outside: number } {
  const { names } = grouped.alternatives;
  const { outside } = settings.utility.values;
  const none = unnamedNone(grouped, settings);
  if (none !== undefined) return { names, outside: none };
  if (outside === false) return { names, outside: -1 };
  const name = outside === true ? OUTSIDE : outside.text;
  if (names.includes(name)) return { names, outside: names.indexOf(name) };
  const answers = outside === true ? [] : (namesChoices(grouped, settings)?.names ?? []);
  if (outside === true || answers.includes(name) || (NOTHING.test(name) && answers.includes(OUTSIDE)))
    return { names: [...names, name], outside: names.length };
  return { names, outside: indexNamed(names, outside, 'alternative') };
}

function readWeights(grouped: Grouped, { data }: ChoiceSettings): Float64Array | undefined {
  const { frame, order, starts } = grouped;
  const { weight } = data.values;
  if (!weight) return undefined;
  const values = frame.numbers(weight, { filled: true, sign: 'not-negative' });
  for (let t = 0; t + 1 < starts.length; t++) {
    const odd = order.subarray(starts[t], starts[t + 1]).find((row) => values[row] !== values[order[starts[t]]]);
    if (odd === undefined) continue;
    const message = `${quoted(weight.label)} differs between the rows of ${grouped.describe(odd)}. A weight is for a whole occasion; put counts of choices in chosen.`;
    refuse('mixed-weights', message, { span: weight.span, place: frame.placeOf(odd) });
  }
  return values;
}

export function readChoices(settings: ChoiceSettings, context: PrepareContext): ChoiceData {
  const { data } = settings;
  const grouped = asScreens(group(settings, context), settings);
  const { frame, order, starts, households } = grouped;
  const { codes } = grouped.alternatives;
  const { names, outside } = withOutside(grouped, settings);
  const chosen = readCounts(grouped, names[outside], settings, context);
  const worst = readWorst(grouped, chosen, settings, context);
  const weights = readWeights(grouped, settings);
  const rowless = outside === grouped.alternatives.names.length;

  const [rows, counts, signs, sizes, lengths, owners, empty, lone]: number[][] = [[], [], [], [], [], [], [], []];
  function add(owner: number, own: Int32Array, marks: Float64Array, sign: number): void {
    const weight = weights?.[own[0]] ?? 1;
    for (const row of own) {
      rows.push(row);
      counts.push(marks[row] * weight);
      if (worst) signs.push(sign);
    }
    if (rowless) {
      rows.push(-1);
      counts.push(own.every((row) => marks[row] === 0) ? weight : 0);
    }
    sizes.push(own.length + Number(rowless));
    if (owner === owners.at(-1)) lengths[lengths.length - 1]++;
    else [owners[owners.length], lengths[lengths.length]] = [owner, 1];
  }
  for (let t = 0; t + 1 < starts.length; t++) {
    const own = order.subarray(starts[t], starts[t + 1]);
    const owner = households ? households.codes[own[0]] : t;
    if (weights?.[own[0]] === 0) continue;
    if (!rowless && own.every((row) => chosen[row] === 0)) empty.push(own[0]);
    else if (own.length === 1 && !rowless) lone.push(own[0]);
    else {
      add(owner, own, chosen, 1);
      const rest = worst && own.filter((row) => chosen[row] === 0);
      if (rest && rest.length > 1 && rest.some((row) => worst[row] > 0)) add(owner, rest, worst, -1);
    }
  }

  const at = (row: number): Parameters<typeof warning>[2] => ({
    span: data.spanOf('chosen'),
    place: frame.placeOf(row),
  });
  if (empty.length > 0) {
    const found = `Nothing is chosen on ${counted(empty.length, 'occasion')}, such as ${grouped.describe(empty[0])}`;
    // A filter may have taken the chosen row, and a month may pass without a prescription.
    // In a survey, such a task was skipped, unless there are so many that they must be the none option.
    const skipped = grouped.places && (outside >= 0 || empty.length < starts.length / 20);
    if (data.values.where || data.values.counts || worst || skipped || chosen.some((count) => count > 1))
      context.report(warning('no-choice', `${found}. They are left out.`, at(empty[0])));
    else {
      const advice =
        outside < 0
          ? 'If they are trips without a purchase, set outside = true in the utility block.'
          : `Mark ${quoted(names[outside])} as chosen there, or leave them out with where.`;
      refuse('no-choice', `${found}. ${advice}`, at(empty[0]));
    }
  }
  if (sizes.length === 0) {
    const message =
      'No occasion has a choice between two alternatives or more. The data need a row for every alternative on offer, chosen or not: check occasion, alternative and where.';
    refuse('too-few-alternatives', message, { span: data.spanOf('alternative') });
  }
  if (lone.length > 0) {
    const message = `Left out ${counted(lone.length, 'occasion')} with only one alternative, such as ${grouped.describe(lone[0])}.`;
    context.report(warning('single-alternative', message, at(lone[0])));
  }
  return {
    frame,
    rows: Int32Array.from(rows),
    alternatives: names,
    outside,
    weights,
    signs: worst && Float64Array.from(signs),
    // A row of zeros that is no none option is no profile either.
    places: Boolean(grouped.places) && (grouped.none ?? outside) === outside,
    households: households && owners.map((owner) => households.names[owner]),
    occasions: {
      householdStarts: startsOf(lengths),
      starts: startsOf(sizes),
      alternatives: Int32Array.from(rows).map((row) => (row < 0 ? outside : codes[row])),
      counts: Float64Array.from(counts),
      values: [],
    },
  };
}

/** The frame's row behind a household's first row. */
export const firstRowOf = ({ occasions, rows }: ChoiceData, household: number): number =>
  rows[occasions.starts[occasions.householdStarts[household]]];
