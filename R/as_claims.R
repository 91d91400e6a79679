#' A claim law from a fit or from data
#'
#' A fit from `fitdistrplus` gives the law with its estimated and fixed parameters. A law
#' that this package has is used as such. Any other, such as actuar's Burr or loglogistic,
#' is tabulated from its p-function as in [claims_custom()]. An [ecdf()], a numeric vector or a
#' one-column data frame gives [claims_empirical()].
#'
#' @param x A `fitdist` or `fitdistcens` object, an `ecdf`, a numeric vector, a data frame
#'   or tibble with one column, or a claim law.
#' @inherit claims_exp return
#' @family claim laws
#' @examples
#' as_claims(data.frame(loss = c(1.2, 0.4, 15)))
#' @examplesIf requireNamespace("fitdistrplus", quietly = TRUE)
#' as_claims(fitdistrplus::fitdist(c(1.2, 0.4, 15, 2.2, 0.9, 3.1), "lnorm"))
#' @export
as_claims <- function(x) {
  if (missing(x)) stop_missing("x")
  if (inherits(x, "levy_claims")) {
    x
  } else if (inherits(x, c("fitdist", "fitdistcens"))) {
    claims_of_fit(x, parent.frame())
  } else if (inherits(x, "ecdf")) {
    values <- stats::knots(x)
    count <- environment(x)$nobs
    new_discrete(
      check_sample(values, "knots(x)"), round(count * diff(c(0, x(values)))),
      sample = TRUE
    )
  } else {
    claims_empirical(x)
  }
}

#' @param fit A `fitdist`.
#' @param where Environment in which to look for the p-function.
#' @noRd
claims_of_fit <- function(fit, where) {
  if (!is.list(fit) || !is.character(fit$distname) || length(fit$distname) != 1L) {
    stop_argument("x", "a fit that names its distribution", fit)
  }
  parameters <- c(as.list(fit$estimate), fit$fix.arg)
  probability <- fitted_probability(fit$distname, parameters, where)
  known <- known_law(fit$distname, parameters)
  # Packages use one name for different laws, so the fit's own p-function has the last word.
  if (!is.null(known) && (is.null(probability) || agrees_with(known, probability))) {
    return(known)
  }
  if (is.null(probability)) {
    stop_levyscale(
      "The function p", fit$distname, "() of the fit in `x` was not found: load its package.",
      argument = "x"
    )
  }
  below_zero <- suppressWarnings(probability(-1e-6 * isTRUE(fit$discrete) - 1e-300, TRUE))
  if (isTRUE(below_zero > 1e-14)) {
    stop_levyscale(
      "The law fitted in `x` is negative with probability ", format(below_zero, digits = 2L),
      ": fit one on the positive numbers.",
      argument = "x"
    )
  }
  if (isTRUE(fit$discrete) && !fit$distname %in% names(law_constructors())) {
    return(counting_law(probability))
  }
  labelled(
    tabulate_claims(probability, "the p-function of `x`"),
    paste0(
      fit$distname, "(", toString(paste(names(parameters), "=", signif(unlist(parameters), 4L))),
      ")"
    )
  )
}

law_constructors <- function() {
  list(
    exp = claims_exp, gamma = claims_gamma, lnorm = claims_lnorm, weibull = claims_weibull,
    unif = claims_unif,
    pareto = claims_pareto, pareto1 = claims_pareto1,
    pareto2 = function(min, shape, rate = 1, scale = 1 / rate) {
      claims_shift(claims_pareto(shape, scale), min)
    }
  )
}

known_law <- function(name, parameters) {
  constructor <- law_constructors()[[name]]
  if (!is.null(constructor) && all(names(parameters) %in% names(formals(constructor)))) {
    do.call(constructor, parameters)
  }
}

#' The fit's distribution as function(y, lower), or NULL
#' @noRd
fitted_probability <- function(name, parameters, where) {
  p <- get0(paste0("p", name), where, mode = "function")
  if (is.null(p) && requireNamespace("actuar", quietly = TRUE)) {
    p <- get0(paste0("p", name), asNamespace("actuar"), mode = "function")
  }
  if (is.null(p)) {
    return(NULL)
  }
  has_tail <- "lower.tail" %in% names(formals(p))
  function(y, lower) {
    if (lower || has_tail) {
      do.call(p, c(list(y), parameters, if (!lower) list(lower.tail = FALSE)))
    } else {
      1 - do.call(p, c(list(y), parameters))
    }
  }
}

agrees_with <- function(claims, probability) {
  y <- 2^(-60:60)
  isTRUE(max(abs(claims_tail(claims, y) - probability(y, FALSE))) < 1e-9)
}

counting_law <- function(probability) {
  last <- 2^(0:23)[match(TRUE, probability(2^(0:23), FALSE) < 1e-30)]
  if (is.na(last)) {
    stop_levyscale(
      "The discrete law fitted in `x` has more than 8 million values.",
      argument = "x"
    )
  }
  tail <- probability(0:last, FALSE)
  new_discrete(as.double(0:last), -diff(c(1, tail)))
}
