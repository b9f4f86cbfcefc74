// The likelihood of the cannibalization model, as in docs/cannibalization.md, with each series' four states integrated
// out by one Kalman filter. It is for timing a gradient, so the priors and the shapes of the market's path are left out.
//
// The states are "seen" (gaps, then levels) and "unseen" (bases, then slopes). The transition is diagonal in each block,
// so the covariance is carried as three blocks and never multiplied by a full transition matrix.
data {
  int T;
  int N;
  int K;
  matrix[N, T] sales;
  matrix[N, T] known;
  matrix[N, T] exposure;
  array[N] int start;
  array[N] int onset;
  // The columns come by series and then route: sales, gap, target, base.
  matrix[T, K] X;
  array[N, 4] int first;
  array[N, 4] int count;
  // The variances of gap, level and slope before a series starts.
  array[3] vector[N] atStart;
}
transformed data {
  matrix[N, 2 * N] both = append_col(identity_matrix(N), identity_matrix(N));
  vector[N] none = zeros_vector(N);
  array[T] vector[N] running;
  array[T] vector[N] launched;
  array[T] matrix[2 * N, N] Zt;
  for (t in 1 : T) {
    for (j in 1 : N) {
      running[t, j] = t >= start[j];
      launched[t, j] = t >= onset[j];
    }
    Zt[t] = diag_pre_multiply(known[ : , t], both)';
  }
}
parameters {
  vector[K] beta;
  vector[T] market;
  vector[N] carry;
  vector[N] persistence;
  vector[N] impact;
  vector[N] damping;
  vector[N] drift;
  vector[N] effectDrift;
  vector[N] slope;
  vector[N] varying;
  vector[N] baseAtStart;
  cov_matrix[N] V;
}
model {
  array[4] matrix[N, T] inputs;
  for (j in 1 : N) {
    for (r in 1 : 4) {
      inputs[r, j] = count[j, r] == 0 ? zeros_row_vector(T)
                     : (block(X, 1, first[j, r], T, count[j, r]) * segment(beta, first[j, r], count[j, r]))';
    }
  }
  matrix[N, T] y = (sales - inputs[1] - rep_matrix(market', N)) .* known;
  matrix[2 * N, T] toSeen = append_row(inputs[2] + diag_pre_multiply(1 - carry, inputs[3]), rep_matrix(0, N, T));
  matrix[2 * N, T] toUnseen = append_row(diag_pre_multiply(impact, inputs[4]), rep_matrix(0, N, T));

  vector[2 * N] d = append_row(carry, ones_vector(N));
  vector[2 * N] e = append_row(1 - carry, ones_vector(N));
  vector[2 * N] f = append_row(persistence, damping);
  matrix[2 * N, 2 * N] dd = d * d';
  matrix[2 * N, 2 * N] de = d * e';
  matrix[2 * N, 2 * N] ee = e * e';
  matrix[2 * N, 2 * N] df = d * f';
  matrix[2 * N, 2 * N] ef = e * f';
  matrix[2 * N, 2 * N] ff = f * f';

  vector[2 * N] a = zeros_vector(2 * N);
  vector[2 * N] b = zeros_vector(2 * N);
  matrix[2 * N, 2 * N] A = rep_matrix(0, 2 * N, 2 * N);
  matrix[2 * N, 2 * N] B = rep_matrix(0, 2 * N, 2 * N);
  matrix[2 * N, 2 * N] C = rep_matrix(0, 2 * N, 2 * N);
  matrix[2 * N, 2 * N] Q = rep_matrix(0, 2 * N, 2 * N);
  for (t in 1 : T) {
    vector[N] starting = t == 1 ? running[1] : running[t] - running[t - 1];
    vector[2 * N] on = append_row(running[t], running[t]);
    if (sum(starting) > 0) {
      matrix[2 * N, N] place = append_row(diag_matrix(running[t]), rep_matrix(0, N, N));
      Q = place * V * place';
      A = add_diag(A, append_row(atStart[1] .* starting, atStart[2] .* starting));
      C = add_diag(C, append_row(baseAtStart .* starting, atStart[3] .* starting));
    }
    a = d .* a + e .* b + on .* col(toSeen, t);
    b = f .* b + on .* col(toUnseen, t);
    matrix[2 * N, 2 * N] cross = de .* B;
    A = add_diag(dd .* A + cross + cross' + ee .* C + Q, on .* append_row(varying .* col(exposure, t), none));
    B = df .* B + ef .* C;
    C = add_diag(ff .* C, on .* append_row(drift + effectDrift .* launched[t], slope));

    // Each row of these is a state's covariance with the standardised innovations.
    matrix[2 * N, N] seen = A * Zt[t];
    matrix[N, N] F = add_diag(Zt[t]' * seen, 1 - col(known, t));
    matrix[N, N] L = cholesky_decompose(0.5 * (F + F'));
    matrix[N, N] whiten = mdivide_left_tri_low(L, identity_matrix(N));
    matrix[2 * N, N] G = seen * whiten';
    matrix[2 * N, N] H = (B' * Zt[t]) * whiten';
    vector[N] innovation = whiten * (col(y, t) - Zt[t]' * a);
    target += -0.5 * dot_self(innovation) - sum(log(diagonal(L)));
    a += G * innovation;
    b += H * innovation;
    A -= tcrossprod(G);
    B -= G * H';
    C -= tcrossprod(H);
  }
}
