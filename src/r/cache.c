/* An evaluator that outlives the call, behind an external pointer, for scale_function(). */
#include <stdlib.h>

#include "r/read.h"
#include "r/recycle.h"
#include "r/routines.h"

typedef struct {
  ls_context context;
  ls_request request;
  ls_evaluator *evaluator;
  bool busy; /* still set if the last call was interrupted */
} cache;

typedef struct {
  SEXP pointer, model, quantity, x, q, request;
  ls_misses misses;
  ls_request settings;
} job;

static void free_cache(SEXP pointer) {
  cache *self = R_ExternalPtrAddr(pointer);
  if (self) ls_release(&self->context);
  free(self);
  R_ClearExternalPtr(pointer);
}

SEXP ls_r_new_cache(void) { return R_MakeExternalPtr(NULL, R_NilValue, R_NilValue); }

static cache *open_cache(const ls_context *context, const job *call) {
  if (TYPEOF(call->pointer) != EXTPTRSXP) ls_fail(context, "This scale function has been edited.");
  cache *self = R_ExternalPtrAddr(call->pointer);
  if (!self) {
    R_RegisterCFinalizerEx(call->pointer, free_cache, TRUE);
    self = calloc(1, sizeof *self);
    if (!self) ls_fail(context, "There is not enough memory.");
    R_SetExternalPtrAddr(call->pointer, self);
  }
  self->context.host = context->host;
  const bool stale = self->busy || !self->evaluator;
  self->busy = true;
  if (!stale) return self;
  ls_release(&self->context);
  ls_task task = ls_read_task(&self->context, call->model, call->quantity, call->request);
  task.q = Rf_asReal(call->q);
  self->request = task.request;
  self->evaluator = ls_evaluator_new(&self->context, &task);
  ls_evaluator_expect_many(self->evaluator);
  return self;
}

static SEXP run(ls_context *context, void *data) {
  job *call = data;
  SEXP x = PROTECT(Rf_coerceVector(call->x, REALSXP));
  SEXP values = PROTECT(Rf_allocVector(REALSXP, XLENGTH(x)));
  ls_keep_shape(values, x, x, x);
  cache *self = open_cache(context, call);
  ls_evaluate(self->evaluator, REAL(x), (size_t)XLENGTH(x), (ls_output){REAL(values), NULL, NULL},
              &call->misses);
  self->busy = false;
  call->settings = self->request;
  UNPROTECT(2);
  return values;
}

SEXP ls_r_evaluate_cached(SEXP cache, SEXP model, SEXP quantity, SEXP x, SEXP q, SEXP request) {
  job call = {cache, model, quantity, x, q, request, .misses = {0}};
  SEXP values = PROTECT(ls_run(run, &call));
  ls_warn(&call.misses, &call.settings);
  UNPROTECT(1);
  return values;
}
