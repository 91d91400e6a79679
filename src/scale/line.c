/* Compiled for both precisions. */
#include "scale/line.h"

#include "scale/band.h"
#include "scale/kink_repair.h"

enum { MAX_LEVELS = 24, PROBES = 3 };

typedef struct {
  ready_sum sum;
  int class_count;
  num probes[PROBES]; /* the values at fixed points of the octave */
  magnitude change;   /* the least of their changes since the level before */
  magnitude noise;    /* from fading and aliasing */
} level;

typedef struct stretch {
  struct stretch *next;
  double x_min, cutoff;
  num rate;
  lowpass rule;
  const exponential_sum *poles_alone; /* if the rest is negligible */
  kink_table *kinks;                  /* NULL if they do not matter */
  kink_repair *repair;
  int max_order, level_count;
  level levels[MAX_LEVELS];
} stretch;

struct line {
  planner *planner;
  const term *smooth, *featureless;
  kink_list kinks;
  stretch *stretches;
};

line *line_new(planner *poles) {
  const problem *state = poles->problem;
  line *self = ls_alloc(state->context, 1, sizeof *self);
  self->planner = poles;
  self->smooth = term_reduced(state->context, state->process, WITHOUT_KINKS);
  self->featureless = term_reduced(state->context, state->process, WITHOUT_FEATURES);
  return self;
}

static const kink_list *kinks_of(line *self) {
  if (self->kinks.items) return &self->kinks;
  const problem *state = self->planner->problem;
  kink_list kinks = {state->context, ls_alloc(state->context, (size_t)state->traits->kink_count, sizeof(kink)), 0};
  term_list_kinks(state->process, n_real(0), n_real(1), &kinks);
  self->kinks = kinks;
  return &self->kinks;
}

/* The most nodes of one rule: a few seconds of work. */
static double node_limit(const ls_traits *traits) {
  if (precision_bits() == DBL_MANT_DIG) return fmin(6e5, 3e7 / traits->grid_work);
  return fmin(6e4, 3e6 / traits->work);
}

static num featureless_gap(const line *self, num z) {
  const num rest = exponent_without_line(self->featureless, z, FORM_PLAIN, 0).d[0];
  return n_sub(n_mul_add(self->featureless->drift, z, rest), self->planner->problem->q);
}

/* Each jump through a sharp feature damps the frequency u by at least this factor. */
static double damping(const line *self, num abscissa, magnitude features, double u) {
  const size_t mark = scratch_mark();
  const magnitude gap = featureless_gap(self, n_add(abscissa, n_complex(0, u))).size;
  scratch_release(mark);
  return (double)(features / gap);
}

/* Two cutoffs can agree while the function rings at a frequency above both. So the first lies
 * above every frequency that is neither strongly damped nor has died out by x_min. Below
 * pi / span there is no ringing. Returns the damping there, or 0 if no kink is left by x_min. */
static double raise_cutoff(const line *self, stretch *range, num abscissa) {
  const problem *state = self->planner->problem;
  const ls_traits *traits = state->traits;
  for (const ls_pole *pole = traits->poles; pole < traits->poles + traits->pole_count; pole++) {
    const bool alive = (n_re(abscissa) - creal(pole->at)) * range->x_min < 2 * range->rule.nats;
    while (alive && range->cutoff < 2 * cimag(pole->at)) range->cutoff *= 2;
  }
  if (traits->span == 0) return 0;
  const num gap = n_sub(exponent_at(state->process, abscissa, 0).d[0], state->q);
  const magnitude features = n_sub(gap, featureless_gap(self, abscissa)).size;
  for (int turn = 0; turn < 1000; turn++, range->cutoff *= 2) {
    const double factor = damping(self, abscissa, features, fmax(range->cutoff / 2, M_PI / traits->span));
    const double jumps = (range->x_min - lowpass_blur(&range->rule, range->cutoff)) / traits->span;
    if (jumps > 2 && (jumps - 2) * -log(factor) > range->rule.nats) return 0;
    if (!(damping(self, abscissa, features, range->cutoff / 2) > 0.1)) break;
  }
  return 0.1;
}

