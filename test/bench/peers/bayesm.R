# The hierarchical logit with one normal component, under bayesm's default prior and tuning.
library(bayesm)

rows <- read.csv(input$file)
for (name in input$intercepts) rows[[paste0("intercept[", name, "]")]] <- as.numeric(rows[[input$alternative]] == name)
terms <- c(input$terms, sprintf("intercept[%s]", unlist(input$intercepts)))
size <- length(unique(rows[[input$alternative]]))
households <- lapply(unname(split(rows, rows[[input$household]])), function(own) {
  list(y = (which(own$chosen == 1) - 1) %% size + 1, X = as.matrix(own[terms]))
})

set.seed(1)
before <- cpu()
invisible(capture.output(fit <- rhierMnlRwMixture(
  Data = list(p = size, lgtdata = households),
  Prior = list(ncomp = 1),
  Mcmc = list(R = input$iterations, keep = input$keep, nprint = 0)
)))
seconds <- cpu() - before

kept <- fit$nmix$compdraw[-seq_len(input$burnIn / input$keep)]
draws <- t(sapply(kept, function(draw) {
  root <- backsolve(draw[[1]]$rooti, diag(length(terms)))
  c(draw[[1]]$mu, sqrt(colSums(root^2)))
}))
colnames(draws) <- c(terms, sprintf("sd[%s]", terms))
finish(list(seconds = seconds, draws = as.list(as.data.frame(draws))))
