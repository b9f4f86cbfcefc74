import { refuse } from '../common/problem';
import { quoted } from '../common/words';

/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;
/**
 * With more to choose from, the detector takes Western tables for Cyrillic, Hebrew or Chinese. Its confidence is 0.01 in
 * what it has no sign of.
 */
const DETECTION = {
  detectEncodings: ['UTF-8', 'UTF-16LE', 'UTF-16BE', 'windows-1252', 'SHIFT_JIS'],
  minimumThreshold: 0.02,
};
const SAMPLE_BYTES = 1 << 16;
export const WESTERN = 'windows-1252';

export interface Text {
  readonly encoding: string;
  /** A piece at a time, so that a large file is never one string. */
  pieces(bytes: Uint8Array): Generator<string>;
}

async function detected(bytes: Uint8Array): Promise<string> {
  // ASCII says nothing of the encoding, however much of it there is.
  const start = bytes.findIndex((byte) => byte > 0x7f);
  if (start < 0) return WESTERN;
  const { detect } = await import('jschardet');
  const sample = await decodeText(bytes.subarray(start, start + SAMPLE_BYTES), 'binary');
  // The detector rejects UTF-8 that has certain control characters.
  return detect(sample.replace(/[^ -\xff]/g, ' '), DETECTION).encoding || WESTERN;
}

export async function textOf(bytes: Uint8Array, given?: string): Promise<Text> {
  // Loaded only when needed, so that threads start quickly.
  const { default: iconv } = await import('iconv-lite');
  const encoding = (given ?? (await detected(bytes))).toLowerCase();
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
