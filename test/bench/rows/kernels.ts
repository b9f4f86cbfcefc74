import { mean } from '../../../src/numerics/statistics';
import { compiled } from '../install';
import { all, duration, type Line, within } from '../line';
import { folder, ours } from '../meter';

const DOUBLE = 1e-9;
/**
 * A float rounds by up to 6e-8, and the C rounds differently, as it fuses products with sums. An output sums up to 6,640
 * rows, whose errors add up like a random walk: √6640 · 6e-8 = 5e-6 on either side.
 */
const SINGLE = 1e-5;

export function kernels(): Line[] {
  const { cases } = ours('kernels', { program: compiled('kernels'), folder });
  const lines: Line[] = cases.map(({ name, single, own, theirs }) => ({
    work: `Kernel: ${name}`,
    ours: duration(own.seconds),
    against: `C: ${duration(theirs.seconds)}`,
    figure: own.seconds / theirs.seconds,
    target: { most: 4 },
    check: all(
      within(single ? SINGLE : DOUBLE, 'output', own.output, theirs.output),
      ...(own.value ? [within(DOUBLE, 'value', [own.value], [theirs.value])] : []),
    ),
  }));
  const figure = Math.exp(mean(lines.map((line) => Math.log(line.figure))));
  return [
    {
      work: `Kernels: geometric mean of the ${lines.length} below`,
      ours: '',
      against: 'C',
      figure,
      target: { most: 2 },
    },
    ...lines,
  ];
}
