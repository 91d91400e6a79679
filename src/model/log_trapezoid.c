/* Compiled for both precisions. */
#include "model/log_trapezoid.h"

#include "model/delay_term.h"

enum { MAX_NODES = 200000 };

typedef struct {
  jet sum, alternating;
  magnitude total[3], largest[3];
} running_sums;

static jet integrand(const term *law, const log_line *line, num z, term_form form, int order, int k) {
  num s = n_shift(n_scale(n_real(line->step), k), line->start), stretch = n_real(1);
  if (line->bend_from > -INFINITY) {
    const num bend = n_exp(n_neg(n_shift(s, -line->bend_from)));
    s = n_sub(s, bend);
    stretch = n_shift(bend, 1);
  }
  s = n_exact(n_add(s, n_complex(0, n_im(z) < 0 ? line->turn : -line->turn)));
  const num weight = n_mul(n_exp(line->log_density(law, s)), stretch);
  return jet_times(delay_term(n_mul(line->scale, n_exp(s)), z, form, order), weight, order);
}

/* Adds a node; true once its terms are negligible. */
static bool include(running_sums *sums, jet addend, int order, bool odd) {
  bool negligible = true;
  for (int d = 0; d <= order; d++) {
    n_accumulate(&sums->sum.d[d], addend.d[d]);
    n_accumulate(&sums->alternating.d[d], odd ? n_neg(addend.d[d]) : addend.d[d]);
    sums->total[d] += addend.d[d].size;
    sums->largest[d] = larger(sums->largest[d], addend.d[d].size);
    negligible &= !(addend.d[d].size > roundoff() * sums->largest[d] / 64);
  }
  return negligible;
}

jet log_trapezoid(const term *law, const log_line *line, num z, term_form form, int order) {
  running_sums sums = {jet_variable(), jet_variable(), {0}, {0}};
  bool finished = line->step > 0;
  const size_t mark = scratch_mark();
  for (int direction = -1; finished && direction <= 1; direction += 2) {
    finished = false;
    for (int k = direction > 0; !finished && k < MAX_NODES; k++) {
      if (precision_bits() > DBL_MANT_DIG && k % 256 == 0) ls_poll(line->context);
      finished = include(&sums, integrand(law, line, z, form, order, direction * k), order, k % 2);
      scratch_release(mark);
    }
  }
  /* The rule on every other node has the square root of this one's relative error. The running
   * bound adds a rounding of the whole sum for each node; these are independent. */
  for (int d = 0; d <= order; d++) {
    const magnitude coarse = sums.total[d] > 0 ? sums.alternating.d[d].size / sums.total[d] : 0;
    const magnitude rounding = smaller(sums.sum.d[d].error, 16 * roundoff() * sums.total[d] + sums.sum.d[d].error / 8);
    sums.sum.d[d].error = finished ? rounding + coarse * coarse * sums.total[d] : INFINITY;
  }
  return jet_times(sums.sum, n_real(line->step), order);
}
