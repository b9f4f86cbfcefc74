// Pieces of sentences.
import { mean } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import { moneyIn, type Naming } from '../../../report/naming';
import type { Outlook } from '../decide/outlook';
import type { Situation } from '../decide/situation';

/** Two significant digits, or three from 100 up: no input is known better. */
export function rounded(value: number): string {
  return formatNumber(Number(value.toPrecision(Math.abs(value) < 100 ? 2 : 3)), 2);
}

export type Money = (value: number) => string;

/** The same with the currency. */
export function roundedMoney(naming: Naming): Money {
  return (value) => moneyIn(naming)(value).replace(formatNumber(Math.abs(value)), () => rounded(Math.abs(value)));
}

/** "an 86% chance" */
export function chanceOf(fraction: number): string {
  if (fraction < 0.01) return 'under a 1% chance';
  if (fraction > 0.99) return 'over a 99% chance';
  const percent = Math.round(100 * fraction);
  return `${/^(8|11|18)/.test(String(percent)) ? 'an' : 'a'} ${percent}% chance`;
}

export function failureOf({ exited }: Outlook): number {
  return exited[exited.length - 1];
}

export function lossChance({ profits }: Outlook): number {
  return mean(profits.map((profit) => Number(profit < 0)));
}

/** "with steady advertising of 3.3 a quarter" */
export function supportOf({ support, unit, inputs }: Situation, naming: Naming): string {
  if (inputs.elasticity === 0) return 'once established';
  return support > 0 ? `with steady advertising of ${roundedMoney(naming)(support)} a ${unit}` : 'with no advertising';
}
