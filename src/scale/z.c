/* Z(x, theta): h(z) = (psi(z) - psi(theta)) / (z - theta). Compiled for both precisions. */
#include "scale/boundary.h"

static num numerator(const problem *self, num z, num gap, int variant) {
  (void)variant;
  return chord_slope(self, z, gap);
}

static num at_infinity(problem *self) {
  const double theta = self->task->theta;
  if (theta < 0 && self->constants[0].size <= self->constants[0].error) { /* Z = exp(theta x) */
    return n_widen(n_real(0), precision_bits() > DBL_MANT_DIG ? 0 : 1);
  }
  const num limit = n_real_part(numerator(self, problem_phi(self), n_real(0), 0));
  if (!problem_grows(self) && self->task->model->mean.value > 0)
    return n_div(limit, self->process->mean);
  return n_widen(n_real(n_sign(limit) < 0 ? -INFINITY : INFINITY), n_within(limit, 0.5) ? 0 : 1);
}

static bool formula(problem *self, double x, scaled *value) {
  const double theta = self->task->theta;
  if (x <= 0 || (self->task->q == 0 && theta == 0)) {
    *value = (scaled){n_real(1), n_real(theta)};
    return true;
  }
  return !needs_inversion(x) && give(value, at_infinity(self));
}

DEFINE_QUANTITY(z) = {prepare_chord, formula, numerator};

#ifndef LS_MULTI
DECLARE_MULTI_QUANTITY(z);
const ls_quantity ls_z = {"z", .may_change_sign = true, .is_integral = true,
                          .formulas = BOTH_FORMULAS(z)};
#endif
