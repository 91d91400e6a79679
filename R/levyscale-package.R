#' Scale functions of spectrally negative Levy processes
#'
#' Write down a model, and get its scale functions and ruin probabilities to a
#' relative error of 1e-12, or a warning that this was not reached.
#'
#' @section Map:
#' * Processes: [levy_model()], [cramer_lundberg()], [brownian_motion()],
#'   [stable_process()], [levy_custom()].
#' * Their jumps: [jumps_poisson()], [jumps_stable()], [jumps_rational()],
#'   [jumps_theta()], [jumps_meromorphic()], [jumps_density()].
#' * Claim laws: [claims_exp()], [claims_phtype()], [claims_pareto()], [claims_discrete()],
#'   [claims_mixture()], [claims_custom()]; from a fit or data, [as_claims()]; under
#'   reinsurance, [claims_limit()].
#' * Results: [scale_w()], [scale_z()], [scale_function()],
#'   [potential_density()], [ruin_prob()], [laplace_exponent()],
#'   [right_inverse()], [adjustment_coefficient()].
#' * Tolerances, digits, methods, errors and warnings: [levyscale-accuracy].
#'
#' @section Options:
#' * `levyscale.threads`: the most threads to use on long vectors; 2 by default.
#'   Results do not depend on it. A forked worker uses one.
#' * `levyscale.lanes`: the widest vector instructions to use, in doubles: 8 for
#'   AVX-512 (the default, if the CPU has it), 4 for AVX2, 2 for portable code.
#'
#' @references
#' A. Kuznetsov, A. E. Kyprianou and V. Rivero, *The theory of scale functions
#' for spectrally negative Levy processes*.
#' @importFrom stats predict
#' @useDynLib levyscale, .registration = TRUE, .fixes = "C_"
#' @keywords internal
"_PACKAGE"

.onLoad <- function(libname, pkgname) {
  # A worker that loads the package after its fork may have inherited a dead OpenMP pool.
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  .Call(C_allow_threads, is.function(is_child) && isTRUE(is_child()))
}

#' The limits of this build, and the kernels and threads now in use
#' @noRd
capabilities_now <- function() .Call(C_capabilities)
