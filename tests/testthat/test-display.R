test_that("models, components and claim laws print what they are", {
  expect_output(
    print(theta_model()), "theta\\(lambda = 1.5.*mean: +1.02 \\(drifts to \\+Inf; unbounded"
  )
  expect_output(
    print(insurer(claims_mixture(lapply(1:9, claims_exp)))), "exponential\\(rate = 6\\).*and 3 more"
  )
  expect_output(print(brownian_motion(1, 3) + brownian_motion(-1, 4)), "sigma: 5.*oscillates")
  expect_output(print(jumps_gamma(2, 3)), "Jumps: gamma process\\(shape = 2, rate = 3\\)")
  expect_output(
    print(claims_phtype(c(1, 0, 0), cyclic_rates)), "Claims: phase-type\\(phases = 3\\)"
  )
  expect_output(print(cosine_model()), "1\\+4i")
})

test_that("plots draw the function over a range that suits the model", {
  withr::local_pdf(NULL)
  for (unit in c(1, 1e6)) {
    points <- plot(insurer(claims_exp(1 / unit)), what = "ruin", log = "y")
    expect_relative(points$y, 0.8 * exp(-0.2 * points$x / unit))
    expect_true(min(points$y) < 0.1 && min(points$y) > 1e-4)
  }
  expect_relative(plot(stable_process(1.5), 1, 2, what = "exponent", n = 2)$y, c(1, 2^1.5))
  expect_relative(plot(brownian_motion(0, 1), n = 2, add = TRUE)$y, c(0, 10))
  points <- plot(scale_function(exponential_model(), 0.5), deriv = 1)
  expect_relative(points$y, exponential_w(points$x, 0.5, deriv = 1))
})

test_that("samples and tabulated laws print briefly, and claim laws plot their tail", {
  expect_output(print(claims_empirical(1:100)), "empirical\\(claims = 100, largest = 100\\)$")
  expect_output(
    print(claims_limit(claims_pareto(2, 1), 5)), "Pareto\\(shape = 2, scale = 1\\), limited to 5$"
  )
  withr::local_pdf(NULL)
  points <- plot(claims_limit(claims_exp(1), 2), n = 10)
  expect_relative(points$y, exp(-points$x) * (points$x < 2))
})
