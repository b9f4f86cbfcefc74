import type { Dynamics } from './dynamics';
import type { Column, Equation, Route } from './equation';

/** Columns times their coefficients, added up by route. */
export class Inputs implements Record<Route, Float64Array> {
  readonly sales: Float64Array;
  readonly gap: Float64Array;
  readonly target: Float64Array;
  readonly base: Float64Array;

  constructor(private readonly equation: Equation) {
    [this.sales, this.gap, this.target, this.base] = [0, 1, 2, 3].map(() => new Float64Array(equation.values.length));
  }

  add(route: Route, values: Float64Array, coefficient: number): void {
    const total = this[route];
    for (let t = this.equation.start, { end } = this.equation; t < end; t++) total[t] += coefficient * values[t];
  }

  /** Starts afresh from the chosen columns of the equation. */
  set(coefficients: Float64Array, chosen: (column: Column, place: number) => boolean = () => true): this {
    for (const total of [this.sales, this.gap, this.target, this.base]) total.fill(0);
    this.equation.columns.forEach((column, k) => {
      if (chosen(column, k)) this.add(column.route, column.values, coefficients[k]);
    });
    return this;
  }

  /** What they add to sales in each period. */
  path({ carry, persistence, pace }: Dynamics, out: Float64Array): Float64Array {
    let gap = 0;
    let base = 0;
    for (let t = this.equation.start, { end } = this.equation; t < end; t++) {
      gap = carry * gap + (1 - carry) * (base + this.target[t]) + this.gap[t];
      base = persistence * base + pace * this.base[t];
      out[t] = gap + this.sales[t];
    }
    return out;
  }
}
