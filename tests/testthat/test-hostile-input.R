hostile_values <- list(
  NA, NA_real_, NaN, Inf, -Inf, -1, 0, 1e300, 1e-300, 5e-324, numeric(), c(1, 2), "1", TRUE, NULL,
  1i, list(), list(1), factor(1), matrix(1:4, 2), Sys.Date(), identity, quote(x), as.raw(1)
)

model <- exponential_model()
claims <- claims_exp(1)

# A valid value for an argument of this name; any other argument is valid at 1.
usual <- list(
  model = model, claims = claims, service = claims, components = list(claims), jumps = list(),
  subordinator = stable_subordinator(0.5), queue = mg1_queue(0.5, claims), splits = beta_splits(),
  fragmentation = fragmentation(beta_splits()), process = conditioned_process(model, 3),
  a = 3, upper = 3, buffer = 3, max = 2, shape = 2, lower = 0, deriv = 0, varphi = 0, killing = 0,
  alpha = 0.5, theta = 0.5, p = 0.5, share = 0.5, minimum = 0.5, lambda = 1.5, injection_cost = 2,
  tol = 1e-10, lower.tail = TRUE, log = FALSE, details = FALSE, compensated = FALSE, digits = NULL,
  in_finite_time = FALSE, method = "auto", at = "supremum", factor = "infimum", part = "density",
  clock = "exponential", rates = matrix(-1), shares = c(0.5, 0.5), exponent = function(z) z^2,
  survival = function(y) as.numeric(y < 1), density = function(y) as.numeric(y < 1),
  penalty = function(before, deficit) deficit
)
exceptions <- list(
  as_claims = list(x = 1:3), claims_empirical = list(x = 1:3), claims_unif = list(min = 0),
  claims_weibull = list(shape = 0.5), filon_settings = list(b = 100, n = 2, N = 10),
  jumps_beta = list(alpha = 1), jumps_theta = list(alpha = 1), stable_process = list(alpha = 1.5),
  russian_option = list(q = 0.9), shifted_process = list(model = stable_process(1.5)),
  scale_w = list(tol = 1e-10, details = FALSE, M = NULL, filon = NULL)
)
alternatives <- list(claims_gamma = "scale", cramer_lundberg = "loading")

valid_call <- function(name) {
  names <- setdiff(names(formals(name)), c("...", alternatives[[name]]))
  values <- lapply(stats::setNames(nm = names), function(n) if (n %in% names(usual)) usual[[n]] else 1)
  replace(values, names(exceptions[[name]]), exceptions[[name]])
}

# Whatever a constructor accepts must then also compute, or be refused.
use <- function(result) {
  if (inherits(result, "levyscale_result")) format(result)
  if (inherits(result, "splitting_rule")) result <- fragmentation(result)
  if (inherits(result, "levy_subordinator")) result <- laplace_exponent(result, 1)
  if (inherits(result, "levy_claims")) result <- jumps_poisson(1, result)
  if (inherits(result, "levy_jumps")) result <- levy_model(2, 1, result)
  if (inherits(result, "levy_model")) result <- scale_w(result, 1, 0.5)
  if (is.function(result)) result(1)
}

# The message of a condition that is not the package's own, if the call raises one.
surprise <- function(f, arguments) {
  outcome <- tryCatch(use(do.call(f, arguments, quote = TRUE)), condition = identity)
  if (inherits(outcome, "condition") && !startsWith(class(outcome)[[1L]], "levyscale_")) {
    conditionMessage(outcome)
  }
}

surprises <- function(f, valid) {
  found <- character()
  for (argument in names(valid)) {
    for (value in hostile_values) {
      message <- surprise(f, replace(valid, argument, list(value)))
      found <- c(found, sprintf("%s %s = %s: %s", f, argument, deparse(value)[[1L]], message))
    }
  }
  found
}

test_that("every export answers, warns or refuses with a classed condition, whatever it is given", {
  for (name in getNamespaceExports("levyscale")) {
    expect_no_error(use(do.call(name, valid_call(name))))
    expect_identical(surprises(name, valid_call(name)), character())
  }
})
