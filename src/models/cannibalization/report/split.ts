// The split of the launch's sales over a window, in words. The run and the what-if share it.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { formatNumber } from '../../../report/format';
import { labelOf, type Naming } from '../../../report/naming';
import type { LaunchEffects } from '../estimate/effects';
import { quickInterval } from '../estimate/quick-interval';
import { isOwn, isRival, type LaunchMarket, periodName, type ProductRole, windowName } from '../model/market';
import { launchName } from './source-tables';

export const negated = (of: Interval): Interval => ({ estimate: -of.estimate, lower: -of.upper, upper: -of.lower });

/** Every figure gets the decimals that suit the launch's sales, so that the parts are seen to add up. */
export function formatterFor(total: number): (value: number) => string {
  const step = Math.min(1, 10 ** (Math.floor(Math.log10(total || 1)) - 2));
  return (value) => {
    const steps = Math.round(value / step);
    return formatNumber(steps * step, String(Math.abs(steps)).length);
  };
}

/** A side with no products is left out. */
export interface SalesSplit {
  readonly name: string;
  readonly unit: string;
  readonly window: number;
  readonly skipped?: number;
  /** The launch's period, as a sentence has it. */
  readonly from?: string;
  readonly total: Interval;
  readonly own?: Interval;
  readonly rivals?: Interval;
  readonly fresh: Interval;
}

export function splitOver(market: LaunchMarket, window: number, parts: LaunchEffects['parts']): SalesSplit {
  const has = (belongs: (role: ProductRole) => boolean): boolean => market.products.some(({ role }) => belongs(role));
  return {
    name: launchName(market),
    unit: market.unit,
    window,
    skipped: market.skipped,
    from: periodName(market, market.launch),
    total: quickInterval(parts.total),
    ...(has(isOwn) ? { own: quickInterval(parts['own-brand']) } : {}),
    ...(has(isRival) ? { rivals: quickInterval(parts.rivals) } : {}),
    fresh: quickInterval(parts['primary-demand']),
  };
}

/** Without `ranges` it is short, for beneath a headline that has them. */
export function splitFinding(split: SalesSplit, naming: Naming, { ranges = true } = {}): string {
  const { name, unit, from, total, own, rivals, fresh } = split;
  const format = formatterFor(total.estimate);
  const subject = ranges ? labelOf(naming, name) : 'It';
  const sells = `${subject} sells ${format(total.estimate)} a ${unit} over ${windowName(split)}${from ? `, from its launch in ${from}` : ''}.`;
  const sides = [
    ...(own ? [{ name: 'your own products', loss: own }] : []),
    ...(rivals ? [{ name: 'rivals', loss: rivals }] : []),
  ];
  const range = ({ lower, upper }: Interval): string => (ranges ? ` (90%: ${format(lower)} to ${format(upper)})` : '');
  if (fresh.estimate >= 0 && sides.every(({ loss }) => loss.estimate >= 0)) {
    const parts = sides.map(
      ({ name, loss }, k) => `${format(loss.estimate)} ${k === 0 ? 'of them come ' : ''}from ${name}${range(loss)}`,
    );
    return `${sells} ${ranges ? '' : 'About '}${parts.join(', ')}, and ${format(fresh.estimate)} are new demand${range(fresh)}.`;
  }
  const moves = (loss: Interval, down: string, up: string): string => {
    const [verb, size] = loss.estimate >= 0 ? [down, loss] : [up, negated(loss)];
    return `${verb} ${ranges ? '' : 'about '}${format(size.estimate)}${range(size)}`;
  };
  const parts = sides.map(({ name, loss }) => `${name} ${moves(loss, 'lose', 'gain')}`);
  return `${sells} With it, ${parts.join(', ')}, and the market as a whole ${moves(negated(fresh), 'shrinks by', 'grows by')}.`;
}
