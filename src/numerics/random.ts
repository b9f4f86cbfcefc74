import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** Four well-mixed words. Seeding the generator directly would start nearby seeds on nearly the same number. */
function stateFor(key: string): number[] {
  return [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344].map((start) => {
    let word = start;
    for (let i = 0; i < key.length; i++) {
      word = Math.imul(word ^ key.charCodeAt(i), 0x85ebca6b);
      word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
      word ^= word >>> 16;
    }
    return word;
  });
}

/** A stream of random numbers. The same seed and keys give the same stream; any others give an independent one. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plusFromState>;
  private spare = NaN;

  constructor(seed: number, ...keys: (string | number)[]) {
    this.generator = xoroshiro128plusFromState(stateFor(JSON.stringify([seed, ...keys])));
  }

  /** Strictly between 0 and 1, so that its logarithm is finite. */
  uniform(): number {
    return uniformFloat64(this.generator) || Number.EPSILON / 4;
  }

  /** From 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by the polar method. */
  normal(): number {
    const { spare } = this;
    if (!Number.isNaN(spare)) {
      this.spare = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * scale;
      return x * scale;
    }
  }

  /** Gamma with scale 1 (Marsaglia and Tsang 2000). */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) return NaN;
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const centre = shape - 1 / 3;
    const spread = 1 / Math.sqrt(9 * centre);
    for (;;) {
      const z = this.normal();
      const cube = (1 + spread * z) ** 3;
      if (cube > 0 && Math.log(this.uniform()) < (z * z) / 2 + centre * (1 - cube + Math.log(cube)))
        return centre * cube;
    }
  }
}
