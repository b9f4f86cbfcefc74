// How long a workspace lasts. The garbage collector cannot see into the thread's memory, so each workspace is closed when the
// work that opened it ends: a task, a fit or a what-if.

/** Closes what it holds when the last of its own holders lets go. */
class Scope {
  private holders = 0;
  private readonly inner = new Set<Scope>();

  constructor(private readonly close?: () => void) {}

  hold(scope: Scope): void {
    if (this.inner.has(scope)) return;
    this.inner.add(scope.retain());
  }

  retain(): this {
    this.holders++;
    return this;
  }

  release(): void {
    if (--this.holders > 0) return;
    this.close?.();
    for (const scope of this.inner) scope.release();
  }
}

/** The innermost work on the call stack. */
let running: Scope | undefined;
/** Work that has returned a promise. Any of them may be the one that runs after an `await`. */
const awaited = new Set<Scope>();

function holdForCaller(scope: Scope): void {
  if (running) running.hold(scope);
  else if (awaited.size > 0) for (const one of awaited) one.hold(scope);
  else scope.retain();
}

function runIn<T>(scope: Scope, work: () => T): T {
  const outer = running;
  running = scope;
  try {
    return work();
  } catch (thrown) {
    scope.release();
    throw thrown;
  } finally {
    running = outer;
  }
}

/** Outside `withWorkspaces`, it is never called. */
export function closeWithCaller(close: () => void): void {
  holdForCaller(new Scope(close));
}

/** Closes the workspaces that `work` opens once it has returned, or its promise has settled. It must keep no view of them. */
export function withWorkspaces<T>(work: () => T): T {
  const scope = new Scope().retain();
  const result = runIn(scope, work);
  if (!(result instanceof Promise)) {
    scope.release();
    return result;
  }
  awaited.add(scope);
  return result.finally(() => {
    awaited.delete(scope);
    scope.release();
  }) as T;
}

/** Keeps the last few things that have workspaces from task to task. One that is dropped stays open while a caller has it. */
export class WorkspaceCache<Key, Value> {
  /** The last used is last. */
  private readonly entries = new Map<Key, { readonly value: Value; readonly scope: Scope }>();

  /** By default, one for each of the shared inputs that a thread keeps. */
  constructor(private readonly capacity = 3) {}

  /** `open` must open all the workspaces that its value will need. */
  get(key: Key, open: () => Value): Value {
    let entry = this.entries.get(key);
    if (entry) this.entries.delete(key);
    else {
      this.makeRoom();
      const scope = new Scope().retain();
      entry = { value: runIn(scope, open), scope };
    }
    this.entries.set(key, entry);
    holdForCaller(entry.scope);
    return entry.value;
  }

  private makeRoom(): void {
    for (const [key, { scope }] of this.entries) {
      if (this.entries.size < this.capacity) return;
      this.entries.delete(key);
      scope.release();
    }
  }
}
