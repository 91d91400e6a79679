# Every function of a model on every family, once each, at three points. Arguments on the command
# line pick families or functions. It forks, so it does not run on Windows.
source("bench/common.R")
set.seed(1)
limit <- 20

cycle <- matrix(c(-3, 0, 1.5, 3, -3, 0, 0, 3, -3), 3)
ladder <- subordinator(0.2, 0, jumps_gamma(1, 1))
families <- c(examples[-2L], list(
  brownian = brownian_motion(0.5, 1), stable = stable_process(1.5),
  "gamma process" = levy_model(1.25, 0, jumps_gamma(1, 1)),
  beta = levy_model(2, 0, jumps_beta(2.5, 0.3, 1, 1)),
  meromorphic = levy_model(
    1, 0, jumps_meromorphic(function(j) j^2 / pi, function(j) (1 + j^2) / 2)
  ),
  density = levy_model(1, 0, jumps_density(function(y) exp(-y) / y^2.5)),
  exponent = levy_custom(function(z) z + z^1.5),
  parent = parent_process(gamma_ratio_subordinator(1, 1, 0.5)),
  conjugate = conjugate_process(parent_process(ladder)),
  "T transform" = t_transform(stable_process(1.5), 1, 2, 0.5)
), lapply(list(
  exponential = claims_exp(), gamma = claims_gamma(2.5, 2.5),
  "phase-type" = claims_phtype(c(1, 0, 0), cycle),
  Pareto = claims_pareto(2.5, 1.5), "Pareto I" = claims_pareto1(3.5, 1),
  lognormal = claims_lnorm(0, 1),
  Weibull = claims_weibull(0.6), uniform = claims_unif(0, 2),
  atoms = claims_discrete(c(0.5, sqrt(2), pi)),
  capped = claims_limit(claims_exp(), 2), survival = claims_custom(function(y) 1 / (1 + y^3.5)),
  Danish = claims_empirical(fire_losses)
), surplus_with))

x <- c(0.7, 2.9, 11)
calls <- alist(
  laplace_exponent(m, x), right_inverse(m, x), adjustment_coefficient(m), summary(m),
  scale_w(m, x, 0.1), scale_z(m, x, 0.1), scale_function(m, 0.1)(x), potential_density(m, x, 0.1),
  ruin_prob(m, x), ruin_prob(m, x, horizon = 10), ruin_capital(m, 0.05), ruin_capital(m, 0.05, 10),
  exit_up(m, x, 15, 0.1), exit_down(m, x, 15, 0.1), creeping(m, x, 0.1), excursion_tail(m, x),
  resolvent_density(m, x, 2, 0.1), reflected_exit(m, x, 15, 0.1, "supremum"),
  reflected_resolvent(m, x, 2, 15, 0.1), wiener_hopf(m, x, 0.1), supremum_cdf(m, x, 0.1),
  supremum_density(m, x, 0.1), infimum_cdf(m, -x, 0.1), infimum_density(m, -x, 0.1),
  gerber_shiu(m, x, 0.1, function(before, deficit) exp(-deficit)), deficit_cdf(m, x, 1),
  surplus_cdf(m, x, 1), mean_deficit(m, x), mean_ruin_time(m, x), triple_law(m, x, 1, 1, 0.5),
  levy_tail(m, x), levy_density(m, x), levy_atoms(m), spectral_gap(m, 5), quasi_stationary(m, 5),
  simulate(m, 100, horizon = 10), parisian_ruin(m, x, 1), parisian_ruin(m, x, 1, "exponential"),
  optimal_dividends(m, 0.02), optimal_dividends(m, 0.02, 1.5), dividend_value(m, x, 5, 0.02),
  russian_option(m, laplace_exponent(m, 1) + 0.1), american_put(m, 0.1, 1),
  branching_maximum(m, x, 0.5), branching_extinction(m, x, TRUE),
  h_transform(conditioned_process(m), x), future_infimum_cdf(conditioned_process(m), x, 0.5),
  conditioned_resolvent(conditioned_process(m), x, 2, 0.1),
  stationary_density(conditioned_process(m, 5), x), scale_w(esscher(m, 0.5), x),
  scale_w(t_transform(m, 1, 1), x),
  scale_w(parent_process(tilt_subordinator(ladder_height(m), 1)), x),
  scale_w(conjugate_process(m), x), scale_w(shifted_process(m), x),
  busy_period(queue, x, 15, 0.1), mean_busy_period(queue, x, 15), workload_cdf(queue, x)
)

#' The seconds that a call takes, and whether it warned or was refused
#' @param call A call in `m` or `queue`.
#' @param m A model.
attempt <- function(call, m) {
  job <- parallel::mcparallel({
    outcome <- ""
    start <- Sys.time()
    tryCatch(
      withCallingHandlers(
        eval(call, list(m = m, queue = if ("queue" %in% all.vars(call)) queue_of(m))),
        levyscale_accuracy_warning = function(w) {
          outcome <<- "warns"
          invokeRestart("muffleWarning")
        }
      ),
      levyscale_error = function(e) outcome <<- "refused"
    )
    list(seconds = as.numeric(Sys.time() - start, units = "secs"), outcome = outcome)
  })
  result <- parallel::mccollect(job, wait = FALSE, timeout = limit)[[1L]]
  if (is.null(result)) {
    tools::pskill(job$pid, tools::SIGKILL)
    suppressWarnings(parallel::mccollect(job))
  }
  if (is.list(result)) result else list(seconds = limit, outcome = c(result, "stopped")[[1L]])
}

queue_of <- function(m) {
  service <- if (length(m$parts)) m$parts[[1L]]$parts[[1L]]
  mg1_queue(if (inherits(service, "levy_claims")) 0.8 / mean(service) else 1, service)
}

chosen <- function(names) {
  wanted <- names %in% commandArgs(trailingOnly = TRUE)
  which(wanted | !any(wanted))
}
pairs <- expand.grid(
  call = chosen(vapply(calls, function(call) all.names(call)[[1L]], "")),
  family = chosen(names(families))
)
results <- Map(attempt, calls[pairs$call], families[pairs$family])
pairs$seconds <- vapply(results, `[[`, 0, "seconds")
pairs$outcome <- vapply(results, `[[`, "", "outcome")
pairs <- pairs[pairs$outcome != "refused", ]
pairs <- pairs[order(-pairs$seconds), ]
listed <- function(rows) {
  .mapply(function(call, family, seconds, outcome) {
    list(
      Call = paste0("`", deparse1(calls[[call]]), "`"), Family = names(families)[[family]],
      Time = as_time(seconds), Note = outcome
    )
  }, rows, NULL)
}
show_table("The slowest calls", listed(pairs[pairs$seconds > 1 | seq_len(nrow(pairs)) <= 5L, ]))
if (any(nzchar(pairs$outcome))) {
  show_table("Calls with a note", listed(pairs[nzchar(pairs$outcome), ]))
}
cat(sprintf(
  "\nOf %d pairs that apply, half take under %s, and %d over a second.\n",
  nrow(pairs), as_time(stats::median(pairs$seconds)), sum(pairs$seconds > 1)
))
