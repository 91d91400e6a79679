# Piecewise Chebyshev approximation of a function that may have jumps and kinks at unknown points.
# A set of panels is a list of `left`, `right`, `error` and the matrix `series`, with a row of 17
# Chebyshev coefficients for each panel.

panel_degree <- 16L

#' The nodes in t from -1 to 1, and the matrix from values there to coefficients
#' @param with_ends Flag. With the ends, nothing can hide between two panels.
#' @noRd
panel_rule <- function(with_ends) {
  angles <- if (with_ends) {
    panel_degree:0 / panel_degree
  } else {
    (panel_degree:0 + 0.5) / (panel_degree + 1)
  }
  list(t = cospi(angles), to_series = t(solve(cospi(outer(angles, 0:panel_degree)))))
}

row_max <- function(values) values[cbind(seq_len(nrow(values)), max.col(values, "first"))]

#' @param f Function of the points and of their panels' right ends.
#' @param floor Function of the right ends: the absolute error that is negligible.
#' @noRd
fit_once <- function(f, left, right, floor, rule) {
  y <- outer(left, (1 - rule$t) / 2) + outer(right, (1 + rule$t) / 2)
  values <- matrix(f(as.vector(y), rep(right, length(rule$t))), length(left))
  middle <- values[, panel_degree / 2L + 1L]
  series <- (values - middle) %*% rule$to_series
  series[, 1L] <- series[, 1L] + middle
  size <- row_max(abs(values))
  # The function rounds, and so does its argument.
  change <- row_max(abs(values - middle))
  rounding <- .Machine$double.eps * (4 * size + 4 * right / (right - left) * change)
  error <- row_max(abs(series[, panel_degree + -1:1, drop = FALSE]))
  list(
    left = left, right = right, series = series, error = error, size = size,
    done = error <= rounding + floor(right)
  )
}

take_panels <- function(panels, rows) {
  lapply(panels, function(field) if (is.matrix(field)) field[rows, , drop = FALSE] else field[rows])
}

bind_panels <- function(sets) {
  bound <- lapply(stats::setNames(nm = names(sets[[1L]])), function(name) {
    do.call(if (name == "series") rbind else c, lapply(sets, `[[`, name))
  })
  take_panels(bound, order(bound$left))
}

#' Halve panels until each is resolved. One that starts at 0 may be left with `done` FALSE.
#' @param what String: the function, for an error message.
#' @noRd
refine_panels <- function(f, breaks, floor, with_ends, limit, what) {
  rule <- panel_rule(with_ends)
  open <- fit_once(f, breaks[-length(breaks)], breaks[-1L], floor, rule)
  finished <- list()
  for (round in 1:110) {
    finished[[round]] <- take_panels(open, open$done)
    open <- take_panels(open, !open$done)
    count <- length(open$left)
    if (count == 0L) break
    limit <- limit - count
    if (limit < 0) {
      stop_levyscale(
        "There are too many kinks in ", what,
        ", or it is too noisy, to tabulate it to 1e-9. For a sample, use claims_empirical()."
      )
    }
    middle <- (open$left + open$right) / 2
    halves <- fit_once(f, c(open$left, middle), c(middle, open$right), floor, rule)
    # A small error that halving does not shrink on either side is the function's own noise.
    noisy <- halves$error > open$error / 8 & halves$error < 1e-9 * halves$size
    both_noisy <- rep(noisy[seq_len(count)] & noisy[-seq_len(count)], 2L)
    halves$done <- halves$done | noisy & halves$error < 1e-11 * halves$size | both_noisy
    open <- halves
  }
  bind_panels(c(finished, list(open)))
}

#' The points on which halving closed in, each with the panel around it
#' @noRd
singular_points <- function(panels) {
  width <- panels$right - panels$left
  narrowest <- width < 1e-4 * panels$right &
    width <= c(Inf, width[-length(width)]) & width < c(width[-1L], Inf)
  reach <- 2 * width[narrowest]
  centre <- panels$left[narrowest]
  # Two narrowest panels close together are one point.
  apart <- diff(c(-Inf, centre)) > 64 * pmin(reach, 1e-13 * centre)
  list(left = (centre - reach)[apart], right = (centre + reach)[apart])
}

#' The number with the fewest digits in each interval
#' @noRd
simplest_between <- function(left, right) {
  result <- (left + right) / 2
  for (digits in 15:1) {
    rounded <- signif((left + right) / 2, digits)
    result <- ifelse(rounded >= left & rounded <= right, rounded, result)
  }
  result
}

#' Each jump of f in the intervals, to adjacent doubles
#' @return List of `at`, the first point past the jump, and `rise`.
#' @noRd
locate_jumps <- function(f, left, right) {
  side <- right
  low <- f(left, side)
  high <- f(right, side)
  for (round in 1:60) {
    middle <- (left + right) / 2
    value <- f(middle, side)
    above <- abs(high - value) > abs(value - low)
    left[above] <- middle[above]
    low[above] <- value[above]
    right[!above] <- middle[!above]
    high[!above] <- value[!above]
  }
  list(at = right, rise = high - low, size = pmax(abs(low), abs(high)))
}

#' Panels for f, split at its singular points
#' @return List of `panels` and of f's `jumps`, as from `locate_jumps()`.
#' @noRd
fit_panels <- function(f, breaks, floor, what) {
  panels <- refine_panels(f, breaks, floor, TRUE, 3e5, what)
  around <- singular_points(panels)
  jumps <- list(at = numeric(), rise = numeric())
  if (length(around$left)) {
    found <- locate_jumps(f, pmax(around$left, breaks[[1L]]), pmin(around$right, max(breaks)))
    is_jump <- abs(found$rise) > 1e-12 * found$size + 8 * floor(found$at) &
      abs(found$rise) > 64 * abs(f(found$at * (1 + 4e-16), found$at) - f(found$at, found$at))
    jumps <- list(at = found$at[is_jump], rise = found$rise[is_jump])
    points <- ifelse(is_jump, found$at, simplest_between(around$left, around$right))
    breaks <- sort(unique(c(breaks, points[points > breaks[[1L]] & points < max(breaks)])))
    panels <- refine_panels(f, breaks, floor, FALSE, 2e4, what)
  }
  list(panels = panels, jumps = jumps)
}

#' The matrix from Chebyshev coefficients to those of powers of t
#' @noRd
chebyshev_powers <- function() {
  rows <- diag(panel_degree + 1L)
  for (k in 3:(panel_degree + 1L)) {
    rows[k, ] <- 2 * c(0, rows[k - 1L, -(panel_degree + 1L)]) - rows[k - 2L, ]
  }
  rows
}

#' The panels as powers of t, without the trailing coefficients that are only noise
#' @noRd
panel_powers <- function(panels) {
  noise <- pmax(2 * panels$error, .Machine$double.eps / 2 * panels$size)
  last <- max.col(cbind(TRUE, abs(panels$series[, -1L, drop = FALSE]) > noise), "last")
  (panels$series * (col(panels$series) <= last)) %*% chebyshev_powers()
}

differentiate_powers <- function(powers) {
  powers[, -1L, drop = FALSE] * rep(seq_len(ncol(powers) - 1L), each = nrow(powers))
}

powers_at <- function(powers, t) {
  rowSums(powers * outer(rep_len(t, nrow(powers)), seq_len(ncol(powers)) - 1L, `^`))
}
