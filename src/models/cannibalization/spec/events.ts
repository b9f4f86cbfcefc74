// What else happened in the market: the spec's events, and the entries and exits that the data show.
import { refuse, warning } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { type Frame, indexNamed } from '../../../language/frame';
import { sum } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { stepAt } from '../model/columns';
import { type MarketEvent, type MarketProduct, meanKnown } from '../model/market';
import type { Settings } from './schema';

const MOST_EVENTS = 20;
const MOST_FOUND = 8;
/** An entry or exit below this share of the market's sales is left to the drift of base sales. */
const NOTICEABLE = 0.01;

/** `withdrawn` has the period from which each discontinued product is gone. */
export function readEvents(
  frame: Frame,
  blocks: Settings['event'],
  names: readonly string[],
): { events: MarketEvent[]; withdrawn: Map<string, number> } {
  const { length } = frame.calendar;
  const events: MarketEvent[] = [];
  const withdrawn = new Map<string, number>();
  if (blocks.length > MOST_EVENTS) {
    const message = `At most ${MOST_EVENTS} events can be told apart. List the periods of like events in one block, or use a column in controls.`;
    refuse('too-many-events', message, { span: blocks[MOST_EVENTS].span });
  }
  for (const block of blocks) {
    const { period, products } = block.values;
    const name = block.label.text;
    const span = block.spanOf('period');
    const ranges = period.map(({ from, to }) => [frame.periodNamed(from), frame.periodNamed(to)]);
    if (ranges.some(([from, to]) => from > to))
      refuse('out-of-range', 'A range of periods goes from the earlier to the later. Swap its ends.', { span });
    const during = new Float64Array(length).map((_, t) => Number(ranges.some(([from, to]) => t >= from && t <= to)));
    const first = during.indexOf(1);
    const effect =
      block.values.effect ?? (ranges.length === 1 && ranges[0][0] === ranges[0][1] ? 'lasting' : 'passing');
    if (first < 0 || (first === 0 && effect !== 'passing')) {
      const message = `The event ${quoted(name)} must fall after ${frame.calendar.labelOf(0)} and no later than ${frame.calendar.labelOf(length - 1)}, where the data end. Correct its period, or remove it.`;
      refuse('outside-data', message, { span });
    }
    const struck = products?.map((word) => names[indexNamed(names, word, 'product')]);
    if (effect === 'discontinuation') {
      if (!struck?.length)
        refuse('missing-key', 'A discontinuation needs the products that went. Add products = ["…"].', {
          span: block.span,
        });
      for (const product of struck) withdrawn.set(product, first);
      continue;
    }
    const lasting = effect === 'lasting';
    events.push({ name, lasting, active: lasting ? stepAt(first, length) : during, products: struck ?? names });
  }
  return { events, withdrawn };
}

/** A step for each of the largest other launches and exits. */
export function foundEvents(products: readonly MarketProduct[], year: number): MarketEvent[] {
  const { length } = products[0].sales;
  const horizon = Math.max(4, Math.round(year));
  const total = sum(products.map(({ sales }) => meanKnown(sales) || 0));
  const found = products.flatMap(({ name, role, sales, start, end, entered, left, replaced }) => {
    const event = (what: string, period: number, size: number): MarketEvent[] =>
      size > NOTICEABLE * total
        ? [{ name: `${what} of ${name}`, lasting: true, active: stepAt(period, length), products: [], size }]
        : [];
    if (role === 'launch') return [];
    return [
      ...(entered ? event('launch', start, meanKnown(sales, start, start + horizon)) : []),
      ...(left && !replaced ? event('exit', end, meanKnown(sales, end - Math.ceil(horizon / 4), end)) : []),
    ];
  });
  return found.sort((a, b) => (b.size ?? 0) - (a.size ?? 0)).slice(0, MOST_FOUND);
}

/** Warns of a lasting event so near the launch that the two steps look alike. */
export function warnOfRivalSteps(
  events: readonly MarketEvent[],
  launch: number,
  near: number,
  { event: blocks, launch: launchBlock }: Settings,
  context: PrepareContext,
): void {
  for (const { name, lasting, active } of events) {
    if (!lasting || Math.abs(active.indexOf(1) - launch) > near) continue;
    const block = blocks.find(({ label }) => label.text === name);
    const message = `${block ? `The event ${quoted(name)}` : `The ${name}`} comes at about the same time as the launch. The data can hardly tell their effects apart, so the intervals are wider and the prior shares them out.`;
    context.report(warning('confounded-launch', message, { span: block?.spanOf('period') ?? launchBlock.span }));
  }
}
