import { setTimeout as sleep } from 'node:timers/promises';

/** How long any one step may take, in milliseconds. Only a broken step or a very busy machine comes near it. */
export const PATIENCE = 120_000;

/** Asks again and again, and returns the first answer that is not empty. */
export async function until<T>(what: string, ask: () => T | PromiseLike<T>, patience = PATIENCE) {
  const deadline = Date.now() + patience;
  do {
    const answer = await ask();
    if (answer) return answer;
    await sleep(100);
  } while (Date.now() < deadline);
  throw new Error(`Gave up waiting for ${what}.`);
}
