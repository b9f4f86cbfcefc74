// Guesses as the lines of a new spec.
import type { ColumnProfile } from '../../data/profile';
import { writeName, writeText } from '../../language/write';

/** No file has this column, so the editor marks it, and lists the ones that there are. */
export const PLACEHOLDER = 'CHOOSE_A_COLUMN';

/** A column, or spec text. */
export type Guess = string | ColumnProfile;

export const textOf = (guess: Guess): string => (typeof guess === 'string' ? guess : writeName(guess.name));

/** The first, marked as unsure if there are others. */
export function oneOf(guesses: readonly Guess[]): string | undefined {
  const texts = guesses.slice(0, 8).map(textOf);
  return texts.length > 1 ? `guess(${texts.join(', ')})` : texts.at(0);
}

/** Marked as unsure, with the other keys that it may belong to. */
export const unsure = (guess: Guess, ...keys: string[]): string =>
  `guess(${[textOf(guess), ...keys.map(writeText)].join(', ')})`;

/** With a placeholder where there is no guess. */
export function setting(key: string, guess: Guess | undefined, note: string): string {
  return `${key} = ${textOf(guess ?? PLACEHOLDER)} # ${note}`;
}

/** Commented out where there is no guess. */
export function optionalSetting(key: string, guess: Guess | undefined, note: string): string {
  return guess ? setting(key, guess, note) : `# ${key} = … # optional: ${note}`;
}

export function listSetting(key: string, guesses: readonly Guess[], note: string, { optional = false } = {}): string {
  const names = guesses.map(textOf);
  if (names.length === 0)
    return optional ? optionalSetting(key, undefined, note) : setting(key, `[${PLACEHOLDER}]`, note);
  if (names.join(', ').length < 50) return setting(key, `[${names.join(', ')}]`, note);
  const lines = [''];
  for (const name of names) {
    if (lines[lines.length - 1].length > 60) lines.push('');
    lines[lines.length - 1] += `${name}, `;
  }
  return [`${key} = [ # ${note}`, ...lines, ']'].join('\n');
}
