#' The spectral gap and the quasi-stationary law
#'
#' The process is killed when it leaves \eqn{[0, a]}. `spectral_gap()` is the rate \eqn{\rho} at
#' which its chance of surviving decays: the smallest \eqn{\rho > 0} with \eqn{W^{(-\rho)}(a) = 0}.
#' With \eqn{h = W^{(-\rho)}}, the killed process has for large \eqn{t} the density
#' \deqn{c\,e^{-\rho t}\,h(x)\,h(a - y), \quad 1 / c = \int_0^a h(y)\,h(a - y)\,dy.}
#' The gap is `Inf` if the process only rises until a jump takes it out, since it then leaves
#' within a bounded time.
#'
#' `quasi_stationary()` keeps these for one `a`, and `predict()` gives
#' * `"density"`: the limit of the law given survival so far, \eqn{h(a - x) / \int_0^a h};
#' * `"eigenfunction"`: \eqn{h(x)};
#' * `"survival"`: the limit of \eqn{e^{\rho t} P_x(\tau > t)}, which is \eqn{h(x)} times
#'   `$survival_constant` \eqn{= c \int_0^a h}.
#'
#' These limits presume that \eqn{X_t} has a density; for claims that lie on a lattice they hold on
#' average over \eqn{t}. The gap has the default tolerance of [scale_w()], and the rest 1e-8. Beside
#' `a`, where \eqn{h} vanishes, the error is relative to its size inside.
#'
#' @inheritParams gerber_shiu
#' @param a Numeric vector, finite and above 0; one number for `quasi_stationary()`.
#' @param object A result of `quasi_stationary()`.
#' @param x Numeric vector of points.
#' @param what String.
#' @param ... `tol` and `details` for `spectral_gap()`.
#' @return `spectral_gap()` gives a numeric vector. `quasi_stationary()` gives a list of class
#'   `quasi_stationary`, with the `gap`, the `constant` \eqn{c} and the `survival_constant`.
#' @examples
#' spectral_gap(brownian_motion(0, 1), a = pi)
#'
#' law <- quasi_stationary(cramer_lundberg(1.25, 1, claims_exp(1), sigma = 0.5), a = 5)
#' law
#' predict(law, 1:4, "survival")
#' plot(law)
#' @export
spectral_gap <- function(model, a, ...) {
  check_object(model, "model", "levy_model")
  solve_each(model, list(a = check_level(a, "a", finite = TRUE)), gap_for, ..., default_tol = 1e-12)
}

#' -min psi, below which W is positive everywhere
#' @noRd
least_gap <- function(model) {
  traits <- traits_of(model)
  if (traits$mean == 0 || (traits$mean > 0 && traits$edge == 0)) {
    return(0)
  }
  end <- quietly(if (traits$mean < 0) {
    right_inverse(model, 0)
  } else {
    tryCatch(-adjustment_coefficient(model), levyscale_error = function(e) traits$edge)
  })
  exponent <- function(z) quietly(laplace_exponent(model, z))
  max(0, -stats::optimize(exponent, c(0, end), tol = 1e-7 * abs(end))$objective)
}

#' W(a) is a convex function of the rate up to its first zero, so the secant method, started on the
#' left, does not step over that zero to a later one.
#' @return The gap and its relative error.
#' @noRd
gap_for <- function(model, a, tolerance) {
  traits <- traits_of(model)
  if (traits$bounded_variation && traits$finite_activity && only_larger_jumps(model, a)) {
    return(c(Inf, 0))
  }
  log_w <- function(rate, tol) {
    found <- quietly(scale_w(model, a, -rate, log = TRUE, tol = tol, details = TRUE))
    list(value = found$value, error = found$error * max(1, abs(found$value)))
  }
  rate <- least_gap(model)
  step <- quietly(laplace_exponent(model, right_inverse(model, 0) + 1 / a)) / 4
  before <- log_w(rate - step, 1e-7)
  here <- log_w(rate, 1e-7)
  longest <- 0
  for (turn in 1:1000) {
    fall <- before$value - here$value
    earlier <- step
    step <- step / expm1(fall)
    longest <- max(longest, step)
    nearness <- min(1, 2 * (earlier + step) / longest)
    error <- step * ((here$error + before$error) / -expm1(-fall) + nearness)
    if (!isTRUE(step > 0 && error > tolerance * (rate + step) / 2)) break
    tol <- min(0.05, max(1e-7, tolerance * rate * longest / (min(earlier, longest) * step) / 8))
    after <- log_w(rate + step, tol)
    if (!isTRUE(after$error < 0.3)) { # lost in rounding; a shorter step may not be
      step <- step * (1 - min(0.5, 1e-3 + error / step))
      after <- log_w(rate + step, tol)
    }
    if (!isTRUE(after$error < 0.3)) {
      return(c(rate + earlier / expm1(fall), error / rate))
    }
    rate <- rate + step
    before <- here
    here <- after
  }
  c(rate + step, if (isTRUE(step >= 0)) error / (rate + step) + 2 * .Machine$double.eps else Inf)
}

only_larger_jumps <- function(model, size) {
  kinks <- kinks_of(model)
  smallest <- min(Inf, kinks$atoms, kinks$kinks)
  smallest >= size && smallest < Inf &&
    diff(quietly(levy_tail(model, c(0, size * (1 - 1e-12))))) == 0
}
