/* Compiled for both precisions. */
#include "scale/solver.h"

/* Above this, a contour is cheaper than finding real roots that nothing else needs. */
enum { FEW_POLES = 8 };

solver *solver_new(ls_context *context, ls_task *task, int bits) {
  solver *self = ls_alloc(context, 1, sizeof *self);
  self->problem = problem_new(context, task, bits);
  self->planner = self->residues.planner = planner_new(self->problem);
  if (ls_needs_line(task)) self->vertical = vertical_new(self->planner);
  return self;
}

/* Residues cancel at small x, and near multiple roots. */
static bool well_conditioned(const exponential_sum *sum, double x) {
  return n_within(
      sum_at(sum, n_real(x)).value,
      256 * roundoff_power(precision_bits() > DBL_MANT_DIG ? 0.9 : 1) * (1 + sum->rate.size * x));
}

static const exponential_sum *by_residues(solver *self, double x_min) {
  const ls_traits *traits = self->problem->traits;
  const ls_request *request = &self->problem->task->request;
  if (request->method == LS_ROOTS) {
    return traits->rational || request->as_printed ? residues_whole(&self->residues)
                                                   : residues_from(&self->residues, x_min);
  }
  if (!traits->rational || (traits->completely_monotone && traits->pole_count > FEW_POLES)) {
    return NULL;
  }
  const exponential_sum *sum = residues_whole(&self->residues);
  return sum && well_conditioned(sum, x_min) ? sum : NULL;
}

/* The transform of an integral has a triple pole, which the contour must keep further from. */
static const hyperbola *contour_for(solver *self, int octaves) {
  static const double sectors[] = {0, 0.12, LS_SECTOR_ANGLE};
  const problem *state = self->problem;
  const int kind = state->traits->completely_monotone ? state->task->quantity->zero_order < 0 : 2;
#ifdef LS_MULTI
  ls_context *owner = state->context;
  const hyperbola **contour = &self->contours[octaves == LS_WIDE_BAND];
#else /* six constants, made once */
  static ls_context permanent, *owner = &permanent;
  static const hyperbola *contours[3][2];
  const hyperbola **contour = &contours[kind][octaves == LS_WIDE_BAND];
  permanent.host = state->context->host;
#endif
  if (!*contour) *contour = hyperbola_new(owner, octaves, sectors[kind]);
  return *contour;
}

static const exponential_sum *by_contour(solver *self, double x_min, int octaves, bool *complete) {
  ls_context *context = self->problem->context;
  const hyperbola *contour = contour_for(self, octaves);
  const plan split = plan_for_band(self->planner, x_min, octaves);
  exponential_sum *sum = plan_poles(context, &split, contour->count);
  hyperbola_invert(context, contour, plan_remainder(&split), x_min, n_sub(split.apex, split.rate),
                   sum);
  *complete = split.complete;
  return sum;
}

const solved_band *solver_band(solver *self, double x, int octaves) {
  void **slot = ls_band_slot(self->problem->context, &self->bands, x, octaves);
  if (*slot) return *slot;
  const size_t mark = scratch_mark();
  const double x_min = ls_band_start(x, octaves);
  solved_band *band = ls_alloc(self->problem->context, 1, sizeof *band);
  *band = (solved_band){by_residues(self, x_min), {.route = LS_BY_ROOTS, .complete = true}};
  if (!band->sum) {
    band->sum = by_contour(self, x_min, octaves, &band->rounded.complete);
    band->rounded.route = LS_BY_CONTOUR;
  }
  band->rounded.sum = sum_round(self->problem->context, band->sum);
  scratch_release(mark);
  return *slot = band;
}
