import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { asProse, foreignWords } from './foreign-words';

/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;
/** With more to choose from, the detector takes one Western table in ten for Polish. */
const DETECTION = { includeEncodings: ['utf-8', 'windows-1252', 'cp932'] };

export interface Text {
  readonly encoding: string;
  /** A piece at a time, so that a large file is never one string. */
  pieces(bytes: Uint8Array): Generator<string>;
}

async function detected(bytes: Uint8Array): Promise<string> {
  const words = foreignWords(bytes);
  if (words.length === 0) return 'utf-8';
  const { chardet } = await import('jschardet');
  const { encoding } = chardet.detect(asProse(words), DETECTION);
  return encoding ?? refuse('unreadable-file', 'The file holds binary content, and not text. Check its path.');
}

export async function textOf(bytes: Uint8Array, given?: string): Promise<Text> {
  // Loaded only when needed, so that threads start quickly.
  const { default: iconv } = await import('iconv-lite');
  const encoding = (getBOMEncoding(bytes) ?? given ?? (await detected(bytes))).toLowerCase();
  if (!iconv.encodingExists(encoding)) {
    const known = '"utf-8", "utf-16", "windows-1250", "windows-1252", "shift_jis" or "gbk"';
    refuse('unknown-encoding', `There is no encoding ${quoted(encoding)}. Write one such as ${known}.`);
  }
  return {
    encoding,
    *pieces(some) {
      const decoder = iconv.getDecoder(encoding);
      for (let at = 0; at < some.length; at += PIECE) yield decoder.write(some.subarray(at, at + PIECE));
      yield decoder.end() ?? '';
    },
  };
}

export async function decodeText(bytes: Uint8Array, given?: string): Promise<string> {
  return [...(await textOf(bytes, given)).pieces(bytes)].join('');
}
