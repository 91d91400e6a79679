/* The potential density exp(Phi x) / psi'(Phi) - W(x). Compiled for both precisions. */
#include "scale/boundary.h"

num survival_gap_at_zero(const problem *self) {
  if (!ls_bounded_variation(self->task->model)) return n_real(1);
  const num outflow = n_real_part(term_at(self->process, n_real(0), FORM_PLAIN, 1).d[1]);
  return n_div(n_neg(outflow), self->process->drift);
}

num excess_slope(const problem *self, num z, num gap) {
  const num psi = self->task->q == 0 ? gap : n_add(gap, self->q);
  const num difference = n_sub(n_div(psi, z), self->process->mean);
  const bool cancels =
      difference.size <= self->process->mean.size / 2 || psi.size < self->q.size / 4;
  if (gap.size == 0 || !cancels) return difference;
  if (!is_worth_improving(self->process, difference)) return difference;
  const num direct = n_div(exponent_without_line(self->process, z, FORM_CENTRED, 0).d[0], z);
  return direct.error < difference.error ? direct : difference;
}

static num numerator(const problem *self, num z, num gap, int variant) {
  (void)variant;
  if (problem_grows(self)) return n_real(-1);
  return n_div(excess_slope(self, z, gap), self->process->mean);
}

static bool formula(problem *self, double x, scaled *value) {
  const double mean = self->task->model->mean.value;
  if (self->task->q == 0 && mean == 0) return give(value, n_real(INFINITY));
  if (needs_inversion(x)) return false;
  if (x > 0) {
    const bool level = self->task->q == 0 && mean < 0 && isfinite(mean);
    return give(value, level ? n_neg(n_inverse(self->process->mean)) : n_real(0));
  }
  const num phi = problem_phi(self);
  const num weight = n_inverse(n_real_part(exponent_at(self->process, phi, 1).d[1]));
  if (x == 0) return give(value, n_sub(weight, w_at_zero(self)));
  const magnitude drift = isinf(x) ? 0 : phi.error * -x;
  *value = (scaled){n_widen(weight, weight.size * drift), n_exact(phi)};
  return true;
}

DEFINE_QUANTITY(potential) = {NULL, formula, numerator};

#ifndef LS_MULTI
DECLARE_MULTI_QUANTITY(potential);
const ls_quantity ls_potential = {"potential", .may_decay = true, .omits_growth = true,
                                  .formulas = BOTH_FORMULAS(potential)};
#endif
