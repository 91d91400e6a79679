/* Compiled for both precisions. */
#include "scale/kink_transform.h"

static bool has_impulses(const problem *smooth) {
  return smooth->task->quantity->zero_order == 2 && ls_bounded_variation(smooth->task->model);
}

static bool has_impulse(const problem *smooth, const kink_class *group) {
  const kink_class atoms = {.order = 1};
  return has_impulses(smooth) && same_kink_factor(group, &atoms);
}

kink_factors kink_factors_at(const problem *smooth, const kink_table *table, num z) {
  const num drift = smooth->process->drift, line = n_mul(drift, z);
  const num rest = n_sub(exponent_without_line(smooth->process, z, FORM_PLAIN, 0).d[0], smooth->q);
  const num inverse = n_inverse(n_add(line, rest));
  const num base = n_mul(smooth->formulas->numerator(smooth, z, n_real(0), 0), inverse);
  kink_factors result = {z, base, n_scale2(inverse, -table->unit), .excess = z};
  if (has_impulses(smooth)) { /* (drift z / A)^2 - 1 = share (share - 2), with share = rest / A */
    const num share = n_mul(rest, inverse);
    result.excess = n_div(n_mul(share, n_shift(share, -2)), n_square(drift));
  }
  for (int k = 0; k < table->law_count; k++)
    result.laws[k] = claim_transform(table->laws[k], z, 0).d[0];
  return result;
}

kink_factors kink_factors_keep(const kink_table *table, kink_factors at) {
  kink_factors kept = {n_keep(at.z), n_keep(at.base), n_keep(at.ratio),
                       .excess = n_keep(at.excess)};
  for (int k = 0; k < table->law_count; k++) kept.laws[k] = n_keep(at.laws[k]);
  return kept;
}

num kink_impulse(const problem *smooth, const kink_table *table, const kink_class *group) {
  if (!has_impulse(smooth, group)) return n_real(0);
  return n_div(n_real(-table->unit), n_square(smooth->process->drift));
}

static num times_power(num value, num base, int power) {
  for (; power > 0; power /= 2) {
    if (power % 2) value = n_mul(value, base);
    if (power > 1) base = n_square(base);
  }
  return value;
}

num kink_transform(const problem *smooth, const kink_table *table, const kink_class *group,
                   const kink_factors *at) {
  if (has_impulse(smooth, group)) return n_scale2(at->excess, -table->unit);
  num value = times_power(at->base, at->ratio, group->order);
  if (group->power)
    value = times_power(value, n_div(n_real(table->frequency), at->z), group->power);
  for (int k = 0; k < table->law_count; k++)
    value = times_power(value, at->laws[k], group->law_powers[k]);
  return value;
}

bool is_at_kink(const problem *smooth, const kink_class *group, num location, num t) {
  const bool lenient = location.error > 0 && !smooth->task->request.digits;
  return t.size <= (lenient ? group->order * DBL_EPSILON * location.size : location.error);
}
