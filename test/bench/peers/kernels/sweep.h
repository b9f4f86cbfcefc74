// The pass over groups of choice.as.ts, with all slopes, for a model without demographics or fixed signs
#pragma once
#include "logit.h"
#include "random-effects.h"

static seats score(int group, const seats *tastes, seats *slopes) {
  seats *nest_scores = (seats *)choice.work + 2 * choice.count + choice.width;
  const seats value = likelihood_of(group, tastes, slopes, nest_scores);
  for (int i = 0; i < choice.link_count; i++)
    slopes[choice.links[i].parameter] += ((real *)choice.link_factors)[i] * nest_scores[choice.links[i].score];
  return value;
}

static seats sweep_groups(int from, int to, real noise) {
  const int width = choice.width, count = choice.count, differ = count > 0 && noise > 0;
  const real weight = 1 / (noise * noise), *population = choice.population;
  seats *z = choice.work, *by_z = z + count, *sums = choice.totals, *form = sums + width, value = {0};
  memset(sums, 0, (width + 2 + count * count) * sizeof(seats));
  for (int group = from; group < to; group++) {
    seats *own = (seats *)choice.leanings + EXACT * group * width;
    seats *slopes = (seats *)choice.scores + EXACT * group * width;
    // In either precision these are doubles, in pairs of households.
    pair *normals = (pair *)choice.normals + SEATS / 2 * group * count;
    for (int k = 0; k < width; k++) own[k] = all(population[k]);
    if (differ) {
      for (int i = 0; i < count; i++) {
        seats given;
        for (int seat = 0; seat < SEATS; seat++) given[seat] = normals[seat / 2 * count + i][seat % 2];
        z[i] = noise * given;
      }
      value += forward(group, z, own, weight, form);
    }
    value += score(group, own, slopes);
    if (differ) {
      backward(group, slopes, by_z, weight, form + 2);
      form[1] += inner(z, by_z, 0, count);
      for (int i = 0; i < count; i++) {
        const seats slope = noise * by_z[i];
        for (int half = 0; half < SEATS / 2; half++) normals[half * count + i] = (pair){slope[2 * half], slope[2 * half + 1]};
      }
    }
    for (int k = 0; k < width; k++) sums[k] += slopes[k];
  }
  return value - *form / 2;
}
