/* Exponential claims. Compiled for both precisions. */
#include "model/erlang_term.h"

enum { RATE };

static void prepare(ls_context *context, term *self) {
  (void)context;
  self->density_at_zero = n_real(ls_scalar(self->node, RATE));
  self->mean = n_neg(n_inverse(self->density_at_zero));
  self->mass = n_real(1);
}

static jet evaluate(const term *self, num z, term_form form, int order) {
  return erlang_term(n_real(ls_scalar(self->node, RATE)), 1, z, form, order);
}

DEFINE_FORMULAS(exponential) = {prepare, .evaluate = evaluate};

#ifndef LS_MULTI
static bool describe(ls_context *context, ls_node *node) {
  ls_add_poles(context, &node->traits, &(ls_pole){-ls_scalar(node, RATE), 1}, 1, false);
  return true;
}

DECLARE_MULTI_FORMULAS(exponential);
const ls_family ls_exponential_family = {"exponential", LS_CLAIMS,
                                         LS_NOTHING,    {{"rate", LS_SCALAR, POSITIVE}},
                                         describe,      BOTH_FORMULAS(exponential)};
#endif
