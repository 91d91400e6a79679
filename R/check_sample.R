#' Claim sizes as users hold them, with advice on what is wrong
#' @param x Any object.
#' @param name String.
#' @noRd
check_sample <- function(x, name) {
  if (missing(x)) stop_missing(name)
  if (NCOL(x) > 1L) {
    stop_levyscale(
      "`", name, "` must have one column, not ", NCOL(x),
      ": pick the one that holds the claim sizes.",
      argument = name
    )
  }
  if (is.data.frame(x) && length(x) == 1L) {
    return(check_sample(x[[1L]], name))
  }
  if (is.character(x) || is.factor(x)) stop_text_sample(x, name)
  if (length(x) == 0L || length(x) > max_atoms) {
    stop_argument(name, "a numeric vector of 1 to 1e7 claim sizes", x)
  }
  x <- as.double(check_points(x, name))
  if (anyNA(x)) {
    stop_elements(
      name, "a number", x, is.na(x), "Remove missing claims with na.omit(), or fill them in."
    )
  }
  if (any(x < 0)) {
    stop_elements(
      name, "at least 0", x, x < 0,
      "Give losses as positive numbers, and remove refunds or net them off."
    )
  }
  if (any(x == Inf)) {
    stop_elements(name, "finite", x, x == Inf, "Remove it, or cap the claims with pmin().")
  }
  x
}

stop_text_sample <- function(x, name) {
  text <- as.character(x)
  convert <- if (is.factor(x)) "as.numeric(as.character(x))" else "as.numeric(x)"
  unreadable <- is.na(suppressWarnings(as.numeric(iconv(text, to = "ASCII", sub = "?"))))
  if (any(unreadable)) {
    advice <- paste0(
      "Remove units and thousands separators, use a decimal point, then convert with ", convert, "."
    )
    stop_elements(name, "a number", text, unreadable, advice)
  }
  stop_levyscale(
    "`", name, "` must be numeric, but all its elements are ",
    if (is.factor(x)) "levels of a factor" else "text",
    ". Convert it with ", convert, ".",
    argument = name
  )
}
