// `new` and `simulate`.
import { quoted } from '../common/words';
import { simulateInto, specFor } from '../tools/start-files';
import { EXIT, say } from './terminal';

export async function newSpec(kind: string, data: string, { encoding }: { encoding?: string }): Promise<number> {
  const { text, readings = [] } = await specFor(kind, data, encoding);
  process.stdout.write(text);
  const choices = readings.map((one) => `\n  --encoding ${one.encoding}, which gives ${quoted(one.word)}`);
  const advice = 'Run this again with one of these, or with another such as windows-1254 or euc-kr';
  if (choices.length > 0) say(`The file does not state its encoding. ${advice}:${choices.join('')}`);
  return EXIT.ok;
}

export async function simulate(kind: string, folder: string, { seed }: { seed: number }): Promise<number> {
  const written = await simulateInto(kind, folder, seed);
  process.stdout.write(written.map((path) => `${path}\n`).join(''));
  say(`Run ${written[0]}, and set its result beside truth.json.`);
  return EXIT.ok;
}
