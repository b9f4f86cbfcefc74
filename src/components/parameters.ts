// A model's parameters, each declared once with its name, prior and constraint. The sampler's coordinates, the rows of the
// parameters table and the draws that are saved all follow from that.
import { add, constant, dot, multiply, type Shape, Tape, type Tensor, variable } from '../autodiff';
import type { Random } from '../numerics/random';
import { type Bijection, type Constraint, UNBOUNDED } from './constraints';
import { LOG_ROOT_TWO_PI } from './distributions';

/** A normal prior on what a constraint is given: so logit-normal in an interval, and log-normal above a bound. */
export interface LatentNormal {
  /** One number, or one for each column. */
  readonly mean: number | readonly number[];
  readonly sd: number | readonly number[];
}

/** A prior on the values themselves. */
export interface Distribution {
  logDensity(value: Tensor): Tensor;
  /** `reach` below 1 keeps a draw nearer the middle. Without this, the parameter's coordinates start at zero. */
  draw?(random: Random, reach: number): Float64Array;
}

/** How one element is reported. */
export interface Row {
  readonly name: string;
  readonly group: string;
  /** Into the user's units. */
  readonly factor?: number;
}

/** One for each element, or nothing for one that is not reported. */
export type Rows = readonly (Row | undefined)[];

export type Declaration = { readonly shape?: Partial<Shape>; readonly rows?: Rows } & (
  | { readonly prior: LatentNormal; readonly constraint?: Constraint }
  | { readonly prior: Distribution; readonly bijection: Bijection }
);

/** A row of the parameters table. */
export interface Quantity extends Row {
  /** The parameter that is sampled for it. */
  readonly parameter: string;
  /** Its place among the sampler's coordinates, where that has a standard normal prior. */
  readonly coordinate?: number;
  /** At the last point that a tape was replayed for. */
  read(): number;
}

/** Finds a parameter by its name, whether it is being sampled or comes from a draw. */
export type Lookup = (name: string) => Tensor;

/** One draw of parameters, by name. */
export type Values = Readonly<Record<string, readonly number[]>>;

/** The log density at a point; with a gradient, it fills that in too. */
export type Density = (point: Float64Array, gradient?: Float64Array) => number;

interface Block {
  readonly first: number;
  readonly coordinates: Tensor;
  readonly declaration: Declaration;
}

const byColumn = (numbers: number | readonly number[]): Tensor => constant([numbers].flat());

export class Parameters {
  /** How many coordinates the sampler has. */
  size = 0;
  /** In the order of their declaration. */
  readonly quantities: Quantity[] = [];
  private readonly blocks = new Map<string, Block>();
  private readonly named = new Map<string, Tensor>();
  private readonly reported = new Map<Quantity, Tensor>();
  /** Of the log prior: the sums of squares of standard normal coordinates, and all the rest. */
  private readonly squares: Tensor[] = [];
  private readonly terms: Tensor[] = [];
  private normals = 0;

  readonly get: Lookup = (name) => found(this.named, name);

  /** A parameter that is sampled. */
  declare(name: string, declaration: Declaration): Tensor {
    const coordinates = variable(declaration.shape ?? {});
    const value = this.define(name, this.constrain(coordinates, declaration));
    this.blocks.set(name, { first: this.size, coordinates, declaration });
    this.size += coordinates.value.length;
    if (declaration.rows) this.report(value, name, declaration.rows);
    return value;
  }

  /** A parameter that is fixed, or follows from others. */
  define(name: string, value: Tensor): Tensor {
    if (this.named.has(name)) throw new Error(`There are two parameters called ${name}.`);
    this.named.set(name, value);
    return value;
  }

  /** Reports something in the place of a sampled parameter, element for element. */
  report(tensor: Tensor, parameter: string, rows: Rows): void {
    const { first, declaration } = found(this.blocks, parameter);
    rows.forEach((row, k) => {
      if (!row) return;
      const coordinate = 'bijection' in declaration ? undefined : first + k;
      const quantity = { ...row, parameter, coordinate, read: () => (row.factor ?? 1) * tensor.value[k] };
      this.quantities.push(quantity);
      this.reported.set(quantity, tensor);
    });
  }

