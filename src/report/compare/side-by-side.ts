import { tableOf, type Table } from '../table';

type Side = ReadonlyMap<string, string>;

/** What differs comes first. */
export function sideBySide(
  about: Omit<Table, 'columns'>,
  heading: string,
  [before, after]: readonly Side[],
  { all = true } = {},
): Table {
  const rows = [...new Set([...after.keys(), ...before.keys()])].map((what) => ({
    what,
    before: before.get(what) ?? null,
    after: after.get(what) ?? null,
  }));
  const [same, different] = [true, false].map((wanted) => rows.filter((row) => (row.before === row.after) === wanted));
  return tableOf(about, { what: heading, before: 'Before', after: 'After' }, [...different, ...(all ? same : [])]);
}
