import { refuse } from '../common/problem';
import { quoted } from '../common/words';

/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;
const USUAL = 'Windows-1252';
const UNICODE = ['ascii', 'utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be'];
/** With more to choose from, the detector takes some Western files for Cyrillic or Korean. */
const OTHERS = ['Windows-1250', 'CP932'];

export interface Text {
  readonly encoding: string;
  /** The encoding is one of several that the bytes allow, and not the usual one. */
  readonly guessed: boolean;
  /** A piece at a time, so that a large file is never one string. */
  pieces(bytes: Uint8Array): Generator<string>;
}

async function encodingOf(bytes: Uint8Array): Promise<string> {
  // Loaded only when needed, so that threads start quickly.
  const { chardet } = await import('jschardet');
  // The detector is slow on a whole long file, whose first accent may yet come late.
  let first = 0;
  while (first < bytes.length && bytes[first] < 0x80) first++;
  const ranked = chardet.detectAll(bytes, {
    includeEncodings: [...UNICODE, USUAL, ...OTHERS],
    maxBytes: (first < bytes.length ? first : 0) + chardet.DEFAULT_MAX_BYTES,
    ignoreThreshold: true,
  });
  // A table has few words to go by, and its £ is as likely a Polish Ł. So the usual encoding has a head start.
  const score = ({ encoding, confidence }: (typeof ranked)[0]): number =>
    encoding === USUAL ? 1.5 * confidence + 0.01 : confidence;
  const { encoding, mimeType } = ranked.reduce((best, one) => (score(one) > score(best) ? one : best));
  // The detector takes unmarked UTF-16 that is mostly digits for binary, and is no guide to the byte order.
  if (mimeType === 'application/octet-stream' || /^utf-16/i.test(encoding ?? ''))
    return bytes[0] === 0 || bytes[0] === 0xfe ? 'utf-16be' : 'utf-16le';
  // It also takes a file that starts with "BMW" for a bitmap.
  if (!encoding) return encodingOf(bytes.subarray(1));
  return /^(?:ascii|utf-8)/i.test(encoding) ? 'utf-8' : encoding;
}

export async function textOf(bytes: Uint8Array, given?: string): Promise<Text> {
  const { default: iconv } = await import('iconv-lite');
  const encoding = given ?? (await encodingOf(bytes));
  if (!iconv.encodingExists(encoding)) {
    const known = '"utf-8", "utf-16", "windows-1250", "windows-1252", "shift_jis" or "gbk"';
    refuse('unknown-encoding', `There is no encoding ${quoted(encoding)}. Write one such as ${known}.`);
  }
  return {
    encoding,
    guessed: given === undefined && OTHERS.includes(encoding),
    *pieces(some) {
      const decoder = iconv.getDecoder(encoding);
      for (let at = 0; at < some.length; at += PIECE) yield decoder.write(some.subarray(at, at + PIECE));
      yield decoder.end() ?? '';
    },
  };
}

export async function decodeText(bytes: Uint8Array): Promise<string> {
  return [...(await textOf(bytes)).pieces(bytes)].join('');
}
