// Says once what many groups have to say.
import { counted, listed, quoted } from '../../common/words';

export interface Remark {
  readonly group: string;
  readonly message: string;
}

export const someGroups = (names: readonly string[]): string => listed(names.map(quoted), { most: 4 });

/** Remarks of one sort, from some of `total` groups: who made them, and the first in full. */
export function inGroups(remarks: readonly Remark[], total: number): string {
  const [{ group, message }] = remarks;
  const names = [...new Set(remarks.map((remark) => remark.group))];
  const alike = remarks.every((remark) => remark.message === message);
  if (alike && names.length === total) return message;
  if (names.length === 1) return `In ${quoted(group)}: ${message}`;
  const who = names.length === total ? 'every group' : `${counted(names.length, 'group')} (${someGroups(names)})`;
  return `In ${who}${alike ? '' : `, as here in ${quoted(group)}`}: ${message}`;
}

/** In order of first appearance. */
export function gathered<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const found = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!found.get(key)?.push(item)) found.set(key, [item]);
  }
  return [...found.values()];
}
