#' Jumps with a Levy density of your own
#'
#' The term is \eqn{J(z) = \int_0^\infty (e^{-zy} - 1)\,\mathrm{density}(y)\,dy}. If that
#' diverges, \eqn{zy} is added to the integrand for \eqn{y < 1}.
#'
#' The function is called in batches and tabulated, as in [claims_custom()], with the same
#' default tolerance of 1e-8. It may be unbounded at 0, and may jump. It is sampled 64 times per
#' doubling of \eqn{y}, from 1e-39 to 1e99, so a peak much narrower than 1% of its position can be
#' missed: give such jumps as a claim law.
#'
#' @param density A vectorised function of the jump size \eqn{y > 0}.
#' @inherit jumps_poisson return
#' @family jump components
#' @examples
#' # Stable jumps, truncated at 1
#' jumps <- jumps_density(function(y) (y < 1) / y^1.5)
#' scale_w(levy_model(drift = 3, jumps = jumps), c(0.5, 1, 4), q = 0.1)
#' @export
jumps_density <- function(density) {
  scan <- scan_density(checked_function(density, "density", 2^(-3:3)))
  f <- function(y, right = NULL) check_density(scan$density(y), y)
  far <- if (scan$open) far_tail(function(y) y * f(y), max(scan$breaks), FALSE) else no_far_tail
  head <- head_moments(f, scan$breaks[[1L]])
  if (is.null(far) || head[[3L]] == Inf) {
    stop_levyscale(
      "`density` must be a Levy density: min(1, y^2) times it must have a finite integral.",
      argument = "density"
    )
  }
  panels <- fit_panels(f, scan$breaks, scan$floor, "`density`")$panels
  if (is.finite(head[[2L]])) {
    return(labelled(jump_table(panels, head, far, scan$resolution), "custom Levy density"))
  }
  # The jumps below 1 are compensated, and the others are not.
  small <- panels$right <= 1
  beyond <- any(!small & panels$size > 0)
  parts <- list(
    jump_table(
      take_panels(panels, small), head, if (beyond) no_far_tail else far, scan$resolution,
      c(TRUE, beyond || scan$open)
    ),
    if (beyond) jump_table(take_panels(panels, !small), c(0, 0, 0), far, 0, c(TRUE, scan$open))
  )
  labelled(new_jumps("sum", parts = parts[lengths(parts) > 0L]), "custom Levy density")
}

check_density <- function(values, y) {
  bad <- !is.finite(values) | values < 0
  if (any(bad)) {
    stop_levyscale(
      "`density` must be finite and at least 0, but at ", format(y[bad][[1L]]), " it is ",
      format(values[bad][[1L]]), ".",
      argument = "density"
    )
  }
  values
}

#' Where the density lives
#' @return List of the first `breaks`; whether the density goes on beyond them (`open`); the `floor`
#'   of negligible errors; and the `density` itself, mended below its `resolution`.
#' @noRd
scan_density <- function(density) {
  per_octave <- 64L
  y <- 2^(seq(-130 * per_octave, 330 * per_octave) / per_octave)
  values <- suppressWarnings(density(y))
  trusted <- first_trusted(values, per_octave)
  resolution <- if (trusted > 1L) 100 * y[[trusted]] else 1e4 * y[[1L]]
  if (trusted > 1L) {
    density <- with_power_below(density, y[[trusted]])
    values[seq_len(trusted)] <- density(y[seq_len(trusted)])
  }
  # A formula may overflow far beyond where it has vanished.
  vanished <- match(
    TRUE, !is.finite(values) & c(FALSE, values[-length(y)] < 1e-250), length(y) + 1L
  )
  weight <- y * c(
    check_density(values[seq_len(vanished - 1L)], y[seq_len(vanished - 1L)]),
    numeric(length(y) + 1L - vanished)
  )
  if (max(weight) <= 1e-250) {
    stop_levyscale(
      "`density` must be above 0 somewhere.",
      argument = "density"
    )
  }
  faintness <- weight / pmax(1, y)^3 / 1e-280 # its derivatives must not underflow either
  last <- max(2L, which(faintness > 1))
  open <- last == length(y) || faintness[[last]] < 1e80
  later <- rev(cummax(rev(weight)))
  first <- max(1L, match(TRUE, weight > 1e-20 * later[[1L]]) - 1L)
  # The first breaks are close enough for a panel's samples to see what the scan saw.
  octaves <- seq(floor(log2(y[[first]])), ceiling(log2(y[[last + !open]])))
  edges <- y[which(diff(weight > 1e-20 * later) != 0) + 1L]
  list(
    breaks = sort(unique(pmin(c(2^octaves, edges[edges > y[[first]]]), y[[last + !open]]))),
    open = open, density = density,
    resolution = if (first == 1L) resolution else 0,
    floor = function(right) {
      1e-22 * later[findInterval(right, y, all.inside = TRUE)] / right + 1e-300
    }
  )
}

#' The first point of the scan from which the formula does not cancel, as 1 - exp(-y) does near 0
#' @noRd
first_trusted <- function(values, per_octave) {
  rough <- abs(diff(log(abs(values[seq_len(129L * per_octave)])), differences = 6L))
  by_octave <- matrix(c(rough, numeric(6L)), per_octave)
  zero <- colSums(matrix(values[seq_len(129L * per_octave)] %in% 0, per_octave)) > 0
  spoiled <- !zero & (colSums(is.na(by_octave)) > 0 | colSums(by_octave > 1e-10) > 2L) %in% TRUE
  count <- max(0L, which(spoiled & cumsum(spoiled) > 0.8 * seq_along(spoiled)))
  if (count < 6L || count > 122L) 1L else (count + 1L) * per_octave + 1L
}

with_power_below <- function(density, start) {
  force(density)
  values <- density(start * c(1, 2, 4))
  # The slope in log y at start and one octave up, extrapolated to 0.
  power <- 2 * log2(values[[2L]] / values[[1L]]) - log2(values[[3L]] / values[[2L]])
  slope <- log(values[[2L]] / values[[1L]]) - power * log(2)
  function(y) {
    values <- values[[1L]] * (y / start)^power * exp(slope * pmin(y / start - 1, 0))
    replace(values, y >= start, if (any(y >= start)) density(y[y >= start]) else 0)
  }
}

#' The moments of order 0 to 2 below `start`, where the density is a power of y
#' @noRd
head_moments <- function(f, start) {
  values <- f(start * c(1, 2))
  if (any(values == 0)) {
    return(c(0, 0, 0))
  }
  exponent <- 1:3 + log2(values[[2L]] / values[[1L]])
  ifelse(exponent > 1e-6, values[[1L]] * start^(1:3) / exponent, Inf)
}

jump_table <- function(panels, head, far, resolution, ...) {
  used <- range(which(panels$size > 0))
  panels <- take_panels(panels, used[[1L]]:used[[2L]])
  breaks <- c(panels$left, max(panels$right))
  powers <- panel_powers(panels)[, seq_len(panel_degree), drop = FALSE]
  solid <- panels$error < 1e-9 * panels$size & diff(breaks) > 1e-4 * panels$right &
    panels$size * panels$right > 1e-12
  fidelity <- c(
    uncertainty = max(2e-15, (panels$error / panels$size)[solid]),
    noise = far$doubt / sum(panel_masses(breaks, powers) * breaks[-1L]), resolution = resolution,
    density_resolution = 0
  )
  new_table(
    "tabulated_jumps", breaks, powers, panels$error + 4 * .Machine$double.eps * panels$size, head,
    far, fidelity, ...
  )
}
