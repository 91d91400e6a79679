# Band strategies, on a uniform grid.
#
# Let v be the value so far, which has the slope 1 above the last barrier, and H = (Gamma - q) v. Not
# paying on (a, b) adds the gain -(W * H)(x) to v, where the convolution starts at a. The slope of
# that gain is -N(x), with N = W(dy) * H. The next interval has the smallest a for which N reaches 0,
# and b is where it does.

#' @return List with an element for each interval without dividends: a data frame of `x` and the
#'   `gain` over the value so far, which stays level beyond the interval.
#' @noRd
waiting_intervals <- function(model, q, barrier) {
  traits <- traits_of(model)
  at_barrier <- 1 / excursion_tail(model, barrier, q)
  end <- end_of_bands(model, q, barrier, at_barrier)
  if (end <= barrier) {
    return(list())
  }
  sizes <- if (length(kinks_of(model)$atoms) > 64L) c(12, 13) else if (traits$has_kinks) c(13, 16) else c(13, 18)
  grid <- band_grid(model, q, barrier, end, 2^sizes[[1L]])
  if (is.na(first_violation(grid, barrier, grid$value))) {
    return(list())
  }
  grid <- band_grid(model, q, barrier, end, 2^sizes[[2L]])
  waits <- list()
  value <- grid$value
  for (band in 1:100) {
    first <- first_violation(grid, barrier, value)
    wait <- if (!is.na(first)) next_wait(grid, generator_of(grid, value), first, barrier)
    if (is.null(wait)) break
    waits[[band]] <- wait
    value <- value + gain_of_waiting(list(wait), grid$x)
    barrier <- max(wait$x)
  }
  waits
}

#' Since v' >= 1, H(x) is at most the mean with the jumps capped at x, less q v(x)
#' @noRd
end_of_bands <- function(model, q, barrier, at_barrier) {
  distance <- min(typical_sizes(model, barrier)) / 4
  for (turn in 1:200) {
    if (capped_mean(model, barrier + distance) < q * (at_barrier + distance)) break
    distance <- 2 * distance
  }
  barrier + 1.05 * distance
}

#' W, the barrier's value and the Levy tail on a grid of `cells` cells
#' @noRd
band_grid <- function(model, q, barrier, end, cells) {
  step <- end / cells
  x <- step * 0:cells
  log_w <- quietly(scale_w(model, x, q, log = TRUE))
  value <- pmax(x - barrier, 0) + if (barrier > 0) exp(log_w - quietly(scale_w(model, barrier, q, 1, log = TRUE))) else 0
  value[x >= barrier] <- x[x >= barrier] - barrier + 1 / excursion_tail(model, barrier, q)
  atoms <- levy_atoms(model)
  beyond <- function(y, weights) running_sums(weights, FALSE)[findInterval(y, atoms$size) + 1L]
  middles <- x[-1L] - step / 2
  # The mean of the tail over each cell: exact for the atoms, and by the midpoint for the rest.
  excess <- beyond(x, atoms$rate * atoms$size) - x * beyond(x, atoms$rate)
  mean_tail <- quietly(levy_tail(model, middles)) - beyond(middles, atoms$rate) - diff(excess) / step
  list(
    q = q, step = step, x = x, w = exp(pmin(log_w, 300)), value = value, mean_tail = mean_tail,
    tail = quietly(levy_tail(model, replace(x, 1L, step / 4))), noise = tolerance_for(model),
    capped_mean = capped_mean(model, end) + step * running_sums(mean_tail, FALSE)
  )
}

#' The first `length(a)` terms of the convolution of two sequences
#' @noRd
convolved <- function(a, b) {
  size <- stats::nextn(2L * length(a), 2L)
  spectrum <- function(values) stats::fft(c(values, numeric(size - length(values))))
  Re(stats::fft(spectrum(a) * spectrum(b), inverse = TRUE))[seq_along(a)] / size
}

