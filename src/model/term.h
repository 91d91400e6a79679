/* A node bound to a precision: its constants, and its term of the Laplace exponent. */
#ifndef LS_TERM_H
#define LS_TERM_H

#include "model/node.h"
#include "numeric/jet.h"

#define term_bind LS_GENERIC(term_bind)
#define term_convert LS_GENERIC(term_convert)
#define term_weighted_sum LS_GENERIC(term_weighted_sum)
#define term_add_constants LS_GENERIC(term_add_constants)

/* The integral of exp(-z y) against the Levy measure, with 0, 1 or 2 terms of its Taylor series
 * taken away. Each form is accurate where another would cancel. A component for which the PLAIN or
 * the CENTRED integral diverges returns the other one. */
typedef enum {
  FORM_TRANSFORM, /* exp(-z y); finite activity only */
  FORM_PLAIN,     /* exp(-z y) - 1 */
  FORM_CENTRED    /* exp(-z y) - 1 + z y */
} term_form;

typedef struct term term;

typedef struct LS_GENERIC(formulas) {
  /* Sets the constants, which start at zero, once the parts are bound. */
  void (*prepare)(ls_context *context, term *self);
  jet (*evaluate)(const term *self, num z, term_form form, int order);
  /* For infinitely many simple poles: the rate of number j >= 1, or NaN if it is not known. */
  num (*pole_rate)(const term *self, int j);
} formulas;

/* The node's exponent is gaussian z^2 + drift z + PLAIN = gaussian z^2 + mean z + CENTRED. */
struct term {
  const ls_node *node;
  const formulas *formulas;
  term *parts;
  void *state; /* the family's own */
  num gaussian, drift, mean;
  num mass;            /* TRANSFORM - PLAIN, under finite activity */
  num density_at_zero; /* under finite activity; may be infinite */
};

void term_bind(ls_context *context, const ls_node *node, term *self);

static inline jet term_at(const term *self, num z, term_form form, int order) {
  return self->formulas->evaluate(self, z, form, order);
}

/* From one form to another by subtraction, for families that have no better formula. */
jet term_convert(const term *self, jet value, num z, term_form from, term_form to, int order);

/* The sum over the parts; `weights` may be NULL for ones. */
jet term_weighted_sum(const term *self, const num *weights, num z, term_form form, int order);
void term_add_constants(term *self, const num *weights);

/* Bounds for the table of fields. */
#define POSITIVE DBL_MIN, DBL_MAX
#define NON_NEGATIVE 0, DBL_MAX
#define FINITE -DBL_MAX, DBL_MAX

#define DEFINE_FORMULAS(name) const formulas LS_GENERIC(name##_formulas)
#define DECLARE_MULTI_FORMULAS(name) \
  extern const struct ls_formulas_multi ls_##name##_formulas_multi
#define BOTH_FORMULAS(name) \
  { &ls_##name##_formulas_double, &ls_##name##_formulas_multi }

#endif
