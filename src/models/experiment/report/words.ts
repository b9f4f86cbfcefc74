// What a measurement, a plan and their what-ifs say in the same way.
import type { Mark } from '../../../report/figures';
import { formatNumber, formatPercent, signed } from '../../../report/format';
import { intervalHeadings } from '../../../report/intervals';
import { labelOf, moneyIn, type Naming } from '../../../report/naming';
import { tableOf, type Table } from '../../../report/table';
import { mapped, POWER, type Effect, type Interval } from '../model/effect';
import type { Cell, Names } from '../model/problem';

/** An estimate deserves three digits. */
const roughly = (value: number): number => Number(value.toPrecision(3));

export const POWER_MARK: Mark = { axis: 'y', at: POWER, label: 'Four times in five' };

/** The reader's words for things. Tables keep the data's own. */
export interface Words {
  readonly sales: string;
  readonly name: (region: string) => string;
  readonly money: (value: number) => string;
  /** An amount of sales, which may be units. */
  readonly sold: (value: number) => string;
  readonly format: 'money' | 'number';
}

export function wordsOf({ sales, inMoney }: Pick<Names, 'sales' | 'inMoney'>, naming: Naming): Words {
  const write = moneyIn(naming);
  const money = (value: number): string => write(roughly(value));
  return {
    sales: labelOf(naming, sales),
    name: (region) => labelOf(naming, region),
    money,
    sold: inMoney ? money : (value) => formatNumber(roughly(value)),
    format: inMoney ? 'money' : 'number',
  };
}

export const changeOf = (fraction: number): string => signed(fraction, formatPercent);

export const chanceOf = (chance: number): string =>
  chance > 0.99 ? 'over 99%' : chance < 0.01 ? 'under 1%' : `${Math.round(100 * chance)}%`;

/** Sizes from none to well past this one, for a curve of power. */
export const liftsAround = (size: number, sign: number): number[] =>
  Array.from({ length: 21 }, (_, k) => (k / 20) * Math.min(2 * size, sign < 0 ? 0.99 : Infinity));

export interface Returns {
  readonly roi: Interval;
  /** Of one added sale, where the return is clearly above zero. */
  readonly cost?: Interval;
  /** From the spend that was added or, when going dark, from that which was held back. */
  readonly profit?: Interval;
}

export function returnsOf({ lift }: Effect, { spend, margin }: Pick<Cell, 'spend' | 'margin'>): Returns | undefined {
  if (!spend) return undefined;
  const roi = mapped(lift, (value) => value / spend);
  return {
    roi,
    cost: roi.lower > 0 ? mapped(roi, (value) => 1 / value) : undefined,
    profit: margin === undefined ? undefined : mapped(roi, (value) => (margin * value - 1) * Math.abs(spend)),
  };
}

type EffectRow = Interval & Readonly<Record<'cell' | 'measure', string>>;

export function effectRows(cell: string, effect: Effect, money: Pick<Cell, 'spend' | 'margin'>): EffectRow[] {
  const { roi, cost, profit } = returnsOf(effect, money) ?? {};
  const measures = { lift: effect.lift, relative: effect.relative, roi, cost, profit };
  return Object.entries(measures).flatMap(([measure, interval]) => (interval ? [{ cell, measure, ...interval }] : []));
}

export function effectsTable(name: string, rows: readonly EffectRow[]): Table {
  const meanings: Readonly<Record<string, string>> = {
    lift: 'the change in sales',
    relative: 'that as a fraction of the expected sales',
    roi: 'the sales from each 1 spent',
    cost: 'the spend for each added sale',
    profit: 'the margin on those sales, less the spend',
  };
  const caption = [...new Set(rows.map(({ measure }) => `${measure}: ${meanings[measure]}`))].join('; ');
  return tableOf(
    { name, title: 'Effects', caption },
    { cell: 'Cell', measure: 'Measure', ...intervalHeadings() },
    rows,
  );
}
