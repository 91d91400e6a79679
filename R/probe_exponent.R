# Learns from a user's Laplace exponent what the other components know of themselves.

#' @param f Function of z.
#' @return List of `accepts` and `constants`, as src/model/custom.c describes them.
#' @noRd
probe_exponent <- function(f) {
  z <- 2^(-200:200)
  values <- suppressWarnings(call_user(f, z, "exponent"))
  if (is.complex(values) && any(abs(Im(values)) > 1e-12 * Mod(values), na.rm = TRUE)) {
    stop_exponent("be real for real z")
  }
  values <- as.double(Re(values))
  # A formula may overflow, or become 0 / 0, at the extremes.
  broken <- z[!is.finite(values)]
  if (any(broken > 2^-6 & broken < 2^6)) {
    stop_exponent(paste("be finite, but is not at z =", broken[broken > 2^-6][[1L]]))
  }
  usable <- z > max(0, broken[broken < 1]) & z < min(Inf, broken[broken > 1])
  z <- z[usable]
  values <- values[usable]
  roughness <- exponent_roughness(f, z)
  cancels <- which(roughness > 100 * .Machine$double.eps * abs(values) & z < 2^30)
  noise <- if (length(cancels) < 3L) 0 else 4 * stats::median(roughness[cancels])
  sound <- seq_len(match(TRUE, z > 2^10 & !(roughness < 1e-9 * abs(values)), length(z) + 1L) - 1L)
  z <- z[sound]
  values <- values[sound]
  check_exponent_shape(z, values, pmax(noise, roughness[sound], na.rm = TRUE))
  accepts <- if (is_analytic(f, z, values, noise)) {
    accepts_complex
  } else {
    if (takes_digits(f)) accepts_digits else accepts_doubles
  }
  radius <- if (accepts == accepts_complex) analytic_radius(f, noise) else 0
  mean <- exponent_mean(f, z, values, noise, accepts, radius)
  if (isTRUE(abs(mean[[1L]]) <= mean[[2L]]) && mean[[2L]] < 1e-12 * abs(values[z == 1])) {
    mean[[1L]] <- 0
  }
  if (!isTRUE(mean[[2L]] < Inf)) stop_exponent("have a slope at 0 that can be measured")
  constants <- c(
    exponent_at_infinity(f, z, values, accepts),
    mean = mean[[1L]], mean_error = mean[[2L]],
    radius = radius, noise = noise
  )
  list(accepts = accepts, constants = constants)
}

stop_exponent <- function(duty) stop_levyscale("`exponent` must ", duty, ".", argument = "exponent")

#' `f` at `z`, or NaN if it fails or warns there
#' @noRd
attempt <- function(f, z) {
  values <- tryCatch(f(z), error = function(e) NULL, warning = function(w) NULL)
  if (length(values) == length(z) && (!is.complex(z) || is.complex(values))) {
    values
  } else {
    rep(NaN, length(z))
  }
}

#' The absolute rounding error of the formula near each z, from its fourth differences
#' @noRd
exponent_roughness <- function(f, z) {
  near <- matrix(Re(attempt(f, as.vector(outer(1 + 0:11 * 1.37e-5, z)))), 12L)
  apply(abs(diff(near, differences = 4L)), 2L, max) / 8
}

