/* One value at a time, by the cheapest route whose error bound meets the target: a wide band in
 * doubles, a narrow one, a wide one rounded from multi-precision, then multi-precision throughout.
 */
#ifndef LS_DIRECT_H
#define LS_DIRECT_H

#include "scale/point.h"

typedef struct ls_direct ls_direct;

ls_direct *ls_direct_new(ls_context *context, ls_task *task);

/* Whether the value at x is given by a formula. */
bool ls_direct_has_formula(const ls_direct *self, double x);

/* For any x but NaN. */
ls_point ls_direct_at(ls_direct *self, double x, double tolerance);

#endif
