// Fitting names into the room that a picture has for them.
export const FONT_SIZE = 12;
export const LINE_HEIGHT = 14;

const canvas = document.createElement('canvas').getContext('2d');

export class Ruler {
  readonly font: string;

  constructor(family: string, size = FONT_SIZE) {
    this.font = `${size}px ${family}`;
  }

  width(text: string): number {
    if (!canvas) return text.length * FONT_SIZE * 0.6;
    canvas.font = this.font;
    return canvas.measureText(text).width;
  }

  widest(texts: readonly string[]): number {
    return texts.reduce((most, text) => Math.max(most, this.width(text)), 0);
  }

  /** Cuts out the middle, since the names of products often differ only at the end. */
  shorten(text: string, room: number): string {
    const full = this.width(text);
    if (full <= room) return text;
    const letters = [...text];
    for (let kept = Math.floor((letters.length * room) / full); kept > 1; kept--) {
      const [head, tail] = [letters.slice(0, Math.floor(kept / 2)), letters.slice(-Math.ceil(kept / 2))];
      const short = `${head.join('').trimEnd()}…${tail.join('').trimStart()}`;
      if (this.width(short) <= room) return short;
    }
    return '…';
  }

  /** Breaks between words. The last line takes all that is left, shortened. */
  wrap(text: string, room: number, mostLines = 2): string[] {
    const lines: string[] = [];
    for (const word of text.trim().split(/\s+/)) {
      const last = lines.length - 1;
      const joined = `${lines[last]} ${word}`;
      if (last >= 0 && (lines.length === mostLines || this.width(joined) <= room)) lines[last] = joined;
      else lines.push(word);
    }
    return lines.map((line) => this.shorten(line, room));
  }

  /** Where cutting out their middles would make names read alike, every word is cut short instead. */
  wrapAll(names: readonly string[], room: number, mostLines = 2): string[][] {
    const distinct = (labels: string[][]): number => new Set(labels.map((lines) => lines.join())).size;
    const wanted = new Set(names).size;
    let best = names.map((name) => this.wrap(name, room, mostLines));
    for (const letters of [6, 4, 3, 2]) {
      if (distinct(best) === wanted) break;
      const tail = new RegExp(`(?<=(?<!\\p{L})\\p{L}{${letters}})\\p{L}{2,}`, 'gu');
      const labels = names.map((name) => this.wrap(name.replace(tail, '.'), room, mostLines));
      if (distinct(labels) > distinct(best)) best = labels;
    }
    return best;
  }
}
