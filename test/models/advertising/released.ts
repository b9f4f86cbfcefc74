// The cases of released.json, which holds what version 0.1.0 computed for them. It is never made again.
import { Random } from '../../../src/numerics/random';
import { campaign, DATA } from './campaigns';
import { csv, specOf } from './support';

const KNOWLEDGE = `theme "a0" { roi = 1..4; emotional = true }
theme "a1" { negative = true; ours = true }
theme "a3" { roi = 0..3 }
experiment "test" { theme = "a2"; periods = 10..20; lift = 300; se = 80; spend = 100; after = 3 }
prior { share = 0.03..0.45 }
plan { periods = 3 }`;

/** With a blank and a missing row. */
export function caseOf(dynamics: string) {
  const { rows } = campaign(1, { periods: 41, themes: 5 });
  rows[7].y = '';
  const spec = specOf(`${DATA}; rivals = r`, `dynamics { ${dynamics} }\n${KNOWLEDGE}`);
  return [spec, { 'd.csv': csv(rows.toSpliced(30, 1)) }] as const;
}

export function pointOf(size: number) {
  const random = new Random(size);
  return new Float64Array(size).map(() => random.normal());
}

/** Of the five themes' spend. */
export const CHANGES = [0.5, -1, 0, -0.3, 1];
