#' P(C > y), or P(C <= y), each to full relative accuracy
#' @param claims A `levy_claims`.
#' @param y Numeric vector.
#' @param lower Flag.
#' @noRd
claims_tail <- function(claims, y, lower = FALSE) {
  inside <- pmax(y, 0)
  result <- switch(claims$family,
    exponential = stats::pexp(y, claims$rate, lower.tail = lower),
    gamma = stats::pgamma(y, claims$shape, claims$rate, lower.tail = lower),
    lognormal = stats::plnorm(y, claims$meanlog, claims$sdlog, lower.tail = lower),
    weibull = stats::pweibull(y, claims$shape, claims$scale, lower.tail = lower),
    pareto = stats::pexp(log1p(inside / claims$scale), claims$shape, lower.tail = lower),
    shift = claims_tail(claims$parts[[1L]], y - claims$by, lower),
    mixture = {
      tails <- Map(`*`, claims$weights, lapply(claims$parts, claims_tail, y, lower))
      Reduce(`+`, tails) / sum(claims$weights)
    },
    discrete = {
      shares <- running_sums(claims$weights, lower) / sum(claims$weights)
      shares[findInterval(y, claims$values) + 1L]
    },
    phase_type = phase_type_tail(claims, inside, lower),
    tabulated = table_tail(claims, inside, lower)
  )
  replace(pmin(result, 1), y < 0, as.numeric(!lower))
}

#' The sums before, or from, each element and one more
#' @noRd
running_sums <- function(values, before) {
  if (before) {
    c(0, cumsum(values))
  } else {
    c(rev(cumsum(rev(values))), 0)
  }
}

#' The state of the chain at each time, with absorption as one more state. Each y is a sum of
#' powers of two times a short step, so only non-negative matrices are multiplied.
#' @noRd
phase_type_tail <- function(claims, y, lower) {
  n <- length(claims$prob)
  rate <- 2^ceiling(log2(max(-diag(claims$rates))))
  jump <- diag(n + 1L) + rbind(cbind(claims$rates, pmax(0, -rowSums(claims$rates))), 0) / rate
  evolve <- function(state, steps) { # a Poisson number of jumps, with a mean of at most 1
    total <- state
    for (k in seq_len(min(n, 150L) + 20L)) {
      state <- state %*% jump * (steps / k)
      total <- total + state
    }
    total * exp(-steps)
  }
  steps <- pmin(y * rate, 2^100)
  whole <- floor(steps)
  start <- c(claims$prob, max(0, 1 - sum(claims$prob)))
  state <- evolve(matrix(start, length(y), n + 1L, byrow = TRUE), steps - whole)
  power <- evolve(diag(n + 1L), 1)
  for (bit in seq_len(ceiling(log2(max(whole) + 1)) + 1L)) {
    odd <- whole / 2 != floor(whole / 2)
    state[odd, ] <- state[odd, , drop = FALSE] %*% power
    whole <- floor(whole / 2)
    power <- power %*% power
    power <- power / rowSums(power)
  }
  if (lower) state[, n + 1L] else rowSums(state[, seq_len(n), drop = FALSE])
}
