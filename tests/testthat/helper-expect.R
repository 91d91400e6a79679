# The relative error of each element; equal values, infinite or zero too, have none.
relative_error <- function(actual, expected) {
  error <- abs((actual - expected) / expected)
  ifelse(
    actual == expected, 0, if (is.complex(error) || is.numeric(error)) error else as.numeric(error)
  )
}

# Element by element, unlike expect_equal(), which averages. A warning fails too.
expect_relative <- function(actual, expected, tolerance = 1e-12, label = NULL) {
  label <- paste(c(label, deparse(substitute(actual))[[1L]]), collapse = ": ")
  actual <- withCallingHandlers(actual, warning = function(w) stop(conditionMessage(w)))
  error <- relative_error(actual, expected)
  testthat::expect(
    length(actual) == length(expected) && !anyNA(error) && all(error <= tolerance),
    sprintf(
      "%s: relative errors %s exceed %g.", label, toString(signif(utils::head(error, 12L), 2L)),
      tolerance
    )
  )
}

expect_refused <- function(call, pattern = NULL) {
  testthat::expect_error(call, pattern, class = "levyscale_error")
}

quadrature <- function(f, breaks, tolerance = 1e-12) {
  piece <- function(from, to) stats::integrate(f, from, to, rel.tol = tolerance, abs.tol = 0)$value
  sum(mapply(piece, utils::head(breaks, -1L), breaks[-1L]))
}

# Two laws that are the same give the same ruin probabilities, and the same W' with a Brownian part.
expect_same_law <- function(claims, reference, tolerance = 1e-10,
                            x = c(1e-6, 0.1, 1, 10) * mean(reference)) {
  sigma <- 0.3 * mean(reference)
  expect_relative(mean(claims), mean(reference), tolerance)
  expect_relative(ruin_prob(insurer(claims), x), ruin_prob(insurer(reference), x), tolerance)
  expect_relative(
    scale_w(insurer(claims, sigma), x, 0.1, deriv = 1),
    scale_w(insurer(reference, sigma), x, 0.1, deriv = 1), tolerance
  )
}

# The mean of seeded draws lies within four standard errors.
expect_mean <- function(draws, expected, bias = 0) {
  distance <- abs(mean(draws) - expected)
  limit <- 4 * stats::sd(draws) / sqrt(length(draws)) + bias
  testthat::expect(
    isTRUE(distance <= limit),
    sprintf("The mean %g is not within %g of %g.", mean(draws), limit, expected)
  )
}

# For integrands with a power singularity at either end: the tanh-sinh rule.
singular_quadrature <- function(f, breaks) {
  t <- seq(-3.1, 3.1, by = 0.1)
  share <- stats::plogis(pi * sinh(t))
  weight <- 0.1 * pi * cosh(t) * stats::dlogis(pi * sinh(t))
  piece <- function(from, to) (to - from) * sum(weight * f(from + (to - from) * share))
  sum(mapply(piece, utils::head(breaks, -1L), breaks[-1L]))
}
