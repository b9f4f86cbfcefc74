// Overlapping nests are like the parts of a mixture: two that share their members can change places with little loss of fit,
// and paths cross from one arrangement to the other only slowly. These proposals leap. Each is as likely as its reverse.
import type { Random } from '../../../numerics/random';
import type { ChoiceModel } from '../model/model';
import type { Membership } from '../model/utility';

/** The log odds of the shift in `shiftAllocations` have this SD, which is their prior's. */
const SHIFT_SD = 1.5;

export interface NestPair {
  readonly nests: readonly [number, number];
  /** The places of each alternative that is in both. */
  readonly shared: readonly (readonly Membership[])[];
}

/** The pairs of nests with a λ that have a member in common. */
export function overlappingPairs({ utility: { lambdas, memberships } }: ChoiceModel): NestPair[] {
  const real = [...lambdas.keys()].filter((nest) => lambdas[nest] >= 0);
  const crossed = memberships.filter(({ length }) => length > 1);
  return real
    .flatMap((first, i) => real.slice(0, i).map((second) => [first, second] as const))
    .map((nests) => ({
      nests,
      shared: crossed.filter((places) => nests.every((one) => places.some(({ nest }) => nest === one))),
    }))
    .filter(({ shared }) => shared.length > 0);
}

/** Overwrites the log odds of each shared alternative's places in the two nests with what `change` makes of them. */
function changeOdds(
  { nests, shared }: NestPair,
  nesting: Float64Array,
  change: (first: number, second: number) => [number, number],
): void {
  for (const places of shared) {
    const odds = places.map(({ parameter }) => (parameter < 0 ? 0 : nesting[parameter]));
    const [first, second] = nests.map((one) => places.findIndex(({ nest }) => nest === one));
    [odds[first], odds[second]] = change(odds[first], odds[second]);
    places.forEach(({ parameter }, i) => parameter >= 0 && (nesting[parameter] = odds[i] - odds[0]));
  }
}

/** The two nests exchange their λs, and the allocations of the members that they share. */
export function swapNests({ utility }: ChoiceModel, pair: NestPair, nesting: Float64Array): void {
  const [first, second] = pair.nests.map((nest) => utility.lambdas[nest]);
  [nesting[first], nesting[second]] = [nesting[second], nesting[first]];
  changeOdds(pair, nesting, (a, b) => [b, a]);
}

/** All shared members move towards one of the nests, which costs nothing where the two λs are alike. */
export function shiftAllocations(pair: NestPair, nesting: Float64Array, random: Random): void {
  const shift = SHIFT_SD * random.normal();
  changeOdds(pair, nesting, (a, b) => [a + shift, b]);
}
