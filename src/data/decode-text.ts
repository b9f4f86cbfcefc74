/** Small enough that what is made from a piece is collected while it is young. */
const PIECE = 1 << 16;

function wideEncodingOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of every Latin letter and digit.
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 400);
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function* pieces(bytes: Uint8Array, decoder: InstanceType<typeof TextDecoder>): Generator<string> {
  // Unless it streams, Node 20 also reads Windows-1252 as Latin-1, which has no €.
  for (let at = 0; at < bytes.length; at += PIECE)
    yield decoder.decode(bytes.subarray(at, at + PIECE), { stream: true });
  yield decoder.decode();
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    const text = pieces(bytes, new TextDecoder('utf-8', { fatal: true }));
    while (!text.next().done);
    return true;
  } catch {
    return false;
  }
}

/** UTF-8, UTF-16 or, failing those, Windows-1252; a piece at a time, so that a large file is never one string. */
export function decodePieces(bytes: Uint8Array): Generator<string> {
  const encoding = wideEncodingOf(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const falseMark = encoding === 'windows-1252' && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return pieces(bytes.subarray(falseMark ? 3 : 0), new TextDecoder(encoding));
}

export function decodeText(bytes: Uint8Array): string {
  return [...decodePieces(bytes)].join('');
}
