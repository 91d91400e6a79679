/* Plain data that several layers share. */
#ifndef LS_TYPES_H
#define LS_TYPES_H

#include <complex.h>
#include <stddef.h>

typedef struct {
  double value, error; /* the error is absolute */
} ls_estimate;

/* In increasing order. */
typedef struct {
  const double *at;
  size_t count;
} ls_points;

/* A pole, to double precision. `order` may exceed the true order. */
typedef struct {
  double complex at;
  int order;
} ls_pole;

#endif
