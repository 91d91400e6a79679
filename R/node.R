# Models, jump components and claim laws are plain lists, nested through `parts`. `family` names
# the C code for the node, and the other fields are that family's parameters.
format_version <- 1L

#' @param .class,.family Strings. The dots keep a field named `c` from matching them.
#' @param ... The fields.
#' @noRd
new_node <- function(.class, .family, ...) {
  node <- list(family = .family, ..., format_version = format_version)
  class(node) <- c(.class, "levy_node")
  node
}

new_jumps <- function(.family, ...) new_node("levy_jumps", .family, ...)
new_claims <- function(.family, ...) new_node("levy_claims", .family, ...)

labelled <- function(node, label) {
  node$label <- label
  node
}

#' Facts that C derives from a node; it raises an error if the node is not valid
#' @noRd
traits_of <- function(node) .Call(C_traits, node)

max_phases <- 500L
max_shape <- 1e6

`%or%` <- function(value, default) if (is.null(value)) default else value
