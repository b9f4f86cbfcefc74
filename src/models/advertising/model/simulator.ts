// Runs the response for one draw after another, under any advertising and with the same shocks.
import { Tape, type Tensor, variable } from '../../../autodiff';
import type { Values } from '../../../components/parameters';
import { rowOf } from '../../../numerics/matrix';
import { bruceResponse } from './bruce/response';
import type { Stretch, Structure } from './campaign';
import { mixResponse } from './mix/response';
import type { Response, Setting } from './response';
import { byTheme, type Schedule, shapeOf } from './schedule';

/** One posterior draw. Its parameters include the state before the first period. */
export interface Draw {
  readonly parameters: Values;
  /** By period; and by theme and period, if themes have a quality. Without them, the path is the mean one. */
  readonly shocks?: { readonly level: Float64Array; readonly quality: Float64Array };
}

export class Simulator {
  /** By region, theme and period. Its adjoint is the derivative of sales. */
  readonly exposure: Tensor;
  readonly setting: Required<Setting>;
  readonly response: Response;
  /** The parameters that the response reads. */
  readonly inputs = new Map<string, Tensor>();
  private readonly whole: Tape;
  private readonly apart?: Tape;
  private readonly unscaled: Float64Array;
  private shocked = false;

  /** `example` is any draw, which gives the parameters' sizes. */
  constructor(
    structure: Structure,
    readonly schedule: Schedule,
    example: Draw,
  ) {
    const { regions, columns, periods } = shapeOf(schedule);
    const parameter = (name: string): Tensor => {
      if (!Object.hasOwn(example.parameters, name)) throw new Error(`The draws have no ${name}.`);
      const { length } = example.parameters[name];
      const shape = regions > 1 && length === regions * columns ? { regions, columns } : { columns: length };
      const tensor = this.inputs.get(name) ?? variable(shape);
      this.inputs.set(name, tensor);
      return tensor;
    };
    this.exposure = variable({ regions, columns, periods });
    this.setting = {
      structure,
      schedule,
      parameter,
      shocks: { level: variable({ periods }), quality: variable({ columns, periods }) },
    };
    this.response = (structure.form ? mixResponse : bruceResponse)(this.setting, this.exposure);
    const { goodwill, sales, byTheme: own, forSearch } = this.response;
    this.whole = new Tape([goodwill, ...forSearch], { of: sales, by: [this.exposure] });
    this.apart = own && new Tape([own.stocks, own.sales]);
    this.unscaled = byTheme(schedule, schedule.exposure);
    this.exposure.value.set(this.unscaled);
  }

  /** Sets the exposure from spend by period and theme. `factors`, by region and theme, then multiply what is paid for. */
  buy(spend: Float64Array, factors?: Float64Array): void {
    const { unpaid, rate } = this.schedule;
    const { regions, columns, periods } = this.exposure.shape;
    for (let row = 0, cell = 0; row < regions * columns; row++) {
      const [first, factor] = [Math.floor(row / columns) * spend.length, factors?.[row] ?? 1];
      for (let t = 0, at = row % columns; t < periods; t++, at += columns)
        this.unscaled[cell++] = unpaid[first + at] + factor * rate[first + at] * spend[at];
    }
    this.exposure.value.set(this.unscaled);
  }

  enter({ parameters, shocks }: Draw): void {
    for (const [name, { value }] of this.inputs) {
      const numbers = parameters[name];
      for (let k = 0; k < value.length; k++) value[k] = numbers[k];
    }
    const { level, quality } = this.setting.shocks;
    if (shocks) {
      level.value.set(shocks.level);
      quality.value.set(shocks.quality);
    } else if (this.shocked) for (const { value } of [level, quality]) value.fill(0);
    this.shocked = shocks !== undefined;
  }

  /** The sales that goodwill brings. It leaves each period's in `response.goodwill`. */
  run(): number {
    this.whole.forward();
    return this.response.sales.value[0];
  }

  /** After `run`, sets the adjoints. */
  differentiate(): void {
    this.whole.backward();
  }

  /** The goodwill in each period under some other exposure. `also` is replayed under it too. */
  under(exposure: Float64Array, also?: Tape): Float64Array {
    this.exposure.value.set(exposure);
    this.run();
    also?.forward();
    this.exposure.value.set(this.unscaled);
    return this.response.goodwill.value.slice();
  }

  /** The same if there had been no advertising in some periods. */
  unadvertised({ from, to }: Stretch, also?: Tape): Float64Array {
    const { value } = this.exposure;
    for (let first = 0; first < value.length; first += this.schedule.periods) value.fill(0, first + from, first + to);
    return this.under(value, also);
  }

  /**
   * For each of some themes, what comes of multiplying its advertising alone in some periods. `read` gets the sales and each
   * period's goodwill, both up to a part that this theme cannot change.
   */
  scaling<T>(
    factor: number,
    { from, to }: Stretch,
    read: (sales: number, goodwill: Float64Array, theme: number) => T,
    themes = [...this.schedule.weights.keys()],
  ): T[] {
    const { apart, response, unscaled } = this;
    const { value, shape } = this.exposure;
    const { periods, columns } = shape;
    const scale = (theme: number, by: number): void => {
      for (let first = theme * periods; first < value.length; first += columns * periods)
        for (let cell = first + from; cell < first + to; cell++) value[cell] = by * unscaled[cell];
    };
    if (apart && response.byTheme) {
      // No theme acts on another, so one run serves them all.
      const { stocks, sales } = response.byTheme;
      for (const theme of themes) scale(theme, factor);
      apart.forward();
      value.set(unscaled);
      return themes.map((theme) => read(sales.value[theme], rowOf(stocks.value, theme, periods), theme));
    }
    return themes.map((theme) => {
      scale(theme, factor);
      const sales = this.run();
      scale(theme, 1);
      return read(sales, response.goodwill.value, theme);
    });
  }
}