  /** Where a parameter's coordinates start. */
  placeOf(name: string): number {
    return found(this.blocks, name).first;
  }

  /** The log posterior over the coordinates. Each call also brings every parameter and quantity to that point, and any `others`. */
  posterior(logLikelihood: Tensor, others: readonly Tensor[] = []): Density {
    const normals = add(multiply(add(...this.squares, 0), -0.5), -this.normals * LOG_ROOT_TWO_PI);
    const total = add(logLikelihood, normals, ...this.terms);
    const by = this.coordinates();
    const tape = new Tape([...this.named.values(), ...this.reported.values(), ...others], { of: total, by });
    return (point, gradient) => {
      place(point, by);
      tape.forward();
      if (gradient) {
        tape.backward();
        for (let block = 0, at = 0; block < by.length; block++) {
          const { adjoint } = by[block];
          for (let k = 0; k < adjoint.length; k++) gradient[at++] = adjoint[k];
        }
      }
      return total.value[0];
    };
  }

  /** At the last point. */
  values(): Values {
    const values: Record<string, number[]> = {};
    for (const [name, { value }] of this.named) {
      const numbers = (values[name] = new Array<number>(value.length));
      for (let k = 0; k < value.length; k++) numbers[k] = value[k];
    }
    return values;
  }

  /** A point from the prior. `reach` below 1 keeps it nearer the middle, to start a chain. */
  drawPoint(random: Random, reach = 1): Float64Array {
    const point = new Float64Array(this.size);
    for (const { first, coordinates, declaration } of this.blocks.values()) {
      const drawn =
        'bijection' in declaration
          ? declaration.prior.draw && declaration.bijection.coordinatesOf?.(declaration.prior.draw(random, reach))
          : coordinates.value.map(() => reach * random.normal());
      point.set(drawn ?? [], first);
    }
    return point;
  }

  /** Draws of each quantity from its prior, or nothing where that cannot be drawn from. */
  priorDraws(random: Random, count: number): (Float64Array | undefined)[] {
    const drawable = ({ parameter }: Quantity): boolean => {
      const { declaration } = found(this.blocks, parameter);
      return !('bijection' in declaration) || declaration.prior.draw !== undefined;
    };
    const draws = this.quantities.map((one) => (drawable(one) ? new Float64Array(count) : undefined));
    const tape = new Tape([...this.reported].flatMap(([one, tensor]) => (drawable(one) ? [tensor] : [])));
    for (let row = 0; row < count; row++) {
      place(this.drawPoint(random), this.coordinates());
      tape.forward();
      // Where a bijection depends on other parameters, its coordinates only come near to a value.
      for (const [name, { declaration }] of this.blocks)
        if ('bijection' in declaration) this.get(name).value.set(declaration.prior.draw?.(random, 1) ?? []);
      draws.forEach((values, k) => values && (values[row] = this.quantities[k].read()));
    }
    return draws;
  }

  private coordinates(): Tensor[] {
    return [...this.blocks.values()].map(({ coordinates }) => coordinates);
  }

  private constrain(coordinates: Tensor, declaration: Declaration): Tensor {
    if ('bijection' in declaration) {
      const { value, logJacobian } = declaration.bijection.apply(coordinates);
      this.terms.push(declaration.prior.logDensity(value), logJacobian);
      return value;
    }
    const { prior, constraint = UNBOUNDED } = declaration;
    this.squares.push(dot(coordinates, coordinates));
    this.normals += coordinates.value.length;
    const deviation = multiply(coordinates, byColumn(prior.sd));
    return constraint(prior.mean === 0 ? deviation : add(deviation, byColumn(prior.mean)));
  }
}

function found<T>(all: ReadonlyMap<string, T>, name: string): T {
  const one = all.get(name);
  if (one === undefined) throw new Error(`There is no parameter called ${name}.`);
  return one;
}

function place(point: Float64Array, coordinates: readonly Tensor[]): void {
  for (let block = 0, at = 0; block < coordinates.length; block++) {
    const { value } = coordinates[block];
    for (let k = 0; k < value.length; k++) value[k] = point[at++];
  }
}
