// JSON that also holds typed arrays, kept beside it as raw little-endian bytes, and numbers that are not finite.
const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array };
type ArrayName = keyof typeof ARRAYS;

export interface BinaryJson {
  readonly json: string;
  readonly bytes: Uint8Array;
}

const aligned = (size: number): number => 8 * Math.ceil(size / 8);

// Both directions walk the value themselves: a replacer or a reviver is several times slower on a long column of labels.
export function toBinaryJson(value: unknown): BinaryJson {
  const parts: { at: number; bytes: Uint8Array }[] = [];
  let size = 0;
  function plain(item: unknown, key: string): unknown {
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    if (item instanceof Map || item instanceof Set || typeof item === 'function')
      throw new Error(`"${key}" is not plain data.`);
    if (typeof item !== 'object' || item === null) return item;
    if (Array.isArray(item)) return item.map((inner) => plain(inner, key));
    if (!ArrayBuffer.isView(item))
      return Object.fromEntries(Object.entries(item).map(([name, inner]) => [name, plain(inner, name)]));
    const type = (Object.keys(ARRAYS) as ArrayName[]).find((name) => item instanceof ARRAYS[name]);
    if (!type) throw new Error(`"${key}" is a kind of array that cannot be saved.`);
    const at = size;
    parts.push({ at, bytes: new Uint8Array(item.buffer, item.byteOffset, item.byteLength) });
    size += aligned(item.byteLength);
    return { $array: type, at, length: item.byteLength / ARRAYS[type].BYTES_PER_ELEMENT };
  }
  const json = JSON.stringify(plain(value, ''));
  const bytes = new Uint8Array(size);
  for (const part of parts) bytes.set(part.bytes, part.at);
  return { json, bytes };
}

/** Throws if the two parts do not fit together. */
export function fromBinaryJson({ json, bytes }: BinaryJson): unknown {
  let end = 0;
  function revived(item: unknown): unknown {
    if (typeof item !== 'object' || item === null) return item;
    const fields = item as Record<string, unknown>;
    const { $number, $array, at, length } = fields;
    if (typeof $number === 'string') return Number($number);
    if (typeof $array !== 'string') {
      // In place, as a copy of a result at its limit would not fit in the heap.
      if (Array.isArray(item)) for (let i = 0; i < item.length; i++) item[i] = revived(item[i]);
      else for (const key of Object.keys(fields)) fields[key] = revived(fields[key]);
      return item;
    }
    if (!Object.hasOwn(ARRAYS, $array) || typeof at !== 'number' || typeof length !== 'number')
      throw new Error('Unknown array.');
    const type = ARRAYS[$array as ArrayName];
    // Arrays follow one another, so a small file cannot ask for the same bytes many times.
    if (at < end || length < 0 || (end = at + length * type.BYTES_PER_ELEMENT) > bytes.length)
      throw new Error('An array is out of place.');
    return new type(new Uint8Array(bytes.subarray(at, end)).buffer);
  }
  return revived(JSON.parse(json));
}
