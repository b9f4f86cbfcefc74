# The logit or nested logit of travel modes. Reading and indexing the data are not timed.
suppressMessages(library(mlogit))

rows <- dfidx(read.csv(input$file), idx = c("traveller", "mode"), choice = "chosen")
timed <- repeated(5, function() {
  fit <- if (input$nested) {
    mlogit(chosen ~ cost + ivt + ovt + freq, rows, reflevel = "car", un.nest.el = TRUE,
           nests = list(public = c("air", "bus"), land = c("car", "train")))
  } else {
    mlogit(chosen ~ cost + ivt + ovt + freq, rows, reflevel = "car")
  }
  list(logLikelihood = as.numeric(logLik(fit)), estimates = as.list(coef(fit)), errors = sqrt(diag(vcov(fit))))
})
finish(timed)
