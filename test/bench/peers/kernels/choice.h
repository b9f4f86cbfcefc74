// What the choice kernel's calls have bound, in the order of their arguments. The arrays are of either precision.
#pragma once
#include "kernel.h"

extern struct Choice {
  void *design, *handicaps, *counts;
  const int *sizes, *intercepts, *row_starts, *occasion_starts, *member_starts;
  void *utilities;
  int columns, width;

  const struct Member { int row, cell, membership; } *members;
  const int *member_nests;
  void *log_shares, *lambdas, *nest_work;
  int nests;

  void *slopes, *curvatures, *factors;
  const int *varying;
  void *precision, *effect_work;
  int count;

  void *population, *leanings, *scores;
  double *normals;
  void *totals, *work;

  const struct Link { int parameter, score; } *links;
  void *link_factors;
  int link_count;
} choice;
