/** Offsets into a spec's text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A place in a data file, which is named as the spec names it. */
export interface DataPlace {
  readonly file: string;
  readonly line: number;
}

export interface Fix {
  readonly title: string;
  /** Replace a span of the spec, add a line to the block that holds the problem, or add a block. */
  readonly change:
    { readonly span: Span; readonly text: string } | { readonly setting: string } | { readonly block: string };
}

/** Adds a setting, or replaces the one with its key. Where it settles a question, `reading` says which answer it is. */
export function settingFix(setting: string, reading?: string): Fix {
  return { title: reading ? `${reading}: add ${setting}` : `Add ${setting}`, change: { setting } };
}

/** Something that a user can cause and mend. The message quotes what was found and gives a next step. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  /** The setting at fault. */
  readonly span?: Span;
  readonly place?: DataPlace;
  readonly fixes?: readonly Fix[];
}

export type Whereabouts = Pick<Problem, 'span' | 'place' | 'fixes'>;

export function error(code: string, message: string, where: Whereabouts = {}): Problem {
  return { severity: 'error', code, message, ...where };
}

export function warning(code: string, message: string, where: Whereabouts = {}): Problem {
  return { severity: 'warning', code, message, ...where };
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** Carries a user's problem out of work that cannot go on. Any other exception is our fault. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function refuse(code: string, message: string, where: Whereabouts = {}): never {
  throw new Refusal(error(code, message, where));
}

/** Runs work that knows nothing of the spec, and lays its refusal on the given setting. */
export function blaming<T>(span: Span, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw thrown instanceof Refusal ? new Refusal({ span, ...thrown.problem }) : thrown;
  }
}

/** Runs work that may refuse, and keeps the refusal among `problems` so that checking can go on. */
export function attempt<T>(problems: Problem[], work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    problems.push(problemOf(thrown));
    return undefined;
  }
}

/** Throws again whatever is not a refusal. */
export function problemOf(thrown: unknown): Problem {
  if (thrown instanceof Refusal) return thrown.problem;
  throw thrown;
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
