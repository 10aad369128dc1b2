# The Poisson Lee-Carter model. Prints the deviance.
library(gnm)
cells <- transform(read.csv(commandArgs(TRUE)[1]), age = factor(age), year = factor(year))
set.seed(1)
fit <- gnm(deaths ~ Mult(age, year) + offset(log(exposure)), eliminate = age, family = poisson, data = cells, verbose = FALSE)
cat(format(deviance(fit), digits = 12), "\n")
