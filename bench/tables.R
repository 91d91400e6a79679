# Every row of the timing tables of Kuznetsov, Kyprianou and Rivero, and the default method.
source("bench/common.R")

printed <- utils::read.csv(system.file("extdata", "printed-tables.csv", package = "levyscale"))

#' @param name String: an example.
rows_for <- function(name) {
  w <- function(x = grid, ...) {
    scale_w(examples[[name]], x, 0.5, as.numeric(name == "theta slope"), ...)
  }
  truth <- w(digits = if (startsWith(name, "Set")) 25 else 60)
  row <- function(method, setting, f, error = "", seconds = "") {
    list(
      Example = name, Method = method, Setting = setting,
      Error = sprintf("%.1e", largest_error(f(), truth)), Time = as_time(time_of(f)),
      "Printed error" = error, "Printed time" = seconds
    )
  }
  as_printed <- function(method, M, b, N, error, seconds, ...) { # nolint: object_name.
    # Filon's method gives N values at once, as it does in the paper.
    filon <- function() {
      w(5 * seq_len(N) / N, method = "filon", filon = filon_settings(b, N = N))[N / 100 * 1:100]
    }
    row(
      method, if (is.na(M)) sprintf("b = %.0e, N = %.0e", b, N) else paste("M =", M),
      if (is.na(M)) filon else function() w(method = method, M = M, digits = 55),
      sprintf("%.1e", error), as_time(seconds)
    )
  }
  c(list(row("auto", "", w)), .mapply(as_printed, printed[printed$example == name, ], NULL))
}

show_table("The paper's tables", do.call(c, lapply(unique(printed$example), rows_for)))
