// Standard error: problems and progress. Results go to standard output.
import type { Problem } from '../common/problem';
import { describeProgress, type Progress } from '../engine/outcome';
import { describeProblem } from '../language/describe-problem';
import { printable, printableLines } from '../report/as-text';

export const EXIT = { ok: 0, ourFault: 1, inputAtFault: 2 } as const;

export function say(text: string): void {
  process.stderr.write(`${printableLines(text)}\n`);
}

export function sayProblems(problems: readonly Problem[], file: string, text = ''): void {
  for (const problem of problems) say(printable(describeProblem(problem, file, text)));
}

/** One line that is rewritten in a terminal; a line for each stage in a log. */
export function progressLine(): { show: (progress: Progress) => void; clear: () => void } {
  const { stderr } = process;
  let stage = '';
  const clear = (): void => void (stderr.isTTY && stderr.write('\r\x1b[K'));
  function show(progress: Progress): void {
    clear();
    const line = printable(`${Math.floor(100 * progress.fraction)}% ${describeProgress(progress)}`);
    if (stderr.isTTY) stderr.write(line.slice(0, (stderr.columns || 80) - 1));
    else if (progress.stage !== stage) say(line);
    stage = progress.stage;
  }
  return { show, clear };
}
