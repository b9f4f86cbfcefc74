// A task's data as bytes, for a file or a queue. It keeps all that a message between threads keeps of plain data: -0,
// undefined, maps, shared references, overlapping views. Unlike V8's own format, every version of Node reads it,
// and damaged bytes can only make it throw.
// Not cbor-x, which changes -0 and a key called __proto__, nor devalue, which refuses that key and writes whole buffers.
const VIEWS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array };
const VIEW_NAMES = Object.keys(VIEWS) as (keyof typeof VIEWS)[];

/** The part of a buffer that its arrays cover. Only that is written. */
interface ByteRange {
  readonly place: number;
  from: number;
  to: number;
}

/** Four bytes with the length of the JSON, the JSON, and the ranges. In the JSON, every array opens with a tag. */
export function toWire(value: unknown): Buffer {
  const seen = new Map<object, number>();
  const ranges = new Map<ArrayBufferLike, ByteRange>();

  function view(item: ArrayBufferView): unknown {
    const name = VIEW_NAMES.find((one) => item instanceof VIEWS[one]);
    if (!name) throw new Error(`A task cannot be given a ${item.constructor.name}.`);
    const [from, to] = [item.byteOffset - (item.byteOffset % 8), item.byteOffset + item.byteLength];
    const range = ranges.get(item.buffer) ?? { place: ranges.size, from, to };
    ranges.set(item.buffer, range);
    [range.from, range.to] = [Math.min(range.from, from), Math.max(range.to, to)];
    return [name, range.place, item.byteOffset, item.byteLength / VIEWS[name].BYTES_PER_ELEMENT];
  }

  function write(item: unknown): unknown {
    if (item === undefined) return ['undefined'];
    if (typeof item === 'number')
      return Object.is(item, -0) ? ['number', '-0'] : Number.isFinite(item) ? item : ['number', String(item)];
    if (item === null || typeof item === 'string' || typeof item === 'boolean') return item;
    if (typeof item !== 'object') throw new Error(`A task cannot be given a ${typeof item}.`);
    if (seen.has(item)) return ['same', seen.get(item)];
    seen.set(item, seen.size);
    if (ArrayBuffer.isView(item)) return view(item);
    if (Array.isArray(item)) return ['array', Array.from(item, write)];
    if (item instanceof Set) return ['set', Array.from(item, write)];
    if (item instanceof Map) return ['map', [...item].flat().map(write)];
    const sort = Object.prototype.toString.call(item);
    if (sort !== '[object Object]') throw new Error(`A task cannot be given an ${sort}.`);
    return ['object', Object.entries(item).flat().map(write)];
  }

  const tree = write(value);
  const json = Buffer.from(JSON.stringify([[...ranges.values()].map(({ from, to }) => [from, to]), tree]));
  const head = Buffer.alloc(4);
  head.writeUInt32LE(json.length);
  const parts = [...ranges].map(([buffer, { from, to }]) => new Uint8Array(buffer, from, to - from));
  return Buffer.concat([head, json, ...parts]);
}

function damaged(): never {
  throw new Error('The data of a task are damaged.');
}

const list = (item: unknown): unknown[] => (Array.isArray(item) ? item : damaged());
const count = (item: unknown): number => (Number.isSafeInteger(item) && Number(item) >= 0 ? Number(item) : damaged());

export function fromWire(bytes: Uint8Array): unknown {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 4 + whole.readUInt32LE();
  const [bounds, tree] = list(JSON.parse(whole.toString('utf8', 4, at)));
  const ranges = list(bounds).map((ends) => {
    const [from, to] = list(ends).map(count);
    if (!(to >= from && at + to - from <= whole.length)) damaged();
    return { from, buffer: new Uint8Array(whole.subarray(at, (at += to - from))).buffer };
  });
  if (at !== whole.length) damaged();

  const seen: unknown[] = [];
  const noted = <T>(made: T): T => (seen.push(made), made);
  function inPairs<T>(into: T, items: unknown, add: (into: T, key: unknown, value: unknown) => unknown): T {
    const flat = list(items);
    for (let i = 0; i < flat.length; i += 2) add(into, read(flat[i]), read(flat[i + 1]));
    return into;
  }
  function read(item: unknown): unknown {
    if (typeof item !== 'object' || item === null) return item;
    const [tag, first, offset, length] = list(item);
    switch (tag) {
      case 'undefined':
        return undefined;
      case 'number':
        return Number(first);
      case 'same':
        return seen[count(first)] ?? damaged();
      case 'array': {
        const array = noted<unknown[]>([]);
        for (const one of list(first)) array.push(read(one));
        return array;
      }
      case 'set':
        return list(first).reduce((set: Set<unknown>, one) => set.add(read(one)), noted(new Set()));
      case 'map':
        return inPairs(noted(new Map()), first, (map, key, value) => map.set(key, value));
      case 'object':
        // Defined and not assigned, so that a column called __proto__ is only a name.
        return inPairs(noted({}), first, (object, key, value) =>
          Object.defineProperty(object, String(key), { value, enumerable: true, writable: true, configurable: true }),
        );
    }
    const name = VIEW_NAMES.find((one) => one === tag) ?? damaged();
    const { buffer, from } = ranges.at(count(first)) ?? damaged();
    return noted(new VIEWS[name](buffer, count(offset) - from, count(length)));
  }
  return read(tree);
}
