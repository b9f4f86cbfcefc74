import { error, type Problem } from '../common/problem';
import { closest, listed, quoted } from '../common/words';
import type { Word } from './tree';

/** A name that is none of the known ones. Offers the nearest as a fix, or else lists them. */
export function misspelt(
  code: string,
  complaint: string,
  typed: Word,
  known: readonly string[],
  write: (name: string) => string = (name) => name,
): Problem {
  const guess = closest(typed.text, known);
  const { span } = typed;
  if (guess === undefined) {
    const choices = known.length > 0 ? ` Use ${listed(known.map(quoted), { most: 12, last: 'or' })}.` : '';
    return error(code, complaint + choices, { span });
  }
  const fixes = [{ title: `Change to ${write(guess)}`, change: { span, text: write(guess) } }];
  return error(code, `${complaint} Did you mean ${quoted(guess)}?`, { span, fixes });
}
