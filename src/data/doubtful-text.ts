// What to show of a file's text, so that its owner can tell whether it was read rightly.
import { error, settingFix, warning, type Problem } from '../common/problem';
import { quoted } from '../common/words';
import { decodeText } from './decode-text';
import { asProse, foreignWords } from './foreign-words';
import type { Reading } from './table';

const WESTERN = 'windows-1252';
/** Nearly any bytes are text in this and in the Western one, and a table has too few words to tell them apart. */
const CENTRAL = 'windows-1250';
const JAPANESE = 'shift_jis';
const OFFERED = [WESTERN, CENTRAL, 'windows-1251', JAPANESE, 'gbk', 'utf-8'];
/** A character of a word that is not ASCII. The £ of "£m" is none, but that of "£otwa" may be a Polish Ł. */
const ACCENTED = /[^\0-\x7f\s\p{Sc}](?:(?=\p{L})|(?<=\p{L}.))|[^\0-\xff\P{L}]|[£¥](?=\p{L}{3})/gu;
/** What decoding makes of bytes that are no character. */
const DAMAGE = /[\ufffd\x80-\x9f\p{Co}]/u;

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

function problemWith([{ encoding, word }, ...others]: readonly Reading[], raise = warning): Problem {
  const choices = others.map((other) => `"${other.encoding}" gives ${quoted(other.word)}`);
  const examples = choices.length > 0 ? `: ${choices.join(', ')}` : `, such as "${WESTERN}" or "${CENTRAL}"`;
  const message = `Read the text as ${encoding}, which gives ${quoted(word)}. If that is right, add encoding = "${encoding}". If it is garbled, name the file's encoding${examples}.`;
  const encodings = new Set([encoding, ...others.map((one) => one.encoding), WESTERN, CENTRAL]);
  return raise('guessed-encoding', message, { fixes: [...encodings].map((one) => settingFix(`encoding = "${one}"`)) });
}

/** It is spelt otherwise in Central Europe, or has more accents in a row than a European word has. */
function isDisputed(word: string, central: string): boolean {
  const isRun = /[^\0-\x7f]{4}/.test(word);
  return [...word.matchAll(ACCENTED)].some(({ index }) => isRun || word[index] !== central[index]);
}

/** Of a file that is not Unicode, and so does not state its encoding. */
async function doubtAboutWords(bytes: Uint8Array, read: string): Promise<Doubt | undefined> {
  const prose = asProse(foreignWords(bytes));
  const spelt: Record<string, string[]> = {};
  for (const encoding of OFFERED) spelt[encoding] = (await decodeText(prose, encoding)).split(' ');

  const sound = [WESTERN, CENTRAL, JAPANESE].filter((encoding) => !spelt[encoding].some((word) => DAMAGE.test(word)));
  const disputed = spelt[read].findIndex((word, i) => isDisputed(word, spelt[CENTRAL][i]));
  const damaged = spelt[read].findIndex((word) => DAMAGE.test(word));
  const accented = spelt[read].findIndex((word) => word.search(ACCENTED) >= 0);
  const shown = [damaged, disputed, accented].find((i) => i >= 0);
  if (shown === undefined) return undefined;

  const readings = [...new Set([read, ...OFFERED])]
    .map((encoding) => ({ encoding, word: spelt[encoding][shown] }))
    .filter(({ encoding, word }) => encoding === read || !DAMAGE.test(word));
  const hasRival = sound.some((encoding) => encoding !== read);
  // Damage that another encoding avoids shows the guess to be wrong, and can make two labels one.
  if (hasRival && damaged >= 0) return { problem: problemWith(readings, error), readings };
  return { problem: problemWith(readings), readings: hasRival && disputed >= 0 ? readings : undefined };
}

export async function doubtAbout(bytes: Uint8Array, detected: string, damaged?: string): Promise<Doubt | undefined> {
  if (!detected.startsWith('utf')) return doubtAboutWords(bytes, detected === 'cp932' ? JAPANESE : detected);
  return damaged === undefined ? undefined : { problem: problemWith([{ encoding: detected, word: damaged }]) };
}
