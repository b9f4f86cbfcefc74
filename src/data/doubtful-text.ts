// What to show of a file's text, so that its owner can tell whether it was read rightly.
import { settingFix, warning, type Problem } from '../common/problem';
import { quoted } from '../common/words';
import { decodeText, textOf, WESTERN, type Text } from './decode-text';
import type { Reading } from './table';

/** Any bytes are text in this and in the Western one, and a table has too few words for a detector to tell them apart. */
const CENTRAL = 'windows-1250';
const OFFERED = [WESTERN, CENTRAL, 'windows-1251', 'shift_jis', 'gbk'];
/** A character of a word that is not ASCII. The £ of "£m" is none. */
const ACCENTED = /[^\0-\x7f\s\p{Sc}](?:(?=\p{L})|(?<=\p{L}.))/gu;

function spanAt(text: string, at: number): [number, number] {
  const before = /[^\0- ,;|"]*$/.exec(text.slice(Math.max(0, at - 20), at))?.[0] ?? '';
  return [at - before.length, at + text.slice(at, at + 20).split(/[\0- ,;|"]/)[0].length];
}

/** The first word that another encoding would spell differently. In Unicode, only a damaged one is. */
export function doubtfulWord(encoding: string, text: string): string | undefined {
  const at = text.search(encoding.startsWith('utf') ? /\ufffd/ : ACCENTED);
  return at < 0 ? undefined : text.slice(...spanAt(text, at));
}

async function spellingsOf(word: Uint8Array): Promise<Reading[]> {
  const all = await Promise.all(
    OFFERED.map(async (encoding) => ({ encoding, word: await decodeText(word, encoding) })),
  );
  return all.filter(({ encoding, word }) => encoding === WESTERN || !word.includes('\ufffd'));
}

/** Of the first word that is spelt one way in Western Europe and another in Central Europe. */
export async function readingsOf(bytes: Uint8Array, read: Text): Promise<Reading[] | undefined> {
  if (read.encoding !== WESTERN) return undefined;
  const others = (await textOf(bytes, CENTRAL)).pieces(bytes);
  // Both have a byte for each character.
  let rest = bytes;
  for (const text of read.pieces(bytes)) {
    const other = others.next().value as string;
    for (const { index } of text.matchAll(ACCENTED))
      if (text[index] !== other[index]) return spellingsOf(rest.subarray(...spanAt(text, index)));
    rest = rest.subarray(text.length);
  }
  return undefined;
}

export function encodingWarning(readings: readonly Reading[]): Problem {
  const [{ encoding, word }, ...others] = readings;
  const choices = others.map((other) => `"${other.encoding}" gives ${quoted(other.word)}`);
  const examples = choices.length > 0 ? `: ${choices.join(', ')}` : `, such as "${WESTERN}" or "${CENTRAL}"`;
  const message = `Read the text as ${encoding}, which gives ${quoted(word)}. If that is right, add encoding = "${encoding}". If it is garbled, name the file's encoding${examples}.`;
  const encodings = new Set([...readings.map((one) => one.encoding), WESTERN, CENTRAL]);
  return warning('guessed-encoding', message, {
    fixes: [...encodings].map((one) => settingFix(`encoding = "${one}"`)),
  });
}
