# fixtures/format-1.rds holds a model of each family and a scale function, saved in format version
# 1,
# with their values. It is never regenerated: every later release must open it.
test_that("objects saved in format version 1 give the values that they gave then", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (name in names(saved$models)) {
    expect_relative(
      scale_w(saved$models[[name]], saved$x, saved$q), saved$values[[name]], 1e-10,
      label = name
    )
    expect_output(print(saved$models[[name]]), "Levy process")
  }
  expect_relative(saved$scale_function(saved$x), saved$values$theta, 2e-12)
})
