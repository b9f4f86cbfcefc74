# A sparse VAR from R's usual parts: a lasso path for each equation, a penalty chosen by BIC, and one graphical lasso
# of the residuals. The path spans a factor of ten, as ours does, and not glmnet's slower hundred.
suppressMessages(library(glmnet))
library(glasso)

series <- scale(t(input$series))
size <- ncol(series)
lagged <- embed(series, input$lags + 1)
Y <- lagged[, seq_len(size)]
X <- lagged[, -seq_len(size)]
rows <- nrow(X)

timed <- repeated(9, function() {
  residuals <- vapply(seq_len(size), function(k) {
    path <- glmnet(X, Y[, k], nlambda = 40, lambda.min.ratio = 0.1, intercept = FALSE, standardize = FALSE)
    best <- which.min(rows * log(1 - path$dev.ratio) + log(rows) * path$df)
    Y[, k] - drop(X %*% path$beta[, best])
  }, numeric(rows))
  glasso(cor(residuals), input$errorPenalty, penalize.diagonal = FALSE)
  TRUE
})

# Untimed: the two solvers on the very problems that ours solved.
same <- input$same
timed$lasso <- as.vector(vapply(seq_len(size), function(k) {
  as.vector(glmnet(t(same$regressors), same$responses[k, ], lambda = same$penalty, intercept = FALSE,
                   standardize = FALSE, control = list(thresh = 1e-16))$beta)
}, numeric(ncol(X))))
timed$precision <- as.vector(glasso(same$correlations, input$errorPenalty, thr = 1e-10, penalize.diagonal = FALSE)$wi)
finish(timed)
