// Standard output for every command: closed pipes, short writes and control characters.
import { fstatSync, writeFileSync } from 'node:fs';
import { messageOf } from '../common/problem';
import { printableLines } from '../report/as-text';
import { EXIT, say } from './terminal';

function fail(thrown: unknown): never {
  // A reader such as `head` may close the pipe early.
  if ((thrown as NodeJS.ErrnoException).code === 'EPIPE') process.exit();
  say(`The output is cut short, as it could not be written (${messageOf(thrown)}). Free some space, and try again.`);
  process.exit(EXIT.ourFault);
}

/** A pipe or a file gets every label as it is. A terminal would obey the control characters in one. */
export function guardOutput(): void {
  const { stdout } = process;
  stdout.on('error', fail);
  if (stdout.isTTY) {
    const write = stdout.write.bind(stdout);
    stdout.write = (text: string) => write(printableLines(text));
  } else if (fstatSync(stdout.fd).isFile()) {
    // Node's own stream takes a write that a full disk cut short for a whole one.
    stdout.write = (text: string) => {
      try {
        writeFileSync(stdout.fd, text);
        return true;
      } catch (thrown) {
        return fail(thrown);
      }
    };
  }
}
