#include "numeric/curve_fit.h"

#include <float.h>
#include <math.h>

enum { MAX_OCTAVES = 260, MAX_EMPTY_OCTAVES = 64, HEAD_STRIDE = 4 };

typedef struct {
  ls_context *context;
  ls_curve_plan plan;
  ls_piece_list pieces;
} builder;

/* What the outermost piece says of the rest. */
typedef struct {
  ls_power_law law;
  double rest;  /* the weighted integral beyond it; infinite if that diverges */
  double doubt; /* the relative error of that */
  bool lost;    /* in noise, or at the limits of doubles */
} outlook;

/* Returns the first of the new pieces. */
static size_t fit_range(builder *self, double low, double high) {
  ls_context *local = ls_child(self->context);
  ls_seed_list seeds = {0};
  while (low < high) {
    const double next = fmin(fmax(ldexp(2, ilogb(low)), DBL_MIN), high);
    ls_seed_between(local, &seeds, (ls_seed){low, next, .minor = false}, self->plan.breaks);
    low = next;
  }
  const size_t first = self->pieces.count;
  ls_fit_pieces(self->context, &self->plan.fit, seeds.at, seeds.count, &self->pieces);
  ls_discard(self->context, local);
  return first;
}

static const ls_piece *outermost(const builder *self, int side) {
  const ls_piece *found = self->pieces.at;
  for (const ls_piece *next = found; next < self->pieces.at + self->pieces.count; next++) {
    if (side * next->low > side * found->low) found = next;
  }
  return found;
}

/* The weight of the integral, times y; 1 at the end of the range that is fitted in any case. */
static double weight_at(const builder *self, int side, double y) {
  const ls_curve_plan *plan = &self->plan;
  return side < 0 ? pow(y / plan->low, plan->head_weight + 1)
                  : y / plan->high * exp(-plan->discount * (y - plan->high));
}

static double value_at(const builder *self, double y) {
  for (const ls_piece *piece = self->pieces.at; piece < self->pieces.at + self->pieces.count;
       piece++) {
    if (piece->low <= y && y <= piece->high) return ls_piece_at(piece, y);
  }
  return NAN;
}

/* The slopes in log-log over the two halves of the piece give the power and how fast it changes.
 * Samples that are far noisier than asked for need a longer base, and only get worse further out.
 */
static outlook look_beyond(const builder *self, int side) {
  const ls_piece *piece = outermost(self, side);
  const double outer = side < 0 ? piece->low : piece->high, value = ls_piece_at(piece, outer),
               noise = piece->error / fabs(value);
  const bool is_rough = self->plan.pointwise && noise > 500 * self->plan.fit.tolerance;
  const bool long_base = is_rough && isfinite(value_at(self, ldexp(outer, -4 * side)));
  const double inner = long_base ? ldexp(outer, -4 * side) : side < 0 ? piece->high : piece->low;
  const double middle = long_base ? ldexp(outer, -2 * side) : (outer + inner) / 2;
  const double at_middle = long_base ? value_at(self, middle) : ls_piece_at(piece, middle);
  const double at_inner = long_base ? value_at(self, inner) : ls_piece_at(piece, inner);
  const double power = log(value / at_middle) / log(outer / middle),
               before = log(at_middle / at_inner) / log(middle / inner);
  const double weight = weight_at(self, side, outer);
  const bool at_limit = !(piece->size < 1e280) || (piece->size > 0 && fabs(value) < 1e-285);
  const bool noisy = piece->error > 1e-3 * piece->size;
  const double change = fabs(value - at_inner);
  if (side < 0 && noisy && change < piece->size / 4) /* level, as far as the noise shows */
    return (outlook){{value, 0, piece->error + change}, fabs(value) * weight, 1, true};
  if (!isfinite(power + before) || noisy) { /* no power law: the size stands for the rest */
    const double level = fabs(value) + piece->error;
    return (outlook){{0, side < 0 ? 0 : -3, level}, level * weight, 1, at_limit || noisy};
  }
  const double fall =
      side < 0 ? power + self->plan.head_weight + 1 : self->plan.discount * outer - power - 1;
  const double half = fabs(log(outer / inner) / 2),
               blur = is_rough && (long_base || noise > 1e-6) ? noise / half / 4 : 0;
  const double bend = fmax(fabs(power - before), is_rough ? noise / half / 4 : 0) / half;
  const double doubt =
      side > 0 && self->plan.discount > 0 ? 1 : fmin(1, bend * (1 + 1 / fall) / fall);
  if (!(fall > 1e-6)) return (outlook){{value, power, fabs(value)}, INFINITY, 1, at_limit};
  return (outlook){{value, power, doubt * fabs(value) + piece->error},
                   fabs(value) * weight / fall,
                   doubt,
                   at_limit || (fabs(power - before) < blur && doubt < 1)};
}

