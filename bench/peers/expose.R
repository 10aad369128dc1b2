# Exposure by age, calendar year and sex. Prints the deaths counted in the cells.
library(survival)
lives <- data.table::fread(commandArgs(TRUE)[1], stringsAsFactors = TRUE, nThread = parallel::detectCores())
year <- 365.25
lives$died <- lives$status == "dead"
lives$days <- as.numeric(lives$exit - lives$entry) + lives$died / 2
age <- tcut(as.numeric(lives$entry - lives$birth), year * (0:121))
period <- tcut(as.numeric(lives$entry), as.numeric(as.Date(paste0(2005:2021, "-01-01"))))
cat(sum(pyears(Surv(days, died) ~ age + period + sex, lives)$event), "\n")
