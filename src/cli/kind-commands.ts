// The entry of `cli-kinds.js`: the commands that need every kind on the main thread. The others start sooner without them.
// It has its own copy of `Refusal`, so refusals are caught here.
import { action } from './action';
import { check } from './check-command';
import { newSpec, simulate } from './start-commands';
import { whatIf } from './what-if-command';

export const actions = {
  check: action(check),
  newSpec: action(newSpec),
  simulate: action(simulate),
  whatIf: action(whatIf),
};
