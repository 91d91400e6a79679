#' A claim law from its distribution function: a table, mixed with the atoms that are found
#' @param probability Function of `y` and the flag `lower`, for P(C <= y) or P(C > y). It may give
#'   NULL for the first.
#' @param what String: the function, for error messages.
#' @param limit Number: larger claims are moved here.
#' @param inherited Numeric vector or NULL: the fidelity of a table that `probability` reads.
#' @noRd
tabulate_claims <- function(probability, what, limit = Inf, inherited = NULL) {
  survival <- function(y) check_survival(probability(y, FALSE), y, what)
  scan <- scan_survival(survival, limit, what)
  far <- if (scan$open) far_tail(survival, scan$end, TRUE) else no_far_tail
  if (is.null(far)) {
    stop_levyscale(
      capitalised(what), " must fall to 0, but it levels off at ", format(survival(scan$end)), "."
    )
  }
  if (far$decay > 0 && scan$faint_end > scan$end) { # a light tail is followed into the noise
    scan$end <- scan$faint_end
    far[c("mass", "location", "doubt")] <- list(survival(scan$end), scan$end + 1 / far$decay, 0)
  }
  has_lower <- !is.null(probability(scan$middle, TRUE))
  # Below the middle, minus the distribution function has the same slope and rounds less.
  f <- function(y, right) {
    lower <- has_lower & right <= scan$middle
    values <- numeric(length(y))
    if (any(lower)) values[lower] <- -check_survival(probability(y[lower], TRUE), y[lower], what)
    if (!all(lower)) values[!lower] <- survival(y[!lower])
    values
  }
  floor <- function(right) ifelse(right <= scan$middle, 1e-30, 1e-295) + scan$noise
  breaks <- unique(c(0, pmin(scan$middle * 2^(0:ceiling(log2(scan$end / scan$middle))), scan$end)))
  fit <- fit_panels(f, breaks, floor, what)
  if (any(fit$jumps$rise > 0)) stop_rising(what, fit$jumps$at[fit$jumps$rise > 0][[1L]])
  at_limit <- if (scan$end == limit) survival(limit) else 0
  atoms <- list(
    values = c(0, fit$jumps$at, limit), weights = c(1 - survival(0), -fit$jumps$rise, at_limit)
  )
  panels <- fit$panels
  own_atom <- c(0, fit$jumps$rise)[match(panels$right, fit$jumps$at, 0L) + 1L]
  panels$mass <- f(panels$left, panels$right) - f(panels$right, panels$right) + own_atom
  body <- density_table(panels, far, scan, has_lower, inherited, what)
  with_atoms(body, atoms)
}

capitalised <- function(text) paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))

stop_rising <- function(what, at) {
  stop_levyscale(
    capitalised(what), " must not increase, but it does near ", format(at, digits = 3L),
    ". If it is a distribution function, give its complement, as with `lower.tail = FALSE`."
  )
}

check_survival <- function(values, y, what) {
  bad <- !(values >= -1e-15 & values <= 1 + 1e-13) | is.na(values)
  if (any(bad)) {
    stop_levyscale(
      capitalised(what), " must give probabilities, but at ", format(y[bad][[1L]]), " it gives ",
      format(values[bad][[1L]]), "."
    )
  }
  pmax(values, 0)
}

#' The survival function on a geometric grid, until it vanishes
#' @noRd
sample_survival <- function(survival, limit, what) {
  y <- 0
  values <- survival(0)
  for (first in seq(-200, 320, by = 10)) { # no further than needed, where a formula may overflow
    more <- unique(pmin(2^(first + 1:160 / 16), limit))
    y <- c(y, more)
    values <- c(values, survival(more))
    rising <- which(diff(values) > 1e-12)
    if (length(rising)) stop_rising(what, y[[rising[[1L]] + 1L]])
    if (max(y) == limit || values[[1L]] > 0 && values[[length(y)]] / max(1, y)^3 <= 1e-280) break
  }
  if (values[[1L]] == 0) stop_levyscale(capitalised(what), " must be above 0 somewhere.")
  list(y = y, values = values)
}

