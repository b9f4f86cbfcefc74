/** A quick seeded run. FUZZ_SEED gives other cases, and FUZZ_TIMES so many times more. */
export const runs = (count: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: count * Number(process.env.FUZZ_TIMES ?? 1),
});
