// The two ways to say how good a product is: in sales, or as a quality.
import { refuse } from '../../../common/problem';
import type { StatedBelief } from '../model/sales-scale';
import type { Settings } from './schema';

export function readStated(block: NonNullable<Settings['opportunities']>, size: number): StatedBelief {
  const { sales, share, mean, sd } = block.values;
  const range = sales ?? share;
  if (!range) return { mean, sd };
  const [key, other] = (['sales', 'share', 'mean', 'sd'] as const).filter((one) => block.given(one));
  if (other)
    refuse('conflicting-keys', `${key} already gives the range. Remove ${other}.`, { span: block.spanOf(other) });
  const span = block.spanOf(key);
  const [low, high] = [range.from, range.to].map((end) => (sales ? end / size : end));
  if (high >= 0.9) {
    const message = `A share of ${Number(high.toPrecision(3))} is nearly all of the market, or more. size is what could be sold if everyone bought, in the units of sales: check both.`;
    refuse('share-too-large', message, { span });
  }
  if (high > 10_000 * low)
    refuse('out-of-range', 'The top of this range is over 10,000 times its bottom. Narrow it.', { span });
  return { shares: [low, high] };
}
