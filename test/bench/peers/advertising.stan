// The default advertising model of docs/advertising-method.md, for one market or for regions with no gaps. Every prior comes with the
// data. The coordinates are the ones that Demandlab samples in, and `at` says where each block of them starts, or 0 for none.
functions {
  vector hill(vector x, real half, real slope) {
    real c = (3 + slope) / (5 - slope);
    vector[rows(x)] z = x / half;
    vector[rows(x)] q = z .* square(square((1 + c * z) ./ (c + z)));
    return q ./ (1 + q);
  }
  // Series lie one after another, each after L periods of what came before it.
  vector lagged(vector padded, vector taps, real kept, int G, int T, int L) {
    int N = G * (T + L);
    vector[N - L] y = taps[1] * padded[L + 1 : N];
    for (l in 1 : L) {
      y += taps[l + 1] * padded[L + 1 - l : N - l];
    }
    vector[G * T] stock;
    for (g in 1 : G) {
      int first = (g - 1) * (T + L);
      real last = padded[first + 1];
      for (t in 1 : T) {
        last = fma(kept, last, y[first + t]);
        stock[(g - 1) * T + t] = last;
      }
    }
    return stock;
  }
  // The score-driven filter, on each column.
  real filtered(matrix e, real persistence, real noise, real shock, real degrees) {
    int T = rows(e);
    int G = cols(e);
    real P = shock / (1.0001 - square(persistence));
    row_vector[G] level = rep_row_vector(0, G);
    matrix[T, G] excess;
    vector[T] total;
    for (t in 1 : T) {
      real ahead = fma(square(persistence), P, shock);
      total[t] = ahead + noise;
      real gain = ahead / total[t];
      row_vector[G] expected = persistence * level;
      row_vector[G] surprise = e[t] - expected;
      excess[t] = 1 + square(surprise) / (degrees * total[t]);
      level = expected + gain * (surprise .* inv_sqrt(excess[t]));
      P = noise * gain;
    }
    return G * T * (lgamma((degrees + 1) / 2) - lgamma(degrees / 2) - log(pi() * degrees) / 2)
           - G * sum(log(total)) / 2 - (degrees + 1) / 2 * sum(log(excess));
  }
}
data {
  int G;
  int T;
  int M;
  int L;
  int K;
  int R;
  int P;
  int N;
  array[24] int at;
  // Of the coordinates with a normal prior: their places, and what they stand for.
  int priors;
  array[priors] int standard;
  vector[N] centres;
  vector[N] spreads;
  array[G] vector[T] sales;
  array[M, G] vector[T] exposure;
  array[M] vector[G] early;
  vector[G] sizes;
  vector[T] season;
  vector[T] baseline;
  vector[T] logSales;
  matrix[T, K] X;
  vector[K] priorSd;
  vector[M] weights;
  int byReturn;
  real power;
  real scale;
  real leastNoise;
  vector[M] knees;
  array[M] vector[2] ends;
  vector[M] informed;
  matrix[K, T] leastSquares;
  matrix[K, K] whitening;
  vector[K] roughness;
  vector[K] priorPrecision;
  vector[K] dataPrecision;
  // Of regions.
  vector[G] logPerHead;
  vector[G] logSizes;
  vector[G] roughNoise;
  array[M] vector[G] information;
  array[R] vector[G * T] terms;
  vector[R] termSd;
  vector[R] termErrors;
  array[G, P] vector[T] patterns;
}
transformed data {
  vector[L + 1] lags = linspaced_vector(L + 1, 0, L);
  vector[L + 1] logWays = lchoose(L, lags);
}
parameters {
  vector[N] x;
}
model {
  vector[N] raw = centres + spreads .* x;
  x[standard] ~ std_normal();
  vector[M] kept = inv_logit(segment(raw, at[1], M));
  vector[M] delay = inv_logit(segment(raw, at[2], M));
  vector[M] slope = 0.4 + 3.6 * inv_logit(segment(raw, at[4], M));
  vector[M] half = exp(segment(raw, at[3], M)) ./ slope;
  vector[M] first = inv_logit(segment(raw, at[5], M));
  vector[M] rawShare = segment(x, at[6], M);
  real opening = 2.5 * inv_logit(raw[at[7]]);
  vector[T] growth = exp((at[8] ? raw[at[8]] : 0) * season + (at[9] ? raw[at[9]] : 0) * baseline);
  real variance = square(leastNoise + exp(raw[at[10]]));
  real shock = variance * inv_logit(raw[at[11]]);
  real persistence = inv_logit(raw[at[12]]);
  vector[T] perSize = exp(-raw[at[13]] * logSales);
  real degrees = 2.5 + exp(raw[at[14]]);

  vector[M] rise = Phi(rawShare / 8);
  vector[M] logFactor;
  for (i in 1 : M) {
    vector[2] h = hill(ends[i], half[i], slope[i]);
    real usual = 1 - ends[i][1] * (ends[i][2] + 1) / (ends[i][2] * (ends[i][1] + 1));
    logFactor[i] = informed[i] * log(usual / (1 - h[1] / h[2]));
  }
  vector[M] share = knees .* (rawShare .* rise + 8 / sqrt(2 * pi()) * exp(square(rawShare) / -128)) .* exp(logFactor);
  target += sum(log(rise)) + sum(logFactor);
  real logTotal = log(sum(share) / scale);
  target += power * logTotal - (byReturn ? 2 * log1p_exp(power * logTotal) : exp(power * logTotal)) - M * log(sum(share ./ weights));

  matrix[T, G] effects = rep_matrix(0, T, G);
  for (i in 1 : M) {
    vector[G * (T + L)] padded;
    for (g in 1 : G) {
      padded[(g - 1) * (T + L) + 1 : g * (T + L)] = append_row(rep_vector(opening * early[i][g], L), exposure[i, g]);
    }
    vector[L + 1] taps = (1 - kept[i]) * exp(logWays + lags * log(delay[i]) + (L - lags) * log1m(delay[i]));
    matrix[T, G] h = to_matrix(first[i] * lagged(hill(padded, half[i], slope[i]), taps, kept[i], G, T, L)
                               + (1 - first[i]) * hill(lagged(padded, taps, kept[i], G, T, L), half[i], slope[i]), T, G);
    vector[G] relative = rep_vector(1, G);
    if (G > 1) {
      real spread = exp(raw[at[15] + i - 1]);
      vector[G] precision = inv_square(spread) + square(share[i]) * information[i];
      vector[G] departure;
      for (g in 1 : G) {
        departure[g] = x[at[23] + (g - 1) * M + i - 1] * inv_sqrt(precision[g]);
      }
      target += -dot_self(departure - mean(departure)) / (2 * square(spread)) - (G - 1) * log(spread) - sum(log(precision)) / 2;
      target += normal_lpdf(dot_product(departure, precision) / sum(precision) | 0, inv_sqrt(sum(precision)));
      relative = exp(departure + ((at[16] ? raw[at[16]] : 1) - 1) * logPerHead);
    }
    effects += diag_post_multiply(h, relative * (share[i] * T / (growth' * h * (sizes .* relative))));
  }
  matrix[T, G] rest;
  for (g in 1 : G) {
    rest[ : , g] = sales[g] - growth .* effects[ : , g];
  }

  vector[T] national = rest[ : , 1];
  if (G > 1) {
    for (k in 1 : R) {
      real coefficient = termErrors[k] * x[at[22] + k - 1];
      coefficient ~ normal(0, termSd[k]);
      rest -= coefficient * to_matrix(terms[k], T, G);
    }
    vector[G] logNoise = log(roughNoise) + 0.08 * segment(x, at[23] + G * M, G);
    logNoise ~ normal(raw[at[17]] + raw[at[18]] * logSizes, 0.08 + exp(raw[at[19]]));
    vector[G] precision = exp(-2 * logNoise);
    row_vector[G] levels = rep_row_vector(1.0 / T, T) * rest;
    matrix[T, G] apart = rest - rep_matrix(levels, T);
    vector[T] shared = apart * (precision / sum(precision));
    national = shared + levels * sizes;
    for (g in 1 : G) {
      vector[T] own = apart[ : , g] - shared;
      vector[T] left = own;
      for (k in 1 : P) {
        left -= dot_product(own, patterns[g, k]) * patterns[g, k];
      }
      apart[ : , g] = left .* perSize * exp(-logNoise[g]);
    }
    real driftShare = inv_logit(raw[at[20]]);
    real memory = inv_logit(raw[at[21]]);
    target += filtered(apart, memory, 1 - driftShare, driftShare, degrees) - (T - P) * sum(logNoise)
              - filtered(rep_matrix(0, T, 1), memory, 1 - driftShare, driftShare, degrees) - T * log(sum(precision)) / 2;
  }

  vector[K] spectrum = variance - shock + shock * inv(square(1 - persistence) + 1e-9 + persistence * roughness);
  vector[K] width = inv_sqrt(priorPrecision + dataPrecision ./ spectrum);
  vector[K] beta = leastSquares * national + whitening * (width .* segment(x, at[24], K));
  target += normal_lpdf(beta | 0, priorSd) + sum(log(width));
  target += filtered(to_matrix((national - X * beta) .* perSize), persistence, variance - shock, shock, degrees);
}
