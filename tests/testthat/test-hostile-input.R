hostile_values <- list(
  NA, NA_real_, NaN, Inf, -Inf, -1, 0, 1e300, 1e-300, 5e-324, numeric(), c(1, 2), "1", TRUE, NULL,
  1i, list(), list(1), factor(1), matrix(1:4, 2), Sys.Date(), identity, quote(x), as.raw(1)
)

model <- exponential_model()
claims <- claims_exp(1)

# A valid call of every export, with every argument named.
valid_calls <- list(
  adjustment_coefficient = list(model = model),
  as_claims = list(x = 1:3),
  brownian_motion = list(drift = 1, sigma = 1),
  claims_custom = list(survival = function(y) as.numeric(y < 1)),
  claims_discrete = list(values = 1, prob = 1),
  claims_empirical = list(x = 1:3),
  claims_exp = list(rate = 1),
  claims_gamma = list(shape = 2, rate = 1),
  claims_limit = list(claims = claims, limit = 1),
  claims_lnorm = list(meanlog = 0, sdlog = 1),
  claims_mixture = list(components = list(claims), weights = 1),
  claims_pareto = list(shape = 2, scale = 1),
  claims_pareto1 = list(shape = 2, min = 1),
  claims_phtype = list(prob = 1, rates = matrix(-1)),
  claims_scale = list(claims = claims, share = 0.5),
  claims_shift = list(claims = claims, by = 1),
  claims_unif = list(min = 0, max = 2),
  claims_weibull = list(shape = 0.5, scale = 1),
  cramer_lundberg = list(premium = 2, rate = 1, claims = claims, sigma = 0),
  filon_settings = list(b = 100, n = 2, N = 10, c = 0.1, power = 2),
  jumps_beta = list(lambda = 1.5, c = 1, alpha = 1, beta = 1),
  jumps_density = list(density = function(y) as.numeric(y < 1)),
  jumps_gamma = list(shape = 1, rate = 1),
  jumps_meromorphic = list(a = 1, rho = 1),
  jumps_poisson = list(rate = 1, claims = claims),
  jumps_rational = list(a = 1, rho = 1, m = 1),
  jumps_stable = list(alpha = 1.5, c = 1),
  jumps_tempered_stable = list(alpha = 0.5, lambda = 1, c = 1, compensated = FALSE),
  jumps_theta = list(lambda = 1.5, c = 1, alpha = 1, beta = 1),
  laplace_exponent = list(model = model, z = 1, deriv = 0),
  levy_custom = list(exponent = function(z) z^2),
  levy_model = list(drift = 1, sigma = 1, jumps = list()),
  potential_density = list(model = model, x = 1, q = 1),
  right_inverse = list(model = model, q = 1),
  ruin_prob = list(model = model, x = 1, horizon = Inf, log = FALSE),
  scale_function = list(model = model, q = 1, tol = 1e-10),
  scale_w = list(
    model = model, x = 1, q = 1, deriv = 0, log = FALSE, method = "auto", digits = NULL,
    tol = 1e-10, details = FALSE, M = NULL, filon = NULL
  ),
  scale_z = list(model = model, x = 1, q = 1, theta = 1),
  stable_process = list(alpha = 1.5)
)

# Whatever a constructor accepts must then also compute, or be refused.
use <- function(result) {
  if (inherits(result, "levy_claims")) result <- jumps_poisson(1, result)
  if (inherits(result, "levy_jumps")) result <- levy_model(2, 1, result)
  if (inherits(result, "levy_model")) result <- scale_w(result, 1, 0.5)
  if (is.function(result)) result(1)
}

test_that("every export answers, warns or refuses with a classed condition, whatever it is given", {
  expect_setequal(names(valid_calls), getNamespaceExports("levyscale"))
  surprises <- character()
  for (name in names(valid_calls)) {
    for (argument in names(valid_calls[[name]])) {
      for (value in hostile_values) {
        arguments <- replace(valid_calls[[name]], argument, list(value))
        outcome <- tryCatch(use(do.call(name, arguments, quote = TRUE)), condition = identity)
        if (inherits(outcome, "condition") && !startsWith(class(outcome)[[1L]], "levyscale_")) {
          surprises <- c(
            surprises, paste(name, argument, deparse(value)[[1L]], conditionMessage(outcome))
          )
        }
      }
    }
  }
  expect_identical(surprises, character())
})
