// A line of the table, and how its figures are written.

export interface Line {
  readonly work: string;
  readonly ours: string;
  readonly against: string;
  readonly figure: number;
  readonly unit?: string;
  /** Absent from a line that is there for context. */
  readonly target?: { readonly least: number } | { readonly most: number };
  /** That both sides gave the same answer. If they did not, the figure means nothing. */
  readonly check?: Check;
}

export interface Check {
  readonly agrees: boolean;
  readonly text: string;
}

export const short = (value: number) =>
  Number(value.toPrecision(value < 1 ? 2 : 3)).toLocaleString('en-US', { maximumFractionDigits: 6 });

export function duration(seconds: number) {
  const [factor, unit] = seconds >= 1 ? [1, 's'] : seconds >= 1e-3 ? [1e3, 'ms'] : [1e6, 'µs'];
  return `${short(factor * seconds)} ${unit}`;
}

export const memory = ({ megabytes }: { megabytes: number }) => `${Math.round(megabytes)} MB`;

/** The largest gap between two lists, as a share of the largest number in them. */
export function within(tolerance: number, what: string, ours: ArrayLike<number>, theirs: ArrayLike<number>): Check {
  let [gap, size] = [ours.length === theirs.length ? 0 : NaN, 0];
  for (let i = 0; i < ours.length; i++) {
    gap = Math.max(gap, Math.abs(ours[i] - theirs[i]));
    size = Math.max(size, Math.abs(theirs[i]));
  }
  return { agrees: gap / size <= tolerance, text: `${what} to ${Math.max(gap / size, 1e-16).toExponential(0)}` };
}

export const all = (...checks: Check[]): Check => ({
  agrees: checks.every(({ agrees }) => agrees),
  text: checks.map(({ text }) => text).join('; '),
});

export const HEADING =
  '| Work | Demandlab | Against | Result | Target | Same answer |\n| --- | --- | --- | --- | --- | --- |';

export function rowOf({ work, ours, against, figure, unit = '×', target, check }: Line) {
  const met = target && ('least' in target ? figure >= target.least : figure <= target.most);
  const bound = target && ('least' in target ? `≥ ${target.least}` : `≤ ${target.most}`);
  const verdict = target ? `${bound}${unit}: ${met ? 'met' : '**missed**'}` : '';
  const same = check ? `${check.agrees ? '' : '**No:** '}${check.text}` : '';
  return `| ${[work, ours, against, `${short(figure)}${unit}`, verdict, same].join(' | ')} |`;
}

/** Of a short task that each side has repeated. */
export const describeCall = (run: { seconds: number; first: number; megabytes: number }) =>
  `${duration(run.seconds)} (first call ${duration(run.first)}), ${memory(run)}`;