check_exponent_shape <- function(z, values, noise) {
  error <- 1e-12 * abs(values) + 16 * noise
  if (abs(values[[1L]]) > error[[1L]] && abs(values[[1L]] / values[[5L]]) > 0.99) {
    stop_exponent(
      paste("be 0 at z = 0, not", format(values[[1L]]), "(a rate of killing belongs in `q`)")
    )
  }
  n <- length(z)
  slope <- diff(values) / diff(z)
  slope_error <- (error[-1L] + error[-n]) / diff(z)
  bend <- diff(slope) / z[-(1:2)]
  bend_error <- (slope_error[-1L] + slope_error[-(n - 1L)]) / z[-(1:2)]
  if (any(bend < -bend_error)) {
    stop_exponent(
      paste("be convex, but is not near z =", format(z[which(bend < -bend_error)[[1L]] + 1L]))
    )
  }
  if (!any(bend > bend_error) || values[[n]] <= 0) {
    stop_exponent("be strictly convex and tend to infinity, or the paths are monotone")
  }
  steeper <- diff(bend) > 2 * (bend_error[-1L] + bend_error[-(n - 2L)])
  if (any(steeper)) {
    stop_exponent(
      paste(
        "have a second derivative that does not increase, but it does near z =",
        format(z[which(steeper)[[1L]] + 2L])
      )
    )
  }
}

#' Whether f equals its mean over a circle, as an analytic function does
#' @noRd
has_mean_value <- function(f, centre, radius, value, noise, count) {
  around <- attempt(f, centre + radius * exp(2i * pi * (seq_len(count) - 0.5) / count))
  isTRUE(Mod(mean(around) - value) <= 1e-13 * mean(Mod(around)) + noise)
}

is_analytic <- function(f, z, values, noise) {
  trials <- which(z %in% 2^c(-20, -5, 0, 5, 20) & z < max(z) / 4)
  all(
    mapply(
      has_mean_value, z[trials], 0.99 * z[trials], values[trials],
      MoreArgs = list(f = f, noise = noise, count = 4096L)
    )
  )
}

#' Whether f keeps the precision of `mpfr` numbers: its differences at a tiny step are then smooth
#' @noRd
takes_digits <- function(f) {
  if (!requireNamespace("Rmpfr", quietly = TRUE)) {
    return(FALSE)
  }
  step <- 2^-100
  values <- attempt(f, Rmpfr::mpfr(0:2, 400L) * step + 1.25)
  if (!inherits(values, "mpfr")) {
    return(FALSE)
  }
  rough <- diff(Re(attempt(f, 1.25 + c(-1e-4, 1e-4)))) / 2e-4
  slopes <- as.numeric(diff(values) / step)
  isTRUE(all(abs(slopes - rough) < 1e-6 * abs(rough) + 1e-9 * abs(as.numeric(values[1L]))))
}

#' Nearly the radius of the largest disc around 0 in which f is analytic
#' @noRd
analytic_radius <- function(f, noise) {
  # z psi(z) is tested too, since a pole can happen not to change the mean of psi itself.
  passes <- function(radius, count = 128L) {
    has_mean_value(f, 0, radius, 0, noise, count) &&
      has_mean_value(function(z) f(z) * z / radius, 0, radius, 0, noise, count)
  }
  radii <- 2^seq(-60, 60)
  low <- radii[match(FALSE, vapply(radii, passes, NA), length(radii) + 1L) - 1L]
  if (length(low) == 0L) {
    return(0)
  }
  if (low == max(radii)) {
    return(low)
  }
  high <- 4 * low
  for (round in 1:10) {
    middle <- sqrt(low * high)
    if (passes(middle, 4096L)) low <- middle else high <- middle
  }
  # A branch point at 0 is hidden on small circles. It shows as a loss that grows slowly.
  size <- function(radius) mean(Mod(attempt(f, radius * exp(2i * pi * (1:16 - 0.5) / 16))))
  if (has_mean_value(f, 0, 8 * low, 0, 1e-9 * size(8 * low) + 1e3 * noise, 4096L)) 0 else low
}

