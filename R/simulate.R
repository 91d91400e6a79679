#' Simulate paths and their ruin
#'
#' Paths from `x` up to the time `horizon`, on R's random number generator. They go on after ruin.
#'
#' With finitely many jumps the simulation is exact. The Brownian part is drawn at the jumps and on a
#' grid, and ruin between these times comes from the law of the Brownian bridge.
#'
#' With infinitely many, the jumps above `threshold` are exact. The smaller ones are replaced by
#' their mean, and under unbounded variation also by a Brownian motion with their variance. Ruin by a
#' small jump then shows as creeping. The default threshold leaves about 1000 jumps on a path.
#'
#' @param object A model, as from [levy_model()].
#' @param nsim Whole number up to 1e8: how many paths.
#' @param seed `NULL`, or a number for [set.seed()]; the generator's state is then put back.
#' @param x For `simulate()`, a number: the start. For the other methods, its result.
#' @param horizon Positive number. A path may have 1e7 jumps on average, and all paths 1e10.
#' @param keep Whole number: how many of the paths to return in full.
#' @param steps Whole number: the size of the grid on which those have their Brownian part.
#' @param threshold Positive number or `NULL`; used only if the jumps are infinitely many.
#' @param ... Graphical parameters for `plot()`.
#' @return A list of class `levy_paths`, with
#'   * `ruin`: a data frame with a row for each path. It has the `time` of ruin (`Inf` if there is
#'     none), the surplus `before` it and the `deficit` (`NA` if there is none), the `minimum` until
#'     then, and the `final` surplus at the horizon;
#'   * `paths`: a data frame of `path`, `time` and `surplus`, with two rows at each jump. It is also
#'     what [as.data.frame()] gives;
#'   * the `threshold` that was used, which is 0 for exact paths.
#' @examples
#' model <- cramer_lundberg(loading = 0.1, rate = 1, claims = claims_gamma(2, 2))
#' paths <- simulate(model, nsim = 2000, seed = 1, x = 5, horizon = 30, keep = 12)
#' paths
#' ruin_prob(model, 5, horizon = 30)
#' plot(paths)
#' @importFrom stats simulate
#' @export
simulate.levy_model <- function(object, nsim = 1, seed = NULL, x = 0, horizon = 1, keep = min(nsim, 20),
                                steps = 500, threshold = NULL, ...) {
  refuse_extra(...)
  nsim <- check_whole(nsim, "nsim", 1, 1e8)
  run <- list(
    x = check_number(x, "x"), horizon = check_positive(horizon, "horizon"),
    keep = check_whole(keep, "keep", 0, nsim), steps = check_whole(steps, "steps", 1, 1e6)
  )
  run <- c(run, simulated_parts(object, run$horizon, threshold))
  events <- run$rate * run$horizon
  if (events > 1e7 || nsim * events > 1e10 || run$keep * (events + run$steps * (run$sigma > 0)) > 5e7) {
    stop_levyscale(
      "The simulation is too large, with ", format(events, digits = 3L), " jumps on a path. The limits ",
      "are 1e7 on one, 1e10 on all, and 5e7 points on those that are kept: lower `nsim`, `horizon` or `keep`."
    )
  }
  with_seed(seed, function() {
    chunks <- split(seq_len(nsim), (seq_len(nsim) - 1L) %/% max(1, floor(5e5 / (events + 1))))
    parts <- lapply(chunks, simulate_chunk, model = object, run = run)
    joined <- function(name) list2DF(do.call(Map, c(list(c), unname(lapply(parts, `[[`, name)))))
    new_result(
      "levy_paths",
      ruin = joined("ruin"), paths = joined("paths"), x = run$x, horizon = run$horizon, threshold = run$threshold
    )
  })
}

refuse_extra <- function(...) {
  if (...length() > 0L) stop_levyscale("There is no argument `", c(...names(), "")[[1L]], "`.")
}

#' The result of `f()`, with the attribute "seed" that [stats::simulate()] describes
#' @noRd
with_seed <- function(seed, f) {
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1L)
  state <- get(".Random.seed", globalenv())
  if (is.null(seed)) {
    return(structure(f(), seed = state))
  }
  seed <- check_whole(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
  on.exit(assign(".Random.seed", state, globalenv())) # nolint: object_name.
  set.seed(seed)
  structure(f(), seed = structure(seed, kind = as.list(RNGkind())))
}

