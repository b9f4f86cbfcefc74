import { refuse } from '../common/problem';
import { quoted } from '../common/words';

/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;
/** With more to choose from, the detector takes Western tables for Polish, Cyrillic or Korean. */
const DETECTION = { includeEncodings: ['utf-8', 'utf-16-le', 'utf-16-be', 'windows-1252', 'cp932'], maxBytes: 2 ** 24 };

export interface Text {
  readonly encoding: string;
  /** A piece at a time, so that a large file is never one string. */
  pieces(bytes: Uint8Array): Generator<string>;
}

export async function textOf(bytes: Uint8Array, given?: string): Promise<Text> {
  // Loaded only when needed, so that threads start quickly.
  const { default: iconv } = await import('iconv-lite');
  const { getBOMEncoding } = await import('@exodus/bytes/encoding-lite.js');
  const encoding = (
    given ??
    getBOMEncoding(bytes) ??
    (await import('jschardet')).chardet.detect(bytes, DETECTION).encoding ??
    'utf-8'
  ).toLowerCase();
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
