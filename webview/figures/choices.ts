// A figure's pickers, threshold and order: their controls, and the rows that they leave.
import { clamp } from '../../src/common/numbers';
import type { Figure } from '../../src/report/figures';
import { labelOf } from '../../src/report/naming';
import type { Cell } from '../../src/report/table';
import { choice, slider } from '../controls';
import type { Memory } from '../memory';
import type { Rows } from '../rows';
import { formatRound } from './axes';

export interface Choices {
  readonly controls: readonly HTMLElement[];
  readonly current: () => { picked: Rows; rows: Rows };
}

const ORDERS = ['as listed', 'highest first', 'lowest first'];
const DIRECTIONS = [0, -1, 1];
const AT_A_GLANCE = 20;

/** The column by which a long list of bars or intervals may be ranked. */
function rankingOf(figure: Figure, all: Rows): string | undefined {
  const isList = figure.type === 'intervals' || (figure.type === 'bars' && figure.stacked !== true);
  if (!isList) return undefined;
  const lists = [...all.groups(figure.pickers?.at(0)?.column).values()];
  return lists.some((list) => all.only(list).distinct(figure.label).length > AT_A_GLANCE) ? figure.value : undefined;
}

export function choicesOf(figure: Figure, all: Rows, memory: Memory, onChange: () => void): Choices {
  const { pickers = [], threshold } = figure;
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
      choice(labelOf(all.naming, label), names, start, (index) => {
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

  const ranking = rankingOf(figure, all);
  let order = Math.max(0, ORDERS.indexOf(String(memory.get('order'))));
  if (ranking !== undefined) {
    controls.push(
      choice('Order', ORDERS, order, (index) => {
        order = index;
        memory.set('order', ORDERS[index]);
        onChange();
      }),
    );
  }

  return {
    controls,
    current() {
      const some = all.where(Object.fromEntries(chosen));
      const picked = figure.formats ? some.formatted(figure.formats) : some;
      const rows = picked.filter((row) => (picked.number(threshold?.column, row) ?? least) >= least);
      return { picked, rows: ranking !== undefined && order > 0 ? rows.sorted(ranking, DIRECTIONS[order]) : rows };
    },
  };
}
