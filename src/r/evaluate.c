/* Any quantity, on recycled arguments. */
#include "fluctuation/ruin.h"
#include "r/read.h"
#include "r/recycle.h"
#include "r/routines.h"
#include "scale/precise.h"

enum { BATCH = 65536, SAMPLE_SIZE = 2048, MAX_STRIDE = 17 };

typedef struct {
  SEXP model, quantity, x, q, theta, request;
  bool details;
  ls_task task;
  ls_misses misses;
  SEXP text; /* the values, with digits */
  ls_output out;
  /* Buffers for elements that are not adjacent. */
  size_t capacity, *places;
  double *batch_x;
  ls_output batch;
} job;

static void evaluate_run(ls_context *context, job *self, ls_evaluator *evaluator, const double *x,
                         size_t n, ls_output out) {
  ls_evaluate(evaluator, x, n, out, &self->misses);
  if (self->task.quantity == &ls_ruin)
    ls_finish_ruin(context, &self->task, x, n, out, &self->misses);
}

static void store_details(job *self, size_t place, double error, int route) {
  if (!self->details) return;
  self->out.errors[place] = error;
  self->out.routes[place] = (unsigned char)route;
}

static void evaluate_adjacent(ls_context *context, job *self, const double *x, size_t n) {
  ls_evaluator *evaluator = ls_evaluator_new(context, &self->task);
  const size_t stride = n / SAMPLE_SIZE < MAX_STRIDE ? (n / SAMPLE_SIZE) | 1 : MAX_STRIDE;
  ls_evaluator_expect(evaluator, x, n, stride, stride);
  evaluate_run(context, self, evaluator, x, n, self->out);
}

static void evaluate_scattered(ls_context *context, job *self, ls_recycler *group) {
  ls_evaluator *evaluator = ls_evaluator_new(context, &self->task);
  for (size_t n; (n = ls_next_elements(group, self->capacity, self->batch_x, self->places));) {
    ls_evaluator_expect(evaluator, self->batch_x, n, 1, 1);
    ls_poll(context);
  }
  ls_rewind_group(group);
  for (size_t n; (n = ls_next_elements(group, self->capacity, self->batch_x, self->places));) {
    evaluate_run(context, self, evaluator, self->batch_x, n, self->batch);
    for (size_t k = 0; k < n; k++) {
      self->out.values[self->places[k]] = self->batch.values[k];
      if (self->details)
        store_details(self, self->places[k], self->batch.errors[k], self->batch.routes[k]);
    }
    ls_poll(context);
  }
}

static void store_missing(job *self, size_t place, double missing) {
  if (self->task.request.digits) {
    SET_STRING_ELT(self->text, (R_xlen_t)place, NA_STRING);
  } else {
    self->out.values[place] = missing;
  }
  store_details(self, place, missing, LS_ROUTE_COUNT);
}

static void evaluate_digits(ls_context *context, job *self, ls_recycler *group) {
  ls_task task = self->task;
  ls_precise *precise = ls_precise_new(context, &task);
  const size_t batch = (size_t)ls_precise_batch_size(precise);
  double x[LS_DIGITS_BATCH];
  size_t places[LS_DIGITS_BATCH];
  for (size_t n; (n = ls_next_elements(group, batch, x, places));) {
    ls_precise_work_ahead(precise, x, (int)n);
    for (size_t i = 0; i < n; i++) {
      if (isnan(x[i])) {
        store_missing(self, places[i], x[i]);
        continue;
      }
      const ls_digits result = ls_precise_digits(precise, x[i]);
      SET_STRING_ELT(self->text, (R_xlen_t)places[i], Rf_mkChar(result.text));
      if (!result.met && !task.request.as_printed) ls_count_miss(&self->misses, result.error, x[i]);
      store_details(self, places[i], result.error, result.route);
    }
  }
}

static void allocate_batch(ls_context *context, job *self, size_t length) {
  self->capacity = length < BATCH ? length : BATCH;
  self->places = ls_alloc(context, self->capacity, sizeof *self->places);
  self->batch_x = ls_alloc(context, self->capacity, sizeof *self->batch_x);
  self->batch.values = ls_alloc(context, self->capacity, sizeof(double));
  if (!self->details) return;
  self->batch.errors = ls_alloc(context, self->capacity, sizeof(double));
  self->batch.routes = ls_alloc(context, self->capacity, 1);
}

static void evaluate_groups(ls_context *context, job *self, ls_recycler *groups) {
  const double *adjacent = groups->period == 1 && Rf_isReal(self->x) ? REAL_OR_NULL(self->x) : NULL;
  if (!adjacent) allocate_batch(context, self, groups->length);
  ls_context *local = groups->period == 1 ? context : ls_child(context);
  for (const ls_parameter *next; (next = ls_next_group(groups));) {
    if (local != context) ls_release(local);
    self->task.q = next->q + 0.0;
    self->task.theta = next->theta;
    if (isnan(next->q) || isnan(next->theta)) {
      double x;
      for (size_t place; ls_next_elements(groups, 1, &x, &place);) {
        store_missing(self, place, next->q + next->theta);
      }
    } else if (self->task.request.digits) {
      evaluate_digits(local, self, groups);
    } else if (adjacent) {
      evaluate_adjacent(local, self, adjacent, groups->length);
    } else {
      evaluate_scattered(local, self, groups);
    }
  }
}

static SEXP run(ls_context *context, void *data) {
  job *self = data;
  self->task = ls_read_task(context, self->model, self->quantity, self->request);
  ls_recycler groups = ls_recycle(context, self->x, self->q, self->theta);
  const R_xlen_t length = (R_xlen_t)groups.length;
  SEXP values = PROTECT(Rf_allocVector(self->task.request.digits ? STRSXP : REALSXP, length));
  SEXP result = PROTECT(self->details ? Rf_allocVector(VECSXP, 3) : values);
  self->text = values;
  if (!self->task.request.digits) self->out.values = REAL(values);
  if (self->details) {
    SET_VECTOR_ELT(result, 0, values);
    self->out.errors = REAL(SET_VECTOR_ELT(result, 1, Rf_allocVector(REALSXP, length)));
    self->out.routes = RAW(SET_VECTOR_ELT(result, 2, Rf_allocVector(RAWSXP, length)));
  } else {
    ls_keep_shape(values, self->x, self->q, self->theta);
  }
  evaluate_groups(context, self, &groups);
  UNPROTECT(2);
  return result;
}

SEXP ls_r_evaluate(SEXP model, SEXP quantity, SEXP x, SEXP q, SEXP theta, SEXP request,
                   SEXP details) {
  job self = {model, quantity, x, q, theta, request, .details = Rf_asLogical(details) == TRUE};
  SEXP result = PROTECT(ls_run(run, &self));
  ls_warn(&self.misses, &self.task.request);
  UNPROTECT(1);
  return result;
}
