#' Conjugate subordinators and scale functions
#'
#' A Bernstein function \eqn{\phi} is *special* if its conjugate \eqn{\phi^*(z) = z / \phi(z)} is one
#' too. It is *complete* if its Levy density is completely monotone; it is then special, and its
#' conjugate is complete. A log-convex tail of the jumps also makes it special, and that is checked on
#' a grid. `conjugate_subordinator()` refuses what meets neither condition. The conjugate has
#' * the killing \eqn{1 / \phi'(0)} if \eqn{\phi(0) = 0}, and otherwise none;
#' * the drift \eqn{1 / \phi(\infty)};
#' * a [levy_tail()] that is the potential density of \eqn{\phi} less that killing.
#'
#' `conjugate_process()` is the parent of the conjugate of a model's ladder height, with the exponent
#' \eqn{z^3 / \psi(z)}. The two scale functions have \eqn{W * W^*(dx) = dx}.
#'
#' `tilt_subordinator()` has the exponent \eqn{\phi(z + \beta)}. It keeps both properties.
#'
#' `bernstein_process()` is the process whose scale function \eqn{W(x)} is the exponent \eqn{\phi(x)}
#' of the given subordinator. It is exact for stable, tempered stable, gamma, exponential and discrete
#' jumps, up to the rounding of its parameters; other jumps are tabulated as in [jumps_density()].
#'
#' `shifted_process()` has the scale function \eqn{1 + W}, and the exponent
#' \eqn{z \psi(z) / (z + \psi(z))}. The model must have a mean of 0, unbounded variation and a completely
#' monotone Levy density.
#'
#' @inheritParams parent_process
#' @param beta Number, at least 0.
#' @return A `levy_subordinator`, or a `levy_model`. `is_complete()` and `is_special()` give `TRUE`,
#'   `FALSE`, or `NA` if the model's traits do not decide it.
#' @family constructions
#' @examples
#' ladder <- gamma_ratio_subordinator(c = 1, nu = 1, theta = 0.5)
#' is_complete(ladder)
#' conjugate <- conjugate_subordinator(ladder)
#' conjugate
#' levy_tail(conjugate, 2) + conjugate$killing
#' scale_w(parent_process(ladder), 2, deriv = 1)
#'
#' scale_w(bernstein_process(subordinator(jumps = jumps_gamma(1, 1))), 1:3)
#' log1p(1:3)
#' scale_w(shifted_process(stable_process(1.5)), c(0, 1))
#' @export
conjugate_subordinator <- function(subordinator) {
  conjugate <- sole_part(check_object(subordinator, "subordinator", "levy_subordinator"), "conjugate")
  if (!is.null(conjugate)) {
    return(conjugate$parts[[1L]])
  }
  if (!isTRUE(is_special(subordinator))) {
    stop_levyscale(
      "`subordinator` must be special to have a conjugate. That is known only if its Levy density is ",
      "completely monotone or its tail is log-convex, and neither holds.",
      argument = "subordinator"
    )
  }
  if (traits_of(subordinator)$has_jumps) {
    return(conjugate_of_jumps(subordinator))
  }
  do.call(conjugate_of_line, killing_and_drift(subordinator))
}

conjugate_of_jumps <- function(subordinator) new_subordinator(list(new_jumps("conjugate", parts = list(subordinator))))

#' z / (killing + drift z)
#' @noRd
conjugate_of_line <- function(killing, drift) {
  if (killing == 0 || drift == 0) {
    return(subordinator(if (killing == 0) 1 / drift else 0, if (drift == 0) 1 / killing else 0))
  }
  subordinator(jumps = jumps_poisson(1 / drift, claims_exp(killing / drift)))
}

#' @rdname conjugate_subordinator
#' @export
is_complete <- function(subordinator) {
  traits <- traits_of(check_object(subordinator, "subordinator", "levy_subordinator"))
  traits$completely_monotone || has_log_convex_tail(subordinator) && NA
}

#' @rdname conjugate_subordinator
#' @export
is_special <- function(subordinator) {
  if (isTRUE(is_complete(subordinator)) || !is.null(sole_part(subordinator, "conjugate"))) {
    return(TRUE)
  }
  # An atom makes the potential density jump upwards.
  length(kinks_of(subordinator)$atoms) == 0L && (has_log_convex_tail(subordinator) || NA)
}

