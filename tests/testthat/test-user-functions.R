test_that("a survival function gives the law that it describes", {
  expect_same_law(claims_custom(function(y) exp(-y)), claims_exp(1), x = c(1e-6, 1, 300))
  expect_same_law(claims_custom(function(y) (1 + y / 1e6)^-3.5), claims_pareto(3.5, 1e6))
  expect_same_law(claims_custom(function(y) (1 + y)^-1.05), claims_pareto(1.05, 1))
  expect_same_law(claims_custom(function(y) pgamma(y, 0.1, lower.tail = FALSE)), claims_gamma(0.1))
  expect_same_law(
    claims_custom(function(y) pweibull(y, 0.5, lower.tail = FALSE)), claims_weibull(0.5)
  )
  expect_identical(mean(claims_custom(function(y) 1 / (1 + y))), Inf)
})

test_that("its atoms, kinks and singular points are found", {
  expect_same_law(claims_custom(function(y) pmin(1, (0.7 / y)^2.5)), claims_pareto1(2.5, 0.7))
  expect_same_law(claims_custom(function(y) 1 - punif(y, 0.3, 1.7)), claims_unif(0.3, 1.7))
  expect_same_law(
    claims_custom(function(y) exp(-y) * (y < 2.3)), claims_limit(claims_exp(1), 2.3),
    x = c(1, 2.3, 9)
  )
  expect_same_law(
    claims_custom(function(y) pgamma(y - 1.3, 0.5, lower.tail = FALSE)),
    claims_shift(claims_gamma(0.5), 1.3)
  )
  expect_same_law(claims_custom(function(y) 0.4 * exp(-y)), claims_phtype(0.4, matrix(-1)))
  steps <- ecdf(c(0.3, 1, pi))
  expect_identical(claims_custom(function(y) 1 - steps(y))$values, c(0.3, 1, pi))
})

test_that("1 - cdf is right where its tail is not needed, and warns where it is", {
  expect_same_law(claims_custom(function(y) 1 - pexp(y)), claims_exp(1), x = c(1, 100))
  noisy <- insurer(claims_custom(function(y) 1 - (1 - (1 + y)^-2)))
  expect_relative(ruin_prob(noisy, 1), ruin_prob(insurer(claims_pareto(2, 1)), 1), 1e-8)
  expect_warning(ruin_prob(noisy, 1e7), class = "levyscale_accuracy_warning")
})

test_that("a function that is no survival function is refused", {
  expect_refused(claims_custom(pexp), "must not increase.*lower.tail")
  expect_refused(claims_custom(function(y) 2 * exp(-y)), "probabilities")
  expect_refused(claims_custom(function(y) 0.5 + exp(-y) / 2), "levels off")
  expect_refused(claims_custom(function(y) ifelse(y > 3, NaN, 1)), "NaN")
  expect_refused(claims_custom(function(y) if (y < 1) 1 else 0), "vectorised")
  expect_refused(claims_custom(function(y) exp(-max(y, 1))), "vectorised")
  expect_refused(claims_custom(function(y) stop("no data")), "failed: no data")
  expect_refused(claims_custom(function(y) as.character(y)), "numbers")
  expect_refused(claims_custom(1), "a function")
})

test_that("a Levy density gives its jumps, compensated only if it has to be", {
  x <- c(0, 1e-6, 1, 10)
  expect_same <- function(density, jumps, compensation = 0, tolerance = 1e-10, at = x) {
    ours <- levy_model(3, 0, jumps_density(density))
    known <- levy_model(3 + compensation, 0, jumps)
    expect_relative(scale_w(ours, at, 0.1), scale_w(known, at, 0.1), tolerance)
    expect_relative(ruin_prob(ours, at), ruin_prob(known, at), tolerance)
  }
  expect_same(function(y) exp(-y) / y, jumps_gamma(1, 1))
  expect_same(function(y) y^-1.5, jumps_stable(0.5, 1))
  expect_same(function(y) y^-2.5, jumps_stable(1.5, 1), compensation = -2)
  expect_same(function(y) dunif(y, 1.1, 1.2), jumps_poisson(1, claims_unif(1.1, 1.2)))
  # This formula cancels near 0.
  expect_same(
    function(y) 2 * exp(-4 * y) / (1 - exp(-2 * y))^1.5, jumps_beta(1.5, 1, 1, 2),
    tolerance = 1e-8,
    at = c(0.1, 3)
  )
  expect_silent(
    scale_w(levy_model(3, 0, jumps_density(function(y) exp(-y) / y)), x, 0.1, deriv = 1)
  )
  expect_refused(jumps_density(function(y) y^-3.2), "Levy density")
  expect_refused(jumps_density(function(y) 1 / y), "Levy density")
  expect_refused(jumps_density(function(y) exp(-y) * sin(y)), "at least 0")
})

