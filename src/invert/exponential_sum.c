/* Compiled for both precisions. */
#include "invert/exponential_sum.h"

exponential_sum *sum_new(ls_context *context, num rate, int capacity) {
  exponential_sum *sum = ls_alloc(context, 1, sizeof *sum);
  sum->rate = n_keep(n_exact(n_real_part(rate)));
  sum->coherence = 1;
  sum->terms = ls_alloc(context, (size_t)capacity, sizeof *sum->terms);
  return sum;
}

void sum_decohere(exponential_sum *sum, double x_max) {
  magnitude total = 0, squares = 0;
  for (int pass = 0; pass < 2; pass++) {
    for (const exponential_term *term = sum->terms; term < sum->terms + sum->count; term++) {
      const magnitude error =
          term->weight.error + roundoff() * term->weight.size * (3 + 2 * term->rate.size * x_max);
      if (pass == 0) total += error;
      if (pass == 1) squares += (error / total) * (error / total);
    }
  }
  sum->coherence = fmin(1, 2 * sqrt((double)squares));
}

scaled sum_at(const exponential_sum *sum, num x) {
  num total = n_real(0);
  const size_t mark = scratch_mark();
  for (const exponential_term *term = sum->terms; term < sum->terms + sum->count; term++) {
    num weight = term->weight;
    for (int k = 0; k < term->power; k++) weight = n_mul(weight, x);
    const num exponent = n_mul(term->rate, x);
    const double halvings = fmax(-16000, fmin(16000, n_re(exponent) * M_LOG2E));
    const magnitude bound = (weight.size + weight.error) * power_of_two((int)halvings + 1);
    if (bound < total.error / 256) {
      total.error += bound;
    } else {
      n_accumulate(&total, n_mul(weight, n_exp(exponent)));
    }
    scratch_release(mark);
  }
  total.error *= sum->coherence;
  return (scaled){n_real_part(total), sum->rate};
}

/* Rounding errors of the kernel, per term: in the weight and its factor, and in the exponent. */
static const double weight_rounding = 1.5 * DBL_EPSILON, rate_rounding = DBL_EPSILON;

static void store(ls_sum_layer *layer, num weight, num rate, double coherence) {
  ls_term_group *group = &layer->groups[layer->term_count / LS_GROUP];
  const int i = layer->term_count++ % LS_GROUP;
  group->rate_re[i] = n_re(rate);
  group->rate_im[i] = n_im(rate);
  group->weight_re[i] = n_re(weight);
  group->weight_im[i] = n_im(weight);
  group->error[i] = coherence * (double)(weight.error + weight_rounding * weight.size);
  group->error_slope[i] =
      coherence * (double)(weight.size * (rate.error + rate_rounding * rate.size));
}

/* A group is negligible once it is well below the error of the term that decays most slowly. */
static void set_horizons(const ls_sum_layer *layer) {
  double lead_rate = -INFINITY, lead_error = 0;
  for (int k = 0; k < layer->term_count; k++) {
    const ls_term_group *group = &layer->groups[k / LS_GROUP];
    if (!(group->rate_re[k % LS_GROUP] > lead_rate)) continue;
    lead_rate = group->rate_re[k % LS_GROUP];
    lead_error = group->error[k % LS_GROUP];
  }
  for (int first = 0; first < layer->term_count; first += LS_GROUP) {
    ls_term_group *group = &layer->groups[first / LS_GROUP];
    double rate = -INFINITY, size = 0;
    for (int i = 0; i < LS_GROUP && first + i < layer->term_count; i++) {
      if (group->rate_re[i] > rate) rate = group->rate_re[i];
      size += fabs(group->weight_re[i]) + fabs(group->weight_im[i]) + group->error[i];
    }
    group->horizon = rate < lead_rate ? log(16 * size / lead_error) / (lead_rate - rate) : INFINITY;
  }
}

ls_fast_sum sum_round(ls_context *context, const exponential_sum *sum) {
  ls_fast_sum fast = {n_re(sum->rate), DBL_MIN, 0, NULL};
  for (int i = 0; i < sum->count; i++) {
    if (sum->terms[i].power >= fast.layer_count) fast.layer_count = sum->terms[i].power + 1;
  }
  fast.layers = ls_alloc(context, (size_t)fast.layer_count, sizeof *fast.layers);
  for (int i = 0; i < sum->count; i++) fast.layers[sum->terms[i].power].term_count++;
  for (ls_sum_layer *layer = fast.layers; layer < fast.layers + fast.layer_count; layer++) {
    const size_t groups = (size_t)ls_group_count(layer->term_count);
    *layer = (ls_sum_layer){ls_alloc(context, groups, sizeof(ls_term_group)), 0};
  }
  const num rest = n_shift(sum->rate, -fast.rate);
  const size_t mark = scratch_mark();
  for (const exponential_term *term = sum->terms; term < sum->terms + sum->count; term++) {
    store(&fast.layers[term->power], term->weight,
          rest.size > 0 ? n_add(term->rate, rest) : term->rate, sum->coherence);
    fast.error_floor += (double)(1e-260 * term->weight.size);
    scratch_release(mark);
  }
  for (int k = 0; k < fast.layer_count; k++) set_horizons(&fast.layers[k]);
  return fast;
}
