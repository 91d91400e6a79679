/* Resolvent densities: the discounted time spent near y, from the start x. Each is reduced to the
 * one for killing below 0. Compiled for both precisions. */
#include "fluctuation/exit.h"

static bool is_recurrent(const sources *from) {
  return from->state->task->q == 0 && from->state->task->model->mean.value == 0;
}

/* exp(-Phi y) W(x) - W(x - y) = u(x - y) - exp(-Phi y) u(x), with u the potential density. */
static wide killed_below(sources *from, num x, num y, num lead) {
  if (y.size == 0) return wide_real(0);
  if (isinf(x.size) && is_recurrent(from)) return wide_scale(source_at(from, OF_MINIMA, x), y);
  const wide decay = source_decay(from, y);
  wide direct = wide_real(NAN);
  if (isfinite(x.size)) {
    const wide first = wide_mul(decay, source_at(from, OF_W, x));
    direct = wide_sub(first, source_at(from, OF_W, lead));
    if (n_sign(lead) < 0 || is_recurrent(from) || !wide_cancels(direct, first)) return direct;
  }
  return wide_better(direct, wide_sub(source_at(from, OF_POTENTIAL, lead),
                                      wide_mul(decay, source_at(from, OF_POTENTIAL, x))));
}

/* The heights of x and y above the lower end, that of the upper end above y, x - y, and the width.
 */
typedef struct {
  num x, y, above_y, lead, width;
} interval;

static wide killed_outside(sources *from, const interval *at) {
  const wide up = exit_up_between(from, at->x, at->width);
  if (n_sign(at->lead) < 0 || !ls_is_discounted(from->state->task))
    return wide_sub(wide_mul(up, source_at(from, OF_W, at->above_y)),
                    source_at(from, OF_W, at->lead));
  return wide_sub(killed_below(from, at->x, at->y, at->lead),
                  wide_mul(up, killed_below(from, at->width, at->y, at->above_y)));
}

static interval interval_of(double x, double y, double lower, double upper) {
  return (interval){distance_between(x, lower), distance_between(y, lower),
                    distance_between(upper, y), distance_between(x, y),
                    distance_between(upper, lower)};
}

static wide resolvent(sources *from, const ls_place *at) {
  const bool has_floor = at->lower > -INFINITY, has_ceiling = at->upper < INFINITY;
  if (fmin(at->x, at->y) < at->lower || fmax(at->x, at->y) > at->upper ||
      (has_ceiling && at->x == at->upper))
    return wide_real(0);
  if (isinf(at->x) && at->x == at->y) return wide_of(n_widen(n_real(NAN), INFINITY));
  const interval span = interval_of(at->x, at->y, has_floor ? at->lower : 0, at->upper);
  if (has_floor)
    return has_ceiling ? killed_outside(from, &span)
                       : killed_below(from, span.x, span.y, span.lead);
  if (!has_ceiling) return source_at(from, OF_POTENTIAL, span.lead);
  return killed_below(from, span.above_y, distance_between(at->upper, at->x),
                      span.lead); /* by duality */
}

/* Until ruin the process is not reflected; then it starts again from 0. */
static wide resolvent_from_infimum(sources *from, const ls_place *at) {
  if (at->x >= at->upper || at->y < 0 || at->y > at->upper) return wide_real(0);
  const interval span = interval_of(fmax(at->x, 0), at->y, 0, at->upper);
  const wide from_zero =
      wide_div(source_at(from, OF_W, span.above_y), source_at(from, OF_Z, span.width));
  if (n_sign(span.lead) < 0) return wide_mul(source_at(from, OF_Z, span.x), from_zero);
  return wide_add(killed_outside(from, &span),
                  wide_mul(stopped_at_barrier(from, OF_PASSAGE, span.x, span.width), from_zero));
}

/* W(a - x) / W'(a) */
static wide time_scale_at_supremum(sources *from, const ls_place *at) {
  const num room = distance_between(at->upper, fmax(at->x, 0));
  return wide_div(source_at(from, OF_W, room), source_at(from, OF_W_SLOPE, n_real(at->upper)));
}

/* Until the drawdown is back at 0, a less it is the process in [0, a]. From 0 on, the density is
 * (W(a) C(y) - W(y) C(a)) / W'(a). */
static wide resolvent_from_supremum(sources *from, const ls_place *at) {
  if (at->x > at->upper || at->y < 0 || at->y > at->upper) return wide_real(0);
  const double x = fmax(at->x, 0), a = at->upper;
  const wide scale = time_scale_at_supremum(from, at);
  if (at->y < x) return wide_mul(scale, source_at(from, OF_W_SLOPE, n_real(at->y)));
  if (at->y == a) return wide_real(0);
  const wide later = wide_mul(scale, stopped_at_barrier(from, OF_MINIMA, n_real(at->y), n_real(a)));
  if (x == 0) return later;
  const interval span = {distance_between(a, x), distance_between(a, at->y), n_real(at->y),
                         distance_between(at->y, x), n_real(a)};
  return wide_add(killed_outside(from, &span), later);
}

static wide atom_from_supremum(sources *from, const ls_place *at) {
  return wide_mul(time_scale_at_supremum(from, at), source_at(from, OF_W, n_real(0)));
}

DEFINE_IDENTITY(resolvent, INFINITY);
DEFINE_IDENTITY(resolvent_from_infimum, INFINITY);
DEFINE_IDENTITY(resolvent_from_supremum, INFINITY);
DEFINE_IDENTITY(atom_from_supremum, INFINITY);
