#' The Gerber-Shiu function
#'
#' The expected discounted penalty at ruin,
#' \deqn{E_x[e^{-q\tau} w(X_{\tau-}, -X_\tau, \inf_{t < \tau} X_t); \tau < \tau_a],}
#' where \eqn{\tau} is the time of ruin and \eqn{\tau_a} the time of first passage above `a`.
#' It is the integral of \eqn{w} against [triple_law()]. Creeping adds the penalty at zeros. A start
#' below 0 is ruin at once, with the deficit `-x` and zeros for the other two.
#'
#' @section The penalty:
#' It may jump, grow, change sign or be unbounded at 0. It is called on long vectors, at any state
#' that ruin can have, with sizes from far below the typical jump to as far as the jumps reach. If
#' its expectation is not finite, that is an error. A vector of `x` shares nearly all the work.
#'
#' Jumps and peaks are looked for on a grid that has a few hundred points per doubling, and
#' quadrature finds the others. A window that is narrower than 1% of its position can be missed, as
#' can one of 10% that depends on several arguments.
#'
#' The default tolerance is 1e-8, or 1e-6 for three arguments. If the penalty changes sign, the error
#' may be relative to the expectation of its modulus. Without a penalty, this is [exit_down()].
#'
#' @inheritParams exit_up
#' @param x Numeric vector: the initial surplus.
#' @param penalty `NULL` for 1, or a vectorised `function(before, deficit)` or
#'   `function(before, deficit, minimum)`: of the surplus just before ruin, the deficit at ruin,
#'   and the lowest surplus before ruin. Logical values count as 0 and 1.
#' @param ... `tol` and `details`; see [levyscale-accuracy].
#' @return A numeric vector; a data frame with `details`.
#' @family laws at ruin
#' @examples
#' model <- cramer_lundberg(loading = 0.25, rate = 1, claims = claims_gamma(2, 2))
#' gerber_shiu(model, 0:3, q = 0.05, penalty = function(before, deficit) deficit)
#'
#' # The chance that a claim above 3 brings ruin before the surplus reaches 10
#' gerber_shiu(model, 2, penalty = function(before, deficit) before + deficit > 3, a = 10)
#' @export
gerber_shiu <- function(model, x, q = 0, penalty = NULL, a = Inf, ...) {
  if (is.null(penalty)) {
    return(exit_down(model, x, a, q, ...))
  }
  given <- list(x = check_points(x, "x"), q = check_parameter(q, "q", 0), a = check_level(a, "a"))
  penalty <- as_penalty(penalty, typical_sizes(model, given$x))
  compute_in_doubles(
    "gerber_shiu", model, given, with_barrier(given), ...,
    penalty = penalty, default_tol = if (penalty$uses_minimum) 1e-6 else 1e-8
  )
}

#' A few sizes of the order of `x` and of the model's jumps
#' @noRd
typical_sizes <- function(model, x) {
  traits <- traits_of(check_object(model, "model", "levy_model"))
  sizes <- c(x, traits$span, -1 / traits$edge, abs(traits$mean - traits$drift) / traits$jump_rate)
  sizes <- sizes[is.finite(sizes) & sizes > 0]
  if (length(sizes)) pmin(pmax(range(sizes), max(sizes) / 1e6, 1e-100), 1e100) else 1
}

#' The deficit at ruin, the surplus before it, and its time
#'
#' With \eqn{\tau} the time of ruin from `x`,
#' * `deficit_cdf()` is \eqn{E_x[e^{-q\tau}; -X_\tau \le y, \tau < \infty]};
#' * `surplus_cdf()` is \eqn{E_x[e^{-q\tau}; X_{\tau-} \le y, \tau < \infty]};
#' * `mean_deficit()` is \eqn{E_x[-X_\tau \mid \tau < \infty]};
#' * `mean_ruin_time()` is \eqn{E_x[\tau \mid \tau < \infty]}.
#'
#' The first two rise to [exit_down()], by which you can divide to condition on ruin. Creeping is an
#' atom at `y = 0`. The means are `Inf` where they diverge: with a positive drift both need jumps of
#' finite variance, and the mean time is infinite for a drift of 0.
#'
#' The default tolerance is 1e-8, except for `mean_deficit()`, which has that of [ruin_prob()] and
#' also takes `digits`.
#'
#' @inheritParams gerber_shiu
#' @param y Numeric vector: the size of the deficit or the surplus.
#' @param lower.tail Flag. If `FALSE`, the event is that it exceeds `y`.
#' @inherit gerber_shiu return
#' @family laws at ruin
#' @examples
#' model <- cramer_lundberg(loading = 0.25, rate = 1, claims = claims_pareto(3, 2))
#' deficit_cdf(model, x = 5, y = c(1, 10)) / ruin_prob(model, 5)
#' surplus_cdf(model, x = 5, y = 100, lower.tail = FALSE)
#' mean_deficit(model, c(0, 5, 50))
#' mean_ruin_time(model, c(0, 5, 50))
#' @export
deficit_cdf <- function(model, x, y, q = 0, lower.tail = TRUE, ...) { # nolint: object_name.
  law_at_ruin("deficit", model, x, y, q, lower.tail, ...)
}

#' @rdname deficit_cdf
#' @export
surplus_cdf <- function(model, x, y, q = 0, lower.tail = TRUE, ...) { # nolint: object_name.
  law_at_ruin("surplus", model, x, y, q, lower.tail, ...)
}

law_at_ruin <- function(variable, model, x, y, q, lower, ...) {
  given <- list(x = check_points(x, "x"), y = check_points(y, "y"), q = check_parameter(q, "q", 0))
  name <- paste0(variable, if (check_flag(lower, "lower.tail")) "_within" else "_beyond")
  compute_in_doubles(name, model, given, ...)
}

#' @rdname deficit_cdf
#' @export
mean_deficit <- function(model, x, ...) {
  compute("mean_deficit", model, list(x = check_points(x, "x")), ...)
}

#' @rdname deficit_cdf
#' @export
mean_ruin_time <- function(model, x, ...) {
  compute_in_doubles("mean_ruin_time", model, list(x = check_points(x, "x")), ...)
}
