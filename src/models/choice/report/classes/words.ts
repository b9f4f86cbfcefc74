const MOST_WORDS = 80;

/** The findings that fit on a first screen, in order. The first few always stay. */
export function withinWords(findings: readonly string[], least: number): { kept: string[]; cut: string[] } {
  const [kept, cut]: string[][] = [[], []];
  for (const finding of findings)
    (kept.length < least || [...kept, finding].join(' ').split(' ').length <= MOST_WORDS ? kept : cut).push(finding);
  return { kept, cut };
}
