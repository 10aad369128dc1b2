# Compares `graunt fit spline` with mgcv, given the same basis and penalties.
#
#   Rscript bench/graduation/mgcv.R [CELLS.csv]
#
# Run it from the root of the repository, with `graunt` on the path or its command in $GRAUNT. The cells need age, deaths and exposure,
# and a duration column makes the fit a surface. By default they are the disabled lives of examples/data/simulated-care-cells.csv.
suppressMessages(library(mgcv))

path <- c(commandArgs(trailingOnly = TRUE), "examples/data/simulated-care-cells.csv")[1]
cells <- read.csv(path)
if (!is.null(cells$state)) cells <- cells[cells$state == "disabled", ]
cells <- cells[cells$exposure > 0, ]
surface <- !is.null(cells$duration)
input <- tempfile(fileext = ".csv")
write.csv(cells, input, row.names = FALSE)

# Cubic B-splines on knots from the lowest value; without a spacing, a column for each whole value.
basis <- function(x, spacing) {
  if (is.na(spacing)) return(outer(x, min(x):max(x), "==") * 1)
  splines::splineDesign(min(x) + spacing * (-3:(ceiling(diff(range(x)) / spacing) + 3)), x, ord = 4)
}
penalty <- function(b) crossprod(diff(diag(ncol(b)), differences = 2))

compare <- function(label, spacing, lambda, options) {
  a <- basis(cells$age, spacing[1])
  X <- a
  S <- list(penalty(a))
  if (surface) {
    d <- basis(cells$duration, spacing[2])
    X <- tensor.prod.model.matrix(list(a, d))
    S <- list(penalty(a) %x% diag(ncol(d)), diag(ncol(a)) %x% penalty(d))
  }
  # gam() wants no fewer rows than coefficients, so rows of negligible weight are added.
  rows <- c(seq_len(nrow(X)), rep(1, max(0, ncol(X) - nrow(X))))
  real <- seq_along(rows) <= nrow(X)
  data <- list(deaths = cells$deaths[rows], exposure = cells$exposure[rows], X = X[rows, ], w = ifelse(real, 1, 1e-12))
  fit <- gam(deaths ~ X - 1 + offset(log(exposure)), poisson, data, weights = w, method = "REML",
             paraPen = list(X = c(S, list(sp = lambda[seq_along(S)]))), control = list(epsilon = 1e-12))

  output <- tempfile(fileext = c(".csv", ".json"))
  stopifnot(system(paste(Sys.getenv("GRAUNT", "graunt"), "fit spline", input, if (surface) "--by duration", options,
                         "--out", output[1], "--out", output[2]), ignore.stdout = TRUE, ignore.stderr = TRUE) == 0)
  rates <- read.csv(output[1])
  ours <- rates[match(paste(cells$age, cells$duration), paste(rates$age, rates$duration)), ]
  json <- paste(readLines(output[2]), collapse = "")
  numbers <- function(name) as.numeric(sub(".*:", "", regmatches(json, gregexpr(paste0('"', name, '": *[-0-9.eE+]+'), json))[[1]]))
  cat(sprintf("%s\n  largest relative difference: rate %.1e, standard error %.1e\n", label,
              max(abs(ours$rate / exp(X %*% coef(fit)) - 1)), max(abs(ours$se / ours$rate / sqrt(rowSums(X %*% fit$Vp * X)) - 1))))
  cat(sprintf("  deviance %.6f (mgcv %.6f), effective parameters %.6f (mgcv %.6f)\n",
              numbers("deviance"), deviance(fit), numbers("effective_parameters"), sum(fit$edf)))
  if (lambda[1] < 0) cat(sprintf("  lambda %.5g (mgcv %.5g)\n", numbers("lambda"), fit$sp), sep = "")
}

given <- paste("--lambda", if (surface) "30,5" else "30")
compare("P-spline, lambda given", c(5, 1), c(30, 5), given)
compare("Whittaker-Henderson, lambda given", c(NA, NA), c(30, 5), paste("--whittaker", given))
compare("P-spline, lambda by REML", c(5, 1), c(-1, -1), "--criterion reml")
