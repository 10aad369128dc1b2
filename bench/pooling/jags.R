# Effective samples per CPU second of 'graunt fit latent' against JAGS, for three classes and 18,741 simulated lives.
# Usage: Rscript bench/pooling/jags.R [COMMAND [SECONDS]], where COMMAND runs graunt and SECONDS is JAGS's sampling time for each model.
# It needs JAGS and the R packages rjags and coda.
suppressMessages(library(rjags))
arguments <- commandArgs(trailingOnly = TRUE)
graunt <- if (length(arguments) >= 1) arguments[1] else "graunt"
budget <- if (length(arguments) >= 2) as.numeric(arguments[2]) else 300
cpu <- function() sum(proc.time()[c("user.self", "sys.self", "user.child", "sys.child")])

# Three ordered classes. Half of the lives have a benefit recorded and the others an area; ages count from the centre.
set.seed(1)
n <- 18741
centre <- 77.5
cells <- expand.grid(area = 1:3, class = 1:3, benefit = 1:2)
shares <- c(0.153, 0.115, 0.009, 0.029, 0.234, 0.059, 0.010, 0.089, 0.045, 0.006, 0.010, 0.003, 0.006, 0.081, 0.007, 0.010, 0.034, 0.099)
lives <- cells[sample(18, n, replace = TRUE, prob = shares), ]
rate <- exp(-2.866 + c(0, -0.350, -0.647))[lives$class]
retired <- runif(n) < 0.3
entry <- ifelse(retired, 60 + 30 * rbeta(n, 1, 2), runif(n, 60, 66)) - centre
end <- entry + ifelse(retired, 17, runif(n, 0.01, 17))
death <- log(exp(0.111 * entry) + 0.111 * rexp(n) / rate) / 0.111
exit <- pmin(death, end)
died <- as.integer(death < end)
first <- seq_len(n) <= n / 2
pattern <- ifelse(first, lives$benefit, 2 + lives$area)
possible <- 1 * rbind(outer(1:2, cells$benefit, "=="), outer(1:3, cells$area, "=="))

file <- tempfile(fileext = ".csv")
output <- tempfile(fileext = ".csv")
write.csv(data.frame(entry_age = entry + centre, exit_age = exit + centre, status = died,
                     benefit = ifelse(first, c("Low", "High")[lives$benefit], ""),
                     area = ifelse(first, "", paste0("G", lives$area - 1))), file, row.names = FALSE)

show <- function(name, draws, seconds, sizes, means) {
  cat(sprintf("%-16s %6d draws %7.1f CPU s  slowest effective size %7.1f  %8.3f a second  means %s\n",
              name, draws, seconds, min(sizes), min(sizes) / seconds, paste(sprintf("%.3f", means), collapse = " ")))
  min(sizes) / seconds
}

# Graunt is charged for its whole run: start-up, reading, warm-up, WAIC, the second sample for WBIC and the report.
started <- cpu()
command <- paste(graunt, "fit latent", file, "--factors benefit,area --classes 3 --centre 77.5 --out", output)
stopifnot(system(command, ignore.stdout = TRUE) == 0)
parameters <- read.csv(output)
ours <- show("graunt", 4000, cpu() - started, parameters$ess, parameters$estimate)

# Graunt's default prior, but for the age slope, where JAGS needs a proper one.
hazard <- "
  top ~ dgamma(0.09, 1)
  step1 ~ dgamma(0.5, 1) T(, 1)
  step2 ~ dgamma(0.9, 1) T(, 1)
  age ~ dunif(0.001, 1)
  rate <- c(top, top * step1, top * step1 * step2)
  for (i in 1:n) { integral[i] <- (exp(age * exit[i]) - exp(age * entry[i])) / age }
  # A Poisson zero adds minus its mean to the log-likelihood.
  death_ages ~ dpois(1e6 - age * total_death_age)"
models <- list(
  augmented = "
    shares ~ ddirch(ones)
    for (i in 1:n) {
      cell[i] ~ dcat(shares)
      agrees[i] ~ dbern(possible[pattern[i], cell[i]])
      died[i] ~ dpois(rate[class[cell[i]]] * integral[i])
      # The Poisson mass holds the integral where the likelihood holds the rate, and this term takes it out again.
      zeros[i] ~ dpois(20 + died[i] * log(integral[i]))
    }",
  marginal = "
    for (j in 1:18) { sizes[j] ~ dgamma(1, 1) }
    for (p in 1:5) { for (g in 1:3) { weights[p, g] <- inprod(possible[p, ] * in_class[, g], sizes) / sum(sizes) } }
    for (i in 1:n) { zeros[i] ~ dpois(-log(inprod(weights[pattern[i], ], pow(rate, died[i]) * exp(-rate * integral[i])))) }")
data <- list(n = n, entry = entry, exit = exit, died = died, pattern = pattern, possible = possible, zeros = rep(0, n),
             death_ages = 0, total_death_age = sum(died * exit))
extra <- list(augmented = list(ones = rep(1, 18), agrees = rep(1, n), class = cells$class),
              marginal = list(in_class = 1 * outer(cells$class, 1:3, "==")))
starts <- list(augmented = list(shares = shares / sum(shares), cell = as.integer(interaction(lives))), marginal = list(sizes = 18 * shares))

# JAGS starts at the truth, and is charged only for sampling.
theirs <- sapply(names(models), function(name) {
  model <- jags.model(textConnection(paste("model {", hazard, models[[name]], "}")), c(data, extra[[name]]), n.adapt = 60, quiet = TRUE,
                      inits = c(starts[[name]], top = exp(-2.866), step1 = exp(-0.35), step2 = exp(-0.297), age = 0.111,
                                .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1))
  draws <- NULL
  started <- cpu()
  while (cpu() - started < budget) {
    more <- coda.samples(model, c("top", "age", "step1", "step2"), 10, progress.bar = "none")[[1]]
    draws <- rbind(draws, cbind(log(more[, "top"]), more[, "age"], log(more[, "step1"]), log(more[, "step2"])))
  }
  show(paste("JAGS,", name), nrow(draws), cpu() - started, effectiveSize(draws), colMeans(draws))
})
cat(sprintf("Graunt gives %.0f times the effective samples per CPU second of the better JAGS model.\n", ours / max(theirs)))
