/* Compiled for both precisions. */
#include "scale/vertical.h"

enum { MAX_DELAYS = 4000 };

vertical *vertical_new(planner *poles) {
  vertical *self = ls_alloc(poles->problem->context, 1, sizeof *self);
  self->planner = poles;
  return self;
}

/* Deferred, since formulas need none of it. */
static void set_up(vertical *self) {
  const problem *state = self->planner->problem;
  ls_context *context = state->context;
  const size_t mark = scratch_mark();
  self->smooth = *state;
  self->smooth.process = term_reduced(context, state->process, WITHOUT_KINKS);
  const int count = state->traits->kink_count;
  self->kinks = (kink_list){context, ls_alloc(context, (size_t)count, sizeof(kink)), 0};
  term_list_kinks(state->process, n_real(0), n_real(1), &self->kinks);
  if (state->traits->delayed_monotone && count > 0 && count <= MAX_DELAYS &&
      ls_is_discounted(state->task)) {
    self->delays = delay_sum_new(self->planner, &self->smooth, &self->kinks);
  }
  self->line = line_new(self->planner, &self->smooth, &self->kinks);
  scratch_release(mark);
}

bool vertical_is_needed(vertical *self, double x) {
  if (!self->line) set_up(self);
  return !ls_is_discounted(self->planner->problem->task) || !line_is_smooth(self->line, x);
}

vertical_value vertical_at(vertical *self, double x, magnitude tolerance) {
  vertical_value result = {.route = LS_BY_DELAYS};
  /* In multi-precision the line is the slower, so the sum is left to ask for more bits. */
  if (self->delays && delay_sum_at(self->delays, x, &result.f) &&
      (precision_bits() > DBL_MANT_DIG || isinf(result.f.value.size) ||
       n_within(result.f.value, tolerance))) {
    return result;
  }
  result.route = LS_BY_LINE;
  result.f = line_at(self->line, x, tolerance, &result.limited);
  return result;
}
