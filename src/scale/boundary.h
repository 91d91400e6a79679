/* Values that the closed forms of several quantities share. */
#ifndef LS_BOUNDARY_H
#define LS_BOUNDARY_H

#include "scale/problem.h"

#define survival_gap_at_zero LS_GENERIC(survival_gap_at_zero)
#define survival_gap_numerator LS_GENERIC(survival_gap_numerator)

static inline bool needs_inversion(double x) { return x > 0 && x < INFINITY; }

static inline bool give(scaled *value, num result) {
  *value = unscaled(result);
  return true;
}

/* W(0) is 1 / drift under bounded variation, and 0 otherwise. */
static inline num w_at_zero(const problem *self) {
  return ls_bounded_variation(self->task->model) ? n_inverse(self->process->drift) : n_real(0);
}

/* 1 - psi'(0) W, for q = 0 and psi'(0) > 0: its value at 0, and its h(z) = psi(z) / z - psi'(0). */
num survival_gap_at_zero(const problem *self);
num survival_gap_numerator(const problem *self, num z, num gap);

#endif
