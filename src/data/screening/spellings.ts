// Labels that differ only in case, spaces or a company's legal suffix are one label.
import { pickedCodes } from '../../common/arrays';
import { labelsOf, type Labels } from '../labels';
import type { DataColumn } from '../table';

export interface MergedLabels extends Labels {
  /** The other spellings of a label, by its code. */
  readonly variants: ReadonlyMap<number, readonly string[]>;
}

/** What all spellings of a label share. A space between digits counts: "1 12" is not "11 2". */
export function spellingKey(label: string): string {
  return label
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/,? (?:ltd|limited|inc|plc|llc|gmbh|corp)\.?$/, '')
    .replace(/(?<!\d) | (?!\d)/g, '');
}

const isMixedCase = (name: string): boolean => name !== name.toUpperCase() && name !== name.toLowerCase();

/** Each label takes its commonest spelling. */
function merged({ names, codes }: Labels): MergedLabels {
  const spellings = new Map<string, number[]>();
  names.forEach((name, code) => {
    const key = spellingKey(name);
    if (!spellings.get(key)?.push(code)) spellings.set(key, [code]);
  });
  if (spellings.size === names.length) return { names, codes, variants: new Map() };
  const uses = Float64Array.from(names, (name) => (isMixedCase(name) ? 0.5 : 0));
  for (const code of codes) uses[code]++;
  const groups = [...spellings.values()].map((group) => group.sort((a, b) => uses[b] - uses[a]));
  groups.sort((a, b) => a[0] - b[0]);
  const places = new Int32Array(names.length);
  const variants = new Map<number, string[]>();
  groups.forEach((group, place) => {
    for (const code of group) places[code] = place;
    if (group.length > 1)
      variants.set(
        place,
        group.slice(1).map((code) => names[code]),
      );
  });
  return { names: groups.map(([code]) => names[code]), codes: pickedCodes(places, codes), variants };
}

/** A file that stays loaded keeps its columns, so their labels are sorted once and not on every keystroke. */
const known = new WeakMap<DataColumn, MergedLabels>();

export function labelsOfColumn(column: DataColumn, rows: number): MergedLabels {
  const labels = known.get(column) ?? merged(labelsOf(rows, (row) => column.text(row)));
  known.set(column, labels);
  return labels;
}
