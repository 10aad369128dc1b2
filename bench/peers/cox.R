# Cox's model with late entry and Efron's ties. Prints the coefficient of sex.
library(survival)
lives <- data.table::fread(commandArgs(TRUE)[1], stringsAsFactors = TRUE, nThread = parallel::detectCores())
fit <- coxph(Surv(entry_age, exit_age, status == "dead") ~ sex + benefit + area + log(amount), lives)
cat(format(coef(fit)[["sexM"]], digits = 12), "\n")
