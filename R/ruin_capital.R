#' The capital for a given ruin probability
#'
#' The smallest initial surplus \eqn{x \ge 0} whose [ruin_prob()] is at most `p`. It is 0 if no
#' capital is needed, and `Inf` if none is enough. The default tolerance is that of the probability.
#' For a capital near 0, the error is relative to the distance over which the probability falls by a
#' factor of \eqn{e}.
#'
#' @inheritParams ruin_prob
#' @param p Numeric vector of probabilities.
#' @param ... `tol` and `details`; see [levyscale-accuracy].
#' @inherit gerber_shiu return
#' @examples
#' model <- cramer_lundberg(loading = 0.1, rate = 100, claims = claims_gamma(2, 1))
#' ruin_capital(model, p = 0.005, horizon = c(1, 10, Inf))
#' @export
ruin_capital <- function(model, p, horizon = Inf, ...) {
  check_object(model, "model", "levy_model")
  given <- list(p = check_probability(p, "p"), horizon = check_horizon(horizon, model))
  finite <- any(given$horizon < Inf, na.rm = TRUE)
  solve_each(
    model, given, capital_for, ...,
    default_tol = if (finite) rough_tolerance(model) else 1e-12
  )
}

#' @return The capital and its relative error.
#' @noRd
capital_for <- function(model, p, horizon, tolerance) {
  if (p == 1 || horizon == 0) {
    return(c(0, 0))
  }
  if (p == 0 || (horizon == Inf && mean(model) <= 0)) {
    return(c(Inf, 0))
  }
  tried <- list(x = numeric(), excess = numeric(), error = numeric())
  excess <- function(x) {
    to <- function(tol) quietly(ruin_prob(model, x, horizon, log = TRUE, tol = tol, details = TRUE))
    # Far from the root a few digits do, and in a heavy tail more would be costly.
    found <- to(if (horizon < Inf) max(1e-4, 0.8 * tolerance) else 0.8 * tolerance)
    if (horizon < Inf && isTRUE(abs(found$value - log(p)) < 0.5)) found <- to(0.8 * tolerance)
    error <- found$error * if (horizon == Inf) abs(found$value) else max(1, abs(found$value))
    tried <<- Map(c, tried, list(x, found$value - log(p), error))
    if (abs(found$value - log(p)) < tolerance / 8) 0 else found$value - log(p)
  }
  root <- root_of_decreasing(excess, first_capital(model, p, horizon), tolerance)
  c(root, capital_error(tried, root))
}

#' A guess: the size of the fluctuations over the horizon, or of the jumps
#' @noRd
first_capital <- function(model, p, horizon) {
  drift <- mean(model)
  if (drift > 0) {
    distance <- typical_distance(model, 0)
    if (horizon == Inf || horizon * drift > 100 * distance) {
      return(distance / 4)
    }
  }
  guess <- sqrt(-log(p)) / diff(right_inverse(model, c(0, 1 / horizon), tol = 1e-3))
  # No horizon needs more capital than for ever does.
  is_ample <- isTRUE(quietly(ruin_prob(model, guess, tol = 1e-2)) < p)
  ever <- if (is_ample) capital_for(model, p, Inf, 1e-2)[[1L]] else 0
  if (ever > 0) ever else guess
}

#' The slope comes from the nearest point that is clearly apart
#' @noRd
capital_error <- function(tried, root) {
  if (root == 0 || root == Inf) {
    return(0)
  }
  here <- which.min(abs(tried$x - root))
  rise <- abs(tried$excess - tried$excess[[here]])
  apart <- which(rise > 100 * (tried$error + tried$error[[here]]) & rise > 1e-6 & is.finite(rise))
  slope <- (rise / abs(tried$x - root))[apart][which.min(abs(tried$x - root)[apart])]
  if (length(slope) == 0L) {
    Inf
  } else {
    (abs(tried$excess[[here]]) + tried$error[[here]]) / max(1, slope * root)
  }
}
