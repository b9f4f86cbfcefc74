import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { foreignWords } from './foreign-words';

/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;
/** With more to choose from, the detector takes one Western table in ten for Polish. */
const DETECTION = { includeEncodings: ['utf-8', 'windows-1252', 'cp932'] };

export interface Text {
  readonly encoding: string;
  /** Its `foreignWords`, which take a pass over the whole file. */
  words(): Uint8Array;
  whole(): string;
  /** A piece at a time, so that a large file is never one string. */
  pieces(bytes: Uint8Array): Generator<string>;
}

async function detected(words: Uint8Array): Promise<string> {
  if (words.length === 0) return 'utf-8';
  const { chardet } = await import('jschardet');
  const { encoding } = chardet.detect(words, DETECTION);
  return encoding ?? refuse('unreadable-file', 'The file holds binary content, and not text. Check its path.');
}

export async function textOf(bytes: Uint8Array, given?: string): Promise<Text> {
  // Loaded only when needed, so that threads start quickly.
  const { default: iconv } = await import('iconv-lite');
  let found: Uint8Array | undefined;
  const words = (): Uint8Array => (found ??= foreignWords(bytes));
  const encoding = (getBOMEncoding(bytes) ?? given ?? (await detected(words()))).toLowerCase();
  if (!iconv.encodingExists(encoding)) {
    const known = '"utf-8", "utf-16", "windows-1250", "windows-1252", "shift_jis" or "gbk"';
    refuse('unknown-encoding', `There is no encoding ${quoted(encoding)}. Write one such as ${known}.`);
  }
  function* pieces(some: Uint8Array): Generator<string> {
    const decoder = iconv.getDecoder(encoding);
    for (let at = 0; at < some.length; at += PIECE) yield decoder.write(some.subarray(at, at + PIECE));
    yield decoder.end() ?? '';
  }
  return { encoding, words, pieces, whole: () => [...pieces(bytes)].join('') };
}

export async function decodeText(bytes: Uint8Array, given?: string): Promise<string> {
  return (await textOf(bytes, given)).whole();
}