#' H(x) = capped mean - q v(x) - v(0) tail(x) - the integral of (v' - 1)(x - y) tail(y)
#' @return List of its values `at` the grid, and of its `mean` over each cell.
#' @noRd
generator_of <- function(grid, value) {
  continuous <- grid$capped_mean - grid$q * value - c(0, convolved(diff(value) - grid$step, grid$mean_tail))
  n <- length(value)
  list(
    at = continuous - value[[1L]] * grid$tail,
    mean = (continuous[-1L] + continuous[-n]) / 2 - value[[1L]] * grid$mean_tail
  )
}

#' The first index above `barrier` at which H is above its own error, or NA. The error is judged from
#' the grid with every other point.
#' @noRd
first_violation <- function(grid, barrier, value) {
  odd <- seq(1L, length(value), by = 2L)
  coarse <- replace(grid, c("capped_mean", "tail"), list(grid$capped_mean[odd], grid$tail[odd]))
  coarse$step <- 2 * grid$step
  coarse$mean_tail <- colMeans(matrix(grid$mean_tail, 2L))
  generator <- generator_of(grid, value)$at
  above <- grid$x > barrier + 2 * grid$step
  change <- abs(generator[odd] - generator_of(coarse, value[odd])$at)[above[odd]]
  size <- max(abs(grid$capped_mean[above]), grid$q * value)
  match(TRUE, above & generator > 4 * max(change, 0) + (1e-9 + 10 * grid$noise) * size)
}

#' For a fixed b, N(b) is a running sum in a. The two are improved in turn.
#' @param first Whole number: an index at which H is positive.
#' @noRd
next_wait <- function(grid, generator, first, barrier) {
  cells <- seq_along(generator$mean)
  from <- function(start) generator$mean * pmin(pmax(cells - start / grid$step, 0), 1)
  rises <- diff(grid$w)
  start <- grid$x[[max(which(generator$at[seq_len(first)] <= 0), 1L)]]
  for (turn in 1:30) {
    slope_loss <- grid$w[[1L]] * generator$at + c(0, convolved(from(start), rises))
    peak <- first - 1L + which.max(slope_loss[first:length(slope_loss)])
    below <- rev(seq_len(peak - 1L))
    running <- grid$w[[1L]] * generator$at[[peak]] + c(0, cumsum(generator$mean[below] * rises[seq_along(below)]))
    k <- match(TRUE, running[-1L] < 0 & grid$x[below] < start, length(below))
    earlier <- start
    start <- max(barrier, grid$x[[below[[k]] + 1L]] - grid$step * min(1, running[[k]] / (running[[k]] - running[[k + 1L]])))
    if (abs(earlier - start) < 1e-6 * grid$step) break
  }
  end <- vertex_near(grid$x, slope_loss, peak)
  if (!(end > start + 2 * grid$step)) {
    return(NULL)
  }
  gain <- -grid$step * c(0, convolved(from(start), (grid$w[-1L] + grid$w[-length(grid$w)]) / 2))
  inside <- which(grid$x > start + grid$step & grid$x < end - grid$step)
  kept <- inside[unique(round(seq(1, length(inside), length.out = 2000L)))]
  data.frame(x = c(start, grid$x[kept], end), gain = c(0, gain[kept], stats::approx(grid$x, gain, end)$y))
}

#' The top of the parabola through three points around index `peak`
#' @noRd
vertex_near <- function(x, values, peak) {
  reach <- min(if (length(x) > 1e5) 4L else 1L, length(x) - peak, peak - 1L)
  y <- values[peak + c(-1L, 0L, 1L) * reach]
  shift <- (y[[3L]] - y[[1L]]) / (2 * (2 * y[[2L]] - y[[1L]] - y[[3L]]))
  x[[peak]] + if (is.finite(shift)) min(max(shift, -1), 1) * reach * x[[2L]] else 0
}

gain_of_waiting <- function(waits, x) {
  gains <- lapply(waits, function(wait) {
    stats::splinefun(wait$x, wait$gain, "fmm")(pmin(pmax(x, wait$x[[1L]]), max(wait$x)))
  })
  Reduce(`+`, gains, 0)
}
