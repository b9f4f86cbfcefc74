import { mean } from '../../../src/numerics/statistics';
import { compiled } from '../install';
import { duration, type Line, within } from '../line';
import { folder, ours } from '../meter';

export function kernels(): Line[] {
  const { cases } = ours('kernels', { program: compiled('kernels'), folder });
  const lines: Line[] = cases.map(({ name, own, theirs }) => ({
    work: `Kernel: ${name}`,
    ours: duration(own.seconds),
    against: `C: ${duration(theirs.seconds)}`,
    figure: own.seconds / theirs.seconds,
    target: { most: 4 },
    check: within(1e-9, 'output', own.output, theirs.output),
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
