/* Inversion rules of the form f(x) = Re sum of weight F(node / x) / x, which need multi-precision.
 * Kuznetsov, Kyprianou and Rivero, section 5.3. */
#ifndef LS_RULE_H
#define LS_RULE_H

#include "invert/transform.h"

typedef struct {
  int count;
  num *nodes, *weights;
} inversion_rule;

typedef struct {
  inversion_rule (*build)(ls_context *context, int degree);
  double degree_per_digit;  /* M for each digit that is wanted, on a smooth function */
  double digits_per_degree; /* of working precision */
} rule_family;

extern const rule_family ls_stehfest_rule, ls_euler_rule, ls_talbot_rule;

inversion_rule ls_rule_new(ls_context *context, int count);

/* The error bound covers rounding only. */
num ls_rule_apply(ls_context *context, const inversion_rule *rule, transform f, double x);

#endif
