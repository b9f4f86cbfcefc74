// Bruce's (2008) goodwill and qualities as a state-space model of one region: its path under given shocks, its Kalman
// likelihood, and its single steps for the particle filter. All three take the one step in step.as.ts.
import { add, dot, expand, type Operand, operation, type Shape, slice, type Tensor } from '../../../../autodiff';
import { LOG_ROOT_TWO_PI } from '../../../../components/distributions';
import type { NoisyDynamics } from '../../../../inference/filters/twisted-proposal';
import { Kernel, type Workspace } from '../../../../numerics/kernels/load';
import { hasQuality, type Structure } from '../campaign';
import builtFilter from './built/filter';
import builtPath from './built/path';
import { Input, NOTES } from './inputs';

/** Their arguments are counts and addresses. */
type Exports<Name extends string> = Record<Name | 'bind', (...args: number[]) => void>;
const filterKernel = new Kernel<Exports<'filter' | 'filterReverse'>>(builtFilter);
const pathKernel = new Kernel<Exports<'follow' | 'followReverse' | 'start' | 'advance'>>(builtPath);

type Name = keyof typeof Input;
type Inputs<Names extends Name> = Readonly<Record<Names, Operand>>;
type ShockName = 'levelShocks' | 'qualityShocks';
type FilterName = 'observed' | 'seen' | `${'noise' | 'shock' | 'start' | 'quality'}Variance`;

/** The state is the level, any stocks of single themes, and then any qualities. `stocks` counts the level too. */
export function stateOf(structure: Structure, themes: number): { stocks: number; size: number } {
  const stocks = structure.shared ? 1 : 1 + themes;
  return { stocks, size: stocks + (hasQuality(structure) ? themes : 0) };
}

/** Each but the last runs from before the first period to after the last. */
export interface GoodwillPath {
  readonly level: Tensor;
  /** No columns if goodwill is shared, or themes have no quality. */
  readonly stocks: Tensor;
  readonly quality: Tensor;
  /** δ, in each period. */
  readonly forgetting: Tensor;
}

export class Goodwill {
  private readonly inputs: [Name, Tensor][];
  private readonly stocks: number;
  private readonly size: number;
  private readonly stride: number;

  constructor(
    private readonly structure: Structure,
    private readonly shape: Pick<Shape, 'columns' | 'periods'>,
    inputs: Inputs<Exclude<Name, ShockName | FilterName>>,
  ) {
    this.inputs = this.expanded(inputs);
    ({ stocks: this.stocks, size: this.size } = stateOf(structure, shape.columns));
    this.stride = this.size + (this.size % 2);
  }

  path(shocks: Inputs<ShockName>): GoodwillPath {
    const { stocks, size, stride } = this;
    const { periods } = this.shape;
    const lengths = { pages: (periods + 1) * (stride + NOTES), work: stride * (stride + 2) };
    const { run, floats, inputs } = this.open(pathKernel, lengths, shocks);
    const [pages, work] = [floats.pages.byteOffset, floats.work.byteOffset];
    const all = operation({ columns: size + 1, periods: periods + 1 }, inputs, ({ value, adjoint }) => ({
      forward: [() => run.follow(pages, work, value.byteOffset)],
      backward: [() => run.followReverse(pages, work, adjoint.byteOffset)],
    }));
    return {
      level: slice(all, 'columns', 0, 1),
      stocks: slice(all, 'columns', 1, stocks - 1),
      quality: slice(all, 'columns', stocks, size - stocks),
      forgetting: slice(slice(all, 'columns', size, 1), 'periods', 0, periods),
    };
  }

  /** With the states integrated out. It has no derivative by `onAir` or `seen`. */
  logLikelihood(noise: Inputs<FilterName>): Tensor {
    const { stride } = this;
    const lengths = { pages: (this.shape.periods + 3) * (2 * stride * (stride + 1) + NOTES) };
    const { run, floats, inputs } = this.open(filterKernel, lengths, noise);
    const pages = floats.pages.byteOffset;
    const unscaled = operation({}, inputs, ({ value, adjoint }) => ({
      forward: [() => run.filter(pages, value.byteOffset)],
      backward: [() => run.filterReverse(pages, adjoint.byteOffset)],
    }));
    return add(unscaled, dot(noise.seen, -LOG_ROOT_TWO_PI));
  }

  /** At the values for which the likelihood or the path was last computed. */
  steps(): Pick<NoisyDynamics, 'advance' | 'jacobian'> & { start(): Float64Array } {
    const { size, stride } = this;
    const lengths = { state: stride, notes: NOTES, next: stride, jacobian: stride * stride };
    const { run, floats } = this.open(pathKernel, lengths, {});
    const { state, next, jacobian } = floats;
    const [a, b, c, d] = [state, floats.notes, next, jacobian].map(({ byteOffset }) => byteOffset);
    function step(period: number, states: Float64Array, from: number): void {
      for (let k = 0; k < size; k++) state[k] = states[from + k];
      run.advance(period, a, b, c, d);
    }
    return {
      start() {
        run.start(a);
        return state.slice(0, size);
      },
      advance(period, states, from, out, to) {
        step(period, states, from);
        for (let k = 0; k < size; k++) out[to + k] = next[k];
      },
      jacobian(period, states, from, out) {
        step(period, states, from);
        for (let i = 0; i < size; i++) for (let k = 0; k < size; k++) out[i * size + k] = jacobian[i * stride + k];
      },
    };
  }

  private expanded(inputs: Partial<Inputs<Name>>): [Name, Tensor][] {
    const { columns, periods } = this.shape;
    const cells = { columns, periods };
    const shapes: Partial<Record<Name, Partial<Shape>>> = {
      ...{ added: cells, unworn: cells, onAir: cells, qualityShocks: cells, pooling: { columns: columns * columns } },
      ...{ carryover: { columns }, startStock: { columns }, startQuality: { columns } },
      ...{ forgetting: { periods }, observed: { periods }, seen: { periods }, levelShocks: { periods } },
    };
    return (Object.entries(inputs) as [Name, Operand][]).map(([name, one]) => [name, expand(one, shapes[name] ?? {})]);
  }

  private open<Run extends Exports<never>, Float extends string>(
    kernel: Kernel<Run>,
    floats: Record<Float, number>,
    more: Partial<Inputs<Name>>,
  ): Workspace<Run, Float> & { inputs: Tensor[] } {
    const { shape, structure } = this;
    const inputs = [...this.inputs, ...this.expanded(more)];
    const space = kernel.open({ floats, ints: { addresses: 2 * (Input.qualityShocks + 1) } });
    const { addresses } = space.ints;
    for (const [name, { value, adjoint }] of inputs)
      addresses.set([value.byteOffset, adjoint.byteOffset], 2 * Input[name]);
    const flags = [structure.dynamic, structure.pooling !== 'none'].map(Number);
    space.run.bind(addresses.byteOffset, shape.periods, shape.columns, this.stocks, this.size, ...flags);
    return { ...space, inputs: inputs.map(([, tensor]) => tensor) };
  }
}
