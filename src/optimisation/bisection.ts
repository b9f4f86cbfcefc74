/** Where a rising function passes zero, by bisection: one of the bounds if it does not. */
export function bisect(rising: (point: number) => number, low: number, high: number, halvings = 40): number {
  for (let step = 0; step < halvings; step++) {
    const middle = (low + high) / 2;
    if (rising(middle) > 0) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}
