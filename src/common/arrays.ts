// Plain loops for what runs on every keystroke. A typed array's own `map` and `filter` are several times slower.

/** The values in these places, and 0 for a place of −1. */
export function picked(values: Float64Array, places: ArrayLike<number>): Float64Array {
  const found = new Float64Array(places.length);
  for (let i = 0; i < found.length; i++) found[i] = places[i] < 0 ? 0 : values[places[i]];
  return found;
}

/** The same for whole numbers, in places that all exist. */
export function pickedCodes(codes: Int32Array, places: ArrayLike<number>): Int32Array {
  const found = new Int32Array(places.length);
  for (let i = 0; i < found.length; i++) found[i] = codes[places[i]];
  return found;
}

/** The least and greatest of the values that are known, and how many are not. */
export function extentOf(values: Float64Array): { least: number; greatest: number; blanks: number } {
  let least = Infinity;
  let greatest = -Infinity;
  let blanks = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
    if (Number.isNaN(values[i])) blanks++;
  }
  return { least, greatest, blanks };
}

export function knownValues(values: Float64Array): Float64Array {
  const known = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) known[count++] = values[i];
  return known.subarray(0, count);
}

/** Any change from or to a missing value is missing. */
export function changesOf(levels: Float64Array): Float64Array {
  const changes = new Float64Array(levels.length).fill(NaN);
  for (let period = 1; period < levels.length; period++) changes[period] = levels[period] - levels[period - 1];
  return changes;
}
