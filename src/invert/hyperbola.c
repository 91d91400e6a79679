/* z(u) = margin + mu (1 + sin(i u - alpha)), with step h. Three errors are set equal to exp(-L):
 *   towards the wedge       exp(-2 pi (pi/2 - sector - alpha) / h)
 *   towards the right       exp(mu - 2 pi alpha / h)
 *   from the last node u    exp(mu (1 - sin(alpha) cosh(u)) / 2^octaves)
 * mu is below the value that minimises the number of nodes, so that the terms cancel less. The
 * margin keeps a multiple pole at the wedge's tip off the edge of the strip of analyticity.
 * Compiled for both precisions. */
#include "invert/hyperbola.h"

static const double margin = 0.5;

hyperbola *hyperbola_new(ls_context *context, int octaves, double sector) {
  const double digits = M_LN2 * precision_bits() + 1, mu = digits / 6.5;
  const double opening = M_PI_2 - sector, step = 2 * M_PI * opening / (2 * digits + mu);
  const double alpha = opening * (digits + mu) / (2 * digits + mu);
  const double end = acosh((1 + ldexp(digits + 4, octaves) / mu) / sin(alpha));
  hyperbola *contour = ls_alloc(context, 1, sizeof *contour);
  const int count = (int)ceil(end / step + 0.5);
  *contour = (hyperbola){octaves, count, roundoff() / 2,
                         ls_alloc(context, (size_t)count, sizeof(hyperbola_point))};
  /* With e = exp(u + i alpha): sin(i u - alpha) = i (e - 1/e) / 2, and z'(u) / i = mu (e + 1/e)
   * / 2. */
  const num turn = n_exp(n_complex(0, alpha)), centre = n_shift(n_real(mu), margin);
  const num factor = n_div(n_scale(n_real(mu / 2), step), n_pi());
  const size_t mark = scratch_mark();
  for (int k = 0; k < count; k++) {
    const num e = n_mul(turn, n_exp(n_scale(n_real(step), k + 0.5))), inverse = n_inverse(e);
    const num node = n_exact(n_mul_add(n_complex(0, mu / 2), n_sub(e, inverse), centre));
    const num weight = n_exact(n_mul(factor, n_add(e, inverse)));
    contour->points[k] = (hyperbola_point){
        n_keep(node), n_keep(n_widen(weight, 3 * roundoff() * weight.size)), n_keep(n_exp(node))};
    scratch_release(mark);
  }
  return contour;
}

void hyperbola_invert(const ls_context *context, const hyperbola *contour, transform f,
                      double x_min, num shift, exponential_sum *sum) {
  const num unit = n_exact(n_scale2(n_inverse(n_real(x_min)), ldexp(1, -contour->octaves)));
  exponential_term *terms = sum->terms + sum->count;
  num alternating = n_real(0);
  magnitude total = 0;
  const size_t mark = scratch_mark();
  for (int k = 0; k < contour->count; k++) {
    if (precision_bits() > DBL_MANT_DIG) ls_poll(context);
    const hyperbola_point *point = &contour->points[k];
    const num z = n_exact(n_mul(point->node, unit)); /* x_min is a power of two */
    const num weight = n_mul(n_mul(point->weight, transform_at(f, z)), unit);
    sum_append(sum, weight, n_add(z, shift), 0);
    if (point->growth.size > roundoff()) {
      const num at_end = n_mul(weight, point->growth);
      n_assign(&alternating, n_sub(at_end, alternating));
      total += at_end.size;
    }
    scratch_release(mark);
  }
  /* The rules on every other node differ from this one by Im(alternating). Halving the step
   * squares their relative error. The last term stands for those that were cut off. */
  const magnitude coarse = total > 0 ? n_imaginary_part(alternating).size / total : 0;
  const magnitude error = larger(coarse * coarse, contour->design_error);
  for (int k = 0; k < contour->count; k++) terms[k].weight.error += error * terms[k].weight.size;
  terms[contour->count - 1].weight.error += terms[contour->count - 1].weight.size;
}
