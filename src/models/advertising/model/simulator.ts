// Runs the response for one draw after another, under any advertising and with the same shocks.
import { Tape, type Tensor, variable } from '../../../autodiff';
import type { Values } from '../../../components/parameters';
import { rowOf } from '../../../numerics/matrix';
import type { Stretch, Structure } from './campaign';
import { type Media, mediaOf, type Response, responseOf, type Setting } from './response';
import { byTheme, type Schedule } from './schedule';

/** One posterior draw. Its parameters include the state before the first period. */
export interface Draw {
  readonly parameters: Values;
  /** By period; and by theme and period, if themes have a quality. Without them, the path is the mean one. */
  readonly shocks?: { readonly level: Float64Array; readonly quality: Float64Array };
}

export class Simulator {
  /** By theme and period. Its adjoint is the derivative of sales. */
  readonly exposure: Tensor;
  readonly setting: Required<Setting>;
  readonly media: Media;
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
    const { periods, weights } = schedule;
    const parameter = (name: string): Tensor => {
      if (!Object.hasOwn(example.parameters, name)) throw new Error(`The draws have no ${name}.`);
      const tensor = this.inputs.get(name) ?? variable({ columns: example.parameters[name].length });
      this.inputs.set(name, tensor);
      return tensor;
    };
    this.exposure = variable({ columns: weights.length, periods });
    this.setting = {
      structure,
      schedule,
      parameter,
      shocks: { level: variable({ periods }), quality: variable(this.exposure.shape) },
    };
    this.media = mediaOf(this.setting, this.exposure);
    const { goodwill, sales, byTheme: own } = (this.response = responseOf(this.setting, this.media));
    this.whole = new Tape([goodwill], { of: sales, by: [this.exposure] });
    this.apart = own && new Tape([own.stocks, own.sales]);
    this.unscaled = byTheme(schedule, schedule.exposure);
    this.exposure.value.set(this.unscaled);
  }

  /** Sets the exposure from spend by period and theme. */
  buy(spend: Float64Array): void {
    const { unpaid, rate } = this.schedule;
    this.unscaled.set(
      byTheme(
        this.schedule,
        spend.map((amount, cell) => unpaid[cell] + rate[cell] * amount),
      ),
    );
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

  /** The goodwill in each period if there had been no advertising in some periods. */
  unadvertised({ from, to }: Stretch): Float64Array {
    const { periods } = this.schedule;
    for (let first = 0; first < this.unscaled.length; first += periods)
      this.exposure.value.fill(0, first + from, first + to);
    this.run();
    this.exposure.value.set(this.unscaled);
    return this.response.goodwill.value.slice();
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
    const { periods } = this.schedule;
    const { value } = this.exposure;
    const scale = (theme: number, by: number): void => {
      for (let cell = theme * periods + from; cell < theme * periods + to; cell++) value[cell] = by * unscaled[cell];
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
