import type { Problem } from '../common/problem';

function placeInSpec(specName: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `${specName}:${lines.length}:${lines[lines.length - 1].length + 1}`;
}

/** One line, as compilers print them. It starts with the line of the data file, where there is one. */
export function describeProblem(problem: Problem, specName: string, specText: string): string {
  const { severity, code, message, span, place } = problem;
  const setting = span && placeInSpec(specName, specText, span.start);
  if (!place) return `${setting ?? specName} ${severity} ${code}: ${message}`;
  return `${place.file}:${place.line} ${severity} ${code}: ${message}${setting ? ` (${setting})` : ''}`;
}
