/* The midpoint rule on a hyperbola (Weideman and Trefethen, 2007), which serves every x in a
 * band [x_min, x_min 2^octaves] with one set of nodes. The transform must be analytic outside the
 * wedge |arg(-z)| <= sector. */
#ifndef LS_HYPERBOLA_H
#define LS_HYPERBOLA_H

#include "invert/exponential_sum.h"

#define hyperbola_new LS_GENERIC(hyperbola_new)
#define hyperbola_invert LS_GENERIC(hyperbola_invert)

typedef struct {
  num node, weight;
  num growth; /* exp(node) */
} hyperbola_point;

/* The upper half of the contour for a band that ends at x = 1. */
typedef struct {
  int octaves, count;
  int far_point;    /* about ten times as far out as the first */
  double tip_error; /* the effect of a multiple pole at the tip of the wedge */
  hyperbola_point *points;
} hyperbola;

hyperbola *hyperbola_new(ls_context *context, int octaves, double sector);

/* Appends the inverse of f, times exp(shift x). */
void hyperbola_invert(const ls_context *context, const hyperbola *contour, transform f,
                      double x_min, num shift, exponential_sum *sum);

#endif
