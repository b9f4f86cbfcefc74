// A term of small whole numbers may be a quantity, or the codes of levels. The choices themselves can tell.
import { error } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { measureNamed } from '../../../language/levels';
import { type Term, wrapFix } from '../../../language/value-types';
import { chiSquareTail } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import { occasionCount, weightOf } from '../model/occasions';
import type { ChoiceData } from './read-choices';

const LEVEL = 0.001;

/** The p-value of a chi-square test that the log odds of choice are linear in the codes. */
function linearityPValue({ occasions, outside }: ChoiceData, codes: Float64Array): number {
  const { starts, alternatives, counts } = occasions;
  const levels = new Map<number, { seen: number; expected: number }>();
  for (let t = 0; t < occasionCount(occasions); t++) {
    const even = weightOf(occasions, t) / (starts[t + 1] - starts[t]);
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      if (alternatives[row] === outside) continue;
      const level = levels.get(codes[row]) ?? { seen: 0.5, expected: 0 };
      levels.set(codes[row], { seen: level.seen + counts[row], expected: level.expected + even });
    }
  }
  const points = [...levels].map(([x, { seen, expected }]) => ({ x, y: Math.log(seen / expected), weight: seen }));
  if (points.length < 3) return 1;
  const moment = (value: (x: number, y: number) => number): number =>
    sum(points.map(({ x, y, weight }) => weight * value(x, y)));
  const [x0, y0] = [moment((x) => x), moment((_, y) => y)].map((total) => total / moment(() => 1));
  const slope = moment((x, y) => (x - x0) * (y - y0)) / moment((x) => (x - x0) ** 2);
  return chiSquareTail(
    moment((x, y) => (y - y0 - slope * (x - x0)) ** 2),
    points.length - 2,
  );
}

/** Asks about a term whose name says nothing, where one slope would plainly misread it. `codes` has a value for each row. */
export function checkCodedLevels(choices: ChoiceData, term: Term, codes: Float64Array): void {
  const { frame } = choices;
  if (
    term.expr.kind !== 'column' ||
    measureNamed(term.label) ||
    !frame.holdsCodes(term) ||
    linearityPValue(choices, codes) > LEVEL
  )
    return;
  const message = `${quoted(term.label)} holds small whole numbers, and the choices do not follow one slope in them. If they are codes for levels, write factor(${term.name}); if they are a quantity, write number(${term.name}).`;
  const fixes = [wrapFix(term, 'factor', '', 'They are levels'), wrapFix(term, 'number', '', 'It is a quantity')];
  frame.report(error('coded-levels', message, { span: term.span, fixes }));
}
