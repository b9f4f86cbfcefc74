export function clamp(value: number, least: number, greatest: number): number {
  return value < least ? least : value > greatest ? greatest : value;
}

export const countWithin = (value: number, least: number, most: number): number =>
  Math.round(clamp(value, least, most));

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

export const logit = (chance: number): number => Math.log(chance / (1 - chance));

export const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
