# Results that are more than a vector: plain lists with a class, which print through format().

#' @param .class String.
#' @param ... The fields.
#' @noRd
new_result <- function(.class, ...) {
  structure(list(..., format_version = format_version), class = c(.class, "levyscale_result"))
}

#' @export
print.levyscale_result <- function(x, ...) {
  cat(format(x, ...), sep = "\n")
  invisible(x)
}

#' Indented lines of the form "name: value", aligned and wrapped
#' @param digits Whole number.
#' @param ... Named numbers or strings. NULL is left out.
#' @noRd
labelled_lines <- function(digits, ...) {
  values <- Filter(Negate(is.null), list(...))
  labels <- format(paste0("  ", names(values), ": "))
  lines <- Map(function(label, value) {
    indented(label, strwrap(format(value, digits = digits), 78L - nchar(label)))
  }, labels, values)
  unlist(lines, use.names = FALSE)
}
