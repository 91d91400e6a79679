/* A task at one precision, with what is worked out for it on demand. */
#ifndef LS_PROBLEM_H
#define LS_PROBLEM_H

#include "invert/principal_part.h"
#include "model/exponent.h"
#include "scale/task.h"

#define problem_new LS_GENERIC(problem_new)
#define problem_closed_form LS_GENERIC(problem_closed_form)
#define problem_growth_bound LS_GENERIC(problem_growth_bound)
#define problem_gap LS_GENERIC(problem_gap)

#define problem_whole_transform LS_GENERIC(problem_whole_transform)
#define problem_pole_at LS_GENERIC(problem_pole_at)
#define problem_origin_order LS_GENERIC(problem_origin_order)
#define problem_phi LS_GENERIC(problem_phi)
#define problem_positive_root LS_GENERIC(problem_positive_root)
#define problem_left_root LS_GENERIC(problem_left_root)

typedef struct problem problem;

typedef struct LS_GENERIC(quantity_formulas) {
  /* Sets `constants`; may be NULL. */
  void (*prepare)(problem *self);
  /* The value, where it needs no inversion: at least for x <= 0 and x = Inf. If it is given at one
   * positive x, it is given at all. */
  bool (*closed_form)(problem *self, double x, scaled *value);
  /* h(z), given gap = psi(z) - q, which is exactly 0 at a root. NaN if the variant does not apply.
   */
  num (*numerator)(const problem *self, num z, num gap, int variant);
} quantity_formulas;

struct problem {
  ls_context *context;
  ls_task *task;
  const ls_traits *traits;
  const quantity_formulas *formulas;
  workspace *space;
  const term *process;
  double edge; /* how far left the exponent may be evaluated at this precision */
  num q;       /* the real part of the rate */
  num constants[2];
  bool knows_phi, knows_left_root, has_left_root, knows_growth_bound;
  num phi, left_root;
  double growth_bound;
};

/* Makes a workspace of `bits` bits, and leaves it current. */
problem *problem_new(ls_context *context, ls_task *task, int bits);

static inline num problem_rate(const problem *self) {
  return n_complex(self->task->q, self->task->q_imaginary);
}

/* The quantity's closed form, for any rate. */
bool problem_closed_form(problem *self, double x, scaled *value);

/* psi - q, as an analytic_function whose data is the problem. */
void problem_gap(const void *self, num z, num out[2]);

LS_INLINE num problem_transform(const problem *self, num z, int variant) {
  if (self->task->quantity->undivided) return self->formulas->numerator(self, z, z, variant);
  const num gap = n_sub(exponent_at(self->process, z, 0).d[0], self->q);
  const num numerator = self->formulas->numerator(self, z, gap, variant);
  const double b = self->task->q_imaginary;
  if (b == 0) return n_div(numerator, gap);
  /* The parts of 1 / (gap - i b), as if gap were real. */
  const num share =
      n_div(self->task->imaginary_part ? n_real(b) : gap, n_add(gap, n_complex(0, b)));
  return n_div(n_mul(numerator, share), n_add(gap, n_complex(0, -b)));
}
transform problem_whole_transform(const problem *self); /* variant 0 */

/* The transform's pole at a simple root of psi - q. */
principal_part problem_pole_at(const problem *self, num root);

/* The order of the transform's pole at 0; at most 0 if there is none. */
int problem_origin_order(const problem *self);

/* The largest real root of psi - q. */
num problem_phi(problem *self);

/* The same for a process with killing, or one that is otherwise known to have a root above 0. */
num problem_positive_root(const problem *self);

/* The other real root, -zeta <= 0, if there is one to the right of the model's edge. */
bool problem_left_root(problem *self, num *root);

/* For a negative or complex rate: no zero of psi less the rate has a larger real part. */
double problem_growth_bound(problem *self);

/* Phi(q) > 0 */
static inline bool problem_grows(const problem *self) {
  return self->task->q > 0 || self->task->model->mean.value < 0;
}

#define DEFINE_QUANTITY(name) const quantity_formulas LS_GENERIC(name##_formulas)
#define DECLARE_MULTI_QUANTITY(name) \
  extern const struct ls_quantity_formulas_multi ls_##name##_formulas_multi

#endif
