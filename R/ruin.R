#' Ruin probability
#'
#' The probability that the surplus, started at `x`, ever falls below 0. It is
#' \eqn{1 - \psi'(0) W(x)} if the mean \eqn{\psi'(0)} is positive, and 1 otherwise.
#' That subtraction is not made, so tiny probabilities keep their relative accuracy.
#'
#' @inheritParams scale_w
#' @param x Numeric vector: the initial surplus.
#' @param horizon `Inf`, the only horizon supported.
#' @param log Flag: return the logarithm, which does not underflow.
#' @inherit scale_w return
#' @seealso [adjustment_coefficient()] for the rate of decay.
#' @examples
#' model <- cramer_lundberg(loading = 0.25, rate = 1, claims = claims_exp(1))
#' ruin_prob(model, c(0, 10, 1000))
#' 0.8 * exp(-0.2 * c(0, 10, 1000))
#' ruin_prob(model, 1e6, log = TRUE)
#' @export
ruin_prob <- function(model, x, horizon = Inf, log = FALSE, ...) {
  if (!identical(horizon, Inf)) {
    horizon <- check_points(horizon, "horizon")
    finite <- horizon < Inf
    if (any(finite, na.rm = TRUE)) stop_elements("horizon", "Inf", horizon, finite)
  }
  # Ruin has no discount, so q is 0; it carries the horizon's length, names and NAs.
  evaluate_quantity(
    "ruin", model, check_points(x, "x"), 1 / horizon, horizon, c(x = "x", horizon = "theta"), ...,
    log = log
  )
}
