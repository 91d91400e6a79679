/* A penalty that also depends on the last minimum m. The time that the surplus then spends at v has
 * the density exp(-Phi (v - m)), or W(a - v) / W(a - m) below a barrier at a. */
#include "fluctuation/passage.h"
#include "fluctuation/penalty.h"
#include "numeric/half_line.h"
#include "scale/quantities.h"

typedef struct {
  const ls_minima *minima;
  const ls_penalty_rate *rate;
  double barrier;
  ls_curve tilted_w; /* W exp(-Phi x), if there is a barrier */
  ls_points breaks;  /* of the penalty's rate */
  ls_curve density;  /* of U, if there is a barrier */
  ls_curve after_minimum, lost;
} nest;

static ls_estimate occupation(const nest *self, double minimum, double height) {
  const ls_estimate decay = {exp(-self->minima->phi * height), 0};
  if (self->barrier == INFINITY) return decay;
  const ls_estimate whole = ls_curve_at(&self->tilted_w, self->barrier - minimum, NULL);
  const ls_estimate left = ls_curve_at(&self->tilted_w, fmax(self->barrier - minimum - height, 0), NULL);
  return ls_times(decay, ls_over(left, whole));
}

typedef struct {
  const nest *owner;
  const ls_sample_point *minima;
} ascent;

static void sample_continuous(const void *data, const ls_sample_point *points, size_t n, ls_estimate *out) {
  const ascent *self = data;
  ls_context *context = self->owner->minima->context, *local = ls_child(context);
  ls_ruin_state *states = ls_alloc(local, n, sizeof *states);
  for (size_t i = 0; i < n; i++) {
    const double minimum = self->minima[points[i].owner].at;
    states[i] = (ls_ruin_state){minimum + points[i].at, 0, minimum};
  }
  ls_continuous_penalty_rate(self->owner->rate, states, n, out);
  for (size_t i = 0; i < n; i++) out[i] = ls_times(out[i], occupation(self->owner, states[i].minimum, points[i].at));
  ls_discard(context, local);
}

static void sample_atomic(const void *data, const ls_sample_point *points, size_t n, ls_estimate *out) {
  const ascent *self = data;
  const double minimum = self->minima->at;
  ls_atomic_penalty_rate(self->owner->rate, minimum, points, n, out);
  for (size_t i = 0; i < n; i++) out[i] = ls_times(out[i], occupation(self->owner, minimum, points[i].at - minimum));
}

static ls_half_line range_above(ls_context *context, const nest *self, double minimum) {
  const ls_jump_part extent = ls_continuous_extent(self->rate->measure);
  const double phi = self->minima->phi, limit = fmin(extent.faint - minimum, 600 / phi);
  const bool is_singular = !self->minima->task.model->traits->finite_activity && minimum > 0;
  ls_point_list breaks = {0};
  ls_append_points(context, &breaks, self->breaks, -minimum);
  return (ls_half_line){fmin(fmin(extent.low, 1 / phi), is_singular ? minimum : INFINITY), fmin(extent.high, 16 / phi), 0,
                        fmin(limit, self->barrier - minimum), limit < self->barrier - minimum && (!extent.ends || limit == 600 / phi),
                        ls_sorted_points(breaks.at, breaks.count)};
}

static void add_atoms(ls_context *context, const nest *self, const ls_sample_point *minimum, ls_estimate *sum) {
  const ls_points atoms = self->rate->measure->atoms;
  ls_seed_list seeds = {0};
  for (size_t i = ls_points_up_to(atoms, minimum->at); i < atoms.count; i++)
    ls_seed_atom(context, self->rate, i, minimum->at, self->barrier, 0, &seeds);
  if (seeds.count == 0) return;
  for (size_t i = 0; i < seeds.count; i++) seeds.at[i].minor = seeds.count > 64;
  const ascent from = {self, minimum};
  ls_fit fit = {{sample_atomic, &from}, self->rate->tolerance / sqrt((double)seeds.count), 1, 1e4 + 400.0 * (double)seeds.count};
  ls_piece_list pieces = {0};
  ls_fit_pieces(context, &fit, seeds.at, seeds.count, &pieces);
  ls_add_integrals(&pieces, sum);
}

static void sample_after_minimum(const void *data, const ls_sample_point *points, size_t n, ls_estimate *out) {
  const nest *self = data;
  ls_context *local = ls_child(self->minima->context);
  ls_half_line *ranges = ls_alloc(local, n, sizeof *ranges);
  for (size_t i = 0; i < n; i++) ranges[i] = range_above(local, self, points[i].at);
  const ascent from = {self, points};
  ls_integrate_half_lines(local, (ls_sampler){sample_continuous, &from}, 2 * self->rate->tolerance, ranges, n, out);
  for (size_t i = 0; i < n; i++) {
    ls_release(local);
    add_atoms(local, self, &points[i], &out[i]);
  }
  ls_discard(self->minima->context, local);
}

/* Under a barrier, U loses the density W(x - m) (W' / W - Phi)(a - m). As W is the convolution of U
 * with exp(Phi x), that loss can be taken from the other factor. */
