# What the functions share that search for a root.

#' The value of `expression`, whose errors the caller judges for itself
#' @noRd
quietly <- function(expression) suppressWarnings(expression, classes = "levyscale_accuracy_warning")

#' Solve one problem for each element of the recycled arguments
#' @param given Named list of checked vectors.
#' @param solver Function of the model, those arguments and the `tolerance`. It gives a value and its
#'   relative error.
#' @noRd
solve_each <- function(model, given, solver, ..., default_tol, details = FALSE) {
  check_flag(details, "details")
  tolerance <- tolerance_for(model, ..., default_tol = default_tol)
  rows <- .mapply(function(...) {
    if (anyNA(c(...))) rep(sum(...), 2L) else solver(model, ..., tolerance = tolerance)
  }, recycled(given), NULL)
  result <- list(
    value = vapply(rows, `[[`, 0, 1L), error = vapply(rows, `[[`, 0, 2L),
    method = rep("search", length(rows)), tolerance = tolerance
  )
  finish(result, given, details)
}

#' The tolerance of a call that takes only `tol`
#' @noRd
tolerance_for <- function(model, ..., default_tol = 1e-12) {
  refuse_digits_and_log(...names())
  run_functional("plain", model, list(x = numeric()), ..., default_tol = default_tol)$tolerance
}

#' Two points between which a function on x >= 0 falls through 0
#' @param f Function of one number.
#' @param start Positive number: a guess of the root.
#' @return List of `x` and `value`; or of the `root`, if that is 0 or infinite.
#' @noRd
bracket_decreasing <- function(f, start) {
  x <- start
  value <- f(start)
  if (value <= 0 && f(0) <= 0) {
    return(list(root = 0))
  }
  rising <- value > 0
  factor <- 2
  for (turn in 1:60) {
    further <- if (rising) min(x * factor, 1e300) else x / factor
    next_value <- f(further)
    if ((next_value > 0) != rising) {
      ends <- order(c(x, further))
      return(list(x = c(x, further)[ends], value = pmax(c(value, next_value)[ends], -1e300)))
    }
    if (further == 1e300) break
    # A slow approach is a wide distance.
    if (abs(next_value) > 4 * abs(next_value - value)) factor <- min(2 * factor, 2^40)
    x <- further
    value <- next_value
  }
  list(root = if (rising) Inf else 0)
}

#' The root of a decreasing function on x >= 0, to a relative tolerance; 0 if it starts below 0
#' @inheritParams bracket_decreasing
#' @noRd
root_of_decreasing <- function(f, start, tolerance) {
  bracket <- bracket_decreasing(f, start)
  bracket$root %or% stats::uniroot(
    f, bracket$x,
    f.lower = bracket$value[[1L]], f.upper = bracket$value[[2L]], tol = tolerance * bracket$x[[1L]] / 64
  )$root
}
