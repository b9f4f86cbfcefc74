// Keeps one spec's problems current as it is typed.
import { error, messageOf, type Problem } from '../common/problem';

/** How long the marks that need no data wait for those that do, so that both usually come at once. */
const GRACE_MS = 30;

export interface Checks {
  quick(text: string): readonly Problem[];
  full(text: string): Promise<readonly Problem[]>;
  show(problems: readonly Problem[]): void;
}

/** Problems of an earlier text that lie clear of the edit, moved with their text. Their fixes may no longer fit. */
function carriedOver(problems: readonly Problem[], old: string, text: string): Problem[] {
  let [head, tail] = [0, 0];
  const most = Math.min(old.length, text.length);
  while (head < most && old[head] === text[head]) head++;
  while (tail < most - head && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail++;
  const shift = text.length - old.length;
  return problems.flatMap(({ span, fixes: _, ...rest }) => {
    if (!span || span.end < head) return [{ ...rest, span }];
    return span.start > old.length - tail
      ? [{ ...rest, span: { start: span.start + shift, end: span.end + shift } }]
      : [];
  });
}

export class LiveCheck {
  private text = '';
  private closed = false;
  private stale = false;
  private running?: Promise<void>;
  private timer?: NodeJS.Timeout;
  private shown: readonly Problem[] = [];
  private fromData = { text: '', problems: [] as readonly Problem[] };

  constructor(private readonly checks: Checks) {}

  /** Also call it when a data file changes. Edits made during a check are checked together after it. */
  update(text: string): void {
    [this.text, this.stale] = [text, true];
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const kept = carriedOver(this.fromData.problems, this.fromData.text, text);
      this.publish([...this.checks.quick(text), ...kept]);
    }, GRACE_MS);
    this.running ??= this.catchUp().finally(() => (this.running = undefined));
  }

  /** Those on show. */
  get problems(): readonly Problem[] {
    return this.shown;
  }

  /** Resolves once the problems on show are those of the latest text. */
  async settled(): Promise<void> {
    await this.running;
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private async catchUp(): Promise<void> {
    while (this.stale && !this.closed) {
      const { text } = this;
      this.stale = false;
      const quick = this.checks.quick(text);
      const problems = await this.checks.full(text).catch((thrown: unknown) => {
        const [reason] = messageOf(thrown).split('\n');
        return [...quick, error('check-failed', `The data could not be checked: ${reason}`)];
      });
      this.fromData = {
        text,
        problems: problems.filter((one) => !quick.some(({ message }) => message === one.message)),
      };
      if (this.stale) continue;
      clearTimeout(this.timer);
      this.publish(problems);
    }
  }

  private publish(problems: readonly Problem[]): void {
    this.shown = problems;
    if (!this.closed) this.checks.show(problems);
  }
}