static void sample_lost(const void *data, const ls_sample_point *points, size_t n, ls_estimate *out) {
  const nest *self = data;
  for (size_t i = 0; i < n; i++) {
    const double room = self->barrier - points[i].at;
    const ls_estimate share = ls_over(ls_curve_at(&self->density, room, NULL), ls_curve_at(&self->tilted_w, room, NULL));
    out[i] = ls_times(ls_curve_at(&self->after_minimum, points[i].at, NULL), share);
  }
}

static void sample_net(const void *data, const ls_sample_point *points, size_t n, ls_estimate *out) {
  const nest *self = data;
  for (size_t i = 0; i < n; i++) {
    const double level = fmin(points[i].at, nextafter(ls_curve_end(&self->lost), 0));
    const ls_estimate decay = {-exp(self->minima->phi * (level - self->barrier)), 0};
    out[i] = ls_plus(ls_curve_at(&self->after_minimum, level, NULL), ls_times(decay, ls_curve_integral(&self->lost, 0, level)));
  }
}

static ls_curve net_of_barrier(nest *self, ls_curve_plan plan) {
  ls_context *context = self->minima->context;
  const double a = self->barrier;
  self->density = ls_fit_quantity(self->minima, &ls_minima_density, 0, a / 2, a * (1 + 0x1p-20), plan.fit.tolerance / 4);
  ls_point_list breaks = {0};
  for (size_t i = 0; i < self->after_minimum.count; i++) *LS_PUSH(context, breaks) = self->after_minimum.pieces[i].high;
  for (size_t i = 0; i < self->density.count && self->density.count > 1; i++) {
    if (self->density.pieces[i].low < a * (1 - 0x1p-20)) *LS_PUSH(context, breaks) = a - self->density.pieces[i].low;
  }
  plan.breaks = ls_sorted_points(breaks.at, breaks.count);
  plan.fit = (ls_fit){{sample_lost, self}, plan.fit.tolerance / 100, 0, 1e6};
  self->lost = ls_fit_curve(context, plan);
  plan.fit.sampler.at = sample_net;
  plan.high = plan.end = self->minima->cover;
  return ls_fit_curve(context, plan);
}

static ls_points breaks_in_minimum(ls_context *context, const nest *self) {
  enum { FEW_ATOMS = 32 };
  const ls_points atoms = self->rate->measure->atoms, deficits = self->rate->penalty->deficit_jumps;
  ls_point_list breaks = {0};
  ls_append_points(context, &breaks, self->breaks, 0);
  ls_append_points(context, &breaks, self->rate->penalty->minimum_jumps, 0);
  for (size_t k = 0; atoms.count <= FEW_ATOMS && k <= deficits.count; k++) ls_append_points(context, &breaks, atoms, k ? -deficits.at[k - 1] : 0);
  return ls_sorted_points(breaks.at, breaks.count);
}

bool ls_expect_three(ls_minima *minima, const ls_penalty_rate *rate, const ls_starts *starts, ls_expectation *out) {
  ls_context *context = minima->context;
  const double a = starts->barrier, tolerance = starts->tolerance / 16;
  nest self = {minima, rate, a, .breaks = ls_penalty_rate_breaks(context, rate)};
  if (a < INFINITY) self.tilted_w = ls_fit_quantity(minima, &ls_w, minima->phi, a / 2, a * (1 + 0x1p-20), tolerance / 16);
  double highest = 0;
  for (size_t i = 0; i < starts->count; i++) highest = fmax(highest, starts->x[i]);
  const double end = fmin(fmax(highest, minima->low) * minima->cover / minima->high, a);
  const ls_curve_plan plan = {{{sample_after_minimum, &self}, tolerance, 0, 6000}, fmin(minima->low, ls_continuous_extent(rate->measure).low), end,
                              breaks_in_minimum(context, &self), .end = end};
  ls_estimate at_origin = {0, 0};
  for (size_t i = 0; i < starts->count && at_origin.value == 0; i++) {
    if (starts->x[i] == 0) sample_after_minimum(&self, &(ls_sample_point){0, 0, 0}, 1, &at_origin);
  }
  if (highest > 0) self.after_minimum = ls_fit_curve(context, plan);
  if (self.after_minimum.diverges || !isfinite(at_origin.value)) return false;
  const ls_curve net = a < INFINITY && highest > 0 ? net_of_barrier(&self, plan) : self.after_minimum;
  ls_estimate *values = ls_alloc(context, 2 * starts->count, sizeof *values), *sizes = values;
  ls_convolve_minima(minima, &net, at_origin, tolerance / (a < INFINITY ? 16 : 1), starts->x, starts->count, values);
  if (ls_curve_has_sign(&self.after_minimum, 1) && ls_curve_has_sign(&self.after_minimum, -1)) {
    const ls_curve modulus = ls_curve_envelope(context, &self.after_minimum, false);
    sizes += starts->count;
    ls_convolve_minima(minima, &modulus, at_origin, 1e-3, starts->x, starts->count, sizes);
  }
  for (size_t i = 0; i < starts->count; i++) out[i] = (ls_expectation){values[i], fmax(fabs(values[i].value), fabs(sizes[i].value))};
  return true;
}