static double weighted_total(const builder *self, int side, size_t first) {
  double total = 0;
  for (const ls_piece *piece = self->pieces.at + first;
       piece < self->pieces.at + self->pieces.count; piece++)
    total += fabs(piece->integral) / piece->high *
             weight_at(self, side, side < 0 ? piece->low : piece->high);
  return total;
}

static bool is_settled(const builder *self, const outlook *view, double total) {
  const double tolerance = self->plan.fit.tolerance;
  if (view->lost) return true;
  if (self->plan.pointwise) return view->doubt <= 16 * tolerance || view->rest == 0;
  return view->rest < INFINITY && view->rest * view->doubt <= tolerance * (total + view->rest);
}

/* Tries one piece from 0 to `edge`, which serves if the function is smooth there. */
static bool close_head(builder *self, double edge) {
  ls_fit once = self->plan.fit;
  once.budget = 0;
  ls_fit_pieces(self->context, &once, &(ls_seed){0, edge, .minor = false}, 1, &self->pieces);
  const ls_piece *piece = &self->pieces.at[self->pieces.count - 1];
  const double share = self->plan.pointwise ? 1 : edge / self->plan.low;
  const double least = fmax(fabs(ls_piece_at(piece, edge)), fabs(ls_piece_at(piece, edge / 2)));
  double mass = 0; /* a narrow peak at 0 is not to be judged by its own height */
  for (const ls_piece *next = self->pieces.at; next <= piece; next++) {
    if (next->high <= self->plan.low) mass += fabs(next->integral);
  }
  const double allowed = fmin(least * fmin(8 * once.tolerance / share, 1e-3),
                              once.tolerance * fmax(mass / edge, 8 * least));
  if (isfinite(piece->size + least) && piece->error <= allowed) return true;
  self->pieces.count--;
  return false;
}

static outlook extend_head(builder *self) {
  const ls_curve_plan *plan = &self->plan;
  const double floor = fmax(plan->start, fmax(ldexp(plan->low, -MAX_OCTAVES), 1e-300));
  const bool can_close = plan->start == 0;
  double edge = plan->low, total = 0;
  while (edge > floor) {
    const bool past_breaks = plan->breaks.count == 0 || edge <= plan->breaks.at[0];
    if (can_close && past_breaks && close_head(self, edge)) return (outlook){.rest = 0};
    const double next = fmax(ldexp(edge, -HEAD_STRIDE), floor);
    total += weighted_total(self, -1, fit_range(self, next, edge));
    edge = next;
    const outlook view = look_beyond(self, -1);
    /* Users of the curve take every other factor as constant over its head. */
    const bool deep = edge <= plan->fit.tolerance * plan->low || view.lost;
    if (deep && (can_close || plan->goes_on_below) && is_settled(self, &view, total)) return view;
  }
  return can_close || plan->goes_on_below ? look_beyond(self, -1) : (outlook){.rest = 0};
}

static outlook extend_tail(builder *self) {
  const ls_curve_plan *plan = &self->plan;
  const double ceiling = fmin(plan->end, fmin(ldexp(plan->high, MAX_OCTAVES), 1e300));
  const bool open = plan->goes_on_above || plan->end > ceiling;
  double edge = plan->high, total = 0;
  for (int empty = 0; edge < ceiling;) {
    const double next = fmin(ldexp(2, ilogb(edge)), ceiling);
    total += weighted_total(self, 1, fit_range(self, edge, next));
    edge = next;
    const outlook view = look_beyond(self, 1);
    const bool may_start_later = total == 0 && !plan->pointwise && weight_at(self, 1, edge) > 0;
    if (may_start_later && ++empty < MAX_EMPTY_OCTAVES) continue;
    if (open && is_settled(self, &view, total)) return view;
  }
  return open ? look_beyond(self, 1) : (outlook){.rest = 0};
}

ls_curve ls_fit_curve(ls_context *context, ls_curve_plan plan) {
  if (!(plan.start < plan.end)) return (ls_curve){.count = 0};
  if (plan.breaks.count) plan.high = fmax(plan.high, plan.breaks.at[plan.breaks.count - 1]);
  plan.high = fmin(ldexp(2, ilogb(fmax(plan.high, plan.start))), plan.end);
  plan.low = fmax(ldexp(1, ilogb(fmin(plan.low, plan.high / 2))), plan.start);
  builder self = {context, plan, {0}};
  fit_range(&self, plan.low, plan.high);
  ls_curve middle = ls_curve_of(context, &self.pieces);
  middle.head = middle.tail = (ls_power_law){NAN, 0, INFINITY};
  if (middle.diverges) return middle;
  const outlook tail = extend_tail(&self), head = extend_head(&self);
  ls_curve curve = ls_curve_of(context, &self.pieces);
  curve.head = head.law;
  curve.tail = tail.law;
  curve.diverges |= isinf(head.rest) || isinf(tail.rest);
  return curve;
}