#' The `drift`, `sigma`, `rate` of jumps and `threshold` of the process that is drawn
#' @noRd
simulated_parts <- function(model, horizon, threshold) {
  traits <- traits_of(model)
  if (!is.null(threshold)) threshold <- check_positive(threshold, "threshold")
  if (traits$finite_activity && traits$jump_rate >= 0) {
    return(list(drift = traits$drift, sigma = sqrt(2 * traits$gaussian), rate = traits$jump_rate, threshold = 0))
  }
  if (is.null(threshold)) {
    sizes <- 2^seq(8, -30, by = -0.25) / (quietly(right_inverse(model, 1 / horizon)))
    threshold <- sizes[[max(1L, which(quietly(levy_tail(model, sizes)) * horizon <= 1000))]]
  }
  small <- function(x, y) ifelse(y <= threshold, y^2, 0)
  variance <- if (traits$bounded_variation) 0 else jump_integral(model, small, breaks = threshold)$value
  rate <- quietly(levy_tail(model, threshold))
  list(
    drift = capped_mean(model, threshold) + threshold * rate,
    sigma = sqrt(2 * traits$gaussian + variance), rate = rate, threshold = threshold
  )
}

#' The times at which each path is drawn, in order. The last is the horizon.
#' @param paths Whole numbers in a row.
#' @noRd
event_times <- function(paths, run) {
  jumps <- stats::rpois(length(paths), run$rate * run$horizon)
  grid <- ifelse(paths <= run$keep & run$sigma > 0, run$steps, 1)
  path <- c(rep(paths, jumps), rep(paths, grid))
  time <- run$horizon * c(stats::runif(sum(jumps)), sequence(grid) / rep(grid, grid))
  sorted <- order(path, time)
  list(path = path[sorted], time = time[sorted], is_jump = sorted <= sum(jumps))
}

draw_jumps <- function(model, count, threshold) {
  run_functional("jump_draw", model, list(x = stats::runif(count), y = threshold))$value
}

#' Between two events a path moves from `start` to `end`, and then jumps to `after`
#' @param run List of the settings; its `x` may have an element for each path.
#' @noRd
simulate_legs <- function(paths, model, run) {
  legs <- event_times(paths, run)
  n <- length(legs$time)
  first <- c(TRUE, legs$path[-1L] != legs$path[-n])
  legs$duration <- ifelse(first, legs$time, c(0, diff(legs$time)))
  spread <- run$sigma * sqrt(legs$duration)
  move <- run$drift * legs$duration + if (run$sigma > 0) spread * stats::rnorm(n) else 0
  jump <- replace(numeric(n), legs$is_jump, draw_jumps(model, sum(legs$is_jump), run$threshold))
  owner <- structure(cumsum(first), levels = as.character(seq_along(paths)), class = "factor")
  origin <- rep_len(run$x, length(paths))[owner]
  legs$after <- origin + unlist(lapply(split(move - jump, owner), cumsum), use.names = FALSE)
  legs$start <- ifelse(first, origin, c(0, legs$after[-n]))
  legs$end <- legs$start + move
  legs$lowest <- pmin(legs$start, legs$end)
  if (run$sigma > 0) {
    legs$lowest <- legs$lowest - (sqrt(move^2 - 2 * spread^2 * log(stats::runif(n))) - abs(move)) / 2
  }
  c(legs, list(first = first, owner = owner))
}

simulate_chunk <- function(paths, model, run) {
  legs <- simulate_legs(paths, model, run)
  list(ruin = ruin_of_legs(legs, run), paths = kept_points(legs, run))
}

ruin_of_legs <- function(legs, run) {
  owner <- legs$owner
  count <- nlevels(owner)
  ruined <- which(legs$lowest < 0 | legs$after < 0)
  leg <- ruined[match(seq_len(count), unclass(owner)[ruined])]
  at <- lapply(legs, `[`, leg)
  creeps <- which(at$lowest < 0)
  so_far <- is.na(leg[owner]) | seq_along(owner) <= leg[owner]
  ruin <- list(
    time = ifelse(is.na(leg), Inf, at$time), before = replace(at$end, creeps, 0),
    deficit = replace(-at$after, creeps, max(-run$x, 0)),
    minimum = pmax(vapply(split(legs$lowest[so_far], owner[so_far]), min, 0, USE.NAMES = FALSE), 0),
    final = legs$after[cumsum(tabulate(owner, count))]
  )
  at <- lapply(at, `[`, creeps)
  ruin$time[creeps] <- at$time - at$duration * if (run$x > 0) share_after_passage(at, run$sigma) else 1
  ruin
}

#' For a Brownian bridge that passes 0, the time before that over the time after it is inverse
#' Gaussian. It is drawn by the method of Michael, Schucany and Haas.
#' @noRd
share_after_passage <- function(legs, sigma) {
  mean <- legs$start / abs(legs$end)
  half <- mean * stats::rnorm(length(mean))^2 * sigma^2 * legs$duration / (2 * legs$start^2)
  factor <- 1 + half + sqrt(half * (half + 2))
  1 / (1 + mean * ifelse(stats::runif(length(mean)) * (1 + factor) <= factor, 1 / factor, factor))
}

kept_points <- function(legs, run) {
  shown <- rbind(legs$first, TRUE, legs$is_jump) & rep(legs$path <= run$keep, each = 3L)
  list(
    path = rep(legs$path, each = 3L)[shown], time = rbind(0, legs$time, legs$time)[shown],
    surplus = rbind(legs$start, legs$end, legs$after)[shown]
  )
}
