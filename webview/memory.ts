import type { Cell } from '../src/report/table';

export type Remembered = Record<string, Cell | undefined>;

/** The reader's choices. They may date from another result, so whoever reads one checks that it still applies. */
export class Memory {
  constructor(
    private readonly state: Remembered = {},
    private readonly save: (state: Remembered) => void = () => undefined,
    private readonly prefix = '',
  ) {}

  get(key: string): Cell | undefined {
    return this.state[`${this.prefix}/${key}`];
  }

  set(key: string, value: Cell | undefined): void {
    this.state[`${this.prefix}/${key}`] = value;
    this.save(this.state);
  }

  /** The choices of one part of the page. */
  within(part: string): Memory {
    return new Memory(this.state, this.save, `${this.prefix}/${part}`);
  }
}
