# The global minimiser of W'. It can have several local minima, and it jumps down at each atom of a
# process of bounded variation.

best_barrier <- function(model, q) {
  traits <- traits_of(model)
  tolerance <- tolerance_for(model)
  slope <- function(x, tol = tolerance) scale_w(model, x, q, deriv = 1, tol = tol)
  x <- barrier_grid(model, q, function(x) quietly(slope(x, 1e-5)))
  values <- quietly(slope(x, max(tolerance, 1e-9) * if (length(x) > 1000L) 100 else 1))
  n <- length(x)
  dips <- which(values <= c(Inf, values[-n]) & values <= c(values[-1L], Inf) & values < 1.02 * min(values))
  dips <- dips[order(values[dips])][seq_len(min(length(dips), 6L))]
  bend <- function(x) quietly(scale_w(model, x, q, deriv = 2, tol = if (tolerance < 1e-9) 1e-9 else 1e-4))
  inside <- lapply(dips, function(i) {
    ends <- x[c(max(i - 1L, 1L), min(i + 1L, n))]
    rising_zero(bend, ends[[1L]], ends[[2L]], tolerance * x[[max(i, 2L)]])
  })
  # A zero of W'' is preferred to a point of the grid that is no better beyond doubt.
  corner <- x[dips] == 0 | x[dips] %in% kinks_of(model)$atoms & traits$bounded_variation
  candidates <- c(unlist(inside), x[dips][corner | lengths(inside) == 0L])
  candidates[[which.min(slope(candidates))]]
}

#' Points from 0 to beyond the minimiser. As W' > Phi W, that lies where Phi W is below every slope.
#' @param slope Function: W'.
#' @noRd
barrier_grid <- function(model, q, slope) {
  growth <- right_inverse(model, q)
  traits <- traits_of(model)
  layer <- if (traits$gaussian > 0) traits$gaussian / abs(traits$drift) # where creeping dominates
  coarse <- 2^seq(-100, 8) / growth
  coarse <- coarse[coarse > 1e-6 * min(typical_sizes(model, NULL), 1 / growth, layer)]
  least <- min(slope(coarse))
  end <- coarse[[match(TRUE, growth * quietly(scale_w(model, coarse, q, tol = 1e-5)) > least, length(coarse))]]
  if (traits$completely_monotone) {
    return(c(0, coarse[coarse <= 2 * end])) # W' is convex
  }
  kinks <- kinks_of(model)
  atoms <- kinks$atoms[order(-kinks$rates)][seq_len(min(length(kinks$atoms), 2000L))]
  features <- min(end, 8 * traits$span)
  x <- c(0, end * 2^-seq(0, log2(end / coarse[[1L]]), by = 0.25), c(end, features) %o% (1:150 / 150), atoms, kinks$kinks)
  x <- sort(unique(x[x <= end]))
  x[c(diff(x) > 1e-9 * x[-1L], TRUE) | x %in% atoms]
}

#' Where `f` rises through 0, or NULL. The interval is narrowed by grids, whose points share their
#' work, until interpolation settles. No point comes very near the zero, where it would be costly.
#' @param f Vectorised function.
#' @param precision Positive number: the absolute error to reach.
#' @noRd
rising_zero <- function(f, from, to, precision) {
  for (round in 1:20) {
    x <- c(from + (to - from) * c(0, 0.11, 0.23, 0.36, 0.47, 0.59, 0.72, 0.87), to)
    values <- f(x)
    i <- match(TRUE, values[-9L] < 0 & values[-1L] >= 0)
    if (is.na(i)) {
      return(if (round > 1L) (from + to) / 2)
    }
    near <- min(max(i - 1L, 1L), 6L) + 0:3
    if (all(is.finite(values[near])) && all(diff(values[near]) > 0)) {
      guesses <- vapply(list(near, near[-1L], near[-4L]), function(k) inverse_at_zero(x[k], values[k]), 0)
      if (diff(range(guesses)) <= precision) {
        return(guesses[[1L]])
      }
    }
    from <- x[[i]]
    to <- x[[i + 1L]]
    if (to - from <= precision) break
  }
  to
}

#' Lagrange's interpolation of x as a function of y, at y = 0
#' @noRd
inverse_at_zero <- function(x, y) {
  x[[1L]] + sum((x - x[[1L]]) * vapply(seq_along(y), function(k) prod(y[-k] / (y[-k] - y[[k]])), 0))
}
