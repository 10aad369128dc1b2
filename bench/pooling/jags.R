# Effective samples per CPU second of 'graunt fit latent' against JAGS, for three classes and 18,741 simulated lives.
# Usage: Rscript bench/pooling/jags.R [COMMAND [SECONDS]], where COMMAND runs graunt and SECONDS is JAGS's CPU time for sampling.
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

# JAGS too has the classes summed out. With a class drawn for each life, its time to compile grows faster than the square of the lives.
# The priors are Graunt's defaults, but for the slope, where JAGS needs a proper one. A Poisson zero adds minus its mean to the
# log-likelihood.
text <- "model {
  top ~ dgamma(0.09, 1)
  step1 ~ dgamma(0.5, 1) T(, 1)
  step2 ~ dgamma(0.9, 1) T(, 1)
  age ~ dunif(0.001, 1)
  rate <- c(top, top * step1, top * step1 * step2)
  for (j in 1:18) { sizes[j] ~ dgamma(1, 1) }
  for (p in 1:5) { for (g in 1:3) { weights[p, g] <- inprod(possible[p, ] * in_class[, g], sizes) / sum(sizes) } }
  for (i in 1:n) {
    integral[i] <- (exp(age * exit[i]) - exp(age * entry[i])) / age
    for (g in 1:3) { likelihood[i, g] <- pow(rate[g], died[i]) * exp(-rate[g] * integral[i]) }
    zeros[i] ~ dpois(-log(inprod(weights[pattern[i], ], likelihood[i, ])))
  }
  zero ~ dpois(1e6 - age * total_death_age)
}"
data <- list(n = n, entry = entry, exit = exit, died = died, zeros = rep(0, n), zero = 0, total_death_age = sum(died * exit),
             pattern = ifelse(first, lives$benefit, 2 + lives$area), in_class = 1 * outer(cells$class, 1:3, "=="),
             possible = 1 * rbind(outer(1:2, cells$benefit, "=="), outer(1:3, cells$area, "==")))

# JAGS starts at the truth, and is charged only for sampling.
starts <- list(top = exp(-2.866), step1 = exp(-0.35), step2 = exp(-0.297), age = 0.111, sizes = 18 * shares,
               .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
model <- jags.model(textConnection(text), data, starts, n.adapt = 60, quiet = TRUE)
draws <- NULL
started <- cpu()
while (cpu() - started < budget) {
  more <- coda.samples(model, c("top", "age", "step1", "step2"), 10, progress.bar = "none")[[1]]
  draws <- rbind(draws, cbind(log(more[, "top"]), more[, "age"], log(more[, "step1"]), log(more[, "step2"])))
}
theirs <- show("JAGS", nrow(draws), cpu() - started, effectiveSize(draws), colMeans(draws))
cat(sprintf("Graunt gives %.0f times the effective samples per CPU second of JAGS.\n", ours / theirs))
