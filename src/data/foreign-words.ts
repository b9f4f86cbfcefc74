/** Digits, spaces and most marks. In no encoding but UTF-16 is one of these a part of another character. */
const LAST_SEPARATOR = 0x3f;
const SPACE = 0x20;
const LONGEST_WORD = 2000;
const MOST_BYTES = 1 << 16;

/**
 * The words that are not ASCII, each once. Only they tell one encoding from another, and in a table they are few. Each is
 * between spaces, the first too, or the detector would take "BMW" for the start of a bitmap.
 */
export function foreignWords(bytes: Uint8Array): Uint8Array {
  const words = new Map<number, Uint8Array>();
  let [start, hash, bits, taken] = [0, 0, 0, 0];
  for (let at = 0; at <= bytes.length && taken < MOST_BYTES; at++) {
    const byte = at < bytes.length ? bytes[at] : 0;
    if (byte > LAST_SEPARATOR) {
      hash = (Math.imul(hash, 257) + byte) | 0;
      bits |= byte;
      continue;
    }
    if (bits > 0x7f && at - start <= LONGEST_WORD && !words.has(hash)) {
      words.set(hash, bytes.subarray(start, at));
      taken += at - start;
    }
    start = at + 1;
    hash = bits = 0;
  }
  const spaced = [...words.values()].flatMap((word) => [SPACE, ...word]);
  return Uint8Array.from(words.size > 0 ? [...spaced, SPACE] : []);
}
