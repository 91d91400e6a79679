# Runs all the tests on the installed package, in two processes.
options(Ncpus = 2)
Sys.setenv(TESTTHAT_PARALLEL = "true", NOT_CRAN = "true")
setwd("tests/testthat")
testthat::test_dir(".", package = "levyscale", load_package = "installed", reporter = "check")
