# Gompertz's law with covariates, by Newton's method on whole columns with exact derivatives. Prints the coefficient of sex.
lives <- data.table::fread(commandArgs(TRUE)[1], stringsAsFactors = TRUE, nThread = parallel::detectCores())
design <- model.matrix(~ sex + benefit + area + log(amount), lives)
died <- lives$status == "dead"
entry <- lives$entry_age - 75
exit <- lives$exit_age - 75
observed <- c(crossprod(design, died), sum(exit[died]))

beta <- c(log(sum(died) / sum(exit - entry)), numeric(ncol(design) - 1))
slope <- 0.1
for (iteration in 1:50) {
  # The integrals of the hazard times 1, age and age squared, by parts.
  level <- drop(design %*% beta)
  first <- exp(level + slope * entry)
  last <- exp(level + slope * exit)
  m0 <- (last - first) / slope
  m1 <- (last * exit - first * entry - m0) / slope
  m2 <- (sum(last * exit^2) - sum(first * entry^2) - 2 * sum(m1)) / slope
  mixed <- drop(crossprod(design, m1))
  information <- rbind(cbind(crossprod(design * sqrt(m0)), mixed), c(mixed, m2))
  move <- solve(information, observed - c(crossprod(design, m0), sum(m1)))
  beta <- beta + head(move, -1)
  slope <- slope + tail(move, 1)
  if (all(abs(move) < 1e-8)) break
}
cat(format(beta[2], digits = 12), "\n")
