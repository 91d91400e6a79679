/* The potential density exp(Phi x) / psi'(Phi) - W(x). Compiled for both precisions. */
#include "scale/boundary.h"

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
