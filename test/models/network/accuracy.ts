// Prints the accuracy table of docs/network.md: npx tsx test/models/network/accuracy.ts
import { accuracy, paperDesign } from './processes';

const paper = { ownLagPenalty: 1, prune: false };
const rows = [
  ['10 series, 50 periods; ownLagPenalty = 1, prune = false', paperDesign(10), 1000, 50, paper],
  ['10 series, 50 periods', paperDesign(10), 1000, 50, {}],
  ['10 series, 200 periods', paperDesign(10), 200, 200, {}],
  ['50 series, 77 periods', paperDesign(50), 50, 77, {}],
] as const;

for (const [name, truth, runs, periods, options] of rows) {
  const { error, found, rejected } = accuracy(truth, runs, periods, options);
  console.log(`| ${name} | ${runs} | ${error.toFixed(3)} | ${found.toFixed(3)} | ${rejected.toFixed(3)} |`);
}
