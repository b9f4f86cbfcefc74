// Changes are fractions, and people write percentages.
import { refuse } from '../common/problem';
import { constantOf } from '../language/functions';
import { type Bounds, number, type ValueType } from '../language/value-types';
import { writeExpr } from '../language/write';

const WRITTEN_OUT = /^[-+]?[\d.]+$/;

/**
 * A fraction by which something changes. A bare 5 may be meant as 5% or as 500%, so it is refused with a fix for each:
 * `0.05` or `500 / 100`. A rise of `upTo` or less is taken as it stands.
 */
export function relativeChange(bounds: Bounds, { upTo = 0 } = {}): ValueType<number> {
  const plain = number(bounds);
  return {
    ...plain,
    read(expr, key) {
      const value = constantOf(expr);
      const large = value < -1 || (value >= 1 && value > upTo) || (value === -1 && bounds.above === -1);
      if (!large || value <= -100 || !WRITTEN_OUT.test(writeExpr(expr))) return plain.read(expr, key);
      const { span } = expr;
      const [small, percent] = [value / 100, value * 100].map((one) => Number(one.toPrecision(12)));
      const readings = [
        [value, `${small}`],
        ...(value > 0 && value <= (bounds.max ?? Infinity) ? [[percent, `${percent} / 100`] as const] : []),
      ] as const;
      const advice = readings.map(([meant, text]) => `For ${meant}%, write ${text}.`).join(' ');
      return refuse('large-change', `${key} is a fraction, so ${value} would be a change of ${percent}%. ${advice}`, {
        span,
        fixes: readings.map(([meant, text]) => ({ title: `${meant}%: change to ${text}`, change: { span, text } })),
      });
    },
  };
}
