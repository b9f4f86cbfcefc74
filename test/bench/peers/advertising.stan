// The advertising model with a stock for each theme and constant forgetting, as in docs/advertising.md. The baseline's
// drift is integrated out by a Kalman filter. Sales are in units of their mean, and every prior comes with the data.
data {
  int T;
  int themes;
  int K;
  vector[T] sales;
  matrix[T, themes] exposure;
  matrix[T, K] X;
  vector[K] priorSd;
  // The largest stock that a theme may open with, as a multiple of its share.
  vector[themes] mostOpening;
  // The prior on the themes' shares of sales: Weibull for their sum, which is split as their weights suggest.
  vector[themes] weights;
  real power;
  real scale;
  // A normal prior for each carry-over, each unit, and then opening, noise, drift's share and drift's persistence.
  vector[2 * themes + 4] centres;
  vector[2 * themes + 4] spreads;
  real leastNoise;
  // Coordinates only, which leave the model as it is. They are the ones that Demandlab samples in.
  vector[themes] knees;
  matrix[K, T] leastSquares;
  matrix[K, K] whitening;
  vector[K] roughness;
  vector[K] priorPrecision;
  vector[K] dataPrecision;
}
parameters {
  vector[themes] rawShare;
  vector[2 * themes + 4] z;
  vector[K] departure;
}
transformed parameters {
  vector[themes] slope = Phi(rawShare / 8);
  vector[themes] share = knees .* (rawShare .* slope + 8 / sqrt(2 * pi()) * exp(square(rawShare) / -128));
  vector[themes] carryover;
  vector[themes] perUnit;
  real noise;
  real driftShare;
  real persistence;
  vector[K] beta;
  real logLikelihood;
  real logWidths;
  {
    vector[2 * themes + 4] raw = centres + spreads .* z;
    carryover = inv_logit(head(raw, themes));
    perUnit = exp(-segment(raw, themes + 1, themes));
    noise = leastNoise + exp(raw[2 * themes + 2]);
    driftShare = inv_logit(raw[2 * themes + 3]);
    persistence = inv_logit(raw[2 * themes + 4]);

    matrix[T, themes] stock = log1p(diag_post_multiply(exposure, perUnit));
    for (i in 1 : themes) {
      for (t in 2 : T) {
        stock[t, i] = fma(carryover[i], stock[t - 1, i], stock[t, i]);
      }
    }
    matrix[T, themes] left = exp(linspaced_vector(T, 1, T) * log(carryover)');
    vector[themes] amplitude = share ./ (rep_row_vector(1.0 / T, T) * stock)';
    vector[themes] opening = inv_logit(raw[2 * themes + 1]) * (mostOpening .* share);
    vector[T] rest = sales - stock * amplitude - left * opening;
    real drift = square(noise) * driftShare;
    real error = square(noise) - drift;
    vector[K] spectrum = error + drift * inv(square(1 - persistence) + 1e-9 + persistence * roughness);
    vector[K] width = inv_sqrt(priorPrecision + dataPrecision ./ spectrum);
    logWidths = sum(log(width));
    beta = leastSquares * rest + whitening * (width .* departure);
    vector[T] residual = rest - X * beta;

    real fading = square(persistence);
    real level = 0;
    real P = drift / (1.0001 - fading);
    vector[T] surprise;
    vector[T] total;
    for (t in 1 : T) {
      real ahead = fma(fading, P, drift);
      real expected = persistence * level;
      total[t] = ahead + error;
      real gain = ahead / total[t];
      surprise[t] = residual[t] - expected;
      level = fma(gain, surprise[t], expected);
      P = error * gain;
    }
    logLikelihood = normal_lpdf(surprise | 0, sqrt(total));
  }
}
model {
  target += weibull_lpdf(sum(share) | power, scale) + log(sum(share)) - themes * log(sum(share ./ weights));
  z ~ std_normal();
  target += normal_lpdf(beta | 0, priorSd);
  // The Jacobians of the shares and of beta.
  target += sum(log(slope)) + logWidths;
  target += logLikelihood;
}
