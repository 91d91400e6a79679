#' A process with a Laplace exponent of your own
#'
#' The function is checked, and probed for the mean, the behaviour at infinity and the disc
#' around 0 in which it is analytic. It is then called in batches, on the main thread. The
#' default tolerance is 1e-8, and there are no `digits`.
#'
#' A function that takes complex arguments is inverted on a vertical line, which needs only
#' \eqn{\mathrm{Re}\,z > 0}. One that takes only real arguments goes through the Gaver-Stehfest
#' method. That meets the target if the function also works on `Rmpfr::mpfr` numbers, as
#' arithmetic, `exp()`, `log()` and `gamma()` do. Otherwise it gives about five digits, and warns.
#'
#' @param exponent A vectorised function of `z`: the Laplace exponent \eqn{\psi(z)}.
#' @param ... Further arguments for `exponent`.
#' @inherit levy_model return
#' @examples
#' model <- levy_custom(function(z, alpha) z + z^alpha, alpha = 1.5)
#' ruin_prob(model, c(1, 100))
#' @export
levy_custom <- function(exponent, ...) {
  arguments <- list(...)
  if (missing(exponent)) stop_missing("exponent")
  if (!is.function(exponent)) stop_argument("exponent", "a function", exponent)
  node <- list(exponent = exponent, arguments = arguments)
  f <- exponent_of(node)
  check_vectorised(f, "exponent", 2^(-2:2))
  facts <- probe_exponent(f)
  jumps <- new_jumps("custom",
    exponent = exponent, arguments = arguments, accepts = facts$accepts,
    constants = facts$constants,
    scale = max(facts$constants[["radius"]], 1e-300), label = "custom Laplace exponent"
  )
  new_model(0, 0, list(jumps))
}

exponent_of <- function(node) {
  function(z) {
    do.call(
      node$exponent, c(list(z), node$arguments),
      quote = TRUE
    )
  }
}

# The values of the field `accepts`, as in src/model/custom.c.
accepts_complex <- 0
accepts_doubles <- 1
accepts_digits <- 2

#' The exponent of a "custom" node; C calls this
#' @param z Complex vector, or real numbers in hexadecimal.
#' @param bits Whole number: the precision for the latter.
#' @return A vector of the type and length of `z`.
#' @noRd
call_exponent <- function(node, z, bits) {
  f <- function(z) call_user(exponent_of(node), z, "exponent")
  values <- if (is.character(z)) {
    from_origin(f, Rmpfr::mpfr(z, bits, base = 16L))
  } else {
    f(if (node$accepts == accepts_complex) z else Re(z))
  }
  if (any(is.na(values))) {
    stop_levyscale(
      "`exponent` must give numbers, but it gives NaN or NA at ", format(z[is.na(values)][[1L]]),
      ".",
      argument = "exponent"
    )
  }
  if (is.character(z)) {
    Rmpfr::formatMpfr(Rmpfr::mpfr(values, bits), scientific = TRUE)
  } else {
    as.complex(values)
  }
}

#' f(z) - f(0+), for `mpfr` numbers. A constant in the formula that was rounded to a double would
#' otherwise act as a rate of killing.
#' @noRd
from_origin <- function(f, z) {
  bits <- Rmpfr::getPrec(z[1L])
  values <- f(c(z, Rmpfr::mpfr(2, bits)^(-2 * bits)))
  origin <- values[length(values)]
  values[-length(values)] - if (isTRUE(is.finite(origin))) origin else 0
}