#' Where the law lives
#' @return List of a size near the `middle` of the law; the `end` of the table; whether the law goes
#'   on beyond it (`open`); the absolute `noise` of the function; and the `faint_end` at
#'   which a noisy function meets it.
#' @noRd
scan_survival <- function(survival, limit, what) {
  samples <- sample_survival(survival, limit, what)
  y <- samples$y
  values <- samples$values
  small <- values[values > 0 & values < 1e-10]
  noisy <- length(small) > 0L && all(small * 2^53 == round(small * 2^53)) # it is 1 - cdf
  last_above <- function(level) max(2L, which(values > level))
  # The density and its derivatives must not underflow either.
  faintness <- if (noisy) values / 1e-11 else values / pmax(1, y)^3 / 1e-280
  last <- max(2L, which(faintness > 1))
  open <- y[[last]] < limit && (last == length(y) || faintness[[last]] < if (noisy) 100 else 1e80)
  end <- y[[min(last + !open, length(y))]]
  middle <- min(end, 2^floor(log2(y[[last_above((values[[1L]] + values[[length(y)]]) / 2)]])))
  list(
    middle = max(middle, min(end, y[[last_above(0.01 * values[[1L]])]] / 2^20)), end = end,
    open = open, faint_end = if (noisy && open) y[[last_above(1e-15)]] else 0, noise = noisy * 2^-52
  )
}

#' The table of minus the slope, with mass 1, and that mass before scaling; or NULL if it is 0
#' @noRd
density_table <- function(panels, far, scan, has_lower, inherited, what) {
  head <- if (panels$done[[1L]]) 0 else panels$mass[[1L]]
  panels <- take_panels(panels, panels$done | panels$left > 0)
  breaks <- c(panels$left, max(panels$right))
  radius <- diff(breaks) / 2
  powers <- -differentiate_powers(panel_powers(panels)) / radius
  # Where the density is singular its fit is poor, but no mass may be lost.
  masses <- pmax(panels$mass, 0)
  powers[, 1L] <- powers[, 1L] + (masses - panel_masses(breaks, powers)) / diff(breaks)
  used <- which(masses > 0)
  if (length(used) == 0L) {
    return(NULL)
  }
  error <- panels$error + 4 * .Machine$double.eps * panels$size + scan$noise
  least <- pmin(powers_at(powers, -0.7), powers[, 1L], powers_at(powers, 0.7))
  dips <- least < -(1e3 * error + 1e-28) / radius
  if (any(dips)) stop_rising(what, breaks[which(dips)[[1L]]])
  rows <- min(used):max(used)
  total <- head + sum(masses) + far$mass
  mean <- sum(masses * breaks[-1L]) / 2
  graded <- breaks[[2L]] < 1e-3 * scan$middle && min(used) == 1L
  solid <- panels$size > 1e-12 & radius > 1e-4 * panels$right & scan$noise == 0
  fidelity <- c(
    uncertainty = max(2e-15, (panels$error / panels$size)[solid]),
    noise = (far$doubt + scan$noise * scan$end) / mean,
    resolution = if (head > 1e-13) 1e4 * breaks[[1L]] else 0,
    density_resolution = if (graded && !has_lower) {
      breaks[[match(TRUE, cumsum(masses) > 1e-4 * total) + 1L]]
    } else {
      0
    }
  )
  far$mass <- far$mass / total
  table <- new_table(
    "tabulated", breaks[c(rows, max(rows) + 1L)], powers[rows, , drop = FALSE] / total,
    (100 * error / radius / total)[rows],
    c(head / total, 0, 0), far, pmax(fidelity, inherited %or% 0)
  )
  list(table = table, mass = total)
}

with_atoms <- function(body, atoms) {
  real <- atoms$weights > c(1e-15, rep(1e-280, length(atoms$weights) - 1L))
  if (!any(real)) {
    return(body$table)
  }
  discrete <- new_discrete(atoms$values[real], atoms$weights[real], sample = FALSE)
  if (is.null(body)) {
    return(discrete)
  }
  weights <- c(body$mass, sum(discrete$weights))
  claims_mixture(list(body$table, discrete), weights / sum(weights))
}
