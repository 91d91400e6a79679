# The methods of simulated paths.

#' @export
format.levy_paths <- function(x, digits = 4L, ...) {
  count <- nrow(x$ruin)
  share <- mean(x$ruin$time < Inf)
  number <- function(value) format(value, digits = digits)
  c(
    paste0(
      format(count, big.mark = ",", scientific = FALSE), if (count == 1L) " path" else " paths",
      " from ", number(x$x), " up to the time ", number(x$horizon)
    ),
    labelled_lines(
      digits,
      ruined = paste0(number(share), " (standard error ", format(sqrt(share * (1 - share) / count), digits = 2L), ")"),
      "mean final surplus" = mean(x$ruin$final),
      jumps = if (x$threshold == 0) "exact" else paste("exact above", number(x$threshold))
    )
  )
}

#' @export
as.data.frame.levy_paths <- function(x, ...) x$paths

#' @rdname simulate.levy_model
#' @export
plot.levy_paths <- function(x, ...) {
  points <- x$paths
  if (nrow(points) == 0L) stop_levyscale("There are no paths to draw: simulate with `keep` above 0.")
  ruin <- x$ruin[seq_len(max(points$path)), ]
  frame <- list(x = c(0, x$horizon), y = range(0, points$surplus), type = "n", xlab = "Time", ylab = "Surplus")
  do.call(graphics::plot, replace(frame, ...names(), list(...)))
  graphics::abline(h = 0, lty = 2)
  alarm <- "#C0392B"
  for (path in order(ruin$time < Inf)) {
    own <- points[points$path == path, ]
    time <- ruin$time[[path]]
    if (time == Inf) {
      graphics::lines(own$time, own$surplus, col = "#5B7C99")
      next
    }
    graphics::lines(own[own$time >= time, c("time", "surplus")], col = "grey80")
    until <- own$time < time
    graphics::lines(c(own$time[until], time, time), c(own$surplus[until], ruin$before[[path]], -ruin$deficit[[path]]), col = alarm)
  }
  graphics::points(ruin$time, -ruin$deficit, pch = 4, lwd = 2, col = alarm)
  invisible(points)
}