test_that("an exponent gives its process", {
  x <- c(0, 1e-3, 1, 60)
  pairs <- list(
    list(function(z) z + z^1.5, levy_model(1, 0, stable_process(1.5)$parts)),
    list(function(z) 1.25 * z + 1 / (1 + z) - 1, exponential_model()),
    list(function(z) z^2 / 2 + z, brownian_motion(1, 1)),
    list(function(z) z^1.1, stable_process(1.1)),
    list(function(z) z - sqrt(z), levy_model(1, 0, jumps_stable(0.5, -1 / gamma(-0.5))))
  )
  for (pair in pairs) {
    model <- levy_custom(pair[[1]])
    for (name in c("w", "slope", "z", "ruin")) {
      expect_relative(
        quantities[[name]](model, x, 0.1), quantities[[name]](pair[[2]], x, 0.1), 1e-9,
        label = name
      )
    }
  }
  expect_relative(
    adjustment_coefficient(
      levy_custom(function(z, premium) premium * z - z / (1 + z), premium = 1.25)
    ), 0.2
  )
  atom <- cramer_lundberg(2, 1, claims_discrete(1, 1))
  expect_relative(
    scale_w(levy_custom(pairs[[1]][[1]]) + atom, 1:2), scale_w(pairs[[1]][[2]] + atom, 1:2), 1e-10
  )
})

test_that("an exponent is called in batches, and may itself use the package", {
  calls <- 0
  model <- levy_custom(function(z) {
    calls <<- calls + 1
    laplace_exponent(theta_model(), z)
  })
  calls <- 0
  expect_relative(scale_w(model, paper_grid, 0.5), scale_w(theta_model(), paper_grid, 0.5), 1e-10)
  expect_lt(calls, 200)
})

test_that("an exponent for real arguments goes through Gaver-Stehfest", {
  skip_if_not_installed("Rmpfr")
  known <- levy_model(3, 0, jumps_beta(1.5, 1, 1, 2))
  model <- levy_custom(
    function(z) {
      3 * z + gamma(-0.5) * (exp(lgamma(2 + z / 2) - lgamma(1.5 + z / 2)) - 1 / gamma(1.5))
    }
  )
  expect_identical(scale_w(model, 1, details = TRUE)$method, "stehfest")
  expect_relative(scale_w(model, c(0, 1), 0.1), scale_w(known, c(0, 1), 0.1), 1e-9)
  expect_relative(ruin_prob(model, 1), ruin_prob(known, 1), 1e-9)
  expect_refused(scale_w(model, 1, method = "talbot"), "real")
  rounded <- levy_custom(function(z) 2 * z - log1p(as.numeric(z)))
  expect_warning(
    result <- scale_w(rounded, 1, 0.1, details = TRUE),
    class = "levyscale_accuracy_warning"
  )
  expect_relative(
    result$value, scale_w(levy_model(2, 0, jumps_gamma(1, 1)), 1, 0.1), min(result$error, 1e-4)
  )
})

test_that("an exponent that hides an atom warns at the kink", {
  model <- levy_custom(function(z) 2 * z + exp(-z) - 1)
  expect_warning(scale_w(model, 1), class = "levyscale_accuracy_warning")
})

test_that("a function that is no exponent is refused, also when it fails later", {
  expect_refused(levy_custom(sqrt), "convex")
  expect_refused(levy_custom(function(z) z^3), "second derivative")
  expect_refused(levy_custom(identity), "monotone")
  expect_refused(levy_custom(function(z) z^2 - 1), "be 0 at z = 0")
  expect_refused(levy_custom(function(z) sum(z^2)), "vectorised")
  expect_refused(levy_custom(function(z) z * NaN), "finite")
  fault <- "none"
  model <- levy_custom(
    function(z) {
      switch(fault,
        none = z^1.5,
        error = stop("gone"),
        nan = z * NaN,
        short = 1
      )
    }
  )
  w <- scale_function(model)
  for (fault in c("error", "nan", "short")) expect_refused(w(1), "`exponent`")
  fault <- "none"
  expect_relative(w(1), 1 / gamma(1.5), 1e-10)
})

test_that("far in a tabulated tail, the value is right and within its estimate", {
  result <- ruin_prob(insurer(claims_custom(function(y) (1 + y)^-6)), 2000, details = TRUE)
  expect_relative(result$value, ruin_prob(insurer(claims_pareto(6, 1)), 2000), result$error)
  expect_lt(result$error, 1e-8)
})

test_that("an exponent may call the scale function that is calling it", {
  calls_back <- FALSE
  inner <- NULL
  w <- scale_function(levy_custom(function(z) {
    if (calls_back) {
      calls_back <<- FALSE
      inner <<- w(4)
    }
    z^1.5
  }))
  calls_back <- TRUE
  expect_relative(c(w(1), inner, w(9)), sqrt(c(1, 4, 9)) / gamma(1.5), 1e-10)
})

test_that("a scale function keeps alive the exponent that its cache calls", {
  w <- local(scale_function(levy_custom(function(z) z^1.5)))
  w(1)
  environment(w)$state$model <- stable_process(1.5)
  gc()
  overwritten <- lapply(1:1e5, function(i) list(i, i, i, i, i, i, i, i))
  expect_relative(w(400), 20 / gamma(1.5), 1e-10)
})
