# Random models for the property tests. `unit` is the size of a typical jump.

log_uniform <- function(lower, upper, n = 1L) exp(stats::runif(n, log(lower), log(upper)))

one_of <- function(...) {
  choices <- list(...)
  choices[[sample.int(length(choices), 1L)]]
}

random_phase_type <- function(unit) {
  n <- sample(2:5, 1L)
  moves <- matrix(log_uniform(0.1, 5, n^2) * (stats::runif(n^2) < 0.5), n)
  moves[cbind(seq_len(n - 1L), 2:n)] <- log_uniform(0.5, 5, n - 1L)
  diag(moves) <- 0
  exits <- log_uniform(0.2, 3, n) * c(stats::runif(n - 1L) < 0.3, TRUE)
  prob <- stats::runif(n) * c(TRUE, stats::runif(n - 1L) < 0.5)
  claims_phtype(prob / sum(prob), (moves - diag(rowSums(moves) + exits)) / unit)
}

random_claims <- function(unit, depth = 0L) {
  rate <- log_uniform(0.2, 5) / unit
  shape <- one_of(log_uniform(0.05, 1), log_uniform(1, 40), sample(2:25, 1L))
  switch(sample.int(if (depth == 0L) 4L else 3L, 1L),
    claims_exp(rate),
    claims_gamma(shape, shape * rate),
    random_phase_type(unit),
    {
      weights <- log_uniform(1e-3, 1, sample(2:3, 1L))
      claims_mixture(lapply(weights, function(w) random_claims(unit, 1L)), weights / sum(weights))
    }
  )
}

random_jumps <- function(unit) {
  rate <- log_uniform(0.2, 5) / unit
  size <- log_uniform(0.02, 3)
  alpha <- one_of(stats::runif(1L, -6, 0), stats::runif(1L, 0, 1.99), 1, -2)
  index <- one_of(
    stats::runif(1L, 0.05, 0.95), stats::runif(1L, 1.02, 1.98), stats::runif(1L, 1.02, 1.98)
  )
  wave <- rate * complex(real = 1, imaginary = log_uniform(0.3, 30))
  depth <- stats::runif(1L, -0.5, 0.5)
  switch(sample.int(10L, 1L),
    jumps_poisson(size, random_claims(unit)),
    jumps_poisson(size, random_claims(unit)),
    jumps_poisson(size, random_claims(unit)),
    jumps_stable(index, size * unit^index / 10),
    jumps_tempered_stable(
      alpha, rate, size / rate^alpha / gamma(2 - alpha), alpha >= 1 || size > 1
    ),
    jumps_gamma(size, rate),
    jumps_rational(size * rate * c(1, depth, depth), c(rate, wave, Conj(wave))),
    jumps_theta(one_of(1.5, 2.5), size, log_uniform(0.02, 5), rate),
    jumps_beta(1 + index, size, log_uniform(0.05, 5), rate),
    jumps_meromorphic(size * rate * log_uniform(0.1, 10, 3L), rate * log_uniform(0.1, 30, 3L))
  )
}

# A sum of one to three components, whose mean is of either sign, and sometimes nearly 0.
random_model <- function(unit = 1) {
  jumps <- replicate(sample.int(3L, 1L), random_jumps(unit), simplify = FALSE)
  sigma <- one_of(0, 0, log_uniform(1e-3, 2) * unit)
  means <- vapply(jumps, mean, 0)
  slope <- one_of(log_uniform(0.02, 3), log_uniform(0.02, 3), -log_uniform(0.01, 0.5), 1e-7) * unit
  drift <- slope - sum(means[is.finite(means)])
  tryCatch(levy_model(drift, sigma, jumps), levyscale_error = function(e) {
    levy_model(abs(drift) + unit, sigma, jumps)
  })
}

# Each function of x, as function(model, x, q, ...).
quantities <- list(
  w = function(model, x, q, ...) scale_w(model, x, q, ...),
  slope = function(model, x, q, ...) scale_w(model, x, q, deriv = 1, ...),
  curvature = function(model, x, q, ...) scale_w(model, x, q, deriv = 2, ...),
  integral = function(model, x, q, ...) scale_w(model, x, q, deriv = -1, ...),
  z = function(model, x, q, ...) scale_z(model, x, q, ...),
  potential = function(model, x, q, ...) potential_density(model, x, q, ...),
  ruin = function(model, x, q, ...) ruin_prob(model, x, ...)
)

# The laws that are heavy-tailed, have kinks, or are tabulated.
random_rough_claims <- function(unit, depth = 0L) {
  size <- log_uniform(0.3, 3) * unit
  index <- log_uniform(1.3, 6)
  inner <- function() {
    if (stats::runif(1L) < 0.4) random_claims(unit, 1L) else random_rough_claims(unit, depth + 1L)
  }
  switch(sample.int(c(13L, 11L, 8L)[[depth + 1L]], 1L),
    claims_pareto(index, size),
    claims_pareto1(index, size),
    claims_lnorm(log(size), log_uniform(0.1, 2)),
    claims_weibull(log_uniform(0.3, 4), size),
    claims_unif(one_of(0, size * stats::runif(1L)), size),
    claims_discrete(size * log_uniform(0.3, 3, sample.int(4L, 1L))),
    claims_empirical(size * c(0, round(stats::rlnorm(one_of(5L, 60L)), 2L))),
    claims_custom(function(y) 1 / (1 + (y / size)^index)),
    claims_limit(inner(), size),
    claims_shift(inner(), size),
    claims_scale(inner(), stats::runif(1L, 0.3, 1)),
    claims_mixture(list(inner(), inner()), c(0.3, 0.7)),
    claims_mixture(list(inner(), inner(), inner()))
  )
}
