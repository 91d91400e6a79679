#' Scale functions of spectrally negative Levy processes
#'
#' Write down a model, and get its scale functions, ruin probabilities and all that follows from
#' them to a stated relative error, or a warning that this was not reached. Start with
#' `vignette("levyscale")`.
#'
#' @section Write down a model:
#' * An insurer: [cramer_lundberg()]. Any process: [levy_model()], [brownian_motion()],
#'   [stable_process()], [levy_custom()].
#' * Its jumps: [jumps_poisson()], [jumps_stable()], [jumps_rational()], [jumps_theta()],
#'   [jumps_meromorphic()], [jumps_density()].
#' * Claim laws: [claims_exp()], [claims_phtype()], [claims_pareto()], [claims_discrete()],
#'   [claims_mixture()], [claims_custom()]; from a fit or data, [as_claims()]; under reinsurance,
#'   [claims_limit()].
#' * From another process: [subordinator()], [parent_process()], [conjugate_process()],
#'   [bernstein_process()], [esscher()], [t_transform()].
#'
#' @section Look at it:
#' * [summary.levy_model()], [plot.levy_model()], [simulate.levy_model()].
#' * Its exponent and jumps: [laplace_exponent()], [right_inverse()], [levy_tail()].
#' * Its scale functions: [scale_w()], [scale_z()], [scale_function()], [potential_density()].
#'
#' @section Ask a question:
#' | Question | Functions |
#' |---|---|
#' | How likely is ruin? | [ruin_prob()], [parisian_ruin()], [adjustment_coefficient()] |
#' | How much capital is enough? | [ruin_capital()] |
#' | How bad is ruin? | [gerber_shiu()], [deficit_cdf()], [triple_law()] |
#' | When does it come? | [mean_ruin_time()], and [ruin_prob()] with a horizon |
#' | How much can be paid out? | [optimal_dividends()], [dividend_value()] |
#' | How sure is a figure from data? | [bootstrap_claims()] |
#' | Which barrier comes first? | [exit_up()], [exit_down()], [creeping()], [reflected_exit()] |
#' | Where is the time spent? | [resolvent_density()], [reflected_resolvent()] |
#' | How far does it go? | [supremum_cdf()], [infimum_cdf()], [wiener_hopf()], [excursion_tail()] |
#' | What if it stays inside? | [spectral_gap()], [quasi_stationary()], [conditioned_process()] |
#' | When is it best to stop? | [american_put()], [russian_option()] |
#' | How long is a queue? | [mg1_queue()] |
#' | How does a population grow, or a mass break? | [branching_maximum()], [fragmentation()] |
#'
#' For tolerances, digits, methods, errors and warnings, see [levyscale-accuracy].
#'
#' @section Options:
#' * `levyscale.threads`: the most threads to use on long vectors and for `digits`; 2 by default.
#'   Results do not depend on it. A forked worker uses one.
#' * `levyscale.lanes`: the widest vector instructions to use, in doubles: 8 for
#'   AVX-512 (the default, if the CPU has it), 4 for AVX2, 2 for portable code.
#'
#' @references A. Kuznetsov, A. E. Kyprianou and V. Rivero, *The theory of scale functions for
#'   spectrally negative Levy processes*. In *Levy Matters II*, Springer, 2012.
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
