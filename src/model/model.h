/* A finished tree, with the constants whose sign decides what kind of process it is. */
#ifndef LS_MODEL_H
#define LS_MODEL_H

#include "model/node.h"

typedef struct {
  const ls_node *root;
  const ls_traits *traits;
  /* Accurate even if their terms nearly cancel, and exactly zero if they cancel. */
  ls_estimate mean;  /* psi'(0+), or -Inf */
  ls_estimate drift; /* the linear coefficient; the speed between jumps under bounded variation */
  const void *in_double; /* the root as a term in double precision */
} ls_model;

/* Fails if the root is a process with monotone paths. */
ls_model *ls_model_new(ls_context *context, const ls_node *root);

/* A process whose only jumps are those of the component. */
ls_model *ls_model_around(ls_context *context, const ls_node *component);

/* Recomputes the mean and the drift in multi-precision. */
void ls_model_refine(ls_context *context, ls_model *model);

static inline bool ls_bounded_variation(const ls_model *model) {
  return model->traits->bounded_variation && !model->traits->gaussian;
}

#endif
