#' Plot a model, a claim law or a scale function
#'
#' Draws a curve with base graphics, in the manner of [curve()].
#'
#' @param x A model, a claim law (for its survival function), or the result of
#'   [scale_function()].
#' @param from,to Numbers: the range to draw. By default it follows the model's own scale.
#' @param what String: `"scale"` for \eqn{W^{(q)}}, `"ruin"` for the ruin
#'   probability, or `"exponent"` for \eqn{\psi}.
#' @param q Number, at least 0: the discount rate of the scale function.
#' @param deriv Whole number, as in [scale_w()].
#' @param n Whole number: how many points to draw.
#' @param add Flag: draw on the current plot.
#' @param xlab,ylab Axis labels.
#' @param ... Passed to [plot()] or [lines()]; for example `log = "y"` or `col`.
#' @return Invisibly, a data frame of the points `x` and `y`.
#' @examples
#' model <- cramer_lundberg(loading = 0.2, rate = 1, claims = claims_gamma(2, 2))
#' plot(model)
#' plot(model, what = "ruin", log = "y")
#' plot(scale_function(model, q = 0.01), deriv = 1)
#' @export
plot.levy_model <- function(x, from = 0, to = NULL, what = "scale", q = 0, n = 401, add = FALSE,
                            xlab = NULL, ylab = NULL, ...) {
  kind <- check_choice(what, "what", c("scale", "ruin", "exponent"))
  q <- check_number(q, "q", lower = 0)
  distance <- typical_distance(x, if (kind == 1L) q else 0)
  curve <- switch(kind,
    list(f = function(at) scale_w(x, at, q), to = distance, xlab = "x", ylab = w_label(q, 0)),
    list(
      f = function(at) ruin_prob(x, at), to = distance, xlab = "Initial surplus",
      ylab = "Ruin probability"
    ),
    list(
      f = function(at) laplace_exponent(x, at), to = 8 / distance, xlab = "z", ylab = quote(psi(z))
    )
  )
  draw_curve(
    curve$f, from, to %or% curve$to, n, add, xlab %or% curve$xlab, ylab %or% curve$ylab, ...
  )
}

#' @rdname plot.levy_model
#' @export
plot.scale_function <- function(x, from = 0, to = NULL, deriv = 0, n = 401, add = FALSE,
                                xlab = "x", ylab = NULL, ...) {
  state <- environment(x)$state
  deriv <- check_whole(deriv, "deriv", -1, 2)
  to <- to %or% typical_distance(state$model, state$q)
  draw_curve(
    function(at) x(at, deriv), from, to, n, add, xlab, ylab %or% w_label(state$q, deriv), ...
  )
}

#' @rdname plot.levy_model
#' @export
plot.levy_claims <- function(x, from = 0, to = NULL, n = 401, add = FALSE, xlab = "Claim size",
                             ylab = "Chance of a larger claim", ...) {
  traits_of(x)
  sizes <- 2^seq(-100, 100, by = 0.25)
  to <- to %or% (1.1 * sizes[[match(TRUE, claims_tail(x, sizes) < 0.005, length(sizes))]])
  draw_curve(function(at) claims_tail(x, at), from, to, n, add, xlab, ylab, ...)
}

w_label <- function(q, deriv) {
  name <- c("Integral of W", "W(x)", "W'(x)", "W''(x)")[[deriv + 2]]
  if (q == 0) name else paste0(name, " at q = ", signif(q, 4L))
}

#' The distance over which W grows by a few factors of e, or nears its limit
#' @noRd
typical_distance <- function(model, q) {
  growth <- right_inverse(model, q, tol = 1e-3)
  if (growth > 0) {
    return(3 / growth)
  }
  # The rate at which psi has bent away from its tangent at 0; any rate, if there is no such scale.
  z <- 2^(-80:80)
  bend <- laplace_exponent(model, z, tol = 1e-3) / z - mean(model)
  enough <- min(mean(model), max(bend) / 2)
  edge <- traits_of(model)$edge
  if (enough > 0) {
    return(15 / z[[match(TRUE, bend >= enough)]])
  }
  if (is.finite(edge) && edge < 0) -5 / edge else 5
}

draw_curve <- function(f, from, to, n, add, xlab, ylab, ...) {
  from <- check_number(from, "from")
  at <- seq(
    from, check_number(to, "to", lower = from, open = TRUE),
    length.out = check_whole(n, "n", 2, 1e6)
  )
  points <- data.frame(x = at, y = f(at))
  if (check_flag(add, "add")) {
    graphics::lines(points$x, points$y, ...)
  } else {
    graphics::plot(points$x, points$y, type = "l", xlab = xlab, ylab = ylab, ...)
  }
  invisible(points)
}

#' The same, with defaults that the user's arguments replace
#' @param defaults Named list of arguments of `draw_curve()`.
#' @noRd
draw_function <- function(f, defaults, ...) {
  settings <- replace(c(defaults, n = 401, add = FALSE), ...names(), list(...))
  # A call among the defaults is evaluated when the plot asks for it; the user's are labels.
  labels <- names(settings) %in% ...names()
  settings[labels] <- lapply(settings[labels], function(value) if (is.language(value)) call("quote", value) else value)
  do.call(draw_curve, c(list(f), settings))
}

#' The value function of an optimiser, over its shaded regions of action
#' @param object Anything that `predict()` takes.
#' @param regions Data frame of `from` and `to`.
#' @param payoff Function or `NULL`: the value of acting at once.
#' @inheritParams draw_function
#' @noRd
draw_value <- function(object, regions, defaults, ..., payoff = NULL) {
  shade <- function() {
    box <- graphics::par("usr")
    graphics::rect(pmax(regions$from, box[[1L]]), box[[3L]], pmin(regions$to, box[[2L]]), box[[4L]], col = "#DCE6F0", border = NA)
    ends <- unlist(regions)
    graphics::abline(v = ends[is.finite(ends)], lty = 3, col = "#34536E")
  }
  settings <- c(defaults, ylab = "Value", lwd = 2, panel.first = as.call(list(shade)))
  points <- draw_function(function(x) stats::predict(object, x, tol = 1e-6), settings, ...)
  if (!is.null(payoff)) graphics::lines(points$x, payoff(points$x), lty = 2)
  invisible(points)
}
