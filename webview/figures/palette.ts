/** Gives a name the same colour in every figure of a tab. */
export class Palette {
  constructor(private readonly slots = new Map<string, number>()) {}

  /** For a tab: it starts from the colours of the main picture, whichever tabs were opened before. */
  copy(): Palette {
    return new Palette(new Map(this.slots));
  }

  /** A slot for each name, no two alike. "Best plan" takes the colour that "Best" has had. */
  slotsFor(labels: readonly string[]): number[] {
    const names = labels.map((label) => label.toLowerCase());
    const taken = new Set<number>();
    const claim = (slot: number | undefined): number | undefined =>
      slot === undefined || taken.has(slot) ? undefined : (taken.add(slot), slot);
    const akin = (name: string): number | undefined =>
      [...this.slots].find(([known]) => name.startsWith(`${known} `) || known.startsWith(`${name} `))?.[1];
    return names
      .map((name) => claim(this.slots.get(name)))
      .map((slot, at) => slot ?? claim(akin(names[at])))
      .map((known, at) => {
        let slot = known;
        for (let next = 0; slot === undefined; next++) slot = claim(next);
        if (!this.slots.has(names[at])) this.slots.set(names[at], slot);
        return slot;
      });
  }
}
