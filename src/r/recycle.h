/* Recycles x against the parameters q and theta, and groups the elements that share them. Memory
 * grows with the length of the parameters, not with that of x. */
#ifndef LS_RECYCLE_H
#define LS_RECYCLE_H

#include "r/session.h"

typedef struct {
  double q, theta;
  size_t index;
} ls_parameter;

typedef struct {
  SEXP x;
  size_t length; /* of the result */
  size_t period; /* of the parameters */
  ls_parameter *sorted;
  size_t first, end;    /* the current group, in `sorted` */
  size_t cycle, member; /* the next element of that group */
} ls_recycler;

/* The three are double, integer or logical vectors. */
ls_recycler ls_recycle(ls_context *context, SEXP x, SEXP q, SEXP theta);

/* Moves to the next group and gives its parameters; NULL after the last. */
const ls_parameter *ls_next_group(ls_recycler *self);

/* The group's next elements and their places in the result; returns how many, 0 at the end. */
size_t ls_next_elements(ls_recycler *self, size_t capacity, double *x, size_t *places);

void ls_rewind_group(ls_recycler *self);

/* Copies names and dimensions from the first argument that is as long as the result. */
void ls_keep_shape(SEXP result, SEXP x, SEXP q, SEXP theta);

#endif
