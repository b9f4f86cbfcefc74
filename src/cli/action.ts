import { Refusal } from '../common/problem';
import { EXIT, sayProblems } from './terminal';

/** A command's refusal is about the file that it was given. */
export function action<Rest extends unknown[]>(command: (file: string, ...rest: Rest) => Promise<number>) {
  return async (file: string, ...rest: Rest): Promise<void> => {
    try {
      process.exitCode = await command(file, ...rest);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      sayProblems([thrown.problem], file);
      process.exitCode = EXIT.inputAtFault;
    }
  };
}
