/* Splits the transform into poles, which are inverted exactly, and a remainder for an engine. The
 * remainder is shifted so that its rightmost singularity is at 0, which keeps the relative accuracy
 * of a function that grows or decays exponentially. */
#ifndef LS_PLAN_H
#define LS_PLAN_H

#include "scale/complex_poles.h"

#define planner_new LS_GENERIC(planner_new)
#define planner_poles LS_GENERIC(planner_poles)
#define planner_growth LS_GENERIC(planner_growth)
#define planner_left_pole LS_GENERIC(planner_left_pole)
#define plan_for_band LS_GENERIC(plan_for_band)
#define plan_without_poles LS_GENERIC(plan_without_poles)
#define plan_as_printed LS_GENERIC(plan_as_printed)
#define plan_remainder LS_GENERIC(plan_remainder)
#define plan_poles LS_GENERIC(plan_poles)
#define plan_combine LS_GENERIC(plan_combine)

/* Holds the poles of one problem, each found when first needed. */
typedef struct {
  problem *problem;
  principal_part growth, left, origin;
  const pole_set *poles;
  const principal_part **chosen; /* of the latest plan */
} planner;

/* Valid until the planner's next plan, or the release of the scratch stack. */
typedef struct {
  const problem *problem;
  num apex; /* the shift */
  num rate; /* of the whole function */
  int variant;
  bool complete; /* false if a pole may have been missed */
  const principal_part **parts;
  int count;
  int omitted; /* leading parts that are subtracted, but not added back */
} plan;

planner *planner_new(problem *self);
const pole_set *planner_poles(planner *self);
const principal_part *planner_growth(planner *self);    /* at Phi(q) */
const principal_part *planner_left_pole(planner *self); /* at -zeta < 0; NULL if there is none */

/* For x from x_min to x_min 2^octaves. The remainder is analytic outside the sector; for a negative
 * or complex rate, only right of 0. */
plan plan_for_band(planner *self, double x_min, int octaves);

/* The whole transform, shifted to an apex right of all its singularities. */
plan plan_without_poles(const problem *state, num apex, double x_min);

/* The paper's split: W is exp(Phi x) / psi'(Phi) less the potential density. */
plan plan_as_printed(planner *self, double x);

transform plan_remainder(const plan *self);

/* The exact terms, with room for `spare` more. */
exponential_sum *plan_poles(ls_context *context, const plan *self, int spare);

/* The function at x, from the inverse of the remainder there. */
scaled plan_combine(const plan *self, num remainder, double x);

#endif
