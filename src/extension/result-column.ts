/** An editor group, as far as placing one spec's result goes. */
export interface Group {
  readonly column: number;
  readonly spec: 'shown' | 'behind' | 'absent';
  readonly result: 'shown' | 'behind' | 'absent';
  readonly hasResults: boolean;
  /** It shows the walkthrough, and the user has not turned to a text since. */
  readonly guiding?: boolean;
}

/**
 * Beside the spec, in a group that is already there if one will do. Undefined leaves it to the editor. A user who is
 * following the walkthrough keeps that in sight, rather than the spec.
 */
export function resultColumn(groups: readonly Group[]): number | undefined {
  const home = groups.find(({ spec }) => spec === 'shown') ?? groups.find(({ spec }) => spec === 'behind');
  const others = groups.filter((group) => group !== home && !group.guiding);
  const used =
    groups.find(({ result }) => result === 'shown') ??
    others.find(({ result }) => result === 'behind') ??
    others.find(({ hasResults }) => hasResults);
  if (used || !home) return used?.column;
  if (others.length === 0 && groups.length > 1) return home.column;
  return (others.find(({ column }) => column > home.column) ?? others.at(-1))?.column ?? home.column + 1;
}
