/* The Laplace exponent, continued to complex z, with the precision raised where it cancels. */
#ifndef LS_COMPLEX_EXPONENT_H
#define LS_COMPLEX_EXPONENT_H

#include "model/model.h"

/* Each improves the estimates whose error exceeds the tolerance, working with `bits` bits. */
void ls_exponent_pass_double(ls_context *context, const ls_model *model, int bits, int order,
                             double tolerance, const double complex *z, size_t n,
                             ls_complex_estimate *out);
void ls_exponent_pass_multi(ls_context *context, const ls_model *model, int bits, int order,
                            double tolerance, const double complex *z, size_t n,
                            ls_complex_estimate *out);

/* Derivative number `order` at each z. A z that is not finite gives NaN. */
void ls_complex_exponent(ls_context *context, const ls_model *model, int order, double tolerance,
                         const double complex *z, size_t n, ls_complex_estimate *out);

#endif
