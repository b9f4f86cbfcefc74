// JSON that also holds typed arrays, kept beside it as raw little-endian bytes, and numbers that are not finite.
const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array };
type ArrayName = keyof typeof ARRAYS;

export interface BinaryJson {
  readonly json: string;
  readonly bytes: Uint8Array;
}

const aligned = (size: number): number => 8 * Math.ceil(size / 8);

export function toBinaryJson(value: unknown): BinaryJson {
  const parts: { at: number; bytes: Uint8Array }[] = [];
  let size = 0;
  const json = JSON.stringify(value, (key, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    if (item instanceof Map || item instanceof Set || typeof item === 'function')
      throw new Error(`"${key}" is not plain data.`);
    if (!ArrayBuffer.isView(item)) return item;
    const type = (Object.keys(ARRAYS) as ArrayName[]).find((name) => item instanceof ARRAYS[name]);
    if (!type) throw new Error(`"${key}" is a kind of array that cannot be saved.`);
    const at = size;
    parts.push({ at, bytes: new Uint8Array(item.buffer, item.byteOffset, item.byteLength) });
    size += aligned(item.byteLength);
    return { $array: type, at, length: item.byteLength / ARRAYS[type].BYTES_PER_ELEMENT };
  });
  const bytes = new Uint8Array(size);
  for (const part of parts) bytes.set(part.bytes, part.at);
  return { json, bytes };
}

/** Throws if the two parts do not fit together. */
export function fromBinaryJson({ json, bytes }: BinaryJson): unknown {
  let end = 0;
  return JSON.parse(json, (_, item: unknown) => {
    if (typeof item !== 'object' || item === null) return item;
    const { $number, $array, at, length } = item as Record<string, unknown>;
    if (typeof $number === 'string') return Number($number);
    if (typeof $array !== 'string') return item;
    if (!Object.hasOwn(ARRAYS, $array) || typeof at !== 'number' || typeof length !== 'number')
      throw new Error('Unknown array.');
    const type = ARRAYS[$array as ArrayName];
    // Arrays follow one another, so a small file cannot ask for the same bytes many times.
    if (at < end || length < 0 || (end = at + length * type.BYTES_PER_ELEMENT) > bytes.length)
      throw new Error('An array is out of place.');
    return new type(new Uint8Array(bytes.subarray(at, end)).buffer);
  });
}
