#define LS_MULTI
#include "model/model.h"
#include "model/term.h"

/* Sums of doubles that agree to this many bits are taken to cancel. */
enum { REFINE_BITS = 320 };

static ls_estimate settled(num a) {
  if (a.size <= a.error) return (ls_estimate){0, 0};
  return (ls_estimate){n_re(a), (double)(a.error + a.size * DBL_EPSILON / 2)};
}

void ls_model_refine(ls_context *context, ls_model *model) {
  ls_context *local = ls_child(context);
  workspace_use(workspace_new(local, REFINE_BITS));
  term bound;
  term_bind(local, model->root, &bound);
  model->mean = settled(bound.mean);
  model->drift = settled(bound.drift);
  ls_discard(context, local);
}
