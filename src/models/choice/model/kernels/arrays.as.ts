// The addresses and sizes that the choice kernels work on. pack.ts sets each of them by its name.

// logit.as.ts. `intercepts` is 0 in a model that has none.
export let design: usize, masks: usize, counts: usize, sizes: usize, intercepts: usize, utilities: usize;
export let rowStarts: usize, occasionStarts: usize, memberStarts: usize, columns: i32, width: i32;

// nested-logit.as.ts. `nests` is 0 in a plain logit, and `shares` unless some alternative is in several nests.
export let memberships: usize, memberNests: usize, logShares: usize, lambdas: usize, nestWork: usize;
export let nests: i32, shares: i32;

// random-effects.as.ts. Of a household's `width` parameters, those listed in `varying` have a row of h and of H.
export let slopes: usize, curvatures: usize, factors: usize, precision: usize, effectWork: usize;
export let varying: usize, varyingCount: i32;

// choice.as.ts. `normals` holds z, in f64 and laid out for two lanes in either precision. `totals` gets the gradient in
// the population's parameters, Σ e′Λe, and the `spread` of `backward`.
export let population: usize, betas: usize, scores: usize, normals: usize, totals: usize, work: usize;
export let demographics: usize, demographicCount: i32;

// Lists of pairs of integers: coefficient and demographic; coefficient and sign; nesting parameter and nest score.
export let shifts: usize, signs: usize, links: usize, linkFactors: usize;
export let shiftCount: i32, signCount: i32, linkCount: i32;

// The map of logit-scale.ts, less the identity: each entry's row and column (−1 for an offset), its value, and the gradient in it.
export let entries: usize, entryValues: usize, entrySlopes: usize, entryCount: i32;
