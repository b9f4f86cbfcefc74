// `new` and `simulate`. They load the kinds, which the commands that only read a result can do without.
import { EXIT, say } from './terminal';

export async function newSpec(kind: string, data: string): Promise<number> {
  const { specFor } = await import('../tools/start-files');
  process.stdout.write(await specFor(kind, data));
  return EXIT.ok;
}

export async function simulate(kind: string, folder: string, { seed }: { seed: number }): Promise<number> {
  const { simulateInto } = await import('../tools/start-files');
  const written = await simulateInto(kind, folder, seed);
  process.stdout.write(written.map((path) => `${path}\n`).join(''));
  say(`Run ${written[0]}, and set its result beside truth.json.`);
  return EXIT.ok;
}
