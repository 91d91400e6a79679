# Timing, printing and the models that the benchmarks share.
suppressPackageStartupMessages(library(levyscale))
options(levyscale.threads = 1)

#' Seconds per call: the median over five batches, each of at least a tenth of a second
#' @param f Function without arguments.
time_of <- function(f) {
  batch <- function(calls) {
    start <- Sys.time()
    for (call in seq_len(calls)) f()
    as.numeric(Sys.time() - start, units = "secs") / calls
  }
  invisible(gc())
  once <- batch(1)
  if (once > 2) {
    return(once)
  }
  calls <- ceiling(0.1 / batch(ceiling(0.01 / once)))
  stats::median(replicate(5, batch(calls)))
}

#' A number that differs from call to call, so that no cache can help
#' @param value Number.
varied <- function(value) value * stats::runif(1, 1, 1.01)

#' @param values,truth Numeric or mpfr vectors.
largest_error <- function(values, truth) max(as.numeric(abs(values / truth - 1)))

#' @param seconds Numeric vector.
as_time <- function(seconds) {
  unit <- findInterval(seconds, c(1e-3, 1)) + 1L
  paste(signif(seconds * c(1e6, 1e3, 1)[unit], 2), c("\u00b5s", "ms", "s")[unit])
}

#' @param error Numeric vector.
as_error <- function(error) sprintf("%.0e", error)

#' Print rows as a Markdown table
#' @param title String.
#' @param rows List of named lists or vectors, all with the same names.
show_table <- function(title, rows) {
  line <- function(cells) cat("|", paste(cells, collapse = " | "), "|\n")
  cat("\n## ", title, "\n\n", sep = "")
  line(names(rows[[1L]]))
  cat(strrep("|---", length(rows[[1L]])), "|\n", sep = "")
  for (row in rows) line(row)
}

grid <- 1:100 / 20
theta_jumps <- jumps_theta(1.5, c = 1, alpha = 1, beta = 0.5)
tempered_jumps <- jumps_tempered_stable(0.5, 1, 1, compensated = TRUE)

# The examples of Kuznetsov, Kyprianou and Rivero's last chapter.
examples <- list(
  theta = levy_model(2, 0.25, theta_jumps),
  "theta slope" = levy_model(2, 0, theta_jumps),
  rational = levy_model(2, 0.25, jumps_rational(c(1, 0.5, 0.5), c(1, 1 + 4i, 1 - 4i))),
  "Set 1" = levy_model(2, 0, list(tempered_jumps, jumps_stable(1.5, 1))),
  "Set 2" = levy_model(
    2, 0, list(jumps_tempered_stable(-5, 1, 0.05, TRUE), jumps_stable(1.5, 0.25))
  ),
  "Set 3" = levy_model(
    2, 0.25, list(tempered_jumps, jumps_poisson(1, claims_shift(claims_exp(), 1)))
  ),
  "Set 4" = levy_model(2, 0, list(tempered_jumps, jumps_poisson(1, claims_discrete(1, 1))))
)

fire_losses <- local({
  utils::data("danishuni", package = "fitdistrplus", envir = environment())
  get("danishuni")$Loss
})

#' @param claims A claim law.
#' @param loading,rate Numbers.
surplus_with <- function(claims, loading = 0.2, rate = 1) {
  cramer_lundberg(loading = loading, rate = rate, claims = claims)
}
