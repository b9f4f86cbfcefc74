// The places on a survey's screen: what they show, and who always picks the same one.
import { sum } from '../../../../numerics/statistics';
import { choicesByAlternative, householdCount, occasionsOf, range } from '../../model/occasions';
import type { Ingredients } from '../build-model';

/** Of those who keep to one place, at most this part may have done so by chance. */
const BY_CHANCE = 0.1;

/** Whether every place shows about the same levels. */
export function showAlike({ choices: { occasions, alternatives, outside }, read }: Ingredients): boolean {
  const totalsOf = (counts: Float64Array): Float64Array =>
    choicesByAlternative({ ...occasions, counts }, alternatives.length).filter((_, one) => one !== outside);
  const rows = totalsOf(occasions.counts.map(() => 1));
  return read.values.every((values) => {
    const level = sum(totalsOf(values)) / sum(rows);
    const between = sum(totalsOf(values).map((total, one) => rows[one] * (total / rows[one] - level) ** 2));
    return between < 0.2 * sum(totalsOf(values.map((value) => (value - level) ** 2)));
  });
}

/** Those that show one profile in every task, such as the product that people have now. */
export function steadyPlaces({ choices: { occasions, alternatives, outside, places }, read }: Ingredients): number[] {
  if (!places) return [];
  return range(0, alternatives.length).filter((place) => {
    const first = occasions.alternatives.indexOf(place);
    const isSteady = (values: Float64Array): boolean =>
      values.every((value, row) => occasions.alternatives[row] !== place || value === values[first]);
    return place !== outside && read.values.every(isSteady);
  });
}

/** The respondents who picked the same place in every task, where the profiles there were shuffled. */
export function straightLiners(given: Ingredients): number[] {
  const { occasions, alternatives, outside, places, households, signs } = given.choices;
  const { starts, counts } = occasions;
  if (!places || !households || signs || !showAlike(given)) return [];
  const steady = steadyPlaces(given);
  const wins = choicesByAlternative(occasions, alternatives.length).map((won, one) => (one === outside ? 0 : won));
  const shares = wins.map((won, one) => (steady.includes(one) ? 0 : won / sum(wins)));
  const picks = range(0, householdCount(occasions)).map((h) =>
    occasionsOf(occasions, h).flatMap((t) =>
      range(starts[t], starts[t + 1]).flatMap((row) => (counts[row] > 0 ? [occasions.alternatives[row]] : [])),
    ),
  );
  const chances = picks.map(({ length }) => sum(shares.map((share) => share ** length)));
  // One who answered only a few tasks may well have liked the same place in all.
  const telling = range(0, picks.length).filter((h) => chances[h] < 0.01);
  const found = telling.filter((h) => shares[picks[h][0]] > 0 && picks[h].every((place) => place === picks[h][0]));
  return found.length > 1 && sum(telling.map((h) => chances[h])) < BY_CHANCE * found.length ? found : [];
}