#' psi'(0+) and its error
#' @noRd
exponent_mean <- function(f, z, values, noise, accepts, radius) {
  if (radius > 0) {
    circle <- min(radius / 2, 2^30) * exp(2i * pi * (1:128 - 0.5) / 128)
    slopes <- lapply(2^-(0:40), function(shrink) attempt(f, shrink * circle) / (shrink * circle))
    errors <- vapply(slopes, function(s) .Machine$double.eps * max(Mod(s)), 0) +
      noise / Mod(circle[[1L]]) * 2^(0:40) / 4
    best <- which.min(errors)
    return(c(Re(mean(slopes[[best]])), errors[[best]]))
  }
  if (accepts != accepts_doubles && noise > 0) {
    tiny <- 2^seq(-400, -20, by = 20)
    slopes <- if (accepts == accepts_complex) {
      Im(attempt(f, 1i * tiny)) / tiny
    } else {
      as.numeric(from_origin(function(z) attempt(f, z), Rmpfr::mpfr(tiny, 1200L)) / tiny)
    }
    limit <- limit_at_zero(slopes, 0)
    rough <- limit_at_zero(values / z, noise / z)
    if (isTRUE(limit[[1L]] == rough[[1L]] || abs(limit[[1L]] - rough[[1L]]) <= 10 * rough[[2L]])) {
      return(limit)
    }
  }
  limit_at_zero(values / z, noise / z)
}

#' The limit of a sequence towards its start, by Aitken's extrapolation, and its error
#' @param noise Numeric vector: the absolute error of each element.
#' @noRd
limit_at_zero <- function(sequence, noise) {
  error <- noise + 2 * .Machine$double.eps * abs(sequence)
  n <- length(sequence)
  step <- diff(sequence)
  ratio <- step[-(n - 1L)] / step[-1L]
  clear <- abs(step[-(n - 1L)]) > 100 * error[seq_len(n - 2L)]
  first <- match(TRUE, clear)
  if (isTRUE(ratio[first] > 1 - 1e-6)) {
    return(c(-Inf, 0))
  }
  ratio[!clear %in% TRUE] <- 0
  limits <- sequence[seq_len(n - 2L)] - step[-(n - 1L)] * ratio / (1 - ratio)
  errors <- 2 * abs(diff(limits)) + (error[seq_len(n - 2L)] / (1 - ratio)^2)[-(n - 2L)]
  best <- which.min(errors)
  if (length(best) == 0L) c(NaN, Inf) else c(limits[[best]], errors[[best]])
}

#' sigma^2 / 2, the drift and the rate of jumps, from the largest arguments
#' @noRd
exponent_at_infinity <- function(f, z, values, accepts) {
  settled <- function(pair, tolerance) {
    isTRUE(abs(pair[[2L]] - pair[[1L]]) <= tolerance * abs(pair[[2L]]))
  }
  ends <- length(z) - c(min(20L, length(z) %/% 4L), 0L)
  z <- if (accepts == accepts_digits) 2^c(180, 200) else z[ends]
  values <- if (accepts == accepts_digits) attempt(f, Rmpfr::mpfr(z, 1200L)) else values[ends]
  quadratic <- as.numeric(values / z^2)
  gaussian <- if (settled(quadratic, 1e-3)) quadratic[[2L]] else 0
  # On the imaginary axis, the drift and the rate of jumps are in different parts.
  vertical <- if (accepts == accepts_complex) {
    attempt(f, 1i * z)
  } else {
    complex(real = NaN, imaginary = as.numeric(values))
  }
  drift <- Im(vertical) / z
  mass <- -Re(vertical)
  if (accepts == accepts_digits && settled(drift, 1e-9)) {
    farther <- Rmpfr::mpfr(2, 6000L)^4000
    mass <- as.numeric(attempt(f, farther) / farther * z - values)
  }
  if (settled(mass, 1e-9)) {
    mass <- mass[[2L]]
  } else {
    grows <- mass[[2L]] > 1.05 * mass[[1L]] && mass[[1L]] > 0 &&
      (accepts == accepts_digits || is_increasing(f, z))
    mass <- if (isTRUE(grows)) Inf else -1
  }
  c(gaussian = gaussian, drift = if (settled(drift, 1e-9)) drift[[2L]] else Inf, mass = mass)
}

is_increasing <- function(f, z) all(diff(-Re(attempt(f, 1i * z[[1L]] * 1.37^(0:20)))) > 0)
