// A figure's pickers and threshold: their controls, and the rows that they leave.
import type { Figure } from '../../src/report/figures';
import type { Cell } from '../../src/report/table';
import { choice, slider } from '../controls';
import type { Memory } from '../memory';
import type { Rows } from '../rows';
import { formatRound } from './axes';
import { clamp } from './scene';

export interface Choices {
  readonly controls: readonly HTMLElement[];
  readonly current: () => { picked: Rows; rows: Rows };
}

export function choicesOf(
  { pickers = [], threshold }: Figure,
  all: Rows,
  memory: Memory,
  onChange: () => void,
): Choices {
  const controls: HTMLElement[] = [];
  const chosen = new Map<string, Cell>();
  let least = -Infinity;

  for (const { column, label, initial, options = all.distinct(column) } of pickers) {
    if (options.length === 0) continue;
    const key = `picker/${column}`;
    const places = [memory.get(key), initial].map((wanted) => options.findIndex((option) => option === wanted));
    const start = places.find((place) => place >= 0) ?? 0;
    chosen.set(column, options[start]);
    const names = options.map((option) => all.format(column, option));
    controls.push(
      choice(label, names, start, (index) => {
        chosen.set(column, options[index]);
        memory.set(key, options[index]);
        onChange();
      }),
    );
  }

  if (threshold) {
    const key = `threshold/${threshold.column}`;
    const remembered = memory.get(key);
    least = clamp(typeof remembered === 'number' ? remembered : threshold.initial, threshold.min, threshold.max);
    const { format } = all.column(threshold.column);
    const onSlide = (value: number): void => {
      least = value;
      memory.set(key, value);
      onChange();
    };
    controls.push(slider({ ...threshold, initial: least }, (value) => formatRound(value, format), onSlide));
  }

  return {
    controls,
    current() {
      const picked = all.where(Object.fromEntries(chosen));
      return { picked, rows: picked.filter((row) => (picked.number(threshold?.column, row) ?? least) >= least) };
    },
  };
}
