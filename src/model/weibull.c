/* Weibull claims, with the survival function exp(-(y / scale)^shape). Compiled for both precisions. */
#include "model/log_trapezoid.h"

enum { SHAPE, SCALE };

static void prepare(ls_context *context, term *self) {
  const double shape = ls_scalar(self->node, SHAPE), scale = ls_scalar(self->node, SCALE);
  self->state = context;
  self->mass = n_real(1);
  self->mean = n_scale(n_gamma(n_shift(n_inverse(n_real(shape)), 1)), -scale);
  if (shape < 1) self->density_at_zero = n_real(INFINITY);
}

/* Without the constant factor `shape`. */
static num log_density(const term *self, num s) {
  const num power = n_scale(s, ls_scalar(self->node, SHAPE));
  return n_sub(power, n_exp(power));
}

/* The density decays while turn < pi / (2 shape), and exp(-z y) is bounded while
 * |arg z| - turn < pi / 2. For shape > 1, the density's decay beats any exp(-z y). */
static jet evaluate(const term *self, num z, term_form form, int order) {
  const double shape = ls_scalar(self->node, SHAPE), scale = ls_scalar(self->node, SCALE);
  const double most = M_PI_2 / shape, angle = z.size > 0 ? fabs(n_im(n_log(z))) : 0;
  const bool nearly_real = shape > 1 && fabs(n_im(z)) * scale < 1;
  const double least = shape > 1 ? (nearly_real ? -most / 2 : fmin(angle - M_PI_2, 0)) : angle - M_PI_2;
  const double low = fmax(least, -most), high = fmin(most, angle + M_PI_2);
  /* At z < 0, the peak moves out to (|z| scale / shape)^(1 / (shape - 1)), and narrows. */
  const double pull = shape > 1 ? fmax(0, -n_re(z)) * scale : 0;
  const double outward = pull > shape ? log(pull / shape) / (shape - 1) : 0;
  const double growth = 4 + 2 * pull * exp(outward);
  const double inward = fmin(0, -(double)logl(z.size * scale));
  const log_line line = {self->state, log_density, n_real(scale), (low + high) / 2,
                         growth < 1e4 ? log_trapezoid_step(0.45 * (high - low), growth) : 0,
                         form == FORM_TRANSFORM && pull == 0 ? inward : outward,
                         inward - 2 - 2 * fmin(1, 1 / shape)};
  return jet_times(log_trapezoid(self, &line, z, form, order), n_real(shape), order);
}

DEFINE_FORMULAS(weibull) = {prepare, .evaluate = evaluate};

#ifndef LS_MULTI
static bool describe(ls_context *context, ls_node *node) {
  (void)context;
  const double shape = ls_scalar(node, SHAPE);
  ls_traits *traits = &node->traits;
  traits->rational = traits->meromorphic = false;
  if (shape < 1) ls_add_edge(traits, 0, false);
  if (shape > 1) ls_describe_irregular(traits, ls_scalar(node, SCALE) * pow(5, 1 / shape), true);
  traits->work = traits->grid_work = 400;
  traits->fidelity = (ls_fidelity){.tolerance = 1e-10, .aim = 1e-10};
  return shape != 1;
}

DECLARE_MULTI_FORMULAS(weibull);
const ls_family ls_weibull_family = {"weibull", LS_CLAIMS, LS_NOTHING,
    {{"shape", LS_SCALAR, 0.02, 1000}, {"scale", LS_SCALAR, POSITIVE}}, describe, BOTH_FORMULAS(weibull)};
#endif
