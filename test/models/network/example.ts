// The shipped example, and changed copies of it.
import { simulate } from '../../../src/models/network/model/simulate';

export const example = simulate(1);
export const quickly = (spec, settings = '') =>
  spec.replace('bootstrap = 200', `bootstrap = 0; holdout = 0; ${settings}`);
export const [header, ...lines] = example.files['grocery.csv'].trim().split('\n');

/** The example's file, with each row changed in place, or left out where `change` returns false. */
export function edited(change) {
  const keys = header.split(',');
  const rows = lines.map((line) => Object.fromEntries(line.split(',').map((cell, i) => [keys[i], cell])));
  const kept = rows.filter((row, i) => change(row, i) !== false);
  return { 'grocery.csv': [header, ...kept.map((row) => Object.values(row).join(','))].join('\n') };
}
