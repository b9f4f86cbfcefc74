// Households that keep one stock of the category at home, whatever its brand. They are so many that only their shares matter.

/** The most packs that a home has room for. */
const ROOM = 9;
const WEEKS_TO_SETTLE = 60;

export interface Habits {
  /** The chance of finishing a pack in a week, and how much each spare pack adds to it. */
  use: number;
  indulgence: number;
  /** The log odds of buying with none at home, what each pack there takes off, and the weight of the shelf's appeal. */
  need: number;
  sated: number;
  tempted: number;
  /** Times the cut, the chance of taking each of two further packs. */
  hoarding: number;
}

/** One kind of household in one store. */
export class Households {
  /** The share of them with each number of packs. */
  private homes: number[];

  /** `tastes` multiply the items' appeals, which add up to 1 without deals. */
  constructor(
    private readonly habits: Habits,
    private readonly tastes: number[],
    homes?: number[],
  ) {
    this.homes = homes ?? Array.from({ length: ROOM + 1 }, (_, packs) => Number(packs === 0));
  }

  /** As they are after a long time without deals. */
  settled(appeals: number[]): this {
    const cuts = appeals.map(() => 0);
    for (let week = 0; week < WEEKS_TO_SETTLE; week++) this.shop(appeals, cuts);
    return this;
  }

  copy(): Households {
    return new Households(this.habits, this.tastes, this.homes);
  }

  /** A week passes. Gives the packs of each item that a household buys. */
  shop(appeals: number[], cuts: number[]): number[] {
    const { use, indulgence, need, sated, tempted, hoarding } = this.habits;
    const liked = appeals.map((appeal, i) => appeal * this.tastes[i]);
    const all = liked.reduce((a, b) => a + b);
    const baskets = [0, 0, 0];
    const packs = liked.map((appeal, i) => {
      const [share, more] = [appeal / all, Math.min(1, hoarding * cuts[i])];
      baskets[0] += share * (1 - more) ** 2;
      baskets[1] += share * 2 * more * (1 - more);
      baskets[2] += share * more ** 2;
      return share * (1 + 2 * more);
    });
    const next = this.homes.map(() => 0);
    const consume = (held: number, share: number) => {
      const finished = held === 0 ? 0 : Math.min(1, use + indulgence * (held - 1));
      next[held] += share * (1 - finished);
      if (held > 0) next[held - 1] += share * finished;
    };
    let [buyers, odds] = [0, Math.exp(need) * all ** tempted];
    const falls = Math.exp(-sated);
    this.homes.forEach((share, held) => {
      const buying = held + baskets.length > ROOM ? 0 : (share * odds) / (1 + odds);
      buyers += buying;
      odds *= falls;
      consume(held, share - buying);
      if (buying > 0) baskets.forEach((chance, more) => consume(held + 1 + more, buying * chance));
    });
    this.homes = next;
    return packs.map((each) => buyers * each);
  }
}
