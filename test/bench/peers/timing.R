# What the R peers share.
input <- jsonlite::fromJSON(tail(commandArgs(), 1))

cpu <- function() sum(proc.time()[1:2])

# The median CPU seconds of a call, and those of the first.
repeated <- function(times, work) {
  spent <- numeric(times)
  for (i in seq_len(times)) {
    before <- cpu()
    answer <- work()
    spent[i] <- cpu() - before
  }
  list(answer = answer, first = spent[1], seconds = median(spent))
}

finish <- function(answer) cat(jsonlite::toJSON(answer, auto_unbox = TRUE, digits = NA))
