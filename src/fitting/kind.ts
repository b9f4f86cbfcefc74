// What a kind of model gives the rest of the program, and what it is given.
import type { Problem } from '../common/problem';
import type { DataKeys } from '../language/data-block';
import type { Frame } from '../language/frame';
import { withLabels } from '../language/labels-block';
import type { Layout } from '../language/layout';
import type { BlockSettings, Schema, SettingsOf } from '../language/schema';
import type { Word } from '../language/tree';
import { withWorkspaces } from '../numerics/kernels/scope';
import type { Random } from '../numerics/random';
import { UNNAMED, type Naming } from '../report/naming';
import type { Report, Result, State } from '../report/report';
import type { Answer, Control, ControlValues } from '../report/what-if';
import type { Guesser } from './starter/guesser';

/** Work for a thread: a pure function of plain data and its own random stream. It must not change `shared`. */
export interface Task<Shared = unknown, Input = unknown, Output = unknown> {
  /** Unique among all kinds, such as `network.fit-store`. */
  readonly name: string;
  run(shared: Shared, input: Input, random: Random): Output;
}

export interface Round<Shared, Input, Output> {
  /** What the user reads meanwhile, such as "Fitting each store". */
  readonly stage: string;
  readonly task: Task<Shared, Input, Output>;
  /** Sent to a thread once, and not again while later rounds pass the same object. So a task may cache on it. */
  readonly shared: Shared;
  readonly inputs: readonly Input[];
  /** How much of the whole run, from 0 to 1, is done when this round is. */
  readonly until: number;
}

/** A round some of whose inputs may be still to come. */
export interface EagerRound<Shared, Input, Output> extends Omit<Round<Shared, Input, Output>, 'inputs'> {
  readonly inputs: readonly (Input | Promise<Input>)[];
}

export interface FitContext {
  readonly seed: number;
  /** For sentences and titles. */
  readonly naming: Naming;
  /** Runs the task on each input, in parallel. The outputs are in the order of the inputs. */
  round<Shared, Input, Output>(round: Round<Shared, Input, Output>): Promise<Output[]>;
  /**
   * Starts each task as soon as its input is there, beside any other round, so that no thread waits for the slowest.
   * Which round is asked for next must not depend on which of these ends first.
   */
  start<Shared, Input, Output>(round: EagerRound<Shared, Input, Output>): Promise<Output>[];
  /** Shows how things stand while the run goes on. `make` is called only if someone is watching, and not too often. */
  preview(make: Report | (() => Report)): void;
  /**
   * Whether the user, having seen a preview, wants the result as it stands. Ask only before work that would be left out,
   * and name that work, as "the holdout test", unless the report says so itself.
   */
  stopping(...skipped: string[]): boolean;
}

export interface PrepareContext {
  /** With `by`, the group that is being prepared. It skips a scenario that names what only other groups have. */
  readonly group?: string;
  /** The rows of a data block: read, shaped and sorted as the spec and the layout say. */
  frame(block: Pick<BlockSettings<DataKeys>, 'name' | 'values' | 'label' | 'span' | 'spanOf'>, layout: Layout): Frame;
  /** A saved result that the spec names. */
  result(path: Word): Promise<Result>;
  /** A warning also goes into the result. An error stops the run, but lets `prepare` find more. */
  report(problem: Problem): void;
}

export interface Fitted {
  readonly report: Report;
  readonly state: State;
}

/** Roughly how much memory a fit needs, in bytes, beyond Node's own and the data's. */
export interface Footprint {
  /** What the result holds: draws, tables and state. */
  readonly result: number;
  /** What each thread holds while it works, its copy of the prepared data included. */
  readonly thread: number;
  /** A sentence that says what to reduce, such as "Use fewer draws or chains." */
  readonly advice: string;
}

/** Data with a known truth. */
export interface Simulation {
  readonly spec: string;
  /** The text of each file that the spec names. */
  readonly files: Readonly<Record<string, string>>;
  /** Plain data. */
  readonly truth: unknown;
}

/** Answers from a result's state, in well under a second. It must read every version of the state that was released. */
export interface WhatIf {
  /** None if this result can answer nothing. */
  controls(state: State, naming: Naming): Control[];
  /** Every control has a value within its bounds. */
  answer(state: State, values: ControlValues, naming: Naming): Answer;
}

export interface ModelKind<S extends Schema = Schema, Prepared = unknown> {
  readonly name: string;
  /** What it answers, in an analyst's words. */
  readonly question: string;
  readonly schema: S;
  readonly tasks: readonly Task[];
  /** Runs as the user types, so it is quick, and finds all that can be known before a fit. It may `refuse`. */
  prepare(settings: SettingsOf<S>, context: PrepareContext): Prepared | Promise<Prepared>;
  footprint?(prepared: Prepared): Footprint;
  fit(prepared: Prepared, context: FitContext): Promise<Fitted>;
  simulate(seed: number): Simulation;
  /** The blocks of a first spec for a data file, with a short comment on each setting. */
  readonly starter?: (guess: Guesser) => string;
  /** Whether its starters look at the small tables in the data's folder too. */
  readonly readsNeighbours?: boolean;
  /** Other questions that it answers, each with a first spec of its own. `new` takes their names as it does a kind's. */
  readonly topics?: readonly Pick<ModelKind, 'name' | 'question' | 'starter'>[];
  readonly whatIf?: WhatIf;
}

/**
 * Checks a kind's parts against each other, and then forgets their types, so that all kinds fit in one list. The kernels'
 * workspaces that a part opens are closed when it ends. Every kind also gets `labels` and `currency`.
 */
export function defineKind<S extends Schema, Prepared>(kind: ModelKind<S, Prepared>): ModelKind {
  const { whatIf } = kind;
  const scoped: ModelKind<S, Prepared> = {
    ...kind,
    schema: withLabels(kind.schema),
    prepare: (settings, context) => withWorkspaces(() => kind.prepare(settings, context)),
    fit: (prepared, context) => withWorkspaces(() => kind.fit(prepared, context)),
    simulate: (seed) => withWorkspaces(() => kind.simulate(seed)),
    whatIf: whatIf && {
      controls: (state, naming = UNNAMED) => withWorkspaces(() => whatIf.controls(state, naming)),
      answer: (state, values, naming = UNNAMED) => withWorkspaces(() => whatIf.answer(state, values, naming)),
    },
  };
  return scoped;
}
