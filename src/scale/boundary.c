/* Compiled for both precisions. */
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

void prepare_chord(problem *self) {
  const double theta = self->task->theta, edge = self->traits->edge;
  if (theta < edge || (theta == edge && self->traits->edge_diverges)) {
    ls_fail(self->context, "`theta` must be a point where the Laplace exponent is finite.");
  }
  const num psi = theta == 0 ? n_real(0) : exponent_at(self->process, n_real(theta), 0).d[0];
  self->constants[0] = n_keep(n_real_part(n_sub(self->q, psi)));
}

num chord_slope(const problem *self, num z, num gap) {
  return exponent_chord(self->process, z, n_real(self->task->theta),
                        n_add(gap, self->constants[0]));
}
