// The products that could be made.
import { Random } from '../../../../numerics/random';
import type { Goal, ProductMarket } from './products';
import { type Profile, untestedPair, valuesFor } from './profiles';

type Options = Goal['options'];

export const profileCount = (options: Options): number => options.reduce((count, { length }) => count * length, 1);

/** All of them if there are at most so many, and else so many at random. */
export function someProfiles(options: Options, most: number): Profile[] {
  if (profileCount(options) <= most)
    return options.reduce<Profile[]>(
      (all, values) => all.flatMap((start) => values.map((value) => [...start, value])),
      [[]],
    );
  const random = new Random(1, 'choice.profiles');
  return Array.from({ length: most }, () => options.map((values) => values[random.integer(values.length)]));
}

/** Levels that the design kept apart are not put together either: nobody was asked about that. */
export function allowedAmong({ space }: ProductMarket, { forbidden }: Goal, profiles: readonly Profile[]): Profile[] {
  const barred = forbidden.map((formula) => valuesFor(space, formula, profiles));
  return profiles.filter((profile, i) => !barred.some((values) => values[i]) && !untestedPair(space, profile));
}