has_log_convex_tail <- function(subordinator) length(kinks_of(subordinator)$atoms) == 0L && !hazard_rises(subordinator, jump_grid(subordinator))

#' @rdname conjugate_subordinator
#' @export
tilt_subordinator <- function(subordinator, beta) {
  check_object(subordinator, "subordinator", "levy_subordinator")
  beta <- check_number(beta, "beta", lower = 0)
  if (beta == 0) {
    return(subordinator)
  }
  new_subordinator(list(new_jumps("tilted_jumps", beta = beta, delta = 0, q = 0, parts = list(subordinator))))
}

#' @rdname conjugate_subordinator
#' @export
conjugate_process <- function(model) {
  drift <- mean(check_object(model, "model", "levy_model"))
  if (drift < 0) {
    stop_levyscale("`model` must have a mean of at least 0 to have a conjugate, not ", format(drift), ".", argument = "model")
  }
  parent_process(conjugate_subordinator(ladder_height(model)))
}

#' @rdname conjugate_subordinator
#' @export
shifted_process <- function(model) {
  traits <- traits_of(check_object(model, "model", "levy_model"))
  faults <- c(
    if (traits$mean != 0) paste("its mean is", format(traits$mean)), if (traits$bounded_variation) "it has bounded variation",
    if (!traits$completely_monotone) "its Levy density is not known to be completely monotone"
  )
  if (length(faults)) {
    stop_levyscale(
      "`model` must have a mean of 0, unbounded variation and a completely monotone Levy density, but ",
      paste(faults, collapse = ", and "), ".",
      argument = "model"
    )
  }
  # The conjugate's drift is W(0).
  parent_process(conjugate_subordinator(conjugate_subordinator(ladder_height(model)) + subordinator(drift = 1)))
}

#' @rdname conjugate_subordinator
#' @export
bernstein_process <- function(subordinator) {
  traits <- traits_of(check_object(subordinator, "subordinator", "levy_subordinator"))
  line <- killing_and_drift(subordinator)
  # z^2 times the transform of phi has the killing and drift exchanged, and the Levy density -phi''.
  if (!traits$has_jumps) {
    return(parent_process(conjugate_of_line(line$drift, line$killing)))
  }
  complete <- new_subordinator(bend_as_jumps(subordinator, 1), line$drift, line$killing)
  new_model(0, 0, list(new_jumps("parent", varphi = 0, parts = list(conjugate_of_jumps(complete)))))
}

#' The components whose Levy density is `weight` times the second derivative of a node's term
#' @noRd
bend_as_jumps <- function(node, weight) {
  # The density c y^(-1 - alpha) exp(-rate y) gives c Gamma(2 - alpha) (rate + t)^(alpha - 2).
  pareto <- function(mean_size, alpha, rate) list(jumps_poisson(weight * mean_size, claims_pareto(1 - alpha, rate)))
  of_parts <- function(weights) do.call(c, Map(bend_as_jumps, node$parts, weight * weights))
  switch(node$family,
    subordinator = ,
    sum = of_parts(1),
    poisson = of_parts(node$rate),
    mixture = of_parts(node$weights / sum(node$weights)),
    exponential = pareto(1 / node$rate, -1, node$rate),
    gamma = pareto(node$shape / node$rate, -node$shape, node$rate),
    tempered_stable = pareto(node$c * gamma(1 - node$alpha) * node$lambda^(node$alpha - 1), node$alpha, node$lambda),
    stable = list(jumps_stable(1 - node$alpha, weight * node$c * if (node$standard) node$alpha * (1 - node$alpha) else gamma(2 - node$alpha))),
    discrete = {
      used <- node$values > 0
      shares <- weight * node$weights[used] / sum(node$weights)
      list(new_jumps("rational", a = as.complex(shares * node$values[used]^2), rho = as.complex(node$values[used]), m = rep(1, sum(used)), compensated = FALSE))
    },
    {
      alone <- new_subordinator(list(if (inherits(node, "levy_claims")) jumps_poisson(1, node) else node))
      list(jumps_density(function(t) pmax(0, -weight * quietly(laplace_exponent(alone, t, 2)))))
    }
  )
}
