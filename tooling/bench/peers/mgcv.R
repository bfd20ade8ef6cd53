# mgcv.R FILE.json: builds the dense design of the additive model, and times gam() on it. Prints JSON.
suppressMessages({ library(mgcv); library(splines); library(jsonlite) })
job <- fromJSON(commandArgs(trailingOnly = TRUE)[1])
n <- nrow(job$y)
basis <- function(points, size) splineDesign((-3:size) / (size - 3), seq(0, 1, length.out = points), outer.ok = TRUE)
roughness <- function(size) crossprod(diff(diag(size)))
along <- basis(ncol(job$y), 5)
points <- ncol(job$x)
trapezoid <- c(0.5, rep(1, points - 2), 0.5) / (points - 1)
data <- list(
  y = as.vector(t(job$y)),
  intercept = rep(1, n) %x% basis(ncol(job$y), 20),
  slope = (job$z - mean(job$z)) %x% along,
  surface = (scale(job$x, scale = FALSE) %*% (trapezoid * basis(points, 5))) %x% along
)
penalties <- list(intercept = list(roughness(20)), slope = list(roughness(5)),
                  surface = list(roughness(5) %x% diag(5), diag(5) %x% roughness(5)))
if (length(job$groups) > 0) {
  levels <- unique(job$groups)
  data$random <- (outer(job$groups, levels, "==") * 1) %x% along
  fine <- basis(20001, 5)
  mean_square <- 5 * crossprod(fine * sqrt(c(0.5, rep(1, 19999), 0.5) / 20000))
  penalties$random <- list(diag(length(levels)) %x% mean_square, diag(length(levels)) %x% roughness(5))
}
family <- switch(job$family, gaussian = gaussian(), poisson = poisson(), beta = betar())
started <- proc.time()[["elapsed"]]
fit <- gam(reformulate(names(penalties), "y", intercept = FALSE), family, data, paraPen = penalties, method = "REML")
seconds <- proc.time()[["elapsed"]] - started
cat(sprintf('{"seconds": %f, "criterion": %.17g}\n', seconds, -fit$gcv.ubre))
