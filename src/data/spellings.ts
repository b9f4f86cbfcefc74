// How each encoding spells the words of a file that does not state its own.
import { decodeText, type Text } from './decode-text';
import type { Reading } from './table';

export const WESTERN = 'windows-1252';
/** Nearly any bytes are text in this and in the Western one, and a table has too few words to tell them apart. */
export const CENTRAL = 'windows-1250';
const JAPANESE = 'shift_jis';
const OFFERED = [WESTERN, CENTRAL, 'windows-1251', JAPANESE, 'gbk', 'utf-8'];

const EVERYDAY_SIGN = /[\s£€¥°®™©²‘’“”–—…]/;
/** What decoding makes of bytes that are no character. */
const DAMAGE = /[\ufffd\x80-\x9f\p{Co}]/u;
/** A bar cannot end a word before decoding, as it may be half of a Japanese character. */
const OTHER_CELLS = /^[ -~]*\||\|[ -~]*$/g;

export interface Spellings {
  /** Of one word. The first is how it was read. */
  readonly readings: readonly Reading[];
  /** Whether the word is only one to check, or is as likely spelt otherwise, or shows the guess to be wrong. */
  readonly guess: 'likely' | 'open' | 'wrong';
}

/** The places of the characters that may be garbled. The £ of "£m" is none, but that of "£otwa" may be a Polish Ł. */
function doubtsIn(word: string): number[] {
  const isPartOfWord = (at: number): boolean => {
    const [before, after] = [/\p{L}$/u.test(word.slice(0, at)), /^\p{L}*/u.exec(word.slice(at + 1))?.[0].length ?? 0];
    if (/\p{Sc}/u.test(word[at])) return after >= (before ? 1 : 3);
    return /\S/.test(word[at]) && (before || after > 0);
  };
  const places = Array.from(word.matchAll(/[^\0-\x7f]/g), ({ index }) => index);
  return places.filter((at) => !EVERYDAY_SIGN.test(word[at]) || isPartOfWord(at));
}

/** It is spelt otherwise in Central Europe, or has a rare sign, or more accents in a row than a European word has. */
function isDisputed(word: string, central: string): boolean {
  const isRun = /[^\0-\x7f]{4}/.test(word);
  const isRare = (sign: string): boolean => /\P{L}/u.test(sign) && !EVERYDAY_SIGN.test(sign);
  return doubtsIn(word).some((at) => isRun || isRare(word[at]) || word[at] !== central[at]);
}

async function wordsIn(text: Text, encoding: string): Promise<string[]> {
  return (await decodeText(text.words(), encoding)).split(' ');
}

/** Nothing where the file is Unicode, or has only everyday signs. */
export async function spellingsOf(text: Text): Promise<Spellings | undefined> {
  if (text.encoding.startsWith('utf')) return undefined;
  const read = text.encoding === 'cp932' ? JAPANESE : text.encoding;
  const spelt: Record<string, string[]> = {};
  for (const encoding of OFFERED) spelt[encoding] = await wordsIn(text, encoding);

  const damaged = spelt[read].findIndex((word) => DAMAGE.test(word));
  const disputed = spelt[read].findIndex((word, i) => isDisputed(word, spelt[CENTRAL][i]));
  const shown = [damaged, disputed, spelt[read].findIndex((word) => doubtsIn(word).length > 0)].find((i) => i >= 0);
  if (shown === undefined) return undefined;

  const readings = [...new Set([read, ...OFFERED])]
    .map((encoding) => ({ encoding, word: spelt[encoding][shown].replace(OTHER_CELLS, '') }))
    .filter(({ encoding, word }) => encoding === read || !DAMAGE.test(word));
  const hasRival = [WESTERN, CENTRAL, JAPANESE].some(
    (encoding) => encoding !== read && !spelt[encoding].some((word) => DAMAGE.test(word)),
  );
  return { readings, guess: hasRival && damaged >= 0 ? 'wrong' : hasRival && disputed >= 0 ? 'open' : 'likely' };
}

/** A word that is in the file both in UTF-8 and in an older encoding, as when one export is added to another. */
export async function twiceEncoded(text: Text): Promise<string | undefined> {
  const unicode = new Set((await wordsIn(text, 'utf-8')).filter((word) => /\p{L}/u.test(word) && !DAMAGE.test(word)));
  for (const encoding of unicode.size > 0 ? [WESTERN, CENTRAL, JAPANESE] : []) {
    const twice = (await wordsIn(text, encoding)).find((word) => unicode.has(word));
    if (twice) return twice;
  }
  return undefined;
}
