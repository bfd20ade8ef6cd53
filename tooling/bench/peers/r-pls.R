# r-pls.R FILE.csv COMPONENTS FOLDS SCALE: the response is the first column. Prints seconds and RMSECV as JSON.
suppressMessages(library(pls))
words <- commandArgs(trailingOnly = TRUE)
table <- as.matrix(read.csv(words[1], header = FALSE))
y <- table[, 1]
x <- table[, -1]
rows <- seq_along(y)
segments <- unname(split(rows, (rows - 1) %% as.integer(words[3])))
started <- proc.time()[["elapsed"]]
fit <- plsr(y ~ x, ncomp = as.integer(words[2]), method = "kernelpls", scale = words[4] == "scale",
            validation = "CV", segments = segments)
seconds <- proc.time()[["elapsed"]] - started
rmsecv <- sqrt(fit$validation$PRESS[1, ] / length(y))
cat(sprintf('{"seconds": %f, "rmsecv": [%s]}\n', seconds, paste(sprintf("[%.17g]", rmsecv), collapse = ", ")))
