// What becomes of small tables that do not state their encoding.
import fc from 'fast-check';
import { countryLists, LANGUAGES, outcomeOf } from '../support/country-tables';

async function main() {
  const counts = {};
  for (const encoding of Object.keys(LANGUAGES)) {
    counts[encoding] = { right: 0, stopped: 0, asked: 0, garbled: 0 };
    for (const names of fc.sample(countryLists(encoding), { seed: 2, numRuns: 1000, unbiased: true }))
      counts[encoding][await outcomeOf(names, encoding)]++;
  }
  console.table(counts);
}

void main();
