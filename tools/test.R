# Runs all the tests on the installed package, in two processes.
options(Ncpus = 2)
Sys.setenv(TESTTHAT_PARALLEL = "true")
testthat::test_dir(
  "tests/testthat",
  package = "levyscale", load_package = "installed", reporter = "check"
)
