# Three living states and exactly dated deaths, with a covariate on every move. Prints the log-likelihood.
library(msm)
visits <- read.csv(commandArgs(TRUE)[1])
allowed <- matrix(0, 4, 4)
allowed[cbind(c(1, 1, 2, 2, 2, 3, 3), c(2, 4, 1, 3, 4, 2, 4))] <- 1
fit <- msm(state ~ age, subject = id, data = visits, qmatrix = allowed, gen.inits = TRUE, deathexact = 4, covariates = ~score,
           control = list(fnscale = nrow(visits), maxit = 10000))
cat(format(-fit$minus2loglik / 2, digits = 12), "\n")
