#include "r/recycle.h"

#include <stdlib.h>

#include "numeric/simd.h"
#include "numeric/sort.h"

/* Element by element, so that neither an integer vector nor 1:n is copied. */
static double number_at(SEXP vector, size_t i) {
  if (TYPEOF(vector) == REALSXP) return REAL_ELT(vector, (R_xlen_t)i);
  const int whole =
      Rf_isLogical(vector) ? LOGICAL_ELT(vector, (R_xlen_t)i) : INTEGER_ELT(vector, (R_xlen_t)i);
  return whole == NA_INTEGER ? NA_REAL : whole;
}

static int compare_words(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

/* By bits, which also orders NA and NaN. */
static int compare_values(const ls_parameter *a, const ls_parameter *b) {
  const int by_q = compare_words(ls_bits_of(a->q), ls_bits_of(b->q));
  return by_q ? by_q : compare_words(ls_bits_of(a->theta), ls_bits_of(b->theta));
}

static int compare_parameters(const void *first, const void *second) {
  const ls_parameter *a = first, *b = second;
  const int by_value = compare_values(a, b);
  return by_value ? by_value : compare_words(a->index, b->index);
}

ls_recycler ls_recycle(ls_context *context, SEXP x, SEXP q, SEXP theta) {
  const size_t points = (size_t)XLENGTH(x), q_count = (size_t)XLENGTH(q),
               theta_count = (size_t)XLENGTH(theta);
  ls_recycler self = {.x = x};
  if (points == 0 || q_count == 0 || theta_count == 0) return self;
  self.period = q_count > theta_count ? q_count : theta_count;
  self.length = points > self.period ? points : self.period;
  if (self.period % q_count || self.period % theta_count) {
    self.period = q_count < self.length / theta_count ? q_count * theta_count : self.length;
  }
  self.sorted = ls_alloc(context, self.period, sizeof *self.sorted);
  for (size_t i = 0; i < self.period; i++) {
    ls_poll_at(context, i);
    self.sorted[i] =
        (ls_parameter){number_at(q, i % q_count), number_at(theta, i % theta_count), i};
  }
  ls_sort(context, self.sorted, self.period, sizeof *self.sorted, compare_parameters);
  return self;
}

void ls_rewind_group(ls_recycler *self) {
  self->cycle = 0;
  self->member = self->first;
}

const ls_parameter *ls_next_group(ls_recycler *self) {
  self->first = self->end;
  if (self->first == self->period) return NULL;
  const ls_parameter *group = &self->sorted[self->first];
  while (self->end < self->period && compare_values(group, &self->sorted[self->end]) == 0)
    self->end++;
  ls_rewind_group(self);
  return group;
}

size_t ls_next_elements(ls_recycler *self, size_t capacity, double *x, size_t *places) {
  const size_t points = (size_t)XLENGTH(self->x);
  size_t count = 0;
  for (; count < capacity; count++) {
    const size_t place = self->cycle * self->period + self->sorted[self->member].index;
    if (place >= self->length) break;
    places[count] = place;
    x[count] = number_at(self->x, place < points ? place : place % points);
    if (++self->member == self->end) {
      self->member = self->first;
      self->cycle++;
    }
  }
  return count;
}

void ls_keep_shape(SEXP result, SEXP x, SEXP q, SEXP theta) {
  const R_xlen_t length = XLENGTH(result);
  SEXP source = XLENGTH(x) == length ? x : XLENGTH(q) == length ? q : theta;
  SEXP kept[] = {R_DimSymbol, R_DimNamesSymbol, R_NamesSymbol};
  for (size_t i = 0; XLENGTH(source) == length && i < 3; i++) {
    SEXP attribute = PROTECT(Rf_getAttrib(source, kept[i]));
    if (!Rf_isNull(attribute)) Rf_setAttrib(result, kept[i], attribute);
    UNPROTECT(1);
  }
}
