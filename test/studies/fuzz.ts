// Fits degenerate data: npm run study -- fuzz [KIND] [TEXT IN A CASE'S NAME] [EVERY NTH]
import { KINDS } from '../../src/models';
import { casesOf, checkCase, fitCase } from '../fuzz/degenerate';

const [only, text = '', every = '1'] = process.argv.slice(2);

async function main() {
  for (const kind of KINDS.filter(({ name }) => !only || name === only)) {
    const counts = { refused: 0, fitted: 0, failed: 0 };
    const cases = casesOf(kind, 1).filter(({ name }) => name.includes(text));
    for (const one of cases.filter((_, at) => at % Number(every) === 0)) {
      const started = process.cpuUsage();
      try {
        const ready = await checkCase(one);
        if (ready) await fitCase(one);
        counts[ready ? 'fitted' : 'refused']++;
      } catch (thrown) {
        counts.failed++;
        const { message, actual } = thrown as { message: string; actual?: unknown };
        console.log(`FAILED ${kind.name}, ${one.name}: ${typeof actual === 'string' ? actual : message}`);
        process.exitCode = 1;
      }
      const seconds = process.cpuUsage(started).user / 1e6;
      if (seconds > 20) console.log(`SLOW ${kind.name}, ${one.name}: ${Math.round(seconds)} CPU seconds`);
    }
    console.log(kind.name, counts);
  }
}

void main();
