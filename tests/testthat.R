library(testthat)
library(levyscale)

test_check("levyscale")
