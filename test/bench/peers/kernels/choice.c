// choice.as.ts in double precision, and its bindings
#define SEATS 2
#include "sweep.h"

struct Choice choice;

static void *bound(double address) { return address ? AT(address) : NULL; }

KERNEL(bindRows) {
  choice.design = bound(args[0]), choice.handicaps = bound(args[1]), choice.counts = bound(args[2]);
  choice.sizes = bound(args[3]), choice.intercepts = bound(args[4]), choice.row_starts = bound(args[5]);
  choice.occasion_starts = bound(args[6]), choice.member_starts = bound(args[7]), choice.utilities = bound(args[8]);
  choice.columns = args[9], choice.width = args[10];
}

KERNEL(bindNests) {
  choice.members = bound(args[0]), choice.member_nests = bound(args[1]), choice.log_shares = bound(args[2]);
  choice.lambdas = bound(args[3]), choice.nest_work = bound(args[4]), choice.nests = args[5];
}

KERNEL(bindEffects) {
  choice.slopes = bound(args[0]), choice.curvatures = bound(args[1]), choice.factors = bound(args[2]);
  choice.varying = bound(args[3]), choice.precision = bound(args[4]), choice.effect_work = bound(args[5]);
  choice.count = args[6];
}

KERNEL(bindHouseholds) {
  choice.population = bound(args[0]), choice.leanings = bound(args[2]), choice.scores = bound(args[3]);
  choice.normals = bound(args[4]), choice.totals = bound(args[5]), choice.work = bound(args[6]);
}

KERNEL(bindLists) { choice.links = bound(args[2]), choice.link_factors = bound(args[3]), choice.link_count = args[6]; }

KERNEL(evaluate) {
  seats sum = {0}, *leanings = choice.leanings, *scores = choice.scores;
  for (int group = 0, groups = args[0]; group < groups; group++)
    sum += score(group, leanings + group * choice.width, scores + group * choice.width);
  log_likelihood = sum[0] + sum[1];
}

KERNEL(sweepHouseholds) {
  seats sum = sweep_groups(args[0], args[1], args[3]);
  log_likelihood = sum[0] + sum[1];
}
