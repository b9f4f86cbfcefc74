// Small pieces of the sentences in messages and findings.
import { distance } from 'fastest-levenshtein';

/** A user's text inside a message: on one line, and cut short if long. */
export function quoted(text: string): string {
  const line = text.replace(/\p{Cc}+/gu, ' ');
  return `"${line.length > 80 ? `${line.slice(0, 77)}…` : line}"`;
}

const USUAL_LENGTH = 35;

/** "a, b and c", or "a, b and 7 more". Of long items, fewer than `most` are shown. */
export function listed(items: readonly string[], { most = 6, last = 'and' } = {}): string {
  let room = most;
  while (room > 2 && items.slice(0, room).join('').length > most * USUAL_LENGTH) room--;
  const shown = items.length > room ? [...items.slice(0, room - 1), `${items.length - room + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${last} ${shown[shown.length - 1]}`;
}

/** "1 store", "1,200 stores" */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

function nearest(typed: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_.-]+/g, '');
  const letters = (text: string): string => [...text].sort().join('');
  const wanted = plain(typed);
  let best: string | undefined;
  let least = Math.max(1, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const other = plain(candidate);
    let edits = distance(wanted, other);
    // Two swapped letters are one slip.
    if (edits === 2 && letters(wanted) === letters(other)) edits = 1;
    if (edits < least && edits < wanted.length) [best, least] = [candidate, edits];
  }
  return best;
}

/** The candidate that `typed` is most likely a slip for, if any is near. A unit or another word may have been left off. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  const all = [...candidates];
  const shortened = [
    (name: string): string[] => [name],
    (name: string): string[] => [name.replace(/[([].*?[)\]]|[^\p{L}\p{N}\s_.-]/gu, '')],
    (name: string): string[] => (typed.length > 3 ? name.split(/[^\p{L}\p{N}]+/u) : []),
  ];
  for (const formsOf of shortened) {
    const found = nearest(typed, all.flatMap(formsOf));
    if (found !== undefined) return all.find((name) => formsOf(name).includes(found));
  }
  return undefined;
}

/** "UnitSales_2" is "unit" and "sales". */
export function wordsIn(name: string): string[] {
  return (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  );
}