static stretch *stretch_of(line *self, double x) {
  const double x_min = ls_band_start(ls_first_octave(x, LS_NARROW_BAND));
  for (stretch *range = self->stretches; range; range = range->next) {
    if (range->x_min == x_min) return range;
  }
  const problem *state = self->planner->problem;
  const size_t mark = scratch_mark();
  const double aim = state->task->request.aim;
  const double nats = precision_bits() == DBL_MANT_DIG ? fmin(36, 7 - log(aim)) : 0.8 * M_LN2 * precision_bits();
  const plan split = plan_for_band(self->planner, x_min, LS_NARROW_BAND);
  stretch *range = ls_alloc(state->context, 1, sizeof *range);
  range->x_min = x_min;
  range->rate = n_keep(split.rate);
  range->rule = lowpass_design(nats, 2 * x_min);
  range->cutoff = ldexp(2, ilogb(2.2 * nats)) / x_min; /* the blur must not reach back to 0 */
  if (n_re(n_scale(n_sub(split.rate, split.apex), x_min)) > 2 * nats + 50) {
    range->poles_alone = plan_poles(state->context, &split, 0);
  } else {
    const num abscissa = n_exact(n_shift(split.apex, range->rule.abscissa));
    const double factor = raise_cutoff(self, range, abscissa);
    if (factor > 0 && state->traits->kink_count > 0) {
      const double limit = 2 * x_min + lowpass_blur(&range->rule, range->cutoff);
      range->kinks = kink_table_new(state->context, kinks_of(self), limit, range->cutoff);
      range->repair = kink_repair_new(state, self->smooth, range->kinks, &range->rule, abscissa);
      range->max_order = (int)(nats / -log(factor / 2)) + 1;
    }
  }
  scratch_release(mark);
  range->next = self->stretches;
  return self->stretches = range;
}

static num value_at(const stretch *range, int number, double x) {
  const level *step = &range->levels[number];
  const num blurred = ready_at(&step->sum, n_real(x));
  if (!range->repair) return blurred;
  const num repair = kink_repair_at(range->repair, number, step->class_count, range->rate, x);
  return isinf(repair.size) ? repair : n_add(blurred, repair);
}

static bool add_level(line *self, stretch *range) {
  const problem *state = self->planner->problem;
  const int number = range->level_count;
  const double cutoff = ldexp(range->cutoff, number), count = lowpass_node_count(&range->rule, cutoff);
  if (number == MAX_LEVELS || !(count <= node_limit(state->traits))) return false;
  const size_t mark = scratch_mark();
  const bool in_doubles = precision_bits() == DBL_MANT_DIG;
  ls_context *owner = in_doubles ? ls_child(state->context) : state->context;
  const plan split = plan_for_band(self->planner, range->x_min, LS_NARROW_BAND);
  exponential_sum *sum = plan_poles(owner, &split, (int)count);
  const int first_node = sum->count;
  const num shift = n_sub(split.apex, split.rate);
  lowpass_invert(owner, &range->rule, cutoff, plan_remainder(&split), shift, sum);
  sum_decohere(sum, 2 * range->x_min);
  level *step = &range->levels[number];
  *step = (level){make_ready(state->context, sum), .change = INFINITY};
  /* Fading errs by a share exp(-nats) of the function's size, for which the first nodes stand. */
  for (int k = first_node; k < sum->count && k < first_node + 16; k++) step->noise += sum->terms[k].weight.size;
  step->noise *= 4 * n_exp(n_shift(n_scale(shift, range->x_min), -range->rule.nats)).size;
  if (in_doubles) ls_discard(state->context, owner);
  if (range->kinks) {
    kink_table_grow(range->kinks, range->max_order, fmin(ldexp(in_doubles ? 4000 : 500, number), in_doubles ? 5e6 : 1e5));
    step->class_count = range->kinks->class_count;
  }
  /* One point's change may be small by chance, so the error is at least the least of a few more. */
  for (int k = 0; k < PROBES; k++) {
    step->probes[k] = n_keep(value_at(range, number, range->x_min * (1.1372 + 0.3147 * k)));
    if (number > 0) step->change = smaller(step->change, n_sub(step->probes[k], step[-1].probes[k]).size);
  }
  scratch_release(mark);
  range->level_count++;
  return true;
}

scaled line_at(line *self, double x, magnitude tolerance, bool *limited) {
  stretch *range = stretch_of(self, x);
  *limited = false;
  if (range->poles_alone) return sum_at(range->poles_alone, n_real(x));
  if (self->planner->problem->task->request.log_scale) tolerance = smaller(0.1, tolerance * larger(1, range->rate.size * x / 2));
  num value = n_real(NAN);
  magnitude change = INFINITY;
  for (int number = 0; number < range->level_count || add_level(self, range); number++) {
    const level *step = &range->levels[number];
    const num before = value;
    value = value_at(range, number, x);
    if (isinf(value.size)) return (scaled){value, range->rate};
    value.error += step->noise;
    if (number == 0) continue;
    change = larger(n_sub(value, before).size, step->change);
    const bool rounding_rules = !(change > 2 * (value.error + before.error));
    if (rounding_rules || change + value.error <= tolerance * value.size) return (scaled){n_widen(value, change), range->rate};
  }
  *limited = true;
  return (scaled){n_widen(value, change), range->rate};
}
