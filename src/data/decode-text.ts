import { refuse } from '../common/problem';
import { quoted } from '../common/words';

/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;
/** The detector skips ASCII quickly, and is slow from the first other byte on. It gets so many pieces from there. */
const SAMPLE_PIECES = 4;
/** The detector's hint is a country's domain. Without a Western one, it takes a table's £ for a Polish Ł. */
const WESTERN = 'fr';

export interface Text {
  readonly encoding: string;
  /** A piece at a time, so that a large file is never one string. */
  pieces(bytes: Uint8Array): Generator<string>;
}

async function detect(bytes: Uint8Array): Promise<string> {
  // Loaded only when needed, as it takes one of the few WebAssembly memories that a process may have.
  const { EncodingDetector } = await import('./built/chardetng.mjs');
  const detector = EncodingDetector.new();
  for (let at = 0, sampled = 0; at < bytes.length && sampled < SAMPLE_PIECES; at += PIECE)
    if (detector.feed(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length)) sampled++;
  const encoding = detector.guess(WESTERN, true);
  detector.free();
  // It cannot be told to leave out DOS Cyrillic, in which the no-break space and € of "12,50 €" spell a word.
  return encoding === 'IBM866' ? 'windows-1252' : encoding;
}

export async function textOf(bytes: Uint8Array, given?: string): Promise<Text> {
  const { default: iconv } = await import('iconv-lite');
  const { getBOMEncoding } = await import('@exodus/bytes/encoding-lite.js');
  const encoding = given ?? getBOMEncoding(bytes) ?? (await detect(bytes));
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

export async function decodeText(bytes: Uint8Array): Promise<string> {
  return [...(await textOf(bytes)).pieces(bytes)].join('');
}
