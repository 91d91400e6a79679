/* Compiled for both precisions. */
#include "scale/problem.h"

problem *problem_new(ls_context *context, ls_task *task, int bits) {
  problem *self = ls_alloc(context, 1, sizeof *self);
  self->context = context;
  self->task = task;
  self->traits = task->model->traits;
  self->formulas = LS_PICK(task->quantity->formulas);
  self->space = workspace_new(context, bits);
  workspace_use(self->space);
  self->process = exponent_bind(context, task->model);
  self->edge = bits == DBL_MANT_DIG && self->formulas->numerator ? self->traits->faint_edge
                                                                 : self->traits->edge;
  self->q = n_keep(n_real(task->q));
  if (self->formulas->prepare) self->formulas->prepare(self);
  return self;
}

bool problem_closed_form(problem *self, double x, scaled *value) {
  if (ls_is_discounted(self->task)) return self->formulas->closed_form(self, x, value);
  if (x > 0 && x < INFINITY) return false;
  if (x <= 0) {
    self->formulas->closed_form(self, x, value);
  } else if (problem_growth_bound(self) < 0) {
    const bool has_pole = self->task->quantity->zero_order < 0;
    *value = unscaled(has_pole ? n_div(n_real(-1), problem_rate(self)) : n_real(0));
  } else {
    *value = unscaled(n_widen(n_complex(NAN, NAN), INFINITY));
  }

  value->value =
      self->task->imaginary_part ? n_imaginary_part(value->value) : n_real_part(value->value);
  if (self->task->imaginary_part && value->value.size == 0) value->value = n_real(0);
  return true;
}

void problem_gap(const void *self, num z, num out[2]) {
  const problem *state = self;
  const jet psi = exponent_at(state->process, z, 1);
  out[0] = n_sub(psi.d[0], state->q);
  out[1] = psi.d[1];
}

static num first_variant(const void *self, num z) { return problem_transform(self, z, 0); }

transform problem_whole_transform(const problem *self) {
  return (transform){first_variant, self, NULL};
}

principal_part problem_pole_at(const problem *self, num root) {
  const num numerator = self->formulas->numerator(self, root, n_real(0), 0);
  const num slope = exponent_at(self->process, root, 1).d[1];
  return part_simple(self->context, root, n_div(numerator, slope));
}

int problem_origin_order(const problem *self) {
  const ls_quantity *quantity = self->task->quantity;
  if (self->task->q > 0) return -quantity->zero_order;
  if (quantity->omits_growth && !problem_grows(self)) return self->task->model->mean.value == 0;
  return (self->task->model->mean.value == 0 ? 2 : 1) - quantity->zero_order;
}
