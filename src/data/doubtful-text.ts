// What to tell a file's owner, where its text may have been read wrongly.
import { error, refuse, settingFix, warning, type Problem } from '../common/problem';
import { quoted } from '../common/words';
import type { Text } from './decode-text';
import { CENTRAL, spellingsOf, twiceEncoded, WESTERN } from './spellings';
import type { Reading } from './table';

interface Doubt {
  readonly problem: Problem;
  /** Only where the bytes leave the encoding open. */
  readonly readings?: readonly Reading[];
}

/** The first word with bytes that were no character. */
export function damagedWord(text: string): string | undefined {
  const at = text.indexOf('\ufffd');
  if (at < 0) return undefined;
  return /[^\0- ,;|"]*\ufffd[^\0- ,;|"]*/.exec(text.slice(Math.max(0, at - 20), at + 20))?.[0];
}

function guessed([{ encoding, word }, ...others]: readonly Reading[], raise = warning): Problem {
  const choices = others.filter((one) => one.word !== word).map((one) => `"${one.encoding}" gives ${quoted(one.word)}`);
  const examples = choices.length > 0 ? `: ${choices.join(', ')}` : `, such as "${WESTERN}" or "${CENTRAL}"`;
  const message = `Read the text as ${encoding}, which gives ${quoted(word)}. If that is right, add encoding = "${encoding}". If it is garbled, name the file's encoding${examples}.`;
  const encodings = new Set([encoding, ...others.map((one) => one.encoding), WESTERN, CENTRAL]);
  return raise('guessed-encoding', message, { fixes: [...encodings].map((one) => settingFix(`encoding = "${one}"`)) });
}

/** No encoding mends it. Naming one lets the run go on, as the word may be in a column that is not used. */
function mixed(word: string, isGiven: boolean): Problem {
  const message = `The file mixes two encodings, so ${quoted(word)} is garbled in some rows and would count as two names. Save each part as UTF-8, and join them again.`;
  if (isGiven) return warning('mixed-encodings', message);
  return error('mixed-encodings', `${message} If the model uses none of these names, add encoding = "utf-8".`);
}

export async function doubtAbout(text: Text, isGiven: boolean, damaged?: string): Promise<Doubt | undefined> {
  const { encoding } = text;
  if (encoding.startsWith('utf') && damaged === undefined) return undefined;
  const twice = await twiceEncoded(text);
  if (twice !== undefined) return { problem: mixed(twice, isGiven) };
  if (isGiven) return undefined;
  const spellings = await spellingsOf(text);
  if (!spellings) return damaged === undefined ? undefined : { problem: guessed([{ encoding, word: damaged }]) };
  const { readings, guess } = spellings;
  // Bytes that are no character can make two labels one.
  const problem = guessed(readings, guess === 'wrong' ? error : warning);
  return { problem, readings: guess === 'likely' ? undefined : readings };
}

/** Garbled names change the numbers where a filter or a join then misses its rows. */
export function stoppedIfGarbled(problems: readonly Problem[]): readonly Problem[] {
  const isMiss = ({ code, message }: Problem): boolean =>
    ['unknown-value', 'no-match'].includes(code) && /[^\0-\x7f]/.test(message);
  if (!problems.some(isMiss)) return problems;
  return problems.map((one) => (one.code === 'guessed-encoding' ? { ...one, severity: 'error' } : one));
}

/** A spec cannot name its own encoding, and a garbled name in its `where` would match no row. */
export async function refuseDoubtfulSpec(text: Text): Promise<void> {
  const spellings = await spellingsOf(text);
  if (!spellings || spellings.guess === 'likely') return;
  const word = quoted(spellings.readings[0].word);
  refuse('guessed-encoding', `The spec is not in UTF-8, so ${word} may be garbled. Save the spec as UTF-8.`);
}
